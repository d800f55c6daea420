"""One made-up fishery in many layouts, through the commands and the Python API."""

import pytest

from mse_core import AdviceWarning, InputError, import_stock, load_stock
from tests.support.own_files import FILES


@pytest.fixture(autouse=True)
def among_the_cases(monkeypatch):
    monkeypatch.chdir(FILES.with_name("cases"))


def msy(rows):
    return next(float(row["value"]) for row in rows if row["quantity"] == "msy")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("clean.csv", "Read as catch: Catch (its heading says so)"),
        ("catch_and_landings.csv", "Catches is taken for the total catch"),
        ("catch_equals_landings.csv", "Catches is taken for the total catch"),
        ("official_landings.csv", "Catches is taken for the total catch"),
        ("fishstock.csv --pick bay.cod", "only the rows of bay.cod"),
        ("low_high.csv", "Left out: Low_Index (the lower bound of Index)"),
        ("catch.csv cpue.csv se.csv", "the error of A2.S1, by its heading"),
        ("mixed_header.dat", "split at spaces"),
        ("stray_cells.csv", "under no heading were left out"),
        ("footer.csv", "line 23: the total or average was left out"),
        ("ssb.csv --index-column SSB", "not a survey"),
        ("ices_names.csv --index-column StockSize", "not a survey"),
        ("ram_long.csv", "not a survey"),
    ],
)
def test_each_layout_gives_the_clean_tables_msy(command, arguments, said):
    rows, notes = command("fit", *arguments.split())
    assert msy(rows) == pytest.approx(99.68, abs=0.005)
    assert said in notes


def test_minus_one_is_a_blank(command):
    assert command("fit", "minus_one.csv")[0] == command("fit", "minus_one_clean.csv")[0]


@pytest.mark.parametrize(
    ("file", "asked"),
    [
        ("fishstock.csv", "bay.cod, bay.sole"),
        ("ssb.csv", "Candidates: TSB, SSB"),
        ("ices_names.csv", "Candidates: TBiomass, StockSize"),
        ("om_no_series.csv", "no yearly series"),
    ],
)
def test_every_way_in_asks_the_same(command, tmp_path, file, asked):
    assert asked in command("fit", file, status=2)[1]
    assert asked in command("import", file, "--out", tmp_path / "stock", status=2)[1]
    with pytest.raises(InputError, match=asked):
        import_stock(file)


def test_import_keeps_the_picked_stock_as_python_does(command, tmp_path):
    command("import", "fishstock.csv", "--pick", "bay.cod", "--out", tmp_path / "cod")
    with pytest.warns(AdviceWarning, match="Catches is taken for the total catch|rule of thumb"):
        twin = import_stock("catch_and_landings.csv")
    picked = load_stock(tmp_path / "cod")
    assert [fleet.landings[:3] for fleet in picked.fleets.values()] == [(40, 60, 90)]
    assert picked.scenarios[0].b0 == pytest.approx(twin.scenarios[0].b0)


@pytest.mark.filterwarnings("ignore::mse_core.AdviceWarning")
def test_errors_and_settings_reach_the_stock():
    stock = import_stock("catch.csv", "cpue.csv", "se.csv", natural_mortality=0.3)
    errors = {index.label: set(index.errors) for index in stock.indices.values()}
    assert errors == {"A1.S2": {0.1}, "A2.S1": {0.4}}
    assert stock.biology.natural_mortality == 0.3
