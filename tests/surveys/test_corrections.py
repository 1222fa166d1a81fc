"""Corrections from the API and the forms to the result, the record and the files."""

import io
import json
import math
import uuid

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader

from assessments.instruments.models import Calibration, Instrument
from assessments.surveys.models import Survey
from tests.cast import day, reading

pytestmark = pytest.mark.sqlite_only

FACTORS = [{"frequency": "10 MHz", "factor": 1.0}, {"frequency": "1 GHz", "factor": 1.4}]
BUDGET = [
    {"name": "Calibration", "value": "6%", "distribution": "normal"},
    {"name": "Repeatability", "value": "4%", "distribution": "standard"},
]
# As the release without these fields stored it.
RELEASED_DIGEST = "29557c3e872b8be6850ef13ae54375c2cd2d2fb2b3c110951d75df9c44e769ca"
PLAIN = (30 / 61) ** 2


def radio(volts=30, **more):
    return reading("Roof", f"{volts} V/m", "100 MHz", "E", source="Mast", **more)


PROFILE = [radio(volts, height=height) for volts, height in ((30, 1.1), (50, "150 cm"), (70, "1,7"))]


class Roof:
    def __init__(self, admin, *readings, **survey):
        self.admin = admin
        self.probe = admin.make("instruments", name="Probe", quantity="E", frequency="100 kHz", frequency_max="6 GHz")
        self.workplace = admin.make("workplaces", name="Roof")
        self.survey = admin.survey(self.workplace, *readings, instruments=[self.probe], **survey)
        self.assessment = admin.make("assessments", workplace=self.workplace, regime="eu-2013-35")

    def calibrate(self, first=-100, last=100, **more):
        return self.admin.make("calibrations", instrument=self.probe, date=day(first), valid_until=day(last), **more)

    @property
    def heating(self):
        return self.admin.result(self.assessment)["points"][0]["checks"][0]["index"]

    @property
    def review_reasons(self):
        return self.admin.get(f"assessments/{self.assessment}/")["review_reasons"]


def test_the_factors_are_those_of_the_calibration_that_was_valid_on_the_day(cast):
    roof = Roof(cast.admin, radio())
    roof.calibrate(-500, -200, factors=[{"frequency": "100 MHz", "factor": 3}])
    roof.calibrate(-5, 300, factors=[{"frequency": "100 MHz", "factor": 2}])
    assert roof.heating == pytest.approx(PLAIN)
    assert "none were applied" in json.dumps(cast.admin.result(roof.assessment)["points"][0]["notes"])
    roof.calibrate(factors=FACTORS)
    assert roof.heating == pytest.approx(PLAIN * 1.2**2)
    latest = roof.calibrate(-50, factors=[{"frequency": 1e8, "factor": "-1 dB"}])
    assert roof.heating == pytest.approx(PLAIN * 10**-0.1)
    cast.admin.call("delete", f"calibrations/{latest}/", status=204)
    assert roof.heating == pytest.approx(PLAIN * 1.2**2)


def test_a_signed_record_is_due_only_when_its_own_factors_or_budget_change(cast, plain_pdfs):
    roof = Roof(cast.admin, radio(10))
    calibration = roof.calibrate(factors=FACTORS)
    cast.admin.sign(roof.assessment)
    roof.calibrate(-1, 400, factors=FACTORS)
    cast.admin.patch(f"calibrations/{calibration}/", certificate="No. 17")
    assert roof.review_reasons == []
    cast.admin.patch(f"calibrations/{calibration}/", factors=[])
    assert roof.review_reasons == ["The surveys have changed."]
    cast.admin.call("post", f"assessments/{roof.assessment}/revise/")
    cast.admin.sign(roof.assessment)
    cast.admin.patch(f"instruments/{roof.probe}/", uncertainty_budget=BUDGET)
    assert roof.review_reasons == ["The surveys have changed."]


@pytest.mark.parametrize(("stated", "factor"), [("", 1.1), ("5%", 1.1), ("20%", 1.2)])
def test_the_larger_of_a_budget_and_a_stated_uncertainty_counts(cast, stated, factor):
    roof = Roof(cast.admin, radio())
    assert roof.heating == pytest.approx(PLAIN)
    cast.admin.patch(f"instruments/{roof.probe}/", uncertainty_budget=BUDGET, uncertainty=stated)
    assert roof.heating == pytest.approx(PLAIN * factor**2)


def test_a_reason_averages_the_heights_and_a_blank_one_does_not(cast):
    roof = Roof(cast.admin, *PROFILE)
    for reason, index in (("", 4900), ("A distant mast", 8300 / 3), (" ", 4900)):
        cast.admin.patch(f"assessments/{roof.assessment}/", spatial_averaging_reason=reason)
        assert roof.heating == pytest.approx(index / 61**2)
        asked = {"regime": "eu-2013-35", "readings": PROFILE, "spatial_averaging_reason": reason}
        assert cast.admin.call("post", "evaluate/", asked)["points"][0]["checks"][0]["index"] == roof.heating


