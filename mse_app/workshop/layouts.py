"""Picks a workshop's format: the lowest that holds it, so older versions open it."""

from pydantic_core import from_json, to_json

from mse_app.workshop.document import Workshop
from mse_app.workshop.format_1 import WORKSHOP, items
from mse_core.formats.folder.format_2 import NOTE, SCENARIO, STOCK
from mse_core.formats.folder.stored import NEEDED, StoredPart, StoredTable

# The workshop's own fields of format 2, with their defaults
_ADDED = {"in_force": "", "grid": None, "robustness": ()}
# Of those, the ones that are written only when they are used
_SPARED = ("grid", "robustness")
_LEVEL = StoredTable(value=NEEDED, weight=1.0, robustness=False)
_FACTOR = StoredTable(name=NEEDED, levels=StoredPart(_LEVEL, many=tuple))
_FIT = StoredTable(scenario=StoredPart(SCENARIO, None), failure=StoredPart(NOTE, None))
_GRID = StoredTable(
    design=StoredPart(StoredTable(base=NEEDED, factors=StoredPart(_FACTOR, many=tuple))),
    fits=StoredPart(_FIT, many=tuple),
    marked=(),
)
# Format 2 round a stock that is still of format 1. It reads a workshop of format 1 as well.
_OLDER_STOCK = WORKSHOP.extended(**_ADDED).extended(grid=StoredPart(_GRID, None))
LAYOUTS = {
    1: WORKSHOP,
    2: _OLDER_STOCK.extended(
        stock=StoredPart(STOCK), scenarios=items(base=NEEDED, scenario=StoredPart(SCENARIO))
    ),
}


def format_of(workshop: Workshop) -> int:
    uses_added = any(getattr(workshop, name) != usual for name, usual in _ADDED.items())
    return 2 if uses_added else workshop.stock.format


def stored(workshop: Workshop) -> dict[str, object]:
    """The workshop as plain data."""
    number = format_of(workshop)
    data = (LAYOUTS[number] if number == workshop.stock.format else _OLDER_STOCK).write(workshop)
    return {name: value for name, value in data.items() if value or name not in _SPARED}


def from_stored(data: object) -> Workshop:
    """The workshop that plain data of any format describe."""
    stock = data.get("stock") if isinstance(data, dict) else None
    number = stock.get("format") if isinstance(stock, dict) else None
    return (LAYOUTS[2] if number == 2 else _OLDER_STOCK).read(Workshop, data)


def write_document(workshop: Workshop) -> str:
    """The JSON that the database holds."""
    return to_json(stored(workshop)).decode()


def read_document(document: str | bytes) -> Workshop:
    """Raises a `ValueError` if the JSON is no whole workshop."""
    return from_stored(from_json(document))
