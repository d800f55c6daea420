"""Works out which catches, indices and age samples share a selectivity."""

import math
from dataclasses import dataclass

import numpy as np

from mse_core.formats.form import ages_at_50_and_95, logistic_selectivity, make_biology
from mse_core.formats.ledger import in_numbers
from mse_core.formats.reading import (
    SPAWNERS,
    WHOLE_STOCK,
    AgeTable,
    Column,
    Reading,
    SelectivityCurve,
)
from mse_core.formats.tables.headings import is_survey, words
from mse_core.importing.ages import age_series
from mse_core.importing.settings import CompletedForm
from mse_core.messages import N_, InputError
from mse_core.numerics.rounding import significant
from mse_core.stock.at_age import AtAge
from mse_core.stock.biology import Biology
from mse_core.stock.history import AgeSeries
from mse_core.stock.note import Note, remark, warning
from mse_core.stock.selectivity import DoubleLogistic

_FISHERY = "fishery"
# A fishery that starts at this many times the age at maturity spares much of the spawning stock.
_LATE = 1.5
_FILLER = {"age", "ages", "comp", "comps", "composition", "compositions", "caa", "at", "data"}


@dataclass(frozen=True)
class GearAssignment:
    """`of` gives each column's gear. Curves that are not `held` are to be fitted."""

    of: dict[str, str]
    curves: dict[str, SelectivityCurve]
    ages: list[AgeSeries]


def assign_gears(
    reading: Reading,
    columns: list[Column],
    years: range,
    settings: CompletedForm,
    notes: list[Note],
) -> GearAssignment:
    """Give a selectivity to each of the catches and indices in `columns`, and to each age table.

    A series with neither age samples nor a stated curve takes that of the main fishery.
    """
    values = settings.values
    of: dict[str, str] = {}
    curves = {name: curve.replace(held=True) for name, curve in reading.gears.items()}
    curves[SPAWNERS] = _held(values["maturity_50"], values["maturity_95"])
    curves[WHOLE_STOCK] = SelectivityCurve.listed([1])
    ages = []
    for table in (table for table in reading.ages if table.used):
        gear = table.gear or table.name
        stated = reading.gears.get(gear)
        span = range(_youngest(stated), int(values["max_age"]) + 1)
        if not span or not (series := age_series(table, years, span, notes)):
            continue
        ages.append(series.replace(gear=gear, timing=table.timing or 0))
        curves[gear] = stated or _from_samples(series)
        own = [c.name for c in _sources(table, columns) if c.name not in of or c.name == gear]
        of |= dict.fromkeys(own, gear)
        if own and table.gear is None:
            template = N_("The age samples {name} are taken to come from: {columns}.")
            notes.append(remark(template, name=table.name, columns=", ".join(own)))
    of |= {c.name: c.gear for c in columns if c.gear in curves and c.gear is not None}

    fleets = [column for column in columns if column.role == "catch"]
    known = [fleet for fleet in fleets if fleet.name in of]
    main = of[max(known, key=lambda c: sum(c.values.values())).name] if known else _FISHERY
    overruled = "selectivity_95" in settings.typed and main in curves and curves[main].at_age
    if main not in curves or "selectivity_50" in settings.given or overruled:
        curves[main] = _held(values["selectivity_50"], values["selectivity_95"])
    else:
        notes[:] = [note for note in notes if not (note.parameter or "").startswith("selectivity")]
    notes += _spared_spawners(curves[main], settings)
    if (rest := [c.name for c in columns if c.name not in of]) and len(rest) < len(columns):
        template = N_("These have no age samples, and get the selectivity of {gear}: {columns}.")
        notes.append(remark(template, gear=main, columns=", ".join(rest)))
    of |= dict.fromkeys(rest, main)
    for column in columns:
        base = curves[of[column.name]]
        if column.role == "index" and (own_curve := _own_curve(column, base, settings, notes)):
            of[column.name] = f"{column.name} (own)" if column.name in curves else column.name
            curves[of[column.name]] = own_curve
    used = dict.fromkeys([*of.values(), *(series.gear for series in ages)])
    return GearAssignment(of, {name: curves[name] for name in used}, ages)


