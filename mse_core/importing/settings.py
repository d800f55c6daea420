"""Settles each field of the form: from the person, else from their files, else by default."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import median
from typing import Any

from mse_core.formats.form import IMPORT_FORM, make_biology, parse_form, with_defaults
from mse_core.formats.reading import Reading
from mse_core.importing.ages import total_mortality
from mse_core.importing.sketch import SKETCH_FORM
from mse_core.messages import N_, InputError
from mse_core.numerics.rounding import significant
from mse_core.parameter import OFF
from mse_core.stock.note import Note, warning

# A plus group has the weight of its first age, so fish must have all but stopped growing.
_FULL_GROWN = 0.85
# Of all deaths, where fishing has been at half of M
_NATURAL_SHARE = 2 / 3


@dataclass(frozen=True)
class Settings:
    """`given` names the values that are no defaults, and `typed` those that overrule the files."""

    values: dict[str, Any]
    given: set[str]
    typed: set[str]
    ogive: tuple[float, ...]
    notes: list[Note]


def settle(reading: Reading | None, entered: Mapping[str, object]) -> Settings:
    """An empty field leaves the files' value, and "none" discards it. No reading is a sketch."""
    form = IMPORT_FORM if reading else SKETCH_FORM
    reading = reading or Reading()
    own = parse_form(form, entered)
    found = {
        name: value
        for name, value in reading.found.items()
        if str(entered.get(name) or "").strip().lower() != OFF
    }
    try:
        kept = parse_form(form, {name: found[name] for name in found if name not in own})
    except InputError as error:
        raise InputError(
            "{files}: {name} is {value}, but must be from {low} to {high}. Give another value.",
            files=", ".join(reading.files),
            name=error.values["field"],
            **{key: error.values.get(key, "?") for key in ("value", "low", "high")},
        ) from None
    typed = {name for name in own if name not in found or abs(own[name] - found[name]) > 1e-9}
    for curve in ("maturity", "selectivity"):
        if f"{curve}_50" in typed:
            kept.pop(f"{curve}_95", None)
    given = kept | own
    values, notes = with_defaults(form, given)
    defaults: dict[str, float] = {}
    rates = [total_mortality(table) for table in reading.ages if table.used]
    most = significant(max(_NATURAL_SHARE * median(rates), 0.02), 2) if rates else math.inf
    if "natural_mortality" not in given and most < values["natural_mortality"]:
        defaults["natural_mortality"] = most
        values, notes = with_defaults(form, given, **defaults)
    oldest = max((table.last_age for table in reading.ages if table.used), default=0)
    if "max_age" not in given and max(values["maturity_95"], values["selectivity_50"], 2) < oldest:
        growth = make_biology(values).growth_curve
        grown = growth.length(make_biology(values | {"max_age": min(oldest, 200)}).ages)[-1]
        if grown >= _FULL_GROWN * growth.asymptotic_length or oldest > values["max_age"]:
            values, notes = with_defaults(form, given, **defaults, max_age=min(oldest, 200))
    if reading.columns and not {"natural_mortality", "maturity_50"} <= given.keys():
        template = N_(
            "Natural mortality and the age at maturity decide how fast the stock can grow, and "
            "at least one of them is a rule of thumb here. Give your own before relying on results."
        )
        notes.append(warning(template))
    own_maturity = bool({"maturity_50", "maturity_95"} & typed)
    return Settings(values, set(given), typed, () if own_maturity else reading.maturity, notes)
