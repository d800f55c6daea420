"""Settles each field of the form: from the person, else from their files, else by default."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mse_core.formats.reading import Reading
from mse_core.importing.sketch import SKETCH_FORM
from mse_core.messages import InputError
from mse_core.parameter import OFF
from mse_core.stock.life_history import IMPORT_FORM, make_biology, parse_form, with_defaults
from mse_core.stock.note import Note

# A plus group has the weight of its first age, so fish must have all but stopped growing.
_FULL_GROWN = 0.85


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
    oldest = max((table.last_age for table in reading.ages if table.used), default=0)
    if "max_age" not in given and max(values["maturity_95"], values["selectivity_50"], 2) < oldest:
        growth = make_biology(values).growth
        grown = growth.length(make_biology(values | {"max_age": min(oldest, 200)}).ages)[-1]
        if grown >= _FULL_GROWN * growth.asymptotic_length or oldest > values["max_age"]:
            values, notes = with_defaults(form, given, max_age=min(oldest, 200))
    own_maturity = bool({"maturity_50", "maturity_95"} & typed)
    return Settings(values, set(given), typed, () if own_maturity else reading.maturity, notes)
