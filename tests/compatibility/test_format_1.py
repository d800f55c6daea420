"""No change of a model may change format 1. `format_1.txt` and `stored` are never edited."""

import json
from pathlib import Path

import pytest

from mse_app.workshop.document import Workshop
from mse_app.workshop.file import read_file, write_file
from mse_app.workshop.format_1 import WORKSHOP
from mse_app.workshop.layouts import LAYOUTS, read_document, write_document
from mse_core import InputError, load_stock
from mse_core.formats.folder.checksum import checksum_text, fingerprint
from mse_core.formats.folder.save import stock_files
from mse_core.formats.folder.stored import NEEDED, StoredPart, StoredTable
from mse_core.record import Record
from tests.support.stored_fields import fields_of, listing, tables

HERE = Path(__file__).parent
FOLDER = HERE / "stored" / "format-1" / "stock"
SAVED = FOLDER.with_name("workshop.json").read_bytes()


# What format 2 allows, and format 1 does not
WIDENED = {
    "    format: `1` or `2`": "    format: `1`",
    "    recruitment_age: whole number, at least 0 = 1": (
        "    recruitment_age: whole number, at least 1 = 1"
    ),
    "    first_age: whole number, at least 0": "    first_age: whole number, at least 1",
    "    steepness: number, above 0.2": "    steepness: number, above 0.2 and at most 1",
}


def test_the_models_hold_the_stored_fields_within_the_released_bounds():
    found = [WIDENED.get(line, line) for line in listing(WORKSHOP, Workshop, whole=False)]
    assert found == (HERE / "format_1.txt").read_text().splitlines()


def test_the_newest_format_holds_every_field_of_the_models():
    assert list(listing(LAYOUTS[max(LAYOUTS)], Workshop))


def test_a_stock_of_format_1_can_hold_nothing_that_format_1_would_lose():
    stock = load_stock(FOLDER)
    name, index = next(iter(stock.indices.items()))
    for changes in (
        {"zones": {"limit": 0.5}},
        {"lengths": {"first_capture": 50}},
        {"spawning_unit": "eggs"},
        {"notes": [{"template": "A note."}]},
        {"indices": stock.indices | {name: index.replace(in_numbers=True)}},
        {"biology": stock.biology.replace(recruitment_age=0)},
        {"scenarios": [dict(stock.scenarios[0]) | {"steepness": 1.2}]},
    ):
        with pytest.raises(InputError):
            stock.replace(**changes)


def test_a_field_that_is_left_out_means_the_same_in_a_file_and_in_python():
    for place, table, model in tables(LAYOUTS[max(LAYOUTS)], Workshop):
        for name, field in fields_of(model).items():
            own = NEEDED if field.is_required() else field.default
            if isinstance(own, Record):
                own = table.parts[name].forms.write(own, defaults=False)
            assert own == table.defaults[name], f"{place}.{name}"


def test_what_was_stored_is_written_again_byte_for_byte():
    workshop, choices = read_file("workshop.json", SAVED)
    assert write_file(workshop, choices) == SAVED
    document = json.dumps(json.loads(SAVED)["workshop"])
    assert json.dumps(json.loads(write_document(workshop))) == document
    assert read_document(document) == workshop
    files = stock_files(load_stock(FOLDER))
    del files["fit.toml"]
    assert files == {name: (FOLDER / name).read_bytes() for name in files}


def test_a_stock_keeps_its_checksum_and_its_fingerprint():
    stock = load_stock(FOLDER)
    assert 'checksum = "215256ddde592dec3542923df22d3dc5"' in checksum_text(stock)
    assert fingerprint(stock) == "7c243d94a57b"


class Grown(Record):
    """A model that has gained a field, moved another, and changed a default."""

    new: int = 0
    rate: float = 5
    name: str


class Holder(Record):
    held: tuple[Grown, ...]


OLD = StoredTable(held=StoredPart(StoredTable(name=NEEDED, rate=1.0), many=tuple))


def test_the_format_does_not_follow_a_changed_model():
    holder = OLD.read(Holder, {"held": [{"name": "a"}]})
    assert json.dumps(OLD.write(holder)) == '{"held": [{"name": "a", "rate": 1.0}]}'
    assert OLD.write(holder, defaults=False) == {"held": ({"name": "a"},)}
    with pytest.raises(InputError, match=r"held\.0\.new is 3\. Extra inputs"):
        OLD.read(Holder, {"held": [{"name": "a", "new": 3}]})
    with pytest.raises(AssertionError, match="held"):
        list(listing(OLD, Holder))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"steepness": 0.1}, "scenarios.0.steepness is 0.1. Input should be greater than 0.2."),
        ({"scarce_mortality": "x"}, "scenarios.0.scarce_mortality is 'x'."),
        ({"recruitment": "past"}, "scenarios.0.recruitment is 'past'."),
        ({"numbers": [[1, -1]]}, "scenarios.0.numbers.0.1 is -1."),
        ({"priors": {"b0": {"mean": 1}}}, "scenarios.0.priors.b0.sd is missing."),
        ({"b0": NEEDED, "B0": 5}, "scenarios.0.b0 is missing."),
        ({"mortality": {"natural": 0.1}}, "scenarios.0.mortality is {'natural': 0.1}. Extra"),
        ({"state": 1}, "scenarios.0.state is 1. Extra"),
        ({"gears": {"net": {"peak_length": 0}}}, "scenarios.0.gears.net.dome.peak_length is 0."),
    ],
)
def test_a_fault_is_named_by_its_stored_field(changes, message):
    whole = json.loads(SAVED)
    del whole["checksum"]
    scenarios = whole["workshop"]["stock"]["scenarios"]
    scenarios[0] = {k: v for k, v in (scenarios[0] | changes).items() if v is not NEEDED}
    with pytest.raises(InputError) as refusal:
        read_file("mine.json", json.dumps(whole).encode())
    assert f"mine.json is damaged: stock.{message}" in str(refusal.value)