def as_selectivity(curve: SelectivityCurve, biology: Biology) -> DoubleLogistic | AtAge:
    """The curve as a stock holds it: listed for the model's ages, or else logistic in length."""
    if curve.at_age:
        return AtAge(values=tuple(AtAge(values=curve.at_age).at(biology.ages)))
    return logistic_selectivity(biology.growth_curve, curve.age_50, curve.age_95)


def _spared_spawners(fishery: SelectivityCurve, settings: CompletedForm) -> list[Note]:
    """A rule of thumb for maturity can invent spawners that a listed selectivity never reaches."""
    mature = settings.values["maturity_50"]
    if "maturity_50" in settings.given or not fishery.at_age or fishery.age_50 < _LATE * mature:
        return []
    template = N_(
        "Fish are taken to mature at age {mature}, but are not caught until age {caught}. The "
        "spawners in between are never fished, which makes the stock look healthier. If fish are "
        "caught as they mature, give {caught} as maturity_50."
    )
    return [warning(template, mature=mature, caught=round(fishery.age_50, 1))]


def _own_curve(
    index: Column, base: SelectivityCurve, settings: CompletedForm, notes: list[Note]
) -> SelectivityCurve | None:
    """For an index that differs from its gear. Selectivity over weight makes one count fish."""
    if not (index.vulnerability or (index.in_numbers and base.held)):
        return None
    biology = make_biology(settings.values)
    shares = AtAge(values=index.vulnerability or (1,)).at(biology.ages)
    if base.held:
        shares = shares * biology.selectivity(as_selectivity(base, biology))
    else:
        template = N_(
            "{column} gets its own vulnerability alone, without the fishery's selectivity, which "
            "is fitted. It may count more young fish here than the file means it to."
        )
        notes.append(warning(template, column=index.name))
    if not shares.any():
        raise InputError("No age of the model is vulnerable to {column}.", column=index.name)
    if index.in_numbers:
        shares = shares / biology.weight()[0]
        notes[:] = [note for note in notes if note != in_numbers(index.file, index.name)]
        notes.append(remark(N_("{column} is fitted as a count of fish."), column=index.name))
    return SelectivityCurve.listed([significant(share, 6) for share in shares / shares.max()])


def _held(age_50: float, age_95: float) -> SelectivityCurve:
    return SelectivityCurve(age_50=age_50, age_95=age_95, held=True)


def _youngest(curve: SelectivityCurve | None) -> int:
    """Fish that a fixed curve catches under 5% of would only distort their year class."""
    return max(math.ceil(2 * curve.age_50 - curve.age_95), 1) if curve and curve.held else 1


def _from_samples(series: AgeSeries) -> SelectivityCurve:
    """A first guess: the rising limb of the average sample, without its plus group."""
    average = np.mean(list(series.samples.values()), axis=0)[:-1] + 1e-9
    half, most = ages_at_50_and_95([*[0] * (series.first_age - 1), *average])
    return SelectivityCurve(age_50=half, age_95=max(most, half + 1))


def _sources(table: AgeTable, columns: list[Column]) -> list[Column]:
    """The columns that share a gear or a name with the samples; else the surveys or the fleets."""
    name = table.gear or table.name
    if same := [column for column in columns if column.gear == name]:
        return same
    free = [column for column in columns if column.gear is None]
    wanted = set(words(name).split()) - _FILLER
    if named := [c for c in free if wanted and wanted <= set(words(c.name).split())]:
        return named
    if is_survey(name):
        return [c for c in free if c.role == "index" and not c.fishery_dependent]
    return [c for c in free if c.role == "catch" or c.fishery_dependent]
