"""Picks the format that a workshop is stored in, which is that of its stock."""

from pydantic_core import from_json, to_json

from mse_app.workshop.document import Workshop
from mse_app.workshop.format_1 import WORKSHOP, items
from mse_core.formats.folder.format_2 import SCENARIO, STOCK
from mse_core.formats.folder.stored import NEEDED, StoredPart

LAYOUTS = {
    1: WORKSHOP,
    2: WORKSHOP.extended(
        stock=StoredPart(STOCK), scenarios=items(base=NEEDED, scenario=StoredPart(SCENARIO))
    ),
}


def stored(workshop: Workshop) -> dict[str, object]:
    """The workshop as plain data."""
    return LAYOUTS[workshop.stock.format].write(workshop)


def from_stored(data: object) -> Workshop:
    """The workshop that plain data of any format describe."""
    stock = data.get("stock") if isinstance(data, dict) else None
    number = stock.get("format") if isinstance(stock, dict) else None
    layout = next((layout for known, layout in LAYOUTS.items() if known == number), WORKSHOP)
    return layout.read(Workshop, data)


def write_document(workshop: Workshop) -> str:
    """The JSON that the database holds."""
    return to_json(stored(workshop)).decode()


def read_document(document: str | bytes) -> Workshop:
    """Raises a `ValueError` if the JSON is no whole workshop."""
    return from_stored(from_json(document))
