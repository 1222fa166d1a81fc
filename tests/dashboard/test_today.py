import io

from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from tests.cast import day, reading


def test_the_dashboard_lists_what_needs_attention_worst_first(cast):
    quiet, signed = cast.admin.shop(reading(value="1 uT"), name="Office")
    cast.admin.sign(signed)
    workplace, assessment = cast.admin.shop(reading(source="Welder"))
    cast.admin.make(
        "actions", assessment=assessment, description="Paint", measure="access", owner="Lead", due_on=day(-1)
    )
    cast.admin.make(
        "declarations", worker=cast.admin.make("workers", name="Badge 1", workplaces=[workplace]), kind="other"
    )
    assert [each["status"] for each in cast.admin.get("dashboard/")["worst"]] == ["measures_required"]
    cast.admin.survey(quiet, reading(value="9 T", frequency="0"))
    found = cast.admin.get("dashboard/")
    assert [each["status"] for each in found["worst"]] == ["exceeded", "measures_required"]
    assert [len(found[name]) for name in ("reviews", "overdue", "unscreened", "declarations")] == [1, 1, 1, 1]
    assert "declarations" not in cast.assessor.get("dashboard/")


def test_search_and_the_register(cast):
    cast.admin.sign(cast.admin.shop(reading(source="Spot welder"), name="=Welding")[1])
    assert [len(each) for each in cast.viewer.get("search/?q=weld").values()] == [1, 1, 1]
    assert not any(cast.outsider.get("search/?q=weld").values())
    header, row = (
        CalamineWorkbook.from_filelike(io.BytesIO(cast.viewer.get("register/"))).get_sheet_by_index(0).to_python()
    )
    cells = dict(zip(header, row, strict=True))
    assert (cells["workplace"], cells["result today"], cells["revision"]) == ("=Welding", "Measures required", 1)


def test_what_counts_in_no_result_is_listed_too(cast):
    cast.admin.shop()
    store = cast.admin.make("workplaces", name="Store")
    file = SimpleUploadedFile("meter.csv", b"point,quantity,value,frequency\nDesk,B,1 T,50\n")
    upload = cast.admin.call(
        "post", "imports/", {"file": file, "workplace": store, "date": day(0)}, 201, format="multipart"
    )
    found = cast.surveyor.get("dashboard/")
    assert [[each["name"] for each in found[kind]] for kind in ("unassessed", "uploads")] == [["Store"], ["meter.csv"]]
    assert f"/imports/{upload['id']}/" in cast.surveyor.page("/")
    assert "meter.csv" not in cast.viewer.page("/")
    cast.admin.call("post", f"imports/{upload['id']}/confirm/")
    assert cast.surveyor.get("dashboard/")["uploads"] == []