def test_logs_waveforms_and_spectra_keep_their_corrections_when_stored(cast):
    log = {"quantity": "E", "unit": "V/m", "frequency": "100 MHz", "times": [0, 1, 2], "values": [15] * 3}
    axis = [math.sqrt(2) * math.sin(2 * math.pi * step / 100) for step in range(1000)]
    record = {"quantity": "B", "unit": "mT", "sample_rate_hz": 5000, "axes": [axis], "method": "spectral"}
    bins = [reading("C", "2 V/m", f"{100 + n} MHz", "E", probe_factor=(None, 1 + n / 100)[n % 2]) for n in range(40)]
    roof = Roof(
        cast.admin,
        *bins,
        logs=[log | {"point": "A", "load": "25% power", "height": 0}],
        waveforms=[record | {"point": "B", "load": "80% current", "height": 1, "probe_factor": 1.2}],
    )
    found = {point["point"]: point["checks"][0]["index"] for point in cast.admin.result(roof.assessment)["points"]}
    spectrum = sum((2 * (row["probe_factor"] or 1) / 61) ** 2 for row in bins)
    assert found == pytest.approx({"A": PLAIN, "B": 1.5, "C": spectrum}, rel=2e-3)
    held = cast.admin.get(f"surveys/{roof.survey}/")
    assert (held["logs"][0]["height"], held["logs"][0]["value_si"], held["logs"][0]["load"]) == (0, 15, "25% power")


@pytest.mark.parametrize(
    ("path", "body", "cause"),
    [
        ("calibrations", {"factors": [{"frequency": "1 MHz", "factor": 108}]}, "Row 1: A probe factor must be"),
        ("calibrations", {"factors": [*FACTORS, {"frequency": "1000 MHz", "factor": 1}]}, "two factors for 1 GHz"),
        ("calibrations", {"factors": [{"frequency": "-1", "factor": 1}]}, "negative"),
        ("calibrations", {"factors": [{"frequency": "1 MHz"}]}, "missing: factor"),
        ("calibrations", {"factors": {"1 MHz": 1}}, "Give a list"),
        ("calibrations", {"factors": FACTORS * 251}, "limit of 500"),
        ("instruments", {"uncertainty_budget": [BUDGET[0] | {"value": 3}]}, "needs its unit"),
        ("instruments", {"uncertainty_budget": [BUDGET[0] | {"distribution": "odd"}]}, "not one of normal"),
        ("instruments", {"uncertainty_budget": [BUDGET[1] | {"value": "30 dB"}]}, "too large"),
        ("surveys", {"operating_conditions": {"Mast": 3}}, "a text for each source"),
        ("surveys", {"operating_conditions": {"Mast": "On", "mast": "Off"}}, "named twice"),
    ],
)
def test_a_slip_is_refused_with_its_cause(cast, path, body, cause):
    roof = Roof(cast.admin, radio())
    ids = {"calibrations": roof.calibrate(), "instruments": roof.probe, "surveys": roof.survey}
    (detail,) = cast.admin.call("patch", f"{path}/{ids[path]}/", body, 400)["error"]["details"]
    assert detail["field"] in body
    assert cause in detail["message"]


def test_a_request_from_before_these_fields_is_still_the_same(cast):
    workplace = cast.admin.make("workplaces", id="00000000-0000-4000-8000-000000000001", name="Roof")
    sent = {"id": str(uuid.uuid4()), "workplace": workplace, "date": "2025-03-01", "readings": [radio()]}
    fetched = cast.admin.call("post", "surveys/", sent, 201)
    assert Survey.objects.get().request_digest == RELEASED_DIGEST
    blank = {"readings": [radio(height=None, load="")], "operating_conditions": {}}
    cast.admin.call("post", "surveys/", sent | blank, 200)
    for other in (radio(height=0), radio(load="50% power"), radio(probe_factor=1.1)):
        cast.admin.call("post", "surveys/", sent | {"readings": [other]}, 409)
    cast.admin.call("post", "surveys/", sent | {"operating_conditions": {"Mast": "On"}}, 409)
    older = [
        {key: cell for key, cell in fetched["readings"][0].items() if key not in ("height", "load", "probe_factor")}
    ]
    cast.admin.patch(f"surveys/{sent['id']}/", readings=older, notes="Sent back")


def test_a_batch_sets_the_conditions_of_the_sources_that_it_names(cast):
    roof = Roof(cast.admin, radio(), operating_conditions={"Mast": "One carrier", "Link": "On"})
    batch = {"id": str(uuid.uuid4()), "operating_conditions": {"mast": "All carriers"}}
    cast.admin.call("post", f"surveys/{roof.survey}/readings/", batch, 201)
    held = cast.admin.call("post", f"surveys/{roof.survey}/readings/", batch, 200)
    assert held["operating_conditions"] == {"Mast": "All carriers", "Link": "On"}


