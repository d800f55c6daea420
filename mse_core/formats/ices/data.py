"""Slots that hold data and no fit, as catches, indices, ages and life history for our own fit."""

import numpy as np
from scipy.optimize import least_squares

from mse_core.formats.form import ages_at_50_and_95
from mse_core.formats.ices.slots import Slots
from mse_core.formats.ices.surveys import Survey
from mse_core.formats.ices.tables import filled, moved, shares
from mse_core.formats.ledger import Unused
from mse_core.formats.reading import AgeSample, AgeTable, Column, Reading
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.numerics.rounding import significant

_CATCH = "Catch"
_LENGTH = 100


def data_reading(slots: Slots, surveys: list[Survey]) -> Reading:
    """The life history is the mean over the years with a catch."""
    ledger, file = slots.ledger, slots.ledger.file
    if next(iter(slots.tables.values())).shape[1:4] != (1, 1, 1):
        raise ledger.error(N_("{file} has seasons, areas or units, but no numbers and F at age."))
    template = N_(
        "{file}: these are an assessment's data, not its fit. The stock is fitted here by another "
        "model, and will differ from the assessment's. To keep that, bring the fit: SAM's "
        "model.RData, or an FLStock with numbers and F."
    )
    ledger.warn(template)
    catch = _catch(slots)
    years = slots.years[: np.flatnonzero(catch)[-1] + 1]
    numbers, catch_weight = (table[: len(years), 0, 0, 0] for table in slots.catch)
    template = N_(
        "{file}: the stock is taken as unfished in {year}, unless you give its size then "
        "(initial_depletion). Catches at age seldom go back to the start of fishing."
    )
    ledger.warn(template, year=years[0])
    columns = [_column(file, _CATCH, "catch", years, catch, gear=_CATCH)]
    ages = _age_table(file, _CATCH, years, slots.ages, numbers)
    weight = slots["stock.wt"][: len(years), 0, 0, 0] if slots.has("stock.wt") else catch_weight
    weight = filled(ledger, "stock.wt", weight, 0)
    for survey in surveys:
        values = moved(survey.values, survey.years, years)[:, :1]
        if survey.selectivity is None:
            counts = survey.by_age(years, slots.ages)
            # The model has no fish of age 0.
            seen = np.isfinite(counts).any(axis=0) & (np.array(slots.ages) > 0)
            values = (counts * weight)[:, seen]
            ages += _age_table(file, survey.name, years, slots.ages, counts, survey.timing)
            if survey.ages[-1] < slots.ages[-1] and not survey.plus_group:
                template = N_(
                    "{file}: {name} stops at age {age}, but is fitted as if it took older fish too."
                )
                ledger.warn(template, name=survey.name, age=survey.ages[-1])
        if (totals := values.sum(axis=1))[totals > 0].size:
            terms = {"gear": survey.name, "timing": survey.timing}
            columns.append(_column(file, survey.name, "index", years, totals, **terms))
        else:
            ledger.leave(Unused.MATTERS, survey.name)
    if any(slots.has(name) for name in ("m.spwn", "harvest.spwn")):
        ledger.remark(N_("{file}: spawners are counted at the start of the year, not at spawning."))
    reading = Reading(columns=(*columns,), ages=(*ages,), unit="t", catch_timing="continuous")
    return _with_life_history(reading, slots, years, weight)


def _catch(slots: Slots) -> Array:
    summed, stated = slots.summed_catch, slots.stated_catch
    if not (catch := np.where(summed > 0, summed, stated)).any():
        template = N_("{file}: no catches were found. Add the catch numbers and their weights.")
        raise slots.ledger.error(template)
    both = (summed > 0) & (stated > 0)
    if (gap := np.abs(stated[both] / summed[both] - 1).max(initial=0)) > 0.05:
        template = N_(
            "{file}: the catch is numbers times weights. The stated totals differ from that by up "
            "to {percent}%."
        )
        slots.ledger.warn(template, percent=float(100 * gap))
    return catch


def _column(file: str, name: str, role: str, years: range, values: Array, **more: object) -> Column:
    pairs = zip(years, values.tolist(), strict=False)
    kept = {year: value for year, value in pairs if value > 0 or role == "catch"}
    return Column.parse({"name": name, "file": file, "role": role, "values": kept, **more})


def _age_table(
    file: str, name: str, years: range, ages: range, counts: Array, timing: float | None = None
) -> list[AgeTable]:
    """Proportions, since raised numbers say nothing of how many fish were read."""
    if len(seen := np.flatnonzero((counts > 0).any(axis=0))) < 2:
        return []
    rows = zip(years, counts[:, seen[0] : seen[-1] + 1], strict=True)
    whole = [(year, row) for year, row in rows if (row >= 0).all() and row.any()]
    samples = [AgeSample(year=year, values=(row / row.sum()).tolist()) for year, row in whole]
    place = {"name": name, "file": file, "gear": name, "first_age": ages[seen[0]], "timing": timing}
    return [AgeTable.parse(place | {"samples": samples})] if samples else []


def _with_life_history(reading: Reading, slots: Slots, years: range, weight: Array) -> Reading:
    ledger, ages = slots.ledger, slots.ages
    listed = np.maximum(np.arange(1, max(ages[-1], 3) + 1) - ages.start, 0).clip(max=len(ages) - 1)
    found = {"max_age": float(len(listed)), **_growth(slots, weight)}
    if slots.has("m"):
        rates = filled(ledger, "m", slots["m"][: len(years), 0, 0, 0]).mean(axis=0)[listed]
        if rates.min() <= 0:
            raise ledger.lacking("m")
        found["natural_mortality"] = significant(rates[-1], 6)
        reading = reading.replace(relative_mortality=(rates / rates[-1]).tolist())
    if slots.has("mat"):
        mature = shares(ledger, "mat", slots["mat"][: len(years), 0, 0, 0]).mean(axis=0)[listed]
        mature[: max(ages.start - 1, 0)] = 0
        ledger.check_maturity(mature.tolist())
        half, most = ages_at_50_and_95(mature.tolist())
        found |= {"maturity_50": half, "maturity_95": min(most, len(listed) - 0.01)}
        reading = reading.replace(maturity=mature.tolist())
    template = N_(
        "{file}: M, maturity and weights are averaged over the years, and discards count as catch."
    )
    ledger.remark(template)
    return reading.replace(found=found)


def _growth(slots: Slots, weight: Array) -> dict[str, float]:
    """Von Bertalanffy's curve, by least squares on the logs of the mean weights from age 1."""
    known = (weight > 0).any(axis=0) & (np.array(slots.ages) > 0)
    if known.sum() < 3:
        return {}
    ages = np.array(slots.ages)[known]
    logs = np.log(weight.sum(axis=0)[known] / (weight > 0).sum(axis=0)[known])

    def gaps(terms: Array) -> Array:
        return np.array(logs - 3 * np.log(-np.expm1(-terms[0] * (ages - terms[1]))))

    terms = least_squares(
        lambda t: gaps(t) - gaps(t).mean(), [0.2, 0], bounds=([0.02, -10], [3, 0.9])
    )
    template = N_("{file}: weights come from a growth curve, up to {percent}% off their means.")
    slots.ledger.remark(template, percent=round(100 * float(np.abs(np.expm1(-terms.fun)).max())))
    return {
        "growth_rate": significant(terms.x[0], 4),
        "age_at_zero_length": round(float(terms.x[1]), 3),
        "asymptotic_length": _LENGTH,
        "weight_coefficient": significant(np.exp(gaps(terms.x).mean()) / _LENGTH**3, 4),
    }
