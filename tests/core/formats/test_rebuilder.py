"""The rebuilding program's input file, and the table of draws that may go with it."""

import re

import numpy as np
import pytest

from mse_core import InputError, evaluate, load_stock, rebuilding
from mse_core.formats.files import read_files
from mse_core.formats.folder.save import write_stock
from mse_core.importing.build import StockRequest, build_stock
from mse_core.operating.model import operating_model
from tests.support.processes import ROOT

REBUILD_INPUT = (ROOT / "tests" / "support" / "hamel-2005-rebuild.dat").read_text()
US = load_stock("pop-us-2005")


def built(text=REBUILD_INPUT, draws=None, **request):
    files = [("rebuild.dat", text.encode()), *([("draws.csv", draws.encode())] if draws else [])]
    return build_stock(StockRequest(reading=read_files(files), **request))


def block(heading, text=REBUILD_INPUT):
    return re.search(rf"(?m)^# {re.escape(heading)}\n([^#]*)", text)


def changed(blocks):
    text = REBUILD_INPUT
    for heading, values in blocks.items():
        found = block(heading, text)
        text = f"{text[: found.start(1)]}{values}\n{text[found.end(1) :]}"
    return text


def warnings(result):
    return " ".join(note.text() for note in result.notes if note.warning)


def run_of(stock, text="forty-ten", replicates=4):
    return next(iter(evaluate(stock, text, replicates=replicates, years=15).runs.values()))


def test_the_file_gives_the_built_in_stock():
    result = built()
    assert result.stock.scenarios[0].b0 == pytest.approx(37_838, abs=1)
    assert result.stock.rebuilding == US.rebuilding
    assert result.stock.scenarios[0].record == US.scenarios[0].record
    assert result.stock.scenarios[0].declared_numbers == US.scenarios[0].declared_numbers
    np.testing.assert_array_equal(run_of(result.stock).catch, run_of(US).catch)
    assert "mcmcreb.dat" in warnings(result)
    assert "not supported" not in warnings(result)


def test_the_faults_of_the_printed_copy_are_forgiven():
    text = REBUILD_INPUT.replace("numbers now\n", "numbers now\n" + "0.0513825 " * 3)
    result = built(text.replace("# Set catches", "Set catches").replace("\n", "\r\n"))
    assert result.stock == built().stock
    assert "lists M 26 times for 23 ages" in warnings(result)


@pytest.mark.parametrize(
    ("heading", "values", "named"),
    [
        ("Constant F", "2", "Constant catch"),
        ("Overridden recruitments", "1\n2006 1 1", "recruitments to override"),
        ("FMSY once rebuilt", "1", "Set F to FMSY"),
        ("Transition policy", "1", "MacCall"),
        ("Its steps", "2007 2 400\n-1 -1 -1", "User-specific projection"),
        ("Changing weights", "1", "Time varying weight"),
    ],
)
def test_options_that_have_no_effect_are_named(heading, values, named):
    assert re.search(f"{named}[^']*' is not supported", warnings(built(changed({heading: values}))))


@pytest.mark.parametrize(
    ("heading", "values", "message"),
    [
        ("Plus group", "2", "not a plus-group"),
        ("Fecundity", "1 2 3", "found 3 values where 23"),
        ("Set catches", "2005 447\n2008 447", "from 2006 to 2006"),
        ("Years of history", "50", "more rows than the 50"),
    ],
)
def test_files_that_cannot_be_run_are_refused(heading, values, message):
    with pytest.raises(InputError, match=message):
        built(changed({heading: values}))


def test_settings_and_a_wrong_schedule_do_not_pass_in_silence():
    with pytest.raises(InputError, match="takes no other settings"):
        built(values={"steepness": 0.7})
    heavy = changed({"Fecundity": "0.5 " * 23})
    assert "the file's history has 8846" in warnings(built(heavy))


@pytest.mark.parametrize(("catches", "first_year"), [("", 2005), ("2005 447", 2006)])
def test_fewer_catches_that_are_already_set(catches, first_year, tmp_path):
    text = changed({"Years with a set catch": first_year - 2005, "Set catches": catches})
    write_stock(built(text).stock, tmp_path)
    run = run_of(load_stock(tmp_path), "constant-catch:catch=447")
    assert run.first_year == first_year
    assert run.spawning_biomass[2007 - first_year] == pytest.approx(9147, rel=0.002)


def test_a_file_with_two_like_sexes_gives_the_same_plan():
    def scaled(words, factor):
        return " ".join(str(factor * float(word)) for word in words)

    now, declared = (block(h)[1].split() for h in ("M, then numbers now", "Numbers when declared"))
    text = changed(
        {
            "Sexes": 2,
            "Fecundity": scaled(block("Fecundity")[1].split(), 2),
            "Weight, then selectivity": 2 * block("Weight, then selectivity")[1],
            "M, then numbers now": 2 * f"{scaled(now[:23], 1)}\n{scaled(now[23:], 0.5)}\n",
            "Numbers when declared": 2 * f"{scaled(declared, 0.5)}\n",
        }
    )
    np.testing.assert_allclose(run_of(built(text).stock).catch, run_of(US).catch, rtol=1e-6)


def test_mortality_may_differ_by_age():
    rates = np.linspace(0.1, 0.05, 23)
    numbers = block("M, then numbers now")[1].split()[23:]
    text = changed({"M, then numbers now": f"{' '.join(map(str, rates))}\n{' '.join(numbers)}"})
    stock = built(text).stock
    np.testing.assert_allclose(
        operating_model(stock, stock.scenarios[0]).dynamics.mortality[0, :, 0], rates
    )


def test_each_replicate_takes_a_row_of_the_draws():
    draws = "draw,recruits_1955,numbers_25,declared_numbers_25\n"
    result = built(draws=draws + "1,4917.35,3475.15,3405\n2,2458.675,9000,30000\n")
    assert "mcmcreb.dat" not in warnings(result)
    run, best = run_of(result.stock), run_of(US)
    assert run.b0 == pytest.approx([37_838, 18_919] * 2, abs=1)
    # Draws search for F on another grid, whose spacing sets this tolerance.
    np.testing.assert_allclose(run.catch[:, ::2], best.catch[:, ::2], rtol=1e-4)
    assert (run.spawning_biomass[0, 1::2] > 1.25 * best.spawning_biomass[0, 1::2]).all()
    assert rebuilding(result.stock, replicates=10).clock().t_min <= 1
    with pytest.raises(InputError, match="needs the rebuilding program's input"):
        build_stock(StockRequest(reading=read_files([("draws.csv", b"b0\n1\n2\n")])))
