"""A new format is one module, `toy_format`, and one line in the registry."""

import runpy

import pytest
from typer import Typer
from typer.testing import CliRunner

from mse_app.cli import importing
from mse_core import InputError, import_stock
from mse_core.formats import registry
from mse_core.formats.files import read_files
from tests.core.formats import toy_format

CATCHES = (200, 450, 800, 1100, 1200, 1050, 800, 600, 450, 400)
INDEX = (10.4, 9.3, 9.0, 8.6, 6.5, 6.1, 5.0, 4.4, 4.9, 4.6)
TOY = toy_format.MARK + b"".join(map(toy_format.RECORD.pack, range(2011, 2021), CATCHES, INDEX))


@pytest.fixture
def toy(monkeypatch, tmp_path):
    monkeypatch.setattr(registry, "MODULES", [*registry.MODULES, toy_format.__name__])
    (path := tmp_path / "bay.toy").write_bytes(TOY)
    return path


def test_a_format_that_is_not_registered_is_refused():
    with pytest.raises(InputError, match="neither text nor an xlsx workbook"):
        read_files([("bay.toy", TOY)])


@pytest.mark.filterwarnings("ignore::mse_core.AdviceWarning")
def test_a_stock_is_imported_through_a_new_format(toy):
    stock = import_stock(toy)
    assert (stock.title, stock.biology.natural_mortality) == ("Toy bay", 0.31)
    assert stock.fleets["catch"].landings == CATCHES


def test_a_new_format_is_read_by_the_commands_and_beside_tables(toy, command):
    (table := toy.with_name("more.csv")).write_text("year,trawl survey\n2012,9\n2016,6\n2019,5\n")
    said = command("fit", toy, table)[1]
    assert "Read as index: index\n" in said and "Read as index: trawl survey" in said


def test_help_names_a_new_format(toy):
    # The help is written when the commands' module is run, so that is run afresh.
    commands = Typer(rich_markup_mode=None)
    commands.command()(runpy.run_path(importing.__file__)["import_"])
    said = " ".join(CliRunner().invoke(commands, ["--help"]).output.split())
    assert "Tables, or " in said and "Awatea, " in said and " or Toybox files." in said
    named = registry.program_names(tables=True)
    assert {"JABBA", "openMSE", "Awatea", "Toybox"} <= set(named)
    assert "Parameter draws" not in named
