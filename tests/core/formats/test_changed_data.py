"""A folder whose data were edited after its fit says so, until it is fitted again."""

import shutil

import pandas as pd
import pytest

from mse_app.workshop.stock_files import uploaded_stock
from mse_core import AdviceWarning, builtin_stocks, load_stock, reference_points
from mse_core.fitting.stale import open_stock
from mse_core.formats.folder.load import BUILTIN
from mse_core.formats.folder.save import stock_zip, write_stock
from tests.support.processes import ROOT


@pytest.fixture
def folder(imported, tmp_path):
    write_stock(imported.stock, tmp_path / "stock")
    return tmp_path / "stock"


def scale_one_value(path, factor):
    table = pd.read_csv(path)
    column = table.columns[-1]
    table[column] = table[column].astype(float)
    table.loc[table[column].last_valid_index(), column] *= factor
    table.to_csv(path, index=False)


def changed(stock):
    return "data-changed" in stock.cautions


@pytest.mark.parametrize("name", builtin_stocks())
def test_a_built_in_stock_is_fitted_to_its_own_data(name):
    assert not changed(load_stock(name))


@pytest.mark.parametrize("file", ["indices.csv", "landings.csv", "ages.csv", "releases.csv"])
def test_a_small_change_to_any_table_is_noticed(tmp_path, file):
    folder = shutil.copytree(BUILTIN / "sablefish-2015", tmp_path / "copy")
    table = pd.read_csv(folder / file, comment="#")
    column = (
        table.drop(columns=["year", "n"], errors="ignore").select_dtypes("number").sum().idxmax()
    )
    table[column] = table[column] * [1.001 if top else 1 for top in table[column].rank() > 3]
    table.to_csv(folder / file, index=False)
    assert changed(load_stock(folder))


def test_so_is_a_change_of_biology_but_not_one_of_labels_or_layout(folder):
    description = folder / "stock.toml"
    text = description.read_text()
    description.write_text(text.replace('label = "', 'label = "Our ') + "\n# A comment\n")
    table = pd.read_csv(folder / "indices.csv")
    table[::-1].to_csv(folder / "indices.csv", index=False, sep=";", decimal=",")
    assert not changed(load_stock(folder))
    description.write_text(text.replace("recruitment_sd = 0.", "recruitment_sd = 0.1", 1))
    assert changed(load_stock(folder))


def test_the_caution_outlives_a_download_and_goes_with_a_new_fit(command, folder, tmp_path):
    scale_one_value(folder / "indices.csv", 1.5)
    again, _ = uploaded_stock({"stock.zip": stock_zip(load_stock(folder))})
    assert changed(again)
    write_stock(again, tmp_path / "again")
    for path in (folder, tmp_path / "again"):
        command("condition", "--stock", path, "--write")
        assert not changed(load_stock(path))


def test_a_folder_from_before_checksums_is_judged_by_its_fit(folder, tmp_path):
    released = shutil.copytree(
        ROOT / "tests/compatibility/stored/format-1/stock", tmp_path / "released"
    )
    (folder / "fit.toml").unlink()
    for path in (folder, released):
        assert not changed(open_stock(path))
        scale_one_value(path / "indices.csv", 2)
        assert changed(open_stock(path))


@pytest.mark.parametrize(
    "arguments",
    [
        "run --replicates 2 --procedure no-fishing --jobs 1",
        "assess --procedure index",
        "reference-points",
        "decision-table --replicates 2 --jobs 1",
    ],
)
def test_commands_warn_once(command, folder, arguments):
    scale_one_value(folder / "indices.csv", 1.5)
    assert command(*arguments.split(), "--stock", folder)[1].count("changed since its history") == 1


def test_python_warns_at_the_callers_line(folder):
    scale_one_value(folder / "indices.csv", 1.5)
    with pytest.warns(AdviceWarning, match="changed since its history") as caught:
        reference_points(folder)
    assert caught[0].filename == __file__
