"""Stock folders, and the commands that make and open them."""

import io
import zipfile

import pytest

from mse_core import InputError, load_stock
from mse_core.formats.folder.save import stock_files, stock_zip, write_stock
from tests.support.needs import shared
from tests.support.own_files import FILES


@pytest.mark.parametrize("source", ["stock", "imported", "sketched"])
def test_a_stock_comes_back_unchanged(request, source, tmp_path):
    stock = request.getfixturevalue(source)
    stock = getattr(stock, "stock", stock)
    write_stock(stock, tmp_path)
    assert load_stock(tmp_path).digest == stock.digest


def test_sablefish_states_the_catch_rate_that_its_industry_wishes_for(stock):
    assert stock.defaults["avg_cpue"] == 14


def test_a_zipped_stock_opens_once_unpacked(imported, tmp_path):
    zipfile.ZipFile(io.BytesIO(stock_zip(imported.stock))).extractall(tmp_path)
    assert load_stock(tmp_path / "fishery") == imported.stock


def test_odd_names_stay_text_and_never_become_formulas(imported, tmp_path):
    names = ["=1+1", "year", 'a,"b"\n', "NA", "Île {x}"]
    stock = imported.stock.replace(
        title='"""\n[x]',
        scenarios=[s.replace(name=n) for s, n in zip(imported.stock.scenarios, names, strict=True)],
    )
    write_stock(stock, tmp_path)
    assert load_stock(tmp_path) == stock
    assert b"=" not in stock_files(stock)["recruitment.csv"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"format = 1", b"format = 3", "has format 3, but this version reads format 2"),
        (b"Trawl catch", b"Chalut \xe0 perche", "is not UTF-8"),
        (b"last_year = 2020", b"last_year = 2021", "landings.csv has no row for 2021"),
    ],
)
def test_a_faulty_folder_is_refused(imported, tmp_path, old, new, message):
    write_stock(imported.stock, tmp_path)
    file = tmp_path / "stock.toml"
    file.write_bytes(file.read_bytes().replace(old, new))
    with pytest.raises(InputError, match=message):
        load_stock(tmp_path)


def test_import_writes_a_stock_that_runs(command, tmp_path):
    out = tmp_path / "stock"
    _, told = command("import", FILES / "fishery.csv", "--out", out, "--set", "steepness=0.8")
    assert "natural_mortality was not given, so the default of 0.2 is used" in told
    assert "steepness was not given" not in told
    rows, _ = command(
        *("run", "--stock", out, "--procedure", "constant-catch:catch=100", "--scenario", "Base"),
        *("--years", "2021-2025", "--replicates", 3, "--jobs", 1),
    )
    assert [row["mean"] for row in rows if row["statistic"] == "avg_catch"] == ["100"]
    assert "--replace" in command("import", FILES / "fishery.csv", "--out", out, status=2)[1]


def test_import_never_overwrites_its_own_input(command, tmp_path):
    (file := tmp_path / "landings.csv").write_text("mine")
    assert "would overwrite" in command("import", file, "--out", tmp_path, "--replace", status=2)[1]
    assert file.read_text() == "mine"


def test_fit_names_the_columns_that_it_has(command):
    _, told = command("fit", FILES / "fishery.csv", "--index-column", "cpue", status=2)
    assert "'cpue'" in told and "Survey index" in told


def test_fit_matches_the_published_albacore_estimates(command):
    rows, _ = command("fit", *shared("samples/tables/pol_albacore.txt"))
    found = {row["quantity"]: float(row["value"]) for row in rows}
    assert list(found) == ["r", "k", "msy", "sigma"]
    assert (found["r"], found["k"], found["sigma"]) == pytest.approx((0.328, 239.6, 0.111), 0.04)
