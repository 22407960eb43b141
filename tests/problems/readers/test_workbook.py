import io
from datetime import date
from zipfile import ZipFile

import pandas as pd
import pytest
from openpyxl import Workbook

from g3p.errors import G3PWarning, InputError

pytestmark = pytest.mark.filterwarnings("error")

ROWS = [
    ["name", "x", "sizes", "n", "ok"],
    ["Zoë", 1.234, "[1, 2]", 3, True],
    ["Al", 5, "[]", -4, False],
]
CSV = "name,x,sizes,n,ok\nZoë,1.2340,[1 2],3,true\nAl,5,[],-4,false"


def xlsx(*sheets, hidden=()):
    workbook, file = Workbook(), io.BytesIO()  # Its own first sheet stays empty.
    for number, rows in enumerate(sheets):
        sheet = workbook.create_sheet(f"part {number}")
        sheet.sheet_state = "hidden" if number in hidden else "visible"
        for row in rows:
            sheet.append(row)
    workbook.save(file)
    return file.getvalue()


def test_a_workbook_gives_the_cases_of_its_csv_file(load, tmp_path):
    pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_excel(tmp_path / "a.ods", index=False)
    for data in (xlsx(ROWS), (tmp_path / "a.ods").read_bytes()):
        assert repr(load(data, "any name")) == repr(load(CSV))


def test_the_first_visible_sheet_with_a_table_is_read(load):
    other = [["a", "b"], [1, 2]]
    assert load(xlsx([["Read me"], ["first"]], other, ROWS, hidden=[1])) == load(CSV)
    with pytest.warns(G3PWarning, match="'part 0' is read, as the first of 2"):
        assert load(xlsx(ROWS, other)) == load(CSV)


def test_titles_margins_and_totals_are_skipped_and_rows_keep_their_numbers(load):
    rows = [
        [],
        ["Sales"],
        [],
        ["day", "y"],
        [date(2024, 1, 31), 1],
        [date(2024, 2, 1), 2],
        ["Sum", 3],
    ]
    with pytest.warns(G3PWarning) as notes:
        cases = load(xlsx([[None, *row] for row in rows]), "a.xlsx")
    assert (cases.inputs, cases.outputs) == ((("2024-01-31",), ("2024-02-01",)), ((1,), (2,)))
    assert [str(note.message).split("a.xlsx:")[1][:4] for note in notes] == ["2: '", "7: t"]


def archive():
    with ZipFile(file := io.BytesIO(), "w") as zipped:
        zipped.writestr("cases.csv", CSV)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (xlsx, "no sheet with data"),
        (lambda: xlsx([["x", "y"], [1, 2], ["#DIV/0!", 3], [2, 4]]), ":3: .*--drop-missing"),
        (
            lambda: xlsx([["x", "y"], *[[]] * 2000, {"XFD": 1}]),
            "cells, as a sheet reaches to XFD2002",
        ),
        (lambda: xlsx(ROWS)[:-99], "not a workbook that can be read"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "not a workbook that can be read"),
        (archive, "zip archive, unpack it"),
    ],
)
def test_a_faulty_workbook_is_refused_with_its_cause(load, make, message):
    with pytest.raises(InputError, match=message):
        load(make(), "a.xlsx")
