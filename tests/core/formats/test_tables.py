"""Layouts of tables, and what is said of faulty ones."""

import io
import time
import zipfile

import pytest
from openpyxl import Workbook, load_workbook

from mse_core import InputError
from mse_core.formats.files import read_files
from mse_core.formats.reading import Reading
from mse_core.formats.tables.template import template_csv, template_xlsx
from mse_core.importing.series import yearly_series
from tests.support.own_files import (
    CATCH,
    FILES,
    SURVEY,
    index_values,
    read_edited,
    read_own,
    read_text,
    said,
    total_catch,
)


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def table(header, *columns, separator=","):
    rows = [header, *(separator.join(map(str, row)) for row in zip(*columns, strict=True))]
    return "\n".join(rows).replace("None", "")


YEARS = range(2011, 2021)


def test_fleets_index_errors_ages_and_life_history_in_three_files():
    reading = read_own("fishery.csv", "ages.csv", "life_history.csv")
    assert total_catch(reading) == CATCH
    (index,) = yearly_series(reading).indices
    assert index.values == SURVEY
    assert index.errors == (0.2, 0.2, None, 0.25, 0.2, 0.2, None, 0.3, 0.2, 0.2)
    (ages,) = reading.ages
    assert (ages.first_age, ages.last_age) == (2, 6)
    assert (ages.samples[1].year, ages.samples[1].values) == (2017, (6, 25, 28, 19, 30))
    assert reading.found == {"natural_mortality": 0.25, "steepness": 0.75, "maturity_50": 3.5}
    assert Reading.model_validate_json(reading.model_dump_json()) == reading


def test_jabba_files_get_their_roles_from_their_names():
    files = {
        "catchDRUM.csv": table("Yr,Total", YEARS, CATCH),
        "seDRUM.csv": table("Yr,North,South", YEARS, [0.1] * 10, [0.3] * 10),
        "cpueDRUM.csv": table("Yr,North,South", YEARS, SURVEY, SURVEY[::-1]),
    }
    reading = read_files([(name, text.encode()) for name, text in files.items()])
    north, south = yearly_series(reading).indices
    assert total_catch(reading) == CATCH
    assert (north.values, south.values) == (SURVEY, SURVEY[::-1])
    assert (north.errors[0], south.errors[0]) == (0.1, 0.3)


def test_rows_stacked_by_fleet():
    halves = [value / 2 for value in CATCH] * 2
    reading = read_text(table("year,fleet,catch", [*YEARS] * 2, "A" * 10 + "B" * 10, halves))
    assert [column.name for column in reading.having("catch")] == ["A catch", "B catch"]
    assert total_catch(reading) == CATCH
    assert "Both are counted" in said(reading.notes)


def test_ages_stacked_by_age():
    (ages,) = read_text("year,age,number\n2015,3,10\n2015,5,4\n2016,4,7").ages
    assert ages.first_age == 3
    assert [sample.values for sample in ages.samples] == [(10, 0, 4), (0, 7, 0)]


def test_a_catch_that_two_files_repeat_is_counted_once():
    texts = {"a.csv": table("year,catch", YEARS, CATCH), "b.csv": table("yr,catch", YEARS, CATCH)}
    reading = read_files([(name, text.encode()) for name, text in texts.items()])
    assert total_catch(reading) == CATCH
    assert "repeats a catch in b.csv" in said(reading.notes)


def test_a_total_is_not_counted_twice():
    rest = [value - 100 for value in CATCH]
    reading = read_text(table("year,a catch,b catch,total catch", YEARS, [100] * 10, rest, CATCH))
    assert total_catch(reading) == CATCH
    assert "total catch is the sum" in said(reading.notes)


def test_unclear_headings_are_left_to_the_person():
    reading = read_text(table("year,north,south", YEARS, CATCH, SURVEY))
    assert "north does not say" in said(reading.notes)
    with pytest.raises(InputError, match="no column holds a catch"):
        yearly_series(reading)
    corrected = reading.choose(["NORTH"], ["south"])
    assert (total_catch(corrected), index_values(corrected)) == (CATCH, [SURVEY])


def test_a_yearly_row_is_not_taken_for_life_history():
    rows = {"year": YEARS, "catch": CATCH, "depletion": [0.9] * 10}
    text = "\n".join(",".join(map(str, [name, *values])) for name, values in rows.items())
    assert read_text(text).found == {}


