"""Tables as people save and type them give the clean file's result, or a question."""

from datetime import UTC, datetime

import pytest

from assessments.readers.contract import Options, RefusedError
from assessments.readers.tables.readings_table import read_rows
from limits.measurements.parsing import parse_reading
from tests.readers.fixtures import CLEAN, READINGS, facts, read, refusal, text

HEADER = "point,quantity,value,unit,frequency"
SEMICOLONS = "point;quantity;value;unit;frequency\nPress, operator;B;1250,5;µT;50\nSealer;E;30,25;V/m;27,12 MHz\n"
FORMS = {
    **{name: READINGS.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp1250")},
    **{repr(end): READINGS.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", "\n,,,,\n", ",\n", " \n")},
    "pasted": SEMICOLONS.replace(";", "\t").rstrip(),
    "semicolons": SEMICOLONS,
    "sep": "sep=:\n" + SEMICOLONS.replace(";", ":"),
    "thousands point": SEMICOLONS.replace("1250", "1.250"),
    "thousands space": SEMICOLONS.replace("1250", "1\u202f250"),
    "thousands comma": READINGS.replace("1250.5", '"1,250.5"'),
    "titles": "Survey of hall 2\nQuantity,B\n# made by hand\n\n" + READINGS,
    "comment": READINGS + "# end of the survey\n",
    "remarks": text(f"Remarks,{HEADER}", *(f'"a\nb",{row}' for row in READINGS.splitlines()[1:])),
    "header case": READINGS.replace(HEADER, " Point , QUANTITY,Value:, Units ,FREQ"),
    "greek mu": READINGS.replace("µ", "μ"),
    "letter u": READINGS.replace("µ", "u"),
    "mhz": READINGS.replace("MHz", "mhz"),
    "unit in cell": text("point;value;frequency", "Press, operator;1250.5 µT;50 Hz", "Sealer;30.25V/m;27.12MHz"),
    "a column each": text(
        "Location;frequency [kHz];B (µT);E in V/m", "Press, operator;0.05;1250.5;", "Sealer;27120.;;30.25"
    ),
    "row of units": text("point;frequency;B;E", ";MHz;mT;V/m", "Press, operator;50 Hz;1.2505;", "Sealer;27.12;;30.25"),
    "break in header": text('point;frequency;"B\n(µT)";E (V/m)', "Press, operator;50;1250.5;", "Sealer;27.12e6;;30.25"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(form):
    assert facts(read(FORMS[form])) == CLEAN


def test_readings_are_what_the_engines_own_parser_gives():
    row = {"point": "Süd  1", "quantity": "E", "value": "<0.30", "unit": "kV/m", "frequency": "50", "duty": "0.5"}
    assert read_rows([row], Options()).readings == [parse_reading(row)]
    assert read(READINGS).readings[0].entered == "1250.5"


def test_axes_are_one_reading_and_their_total_is_not_another():
    content = text("point,x,y,Bx (mT),By (mT),Bz (mT),|B| (mT)", "A,9,9,2,-3,6,7", "B,9,9,,,,4")
    assert facts(read(content, frequency="50")) == [("A", "B", 7e-3, 50), ("B", "B", 4e-3, 50)]
    fault = refusal(content.replace("-3", ""), frequency="50").faults[0]
    assert (fault.row, fault.column, fault.cause) == (2, "By (mT)", "The value is missing.")


def test_axes_of_power_density_add_as_they_are():
    assert read("point,Sx,Sy,Sz\nA,1,2,3\n", unit="W/m2", frequency="1 GHz").readings[0].value == 6


def test_detector_in_the_header_and_band_in_the_cell():
    readings = read("point,frequency (MHz),E rms (V/m),E (V/m peak)\nA,10-400,2,9\n").readings
    assert [(r.detector, r.value, r.band) for r in readings] == [("rms", 2, (1e7, 4e8)), ("peak", 9, (1e7, 4e8))]


def test_a_column_in_a_fields_unit_is_never_passed_over():
    content = "point,frequency,B (µT),Limit (µT),Beside it (µT)\nA,50,5,1000,9\n"
    assert (refusal(content).needs, refusal(content).faults[0].column) == (["columns_are", "columns"], "Beside it (µT)")
    assert facts(read(content, columns={"beside it": "ignore"})) == [("A", "B", 5e-6, 50)]


@pytest.mark.parametrize(
    ("row", "option", "answer", "words", "value"),
    [
        ('A,B,"1,250",mT,50', "decimal", "comma", "“1,250”", 1.25e-3),
        ('A,B,"1,250",mT,50', "decimal", "point", "“1,250”", 1.25),
        ("A,B,2,,50", "unit", "mT", "unit is missing", 2e-3),
        ("A,B,2,mT,", "frequency", "50", "frequency is missing", 2e-3),
    ],
)
def test_what_the_file_cannot_settle_is_asked(row, option, answer, words, value):
    error = refusal(text(HEADER, row))
    assert (error.needs, error.faults[0].row) == ([option], 2)
    assert words in str(error)
    assert f"(--{option})" in str(error)
    assert facts(read(text(HEADER, row), **{option: answer})) == [("A", "B", value, 50)]


def test_the_decimal_mark_is_judged_from_every_row():
    rows = ["point;B (mT);frequency", "A;1.250;50", *["A;2;50"] * 6000]
    assert read(text(*rows, "A;0,5;50")).readings[0].value == 1.25
    assert refusal(text(*rows, "A;0.5;50", *["A;2;50"] * 6000, "A;0,5;50")).needs == ["decimal"]


def test_a_typed_frequency_does_not_follow_the_files_decimal_mark():
    assert read("point;E (V/m)\nA;1,5\n", frequency="2.450 GHz").readings[0].frequency == 2.45e9


def test_an_unclear_date_is_quoted_and_asked_about():
    content = text("Date,Time,E (V/m),H (A/m)", "03/04/26,10:00:00,1,2", "03/04/26,10:00:30,3,4")
    error = refusal(content, frequency="27 MHz")
    assert (error.needs, "“03/04/26 10:00:00”" in str(error)) == (["date_order"], True)
    electric, magnetic = read(content, frequency="27 MHz", date_order="mdy").logs
    assert (electric.values.tolist(), magnetic.values.tolist()) == ([1, 3], [2, 4])
    assert electric.times[0] == datetime(2026, 3, 4, 10, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    "times",
    [
        ("23:59:50", "00:00:10"),
        ("23.04.2026 23:59:50", "24.04.2026 00:00:10"),
        ("4/23/2026 11:59:50 PM", "4/24/2026 12:00:10 AM"),
        ("23 Apr 2026 10:00:00", "23 April 2026 10:00:20"),
        ("2026-04-23", "2026-04-23T00:00:20"),
        ("2026-04-23T10:00:00Z", "2026/04/23 12:00:20+02:00"),
        ("0 s", "20000 ms"),
    ],
)
def test_times_twenty_seconds_apart(times):
    (log,) = read(text("time,E (V/m)", *(f"{each},1" for each in times)), frequency="1 GHz").logs
    assert log.times[1] - log.times[0] == pytest.approx(20)


@pytest.mark.parametrize(
    ("content", "row", "column", "words"),
    [
        (text(HEADER, "A,B,n/a,mT,50"), 2, "value", "“n/a”"),
        (text(HEADER, "A,B,NaN,mT,50"), 2, "value", "not a finite number"),
        (text(HEADER, "A,B,-1,mT,50"), 2, "value", "negative"),
        (text(HEADER, "A,B,>9,mT,50"), 2, "value", "lower bound"),
        (text(HEADER, "", "A,B,1,V/m,50"), 3, "unit", "electric field"),
        (text(HEADER, ",B,1,mT,50"), 2, "point", "missing"),
        (text(HEADER, "A,B,1,mT,50 mHz"), 2, "frequency", "millihertz"),
        (text(HEADER, "A,B,1,5,mT,50"), 2, "", "more cells"),
        (text(HEADER, '"A,B,1,mT,50', "C,B,9,mT,50"), 2, "", "quotation mark"),
        (text(HEADER, '",B,9,mT,50', '",B,1,mT,50'), 2, "", "quotation mark"),
        (text(f"{HEADER},overlaod", "A,B,1,mT,50,yes"), 1, "overlaod", "overload"),
        (text(f"{HEADER},value", "A,B,1,mT,50,2"), 1, "value", "Two columns"),
        (text("point,frequency,B (mT),", "A,50,1,5"), 2, "4", "decimal comma"),
        (text("point,frequency,B (mT),Remarks", "A,50,2,door", "B,50,1,5"), 3, "Remarks", "decimal comma"),
        (text("point,frequency,B (mT)", "A,50,1", "Total,50,1"), 3, "point", "totals"),
        (text("point,frequency,B (mT),E (V/m)", "A,50,,"), 2, "B (mT)", "missing"),
        (text("point,frequency,B (mTT)", "A,50,1"), 2, "B (mTT)", "not a known unit"),
    ],
)
def test_bad_input_is_refused_with_row_column_and_cause(content, row, column, words):
    (fault,) = refusal(content).faults
    assert (fault.row, fault.column) == (row, column)
    assert words in fault.cause


def test_a_spreadsheets_day_numbers_are_not_seconds():
    assert "spreadsheet's date" in str(refusal("time,E (V/m)\n46100.25,1\n46100.5,1\n", frequency="1 GHz"))


def test_the_first_hundred_faults_and_a_count():
    error = refusal(text(HEADER, *(f"A,B,x{n},mT,50" for n in range(250))))
    assert ([fault.row for fault in error.faults], error.count) == (list(range(2, 102)), 250)
    assert error.lines() == [
        "Row 2, column value: “x0” is not a finite number. The same in 249 more rows: 3, 4, 5, 6, 7, …"
    ]


def test_rows_of_the_api_are_not_told_about_options():
    with pytest.raises(RefusedError) as caught:
        read_rows([{"point": "A", "quantity": "B", "value": 1, "unit": "mT"}], Options())
    assert str(caught.value) == "Row 1, column frequency: The frequency is missing. 0 is static."


def test_axes_belong_together_though_named_unevenly():
    assert facts(read("point,Bx (mT),y (mT),Bz\nA,2,3,6\n", unit="mT", frequency="50")) == [("A", "B", 7e-3, 50)]


def test_volts_per_metre_in_a_header_may_be_inside_the_body():
    assert read("point,E (V/m)\nA,2\n", quantity="internal_e", frequency="50").readings[0].quantity == "internal_e"


def test_an_accent_written_two_ways_is_one_point():
    assert {each.point for each in read(text(HEADER, "Süd,B,1,T,50", "Su\u0308d,B,1,T,150")).readings} == {"Süd"}


def test_a_cyrillic_name_in_its_code_page():
    assert read(text(HEADER, "Цех,B,1,µT,50", "Сварщик,B,1,µT,50").encode("cp1251")).readings[0].point == "Цех"


def test_one_typed_comma_does_not_turn_points_into_thousands():
    assert refusal(text(HEADER, "A,B,1.250,mT,50", 'B,B,"0,5",mT,50')).needs == ["decimal"]


@pytest.mark.parametrize(
    ("other", "noted"), [("Press 1.", True), ("Press \uff11", True), ("PRESS 1", False), ("Press 11", False)]
)
def test_names_of_points_that_differ_by_a_slip_are_noted(other, noted):
    notes = read(text(HEADER, "Press 1,B,600,µT,50", f"{other},B,600,µT,150")).notes
    assert any("two points" in note for note in notes) == noted


@pytest.mark.parametrize("header", [HEADER, "Messpunkt,Größe,Wert,Einheit,Frequenz"])
@pytest.mark.parametrize("cell", ["n/a", "#DIV/0!"])
def test_a_first_row_without_a_number_is_not_taken_for_the_header(header, cell):
    (fault,) = refusal(text(header, f"Press,B,{cell},mT,50 Hz", "Walkway,B,0.35,mT,50 Hz")).faults
    assert (fault.row, fault.column) == (2, header.split(",")[2])


def test_nor_is_it_where_the_values_carry_their_units():
    error = refusal(text("point,quantity,value,frequency", "Press,B,overload,50 Hz", "Walkway,B,0.35 mT,50 Hz"))
    assert {fault.row for fault in error.faults} == {2}