def test_conditions_follow_a_source_that_is_renamed(cast):
    roof = Roof(cast.admin, radio(), operating_conditions={"mast": "All carriers"})
    (source,) = cast.admin.get("sources/")["results"]
    cast.admin.patch(f"sources/{source['id']}/", name="North mast")
    assert cast.admin.get(f"surveys/{roof.survey}/")["operating_conditions"] == {"North mast": "All carriers"}


def test_an_exported_survey_imports_again_as_it_was(cast):
    rows = [radio(height="150 cm", load="62.5% power", probe_factor="1,08"), radio(20)]
    roof = Roof(cast.admin, *rows, operating_conditions={"Mast": "=All carriers, tilt 4°"})
    file = SimpleUploadedFile("roof.csv", cast.admin.page(f"/surveys/{roof.survey}/readings.csv").encode())
    sent = {"file": file, "workplace": roof.workplace, "date": day(-1), "confirm": True}
    again = cast.admin.get(f"surveys/{cast.admin.call('post', 'imports/', sent, 201, format='multipart')['survey']}/")
    assert again["operating_conditions"] == {"Mast": "=All carriers, tilt 4°"}
    kept = [(row["value"], row["height"], row["load"], row["probe_factor"]) for row in again["readings"]]
    assert kept == [("30", 1.5, "62.5% power", 1.08), ("20", None, "", None)]


def test_the_record_prints_each_correction(cast, plain_pdfs):
    rows = [row | {"load": "90% current"} for row in PROFILE]
    roof = Roof(cast.admin, *rows, operating_conditions={"Mast": "All <b>carriers</b>"})
    roof.calibrate(factors=FACTORS, certificate="No. 17")
    cast.admin.patch(f"instruments/{roof.probe}/", uncertainty_budget=BUDGET)
    cast.admin.patch(f"assessments/{roof.assessment}/", spatial_averaging_reason="A distant mast")
    cast.admin.sign(roof.assessment)
    (html,) = PdfReader(io.BytesIO(cast.admin.pdf(assessment=roof.assessment))).attachments["text.html"]
    text = " ".join(html.decode().split())
    for words in (
        "All &lt;b&gt;carriers",
        "Certificate: No. 17",
        "Repeatability",
        "“Mast” ran at the load that its readings state",
        "expanded uncertainty is <strong>10 %",
        "A distant mast",
        "Readings at part load are scaled",
        "at a height of 1.7 m; read as 70 V/m; times the probe factor of 1.2; times 1.111 for a load of 90 % current",
        "Reference level for local heating",
    ):
        assert words in text


def test_factors_are_typed_or_pasted_and_a_slip_keeps_them(cast):
    roof = Roof(cast.admin, radio())
    address = f"/instruments/{roof.probe}/calibrations/new/"
    typed = {"date": day(-50), "valid_until": day(50), "factors": "0\t1\n10 MHz\t1,020\n\n0,1 GHz; 0.7 dB\n900 1.1"}
    page = cast.admin.browser.post(address, typed).content.decode()
    assert "Line 5: “900” needs its unit" in page
    assert "0,1 GHz; 0.7 dB" in page
    cast.admin.browser.post(address, typed | {"factors": typed["factors"].replace("900", "900MHz,")})
    calibration = Calibration.objects.get()
    assert [row["factor"] for row in calibration.factors] == [1, 1.02, "0.7 dB", 1.1]
    assert roof.heating == pytest.approx(PLAIN * 10**0.07)
    assert "0,1 GHz  0.7 dB" in cast.admin.page(calibration.urls["edit"])


def test_a_budget_is_typed_row_by_row(cast):
    roof = Roof(cast.admin, radio())
    address = f"/instruments/{roof.probe}/budget/"
    typed = {"name_0": "Isotropy", "value_0": "1,5 dB", "name_2": "Drift", "value_2": "39 dB"}
    typed |= {"distribution_2": "standard"}
    assert "A contribution needs this." in cast.admin.browser.post(address, typed).content.decode()
    typed |= {"distribution_0": "rectangular"}
    assert "too large" in cast.admin.browser.post(address, typed).content.decode()
    page = cast.admin.browser.post(address, typed | {"value_2": "1 dB", "sensitivity_2": "0,5"}, follow=True)
    assert "<strong>2 dB</strong>" in page.content.decode()
    assert [row["name"] for row in Instrument.objects.get().uncertainty_budget] == ["Isotropy", "Drift"]
    assert 'value="1,5 dB"' in cast.admin.page(address)


def test_a_series_at_part_load_gives_the_distance_at_full_load(cast):
    series = {"model": "series", "regime": "eu-2013-35", "frequency": "50 Hz", "unit": "mT"}
    full = cast.admin.call("post", "distances/", series | {"series": [[0.1, 4], [0.4, 1], [2, 0.05]]})
    part = series | {"series": [[0.1, 1], [0.4, 0.25], [2, 0.0125]], "load": "50% current", "probe_factor": 2}
    assert cast.admin.call("post", "distances/", part)["distances_m"] == full["distances_m"]
    assert full["distances_m"]["workers"] == pytest.approx(0.4)