def test_life_history_above_the_table_and_a_misspelt_name():
    reading = read_text("M,0.3\nsteepnes,0.6\n\n" + table("year,catch", YEARS, CATCH))
    assert reading.found == {"natural_mortality": 0.3}
    assert "line 2: 'steepnes' is not a known setting" in said(reading.notes)
    assert total_catch(reading) == CATCH


def test_a_number_that_could_be_read_two_ways_needs_the_decimal_mark():
    text = table("year;catch", YEARS, ["1,234"] * 10, separator=";")
    with pytest.raises(InputError, match="line 2, catch: '1,234' could have a decimal mark"):
        total_catch(read_text(text))
    assert total_catch(read_text(text, decimal="comma"))[0] == 1.234
    assert total_catch(read_text(text, decimal="point"))[0] == 1234


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2014,", "2013,", "fishery.csv, line 5: the year 2013 is repeated, from line 4"),
        ("2100", "-2100", "fishery.csv, line 5, Trawl catch: the catch in 2014, -2100, is neg"),
        ("2100", "NA", "fishery.csv, Trawl catch: there is no catch for 2014"),
        ("2014,2100,160,8.6,0.25\n", "", "fishery.csv, Trawl catch: there is no catch for 2014"),
        ("2100", "lots", "fishery.csv, line 5, Trawl catch: 'lots' is not a number"),
        ("2100", "2,100", "fishery.csv, line 5, has 6 cells, but the header has 5"),
        ("8.6", "0", "fishery.csv, line 5, Survey index: the index in 2014 is 0"),
        ("0.25", "25", "fishery.csv, line 5, Survey index CV: 25 cannot be the error"),
        ("2014,", "2O14,", "fishery.csv, line 5: '2O14' is not a year"),
    ],
)
def test_a_fault_names_file_place_and_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        yearly_series(read_edited("fishery.csv", old, new))


def test_both_templates_hold_the_same_series():
    text, book = (read_files([("t", make())]) for make in (template_csv, template_xlsx))
    assert total_catch(text) == total_catch(book)
    assert total_catch(text)[:2] == [200, 450]
    assert index_values(text) == index_values(book)
    assert not any(note.warning for note in (*text.notes, *book.notes))


def test_a_filled_template():
    book = load_workbook(io.BytesIO(template_xlsx()))
    book["Life history"]["B2"] = 0.35
    book["Ages"].append(["catch", 2015, 1, 5, 9, 3])
    reading = read_files([("mine.xlsx", saved(book))])
    assert reading.found == {"natural_mortality": 0.35}
    assert reading.ages[0].samples[0].values[:5] == (1, 5, 9, 3, 0)


def test_a_formula_without_its_value_is_not_an_empty_cell():
    book = Workbook()
    for row in [("year", "catch", "cpue"), *zip(YEARS, CATCH, ["=1+1", *SURVEY[1:]], strict=True)]:
        book.active.append(row)
    with pytest.raises(InputError, match=r"line 2, cpue: '=1\+1' is not a number"):
        yearly_series(read_files([("book.xlsx", saved(book))]))


def workbook_with(sheet):
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(saved(Workbook()))) as source,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            content = source.read(name)
            if name.endswith("sheet1.xml"):
                content = content.replace(b"<sheetData>", b"<sheetData>" + sheet)
            target.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"1,2\n" * 3_000_000, "is larger than 10 MB"),
        (lambda: b"1,2,3,4,5\n" * 900_000, "has more than 300000 cells"),
        (lambda: workbook_with(b" " * 50_000_000), "unpacks to more than"),
        (lambda: workbook_with(b"<row><c><v>1</v></c></row>" * 700_000), "holds too many"),
        (lambda: workbook_with(b'<row r="99999999"><c><v>1</v></c></row>'), "more than"),
        (lambda: workbook_with(b"<row"), "is damaged"),
        (lambda: bytes(range(256)), "is neither text nor an xlsx workbook"),
        (lambda: b"\r\n", "is empty"),
    ],
)
def test_unreasonable_files_are_refused_quickly(make, message):
    raw, start = make(), time.process_time()
    with pytest.raises(InputError, match=f"upload.* {message}"):
        read_files([("upload", raw)])
    assert time.process_time() - start < 3


def test_the_same_file_twice_would_double_the_catch():
    raw = (FILES / "fishery.csv").read_bytes()
    with pytest.raises(InputError, match=r"copy\.csv is the same as a\.csv"):
        read_files([("a.csv", raw), ("copy.csv", raw)])
