"""A workshop as format 1 stores it, in its file and in the database.

This is a promise to users, and never follows a change of the models.
"""

from pydantic_core import from_json, to_json

from mse_app.workshop.document import Workshop
from mse_core.formats.folder.format_1 import SCENARIO, STOCK
from mse_core.formats.folder.stored import NEEDED, StoredPart, StoredTable


def _items(default: object = (), /, **fields: object) -> StoredPart:
    item = StoredTable(serial=NEEDED, version=0, removed=False, **fields)
    return StoredPart(item, default, tuple)


_KEPT = {"name": "", "procedure": NEEDED, "proposer": ""}
_OBJECTIVE = StoredTable(
    statistic=NEEDED,
    first=NEEDED,
    last=NEEDED,
    threshold=None,
    probability=None,
    mean=False,
    weights={},
)
_LATER = StoredTable(first_year=NEEDED, catches=NEEDED, indices=NEEDED, source="")
_PLAYS = StoredPart(StoredTable(name=NEEDED, quotas=NEEDED), {}, dict)

WORKSHOP = StoredTable(
    stock=StoredPart(STOCK),
    procedures=_items(**_KEPT),
    objectives=_items(objective=StoredPart(_OBJECTIVE)),
    scenarios=_items(base=NEEDED, scenario=StoredPart(SCENARIO)),
    notes=_items(text=NEEDED),
    later=_items(years=StoredPart(_LATER)),
    proposals=_items(**_KEPT, member=NEEDED),
    polls=_items(options=_items(NEEDED, **_KEPT), ballots={}, closed=False),
    games=_items(scenario=NEEDED, seed=NEEDED, plays=_PLAYS, revealed=False),
)


def write_document(workshop: Workshop) -> str:
    """The JSON that the database holds."""
    return to_json(WORKSHOP.write(workshop)).decode()


def read_document(document: str | bytes) -> Workshop:
    """Raises a `ValueError` if the JSON is no whole workshop."""
    return WORKSHOP.read(Workshop, from_json(document))
