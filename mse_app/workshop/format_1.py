"""A workshop as format 1 stores it, in its file and in the database.

This is a promise to users, and never follows a change of the models.
"""

from mse_core.formats.folder.format_1 import SCENARIO, STOCK
from mse_core.formats.folder.stored import NEEDED, StoredPart, StoredTable


def items(default: object = (), /, **fields: object) -> StoredPart:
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
    procedures=items(**_KEPT),
    objectives=items(objective=StoredPart(_OBJECTIVE)),
    scenarios=items(base=NEEDED, scenario=StoredPart(SCENARIO)),
    notes=items(text=NEEDED),
    later=items(years=StoredPart(_LATER)),
    proposals=items(**_KEPT, member=NEEDED),
    polls=items(options=items(NEEDED, **_KEPT), ballots={}, closed=False),
    games=items(scenario=NEEDED, seed=NEEDED, plays=_PLAYS, revealed=False),
)
