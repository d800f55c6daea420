"""Lays out docs/reference/stock-toml.md from the descriptions of a stock's fields.

Run as a script, it writes the page.
"""

import inspect
import json

from mse_core import Stock
from mse_core.formats.folder.format_2 import STOCK
from mse_core.formats.folder.save import IN_TABLES
from mse_core.formats.folder.stored import NEEDED
from tests.support.processes import ROOT
from tests.support.stored_fields import allowed, fields_of, tables

PAGE = ROOT / "docs" / "reference" / "stock-toml.md"
_START = """\
# The fields of stock.toml

<!-- Written by `python -m tests.docs.stock_toml`. Edit the descriptions in mse_core/stock. -->

`stock.toml` describes a stock, and the other files of [its folder](stock-folder.md) hold the yearly
series. In Python each field is an attribute of the same name, as in `stock.biology.max_age`. `NAME`
stands for a name of your choice. A table with several forms takes the fields of one of them.
"""
_HEADER = ["| Field | Takes | Default | Meaning |", "|---|---|---|---|"]
_PERCENTILES = (
    "| `percentiles` | table of lists of 3 numbers | | The 5th, 50th and 95th percentiles of "
    "parameters, to make [draws](stock-folder.md#parameter-draws) from. |"
)


def _heading(place):
    if not place:
        return "Top level"
    name = place.replace("[]", "")
    return f"`[[{name}]]`" if place.endswith("[]") else f"`[{name}]`"


def _default(value):
    if value is NEEDED:
        return "needed"
    if value in (None, "", (), {}):
        return ""
    return f"`{json.dumps(value).removesuffix('.0')}`"


def _form(place, table, model):
    """A table's sentence and its rows. Series that the CSV files hold come last."""
    fields = fields_of(model)
    yield " ".join(inspect.getdoc(model).split("\n\n")[0].split())
    yield from ("", *_HEADER)
    in_csv = [n for n in table.defaults if n in IN_TABLES and "label" in table.defaults]
    for name in (name for name in table.defaults if name not in in_csv):
        kind = "table" if name in table.parts else allowed(fields[name])
        default = _default(table.defaults[name])
        yield f"| `{name}` | {kind} | {default} | {fields[name].description} |"
    if place == "scenarios[]":
        yield _PERCENTILES
    if in_csv:
        yield from ("", "These attributes come from the folder's CSV files:", "")
        yield from (f"- `{name}`: {fields[name].description}" for name in in_csv)


def page():
    by_place, first_seen, lines = {}, {}, [_START]
    for place, table, model in tables(STOCK, Stock):
        by_place.setdefault(place, []).append((table, model))
    del by_place["scenarios[].draws"]
    for place, forms in by_place.items():
        lines += [f"## {_heading(place)}", ""]
        if (earlier := first_seen.setdefault(tuple(forms), place)) != place:
            lines += [f"As {_heading(earlier)}.", ""]
            continue
        # The usual form is listed last, since it is the one that nothing marks.
        for number, (table, model) in enumerate(reversed(forms), 1):
            sentence, *rows = _form(place, table, model)
            lines += [f"**Form {number}.** {sentence}" if len(forms) > 1 else sentence, *rows, ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
