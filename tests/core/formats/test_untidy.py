"""Tables with something beside, above or below them, and life history in any order."""

import pytest

from mse_core import InputError
from mse_core.formats.text.table import read_table
from mse_core.importing.series import yearly_series
from tests.support.made_up_tables import CATCH, INDEX, read, table
from tests.support.own_files import index_values, said, total_catch

CLEAN = table("Catch,Survey index", CATCH, INDEX)
TABS = CLEAN.replace(",", "\t")
PADDED = CLEAN.replace("\n", ",\n")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (TABS.replace("Catch\t", "Catch   "), "split at spaces, into: Year, Catch, Survey index"),
        (TABS.replace("Year\tCatch\tSurvey index", "Year Catch Index"), "split at spaces"),
        (TABS.replace("900\t", "900  "), ""),
        (CLEAN.replace("8.71", "8.71,,3.1"), "under no heading were left out, on these lines: 4"),
        (PADDED.replace("8.71,", "8.71,3.1"), "on these lines: 4"),
        (CLEAN + "arith. mean,102.5,6\ngeo. mean,94,NA\n", "line 15: the total or average"),
        (CLEAN + "Min,400,3.3\nSD,12,1\n", "left out: 14 (Min), 15 (SD)"),
        (CLEAN.replace("2012,", "2012#,"), "'2012#' was read as the year 2012"),
        (CLEAN.replace("index\n", "index\n,t,kg/h\n"), ""),
        (CLEAN.replace("2012,", "2012*,"), "'2012*' was read as the year 2012"),
        (
            "Year Catch Index\n"
            + "".join(f'"{n}" {x}\n' for n, x in enumerate(TABS.splitlines()[1:], 1)).replace(
                "\t", " "
            ),
            "",
        ),
    ],
)
def test_it_is_read_with_a_note_on_what_was_left_out(text, note):
    reading = read(text)
    assert (total_catch(reading), index_values(reading)) == (CATCH, [INDEX])
    assert note in said(reading.notes)


@pytest.mark.parametrize("year", ["2O12", "l2012", "", "NA"])
def test_a_mistyped_last_year_is_no_footer(year):
    with pytest.raises(InputError, match=r"line 13: .* is not a year"):
        read(CLEAN.replace("2012,", f"{year},"))


def test_a_stock_folders_table_may_not_lose_numbers(tmp_path):
    (file := tmp_path / "landings.csv").write_text(CLEAN.replace("8.71", "8.71,,3.1"))
    with pytest.raises(InputError, match="under no heading"):
        read_table(file)


@pytest.mark.parametrize(
    "text",
    ["Year,Catch,Index\n", "Year,Catch\n2001,NA\n", "Slot,A,B\nM,0.2,0.3\n", "Catch,Index\n"],
)
def test_a_file_without_yearly_series_says_so(text):
    with pytest.raises(InputError, match=r"data\.csv.* no yearly series"):
        yearly_series(read(text))


@pytest.mark.parametrize(
    "text",
    [
        "0.25,M\n0.75,steepness\n",
        "Unit,Parameter,Value\nper year,M,0.25\nnone,h,0.75\n",
        "per year,M,0.25\nnone,h,0.75\n",
        "M,per year,0.25\nh,,0.75\n",
        "Source,Value,Description,Symbol\nSmith,0.25,Death rate,M\nJones,0.75,Resilience,h\n",
        "No,CV,Name,Mean\n1,0.1,M,0.25\n2,0.2,h,0.75\n",
        "Lower,Upper,Parameter,Wert\n0.2,0.3,M,0.25\n0.6,0.9,h,0.75\n",
        "Stock,steepness,M\ncod,0.75,0.25\n",
    ],
)
def test_life_history_with_its_columns_in_any_order(text):
    reading = read(text)
    assert reading.found == {"natural_mortality": 0.25, "steepness": 0.75}
    assert not reading.notes


def test_several_values_of_one_field_are_announced():
    reading = read("Name,Female,Male\nM,0.25,0.3\n")
    assert "M has several values, and 0.25 is used" in said(reading.notes)
