"""An outside file format, added to a copy of the source as one new file and one new line."""

import shutil

import pytest

from mse_core import load_stock
from tests.core.formats import toy_format
from tests.core.formats.test_registry import CATCHES, TOY
from tests.support.processes import ROOT, command


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    root = tmp_path_factory.mktemp("source")
    for folder in ("mse_core", "mse_app"):
        shutil.copytree(ROOT / folder, root / folder)
    formats = root / "mse_core" / "formats"
    shutil.copy(toy_format.__file__, formats / "toy.py")
    listing = (formats / "registry.py").read_text("utf-8")
    (formats / "registry.py").write_text(listing.replace('",\n]', '",\n".toy",\n]', 1), "utf-8")
    return str(root)


def test_the_command_line_imports_it(source, tmp_path):
    (tmp_path / "bay.toy").write_bytes(TOY)
    done = command(tmp_path, "import", "bay.toy", "--out", "bay", PYTHONPATH=source)
    assert done.returncode == 0, done.stderr
    stock = load_stock(tmp_path / "bay")
    assert (stock.title, stock.biology.natural_mortality) == ("Toy bay", 0.31)
    assert stock.fleets["catch"].landings == CATCHES


def test_the_help_names_it(source, tmp_path):
    assert "Toybox" in command(tmp_path, "import", "--help", PYTHONPATH=source).stdout
