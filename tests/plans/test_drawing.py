import io
import json
import math
import re
from xml.etree import ElementTree

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from assessments.evaluations.field_maps import heat_map
from tests.cast import day, pdf_pages, reading

pytestmark = pytest.mark.sqlite_only


def new_plan(cast, workplace, kind="PNG", status=201, **more):
    buffer = io.BytesIO()
    Image.new("RGB", (400, 200), "white").save(buffer, kind)
    sent = {
        "workplace": workplace,
        "name": "Ground <floor>",
        "file": SimpleUploadedFile("plan", buffer.getvalue()),
        **more,
    }
    return cast.surveyor.call("post", "plans/", sent, status, format="multipart")


def scaled_plan(cast, workplace):
    plan = new_plan(cast, workplace)["id"]
    assert (
        cast.surveyor.call("post", f"plans/{plan}/scale/", {"ends": [[10, 10], [40, 50]], "length_m": 10})["width_m"]
        == 20
    )
    return plan


def test_a_page_of_a_pdf_becomes_a_plan(cast):
    workplace = cast.admin.make("workplaces", name="Hall")
    assert new_plan(cast, workplace, "PDF")["aspect"] == pytest.approx(0.5, rel=0.01)
    assert "no page 2" in new_plan(cast, workplace, "PDF", 400, page=2)["error"]["message"]


def test_a_point_shows_its_status_for_each_group_and_keeps_its_spot_under_a_new_scale(cast):
    workplace, _ = cast.admin.shop(reading(value="200 uT"))
    plan, point = scaled_plan(cast, workplace), cast.admin.get("points/")["results"][0]["id"]
    cast.admin.call("post", "positions/", {"plan": plan, "point": point, "x": 5, "y": 11}, 400)
    cast.admin.make("positions", plan=plan, point=point, x=5, y=4)
    cast.admin.call("post", f"plans/{plan}/scale/", {"ends": [[0, 0], [20, 0]], "length_m": 40})
    (placed,) = cast.viewer.get(f"plans/{plan}/layout/")["points"]
    assert (placed["x"], placed["y"]) == (10, 8)
    assert [each["status"] for each in placed["views"].values()] == ["compliant", *["restricted"] * 3]
    chart = cast.viewer.browser.get(f"/plans/{plan}/?who=pregnant").context["chart"]
    assert ElementTree.fromstring(chart.svg).find("{*}g").get("transform") == "translate(180.0 216.0)"
    assert chart.legend[0][1] == "Restricted"


def test_the_fields_of_two_sources_add_between_their_rings(cast):
    workplace = cast.admin.make("workplaces", name="Hall")
    plan = scaled_plan(cast, workplace)
    for name, x in (("A", 8.5), ("B", 11.5)):
        source = cast.admin.make("sources", workplace=workplace, name=name)
        cast.admin.make(
            "source-distances", source=source, model="line_current", inputs={"frequency": 50, "current_a": 5000}
        )
        cast.admin.make("positions", plan=plan, source=source, x=x, y=5)
    layout = cast.viewer.get(f"plans/{plan}/layout/")
    assert [each["distances"]["distances_m"]["workers"] for each in layout["sources"]] == [1, 1]
    (outline,) = layout["together"]["workers"]  # one area, though the two rings of 1 m are 3 m apart
    for x, y in outline:
        assert 1 / math.hypot(x - 8.5, y - 5) + 1 / math.hypot(x - 11.5, y - 5) == pytest.approx(1, abs=0.02)


def test_a_heat_map_has_its_contour_at_index_1_and_stays_inside_what_was_measured():
    spots = [(x / 4, y / 4, z) for x in range(17) for y in range(17) for z in (0, 1) if x <= 4 or y <= 4]
    found = heat_map(spots, [(2 - x / 2) * (1 - z / 2) for x, _, z in spots])
    assert {round(x, 2) for line in found["limit"] for x, _ in line} == {2}
    assert all(min(x, y) <= 1.3 for band in found["bands"] for ring in band for x, y in ring)
    assert heat_map([(n, n, 0) for n in range(5)], [1] * 5) is None


def test_the_drawing_is_frozen_with_a_revision(cast):
    workplace, assessment = cast.admin.shop()
    plan = scaled_plan(cast, workplace)
    zone = cast.admin.make("zones", plan=plan, name="Keep <out>", corners=[[1, 1], [4, 1], [4, 4]], signs=["magnetic"])
    revision = cast.admin.sign(assessment)
    cast.admin.patch(f"zones/{zone}/", name="Later")
    text = " ".join(pdf_pages(cast.admin.pdf(assessment=assessment)))
    assert all(words in text for words in ("Z1 Keep <out>", "Ground <floor>: workers in general", "2 m"))
    assert json.loads(cast.admin.get(f"revisions/{revision['id']}/snapshot/"))["plans"][0]["picture"].startswith(
        "data:image/png"
    )
    assert "Inside the marked area" in pdf_pages(cast.admin.pdf(kind="signs", zone=zone))[0]


def test_the_worker_sheet_is_one_page_with_a_form_and_a_list(cast):
    rows = [reading(f"A rather long name of point {n}", f"{value} mT") for n, value in enumerate([0.2, 1.5, 9] * 12)]
    workplace, assessment = cast.admin.shop(*rows)
    cast.admin.patch(f"workplaces/{workplace}/", contact="the shift lead")
    sheet, form, attendance = pdf_pages(cast.admin.pdf(kind="worker_sheet", assessment=assessment))
    assert all(words in sheet for words in ("Nobody, while the equipment is on", "dizziness", "Tell the shift lead"))
    assert ("I am pregnant" in form, "Attendance list" in attendance) == (True, True)


def test_an_imported_field_map_is_drawn_at_its_origin(cast):
    workplace, assessment = cast.admin.shop()
    columns = [f"{axis} coordinate (m)" for axis in "xyz"] + [f"{axis} component of the B-field (T)" for axis in "xyz"]
    lines = [f"% column {n}: {what}" for n, what in enumerate(columns, 1)]
    lines += [f"{x} {y} 1 0 0 {(4 - x) / 2000}" for x in range(4) for y in range(3)]
    sent = {"workplace": workplace, "date": day(0), "confirm": True, "quantity": "B", "unit": "T", "frequency": "50"}
    file = SimpleUploadedFile("map.txt", "\n".join(lines).encode())
    cast.admin.call("post", "imports/", sent | {"file": file}, 201, format="multipart")
    assert len(cast.admin.result(assessment)["mapped_points"]) == 12
    address = f"/plans/{scaled_plan(cast, workplace)}/"
    offered = cast.admin.browser.get(f"{address}positions/new/").context["form"].targets
    assert sorted(kind for kind, _ in offered.values()) == ["field_map", "point", "source"]
    cast.admin.browser.post(f"{address}positions/new/", {"what": min(offered), "x": 3, "y": 2})
    # Index 1 lies at x = 2 m of the map, so at 5 m of the plan, which is drawn at 36 units a metre.
    assert re.search(r'd="M180\.0 [^"]*" fill-rule="evenodd" fill="none" stroke="#111820"', cast.viewer.page(address))
