"""A list by age that does not match the stock's ages is named wherever the stock is used."""

import shutil
import tomllib

import pytest
import tomli_w

from mse_app.wording import stock_warnings
from mse_core import builtin_stocks, load_stock
from mse_core.formats.folder.load import BUILTIN


def edited(tmp_path, place, change):
    folder = shutil.copytree(BUILTIN / "pop-us-2005", tmp_path / "copy")
    part = data = tomllib.loads((folder / "stock.toml").read_text())
    for key in place.split("."):
        part = part[key]
    change(part)
    (folder / "stock.toml").write_text(tomli_w.dumps(data))
    return folder


def told(stock):
    return [text for text in stock_warnings(load_stock(stock)) if "lists ages" in text]


@pytest.mark.parametrize("name", builtin_stocks())
def test_the_built_in_lists_are_whole(name):
    assert not told(name)


@pytest.mark.parametrize("place", ["biology.growth", "biology.maturity", "gears.fishery"])
@pytest.mark.parametrize(
    ("change", "ages"),
    [
        (lambda part: part["values"].pop(), "3 to 24"),
        (lambda part: part["values"].append(part["values"][-1]), "3 to 26"),
        (lambda part: part.update(first_age=4, values=part["values"][1:]), "4 to 25"),
    ],
)
def test_a_list_with_other_ages_is_named(tmp_path, place, change, ages):
    (text,) = told(edited(tmp_path, place, change))
    assert text.startswith(f"{place} lists ages {ages}, but the model has ages 3 to 25.")


@pytest.mark.parametrize(
    "words",
    [["reference-points"], ["run", "--procedure", "no-fishing", "--replicates", 2, "--jobs", 1]],
)
def test_the_commands_name_it(command, tmp_path, words):
    folder = edited(tmp_path, "gears.fishery", lambda part: part.update(males=[0, 1]))
    _, err = command(*words, "--stock", folder)
    assert "Warning: gears.fishery.males lists ages 3 to 4" in err
