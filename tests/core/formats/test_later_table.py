"""Tables of later years, as people save and type them."""

import io

import openpyxl
import pytest

from mse_core import InputError
from mse_core.formats.folder.later_table import builtin_later, later_text, read_later, read_typed
from mse_core.stock.later import LaterYears

HEAD = "year,catch,survey_cpue\n"
EXPECTED = LaterYears(
    first_year=2007, catches=[3419.9, 0, None], indices={"survey_cpue": [10.35, None, 7.1]}
)


def read(stock, text):
    return read_later(stock, "new.csv", text.encode())


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "2007,3419.9,10.35\n2008,0,\n2009,,7.1",
        HEAD + "2009,NA,7.1\r\n2008,0,NA\r\n2007,3419.9,10.35\r\n",
        "Année;Prises (t);Relevé\n2007;3 419,9;10,35\n2008;0;\n2009;;7,1",
        "Year\tTrap survey (kg per trap)\tLandings\tRemarks\n2007\t10.35\t3,419.9\n"
        "2008\t\t0\tclosed\n2009\t7.1",
        "year,2007,2008,2009\ncatch,3419.9,0,\nsurvey_cpue,10.35,,7.1",
        "," + HEAD + "0,2007,3419.9,10.35\n1,2008,0,\n2,2009,,7.1",
    ],
)
def test_layouts_give_the_same_years(stock, text):
    assert read(stock, text)[0] == EXPECTED


def test_a_workbook_with_its_table_on_the_second_sheet(stock):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me"])
    sheet = book.create_sheet()
    for row in (HEAD.strip().split(","), [2007, 3419.9, 10.35], [2008, 0], [2009, None, 7.1]):
        sheet.append(row)
    book.save(file)
    assert read_later(stock, "new.xlsx", file.getvalue())[0] == EXPECTED


def test_years_of_the_history_are_left_out_with_a_note(stock):
    later, [note] = read(stock, HEAD + "2006,1,1\n2007,3419.9,10.35\n2008,0,\n2009,,7.1")
    assert later == EXPECTED and "up to 2006" in note.text()


@pytest.mark.parametrize("row", ["2010, 2,073.0, 9.5", "2010\t2073\t9.5", "2010,2073,9.5"])
def test_a_row_typed_or_pasted_under_the_others(stock, row):
    before = EXPECTED.replace(catches=[3419.9, 0, 5])
    later, _notes = read_typed(stock, "typed", later_text(stock, before) + row)
    assert later.catches == (3419.9, 0, 5, 2073)
    assert later.indices == {"survey_cpue": (10.35, None, 7.1, 9.5)}


def test_a_typed_comma_inside_a_number_does_not_make_a_survey(stock):
    later, _notes = read_typed(stock, "typed", "year, catch, survey\n2007, 30.5, 9\n2008, 2,073")
    assert later.catches == (30.5, 2073) and later.indices == {"survey_cpue": (9, None)}


@pytest.mark.parametrize("name", ["catch", "=1+1", "year", "a, b"])
def test_an_index_of_any_name_survives_the_form(stock, name):
    indices = stock.indices | {name: stock.indices["survey_cpue"]}
    own = stock.replace(indices=indices)
    later = EXPECTED.replace(indices=EXPECTED.indices | {name: [None, 2, 3]})
    assert read_typed(own, "typed", later_text(own, later))[0] == later


def test_the_example_belongs_to_the_built_in_stock_alone(stock):
    later = builtin_later(stock)
    # Cox et al. (2023), Table A-2
    assert later.catches == (3419.9, 3108.5, 2523.6, 2298.4)
    assert later.source.startswith("Cox, Kronlund, Lacko and Jones (2023)")
    assert builtin_later(stock.replace(unit="kt")) is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no table of years"),
        (HEAD, "no year after 2006"),
        (HEAD + "2008,3000,9", "no row for 2007"),
        (HEAD + "2007,3000,9\n2009,3000,9", "no row for 2008"),
        (HEAD + "2007,3000,9\n2007,3000,9", "line 3: the year 2007 is repeated"),
        (HEAD + "2007,,9\n2008,3000,9", "The catch of 2007 is missing"),
        (HEAD + "2007,-1,9", "line 2, catch: '-1' must be 0 or more"),
        (HEAD + "2007,1e13,9", "'1e13' is too large"),
        (HEAD + "2007,3000,0", "line 2, survey_cpue: '0' must be above 0, or empty"),
        (HEAD + "2007,3000,9\n2008,3000,lots", "'lots' is not a number"),
        (HEAD + "2007,3000,", "nothing to check"),
        (HEAD + "".join(f"{2007 + i},1,1\n" for i in range(101)), "more than 100 later years"),
        ("year,survey_cpue\n2007,9", "no column of catches"),
        ("year,catch (kg),survey_cpue\n2007,3000,9", r"'catch \(kg\)' is not the catch in t"),
        ("year,catch,trap_cpue\n2007,3000,9", "The headings are: year, catch, survey_cpue"),
        ("year,catch,landings,survey\n2007,1,2,9", "'catch' and 'landings' are the same series"),
        ("year;catch;survey\n2007;3.000;9", "decimal mark or a thousands separator"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_tables_name_the_cause(stock, text, message):
    with pytest.raises(InputError, match=message):
        read(stock, text)


def test_a_general_heading_is_the_survey_that_rules_read_and_among_several_that_is_said(stock):
    survey = stock.indices["survey_cpue"]
    both = stock.replace(indices=stock.indices | {"trawl": survey.replace(label="Trawl")})
    later, [note] = read(both, "year,catch,survey\n2007,2000,30")
    assert later.indices == {"survey_cpue": (30,)}
    assert note.warning and survey.label in note.text()
    assert read(both, f"{HEAD}2007,2000,30") == (later, [])
