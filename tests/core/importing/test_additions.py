"""Mean lengths, zones and further indices, from a person's table to the stock."""

import numpy as np
import pytest

from mse_core import InputError
from mse_core.assessment.observations import Observations, assumptions_of
from mse_core.formats.files import read_files
from mse_core.importing.additions import Additions
from mse_core.importing.build import StockRequest, build_stock
from mse_core.stock.zones import Zones

YEARS = range(2001, 2013)
CATCH = (40, 60, 90, 120, 150, 160, 150, 130, 110, 90, 80, 80)
SURVEY = (10, 9.9, 8.7, 8.9, 7.6, 6.4, 6.1, 5.2, 5.3, 5.0, 5.6, 5.4)
LENGTHS = (44.1, 43.8, "", 43.2, 42.5, 42.6, 41.4, 41.0, -999, 40.9, 41.3, 41.6)
GROWTH = {"asymptotic_length": 58.5, "growth_rate": 0.2, "first_capture_length": 30}


def table(columns):
    rows = [["year", *columns], *zip(YEARS, *columns.values(), strict=True)]
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


@pytest.fixture(scope="module")
def reading():
    old = (*SURVEY[:5], *[""] * 7)
    indices = {
        "survey": SURVEY,
        "cpue": [v * 3 + i % 2 for i, v in enumerate(SURVEY)],
        "old index": old,
    }
    return read_files([("fish.csv", table({"catch": CATCH, **indices, "mean length": LENGTHS}))])


@pytest.fixture(scope="module")
def built(reading):
    zones = {"limit": "0.2", "limit_basis": "b0"}
    return build_stock(StockRequest(reading=reading, values=GROWTH | zones))


def added(built, reading, values):
    """As another import would give, without fitting again."""
    stock = built.stock.with_parts(lengths=type(built.stock.lengths)(), zones=Zones())
    indices = {n: i if n == "survey" else i.replace(sd=None) for n, i in stock.indices.items()}
    additions = Additions.taken_from(reading, values, like=False)[0]
    stock, notes = additions.added_to(stock.replace(indices=indices), built.diagnostics.series)
    return stock, " ".join(note.text() for note in notes if note.warning)


def test_they_reach_the_stock_and_what_rules_read(built):
    stock = built.stock
    expected = [value if value not in ("", -999) else np.nan for value in LENGTHS]
    np.testing.assert_array_equal(Observations.of(stock).mean_length[:, 0], expected)
    terms = assumptions_of(stock).lengths
    assert (terms.asymptotic_length, terms.growth_rate, terms.first_capture) == (58.5, 0.2, 30)
    assert stock.zones == Zones(limit=0.2, limit_basis="b0")
    assert stock.continuing_indices == ["survey", "cpue"]


def test_the_indices_that_go_on_can_be_chosen(built, reading):
    for names, expected in ((["Old index"], ["survey", "old_index"]), (["survey"], ["survey"])):
        stock, _ = added(built, reading.with_future(None, names, None), {})
        assert (stock.continuing_indices, stock.format) == (expected, 1)
    with pytest.raises(InputError, match="survey, cpue, old index"):
        added(built, reading.with_future(None, ["trawl"], None), {})


@pytest.mark.parametrize("missing", ["asymptotic_length", "first_capture_length"])
def test_lengths_without_their_scale_are_left_out_with_a_warning(built, reading, missing):
    stock, said = added(built, reading, GROWTH | {missing: None})
    assert not stock.lengths.values
    assert missing in said


def test_lengths_unlike_the_models_and_a_limit_over_b0_are_doubted(built, reading):
    column = reading.column("mean length")
    longer = column.replace(values=dict.fromkeys(column.values, 57.0))
    values = GROWTH | {"limit": 1e9, "limit_basis": "biomass"}
    _, said = added(built, reading.replace(columns=[longer]), values)
    assert "simulated ones will jump" in said and "Check its unit" in said


def test_of_several_mean_lengths_one_must_be_named(built):
    columns = {"trawl mean length": LENGTHS, "line mean length": (50,) * 12}
    both = read_files([("fish.csv", table({"catch": CATCH, **columns}))])
    stock, said = added(built, both, GROWTH)
    assert not stock.lengths.values and "--length-column" in said
    stock, _ = added(built, both.with_future(None, None, "line mean length"), GROWTH)
    assert stock.lengths.values == (50,) * 12


@pytest.mark.parametrize("file", ["fish.csv", "cpue.csv"])
@pytest.mark.parametrize(
    ("heading", "role"),
    [
        *(
            (h, "length")
            for h in ("mean_length", "MeanLength", "meanlength", "Lmean", "Lbar", "ML")
        ),
        *((h, "length") for h in ("Mean catch length (mm)", "Longueur moyenne", "Taille moyenne")),
        *((h, "length") for h in ("avg len", "Mean size", "mean length index", "Mean FL (cm)")),
        *((h, "ignore") for h in ("Survey mean length", "Mean length SD", "Mean length at age 3")),
        *((h, "ignore") for h in ("Length", "CPUE mean length", "L95 (cm)")),
    ],
)
def test_a_length_is_never_taken_for_an_index(file, heading, role):
    found = read_files([(file, table({"catch": CATCH, heading: LENGTHS}))])
    assert [column.role for column in found.columns] == ["catch", role]


def test_a_file_can_be_named_for_its_lengths_and_an_index_may_count_long_fish():
    files = {
        "a.csv": {"catch": CATCH, "Survey biomass 40+ cm": SURVEY},
        "mean_length.csv": {"value": LENGTHS},
    }
    found = read_files([(name, table(columns)) for name, columns in files.items()])
    assert [column.role for column in found.columns] == ["catch", "index", "length"]
