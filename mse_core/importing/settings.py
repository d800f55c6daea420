"""Settles each field of the form: from the person, else from their files, else by default."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np

from mse_core.formats.form import IMPORT_FORM, make_biology
from mse_core.formats.reading import AgeTable, Reading
from mse_core.importing.ages import total_mortality
from mse_core.importing.sketch import SKETCH_FORM
from mse_core.messages import N_, Amount, InputError, unknown
from mse_core.numerics.rounding import significant
from mse_core.parameter import OFF, Parameter, Values
from mse_core.stock.note import Note, remark, warning

# A plus group has the weight of its first age, so fish must have all but stopped growing.
_FULL_GROWN = 0.85
# Of all deaths, where fishing has been at half of M
_NATURAL_SHARE = 2 / 3
# In the order in which they depend on each other. The ratios are the usual rules of thumb.
_DERIVED: dict[str, Callable[[Values], float]] = {
    "natural_mortality": lambda v: 1.5 * v["growth_rate"] if "growth_rate" in v else 0.2,
    "growth_rate": lambda v: v["natural_mortality"] / 1.5,
    "maturity_50": lambda v: (
        0.75 * v["maturity_95"]
        if "maturity_95" in v
        else max(v["age_at_zero_length"] + math.log(3) / v["growth_rate"], 1)
    ),
    "maturity_95": lambda v: v["maturity_50"] / 0.75,
    "selectivity_50": lambda v: (
        v["maturity_50"] * v.get("selectivity_95", v["maturity_95"]) / v["maturity_95"]
    ),
    "selectivity_95": lambda v: v["selectivity_50"] * v["maturity_95"] / v["maturity_50"],
    "max_age": lambda v: math.ceil(
        max(min(math.log(100) / v["natural_mortality"], 60), v["maturity_95"] + 1, 4)
    ),
}


@dataclass(frozen=True)
class CompletedForm:
    """The completed form.

    `given` names the values that are no defaults, and `typed` those that overrule the files.
    `ogive` is the files' maturity by age from 1, unless it was overruled.
    """

    values: dict[str, Any]
    given: set[str]
    typed: set[str]
    ogive: tuple[float, ...]
    notes: list[Note]


def settle(reading: Reading | None, entered: Mapping[str, object]) -> CompletedForm:
    """The value of every field of the form, or of the sketch's form if there is no reading.

    An empty field in `entered` leaves the files' value, and "none" discards it.
    """
    form = IMPORT_FORM if reading else SKETCH_FORM
    reading = reading or Reading()
    own = parse_form(form, entered)
    discarded = {name for name, value in entered.items() if str(value or "").strip().lower() == OFF}
    found = {name: value for name, value in reading.found.items() if name not in discarded}
    try:
        kept = parse_form(form, {name: found[name] for name in found if name not in own})
    except InputError as error:
        template = N_(
            "{files}: {name} is {value}, but must be from {low} to {high}. Give another value."
        )
        said = {key: error.values.get(key, "?") for key in ("value", "low", "high")}
        raise reading.error(template, name=error.values["field"], **said) from None
    typed = {name for name in own if name not in found or abs(own[name] - found[name]) > 1e-9}
    for curve in ("maturity", "selectivity"):
        if f"{curve}_50" in typed:
            kept.pop(f"{curve}_95", None)
    given = kept | own
    values = _guided_by_ages(form, given, [table for table in reading.ages if table.used])
    template = N_("{name} was not given, so the default of {value} is used.")
    notes = [
        remark(template, name=p.name, value=values[p.name]).replace(parameter=p.name)
        for p in form
        if p.name in values and p.name not in given and p.applies(values)
    ]
    if reading.columns and not {"natural_mortality", "maturity_50"} <= given.keys():
        template = N_(
            "Natural mortality and the age at maturity decide how fast the stock can grow, and "
            "at least one of them is a rule of thumb here. Give your own before relying on results."
        )
        notes.append(warning(template))
    own_maturity = bool({"maturity_50", "maturity_95"} & typed)
    return CompletedForm(values, set(given), typed, () if own_maturity else reading.maturity, notes)


def parse_form(form: Sequence[Parameter], given: Mapping[str, object]) -> dict[str, Any]:
    """The fields that are filled in, checked."""
    fields = {parameter.name: parameter for parameter in form}
    for name in given:
        if name not in fields:
            raise unknown("setting", name, fields)
    values = {name: fields[name].parse(v) for name, v in given.items() if v not in (None, "")}
    return {name: value for name, value in values.items() if value is not None}


def _guided_by_ages(
    form: Sequence[Parameter], given: Values, ages: list[AgeTable]
) -> dict[str, Any]:
    """Defaults, of which age samples may lower natural mortality and set the oldest age."""
    values = _with_defaults(form, given)
    if not ages:
        return values
    most = significant(max(_NATURAL_SHARE * median(map(total_mortality, ages)), 0.02), 2)
    if "natural_mortality" not in given and most < values["natural_mortality"]:
        given = {**given, "natural_mortality": most}
        values = _with_defaults(form, given)
    oldest = max(table.last_age for table in ages)
    if "max_age" not in given and max(values["maturity_95"], values["selectivity_50"], 2) < oldest:
        growth = make_biology(values).growth_curve
        grown = growth.length(np.array(min(oldest, 200))) >= _FULL_GROWN * growth.asymptotic_length
        if grown or oldest > values["max_age"]:
            return _with_defaults(form, {**given, "max_age": min(oldest, 200)})
    return values


def _with_defaults(form: Sequence[Parameter], given: Values) -> dict[str, Any]:
    """Values for all of a form that includes the life history."""
    values: dict[str, Any] = {p.name: p.default for p in form if p.default is not None} | {**given}
    for name, derive in _DERIVED.items():
        if name not in values:
            values[name] = significant(derive(values), 6)
    for curve in ("maturity", "selectivity"):
        low = f"{curve}_50"
        for high in (f"{curve}_95", "max_age"):
            if values[low] >= values[high]:
                template = N_("{low} ({low_value}) must be below {high} ({high_value}).")
                named = {parameter.name: parameter.mention for parameter in form}
                ends = {"low_value": Amount(values[low]), "high_value": Amount(values[high])}
                raise InputError(template, low=named[low], high=named[high], **ends)
    return values
