"""Slots that hold data and no fit get their numbers and F from our own cohort analysis."""

from dataclasses import replace

import numpy as np

from mse_core.equations.cohorts import FEWEST_VALUES, SHRINK_YEARS, tuned_cohorts
from mse_core.formats.ices.slots import Slots
from mse_core.formats.ices.surveys import Survey
from mse_core.formats.ices.tables import filled, shares
from mse_core.messages import N_
from mse_core.names import year_spans
from mse_core.numerics.arrays import Array, ratio

PROGRAM = N_("Our own cohort analysis")
_FEWEST_AGES = 3
_CELL = np.s_[:, 0, 0, 0]


def with_cohorts(slots: Slots, surveys: list[Survey]) -> Slots:
    """For the years with a catch at age, and the ages that can be followed."""
    ledger = slots.ledger
    if slots["catch.n"].shape[1:4] != (1, 1, 1):
        raise ledger.error(N_("{file} has seasons, areas or units, but no numbers and F at age."))
    slots = _with_plus_group(_with_catch(slots))
    catch, ages = slots["catch.n"][_CELL], slots.ages
    mortality = filled(ledger, "m", slots["m"])[_CELL]
    mature = shares(ledger, "mat", slots["mat"])
    weight = (mature * filled(ledger, "stock.wt", slots["stock.wt"], mature))[_CELL][-1]
    if not weight.any():
        raise ledger.lacking("stock.wt" if mature[-1].any() else "mat")
    years = range(slots.years.start, slots.years.stop + 1)
    at_age = [survey for survey in surveys if survey.selectivity is None]
    tables = [(_true_ages(survey, years, ages), survey.timing) for survey in at_age]
    if not (found := tuned_cohorts(catch, mortality, tables, weight)):
        template = N_(
            "{file} holds no fit, and no survey that can tell the stock's present size. Bring the "
            "fit (SAM's model.RData, or an FLStock with numbers and F), or a survey at age of "
            "{needed} years or more that reaches {year}. Or give a table of yearly catches instead."
        )
        raise ledger.error(template, needed=FEWEST_VALUES, year=slots.years[-1])
    used = [survey.name for survey, used in zip(at_age, found.used, strict=True) if used]
    template = N_(
        "{file}: these are an assessment's data, not its fit. The stock is our own quick cohort "
        "analysis of them. It takes the catches as exact, so doubt about the present size is too "
        "small. To use the accepted assessment, bring SAM's model.RData, or an FLStock with "
        "numbers and F."
    )
    ledger.warn(template)
    template = N_(
        "{file}: age {age} is taken to hold all older fish, and to be fished as hard as the age "
        "before it. The last year's survivors are fitted to: {names}."
    )
    ledger.remark(template, age=ages[-1], names=", ".join(used))
    if found.shrunk:
        template = N_(
            "{file}: no survey has lately seen the fish of these ages in {year}: {names}. They are "
            "drawn towards the pattern of the {span} years before."
        )
        names = ", ".join(str(ages[place]) for place in found.shrunk)
        ledger.warn(template, year=slots.years[-1], names=names, span=SHRINK_YEARS)
    if zeros := sum(int((table[:, :-1] == 0).sum()) for table, _ in tables):
        template = N_("{file}: survey values of 0 ({gaps}) are left out of the cohort analysis.")
        ledger.warn(template, gaps=zeros)
    shape = slots["catch.n"].shape
    fit = {"stock.n": found.numbers.reshape(shape), "harvest": found.fishing.reshape(shape)}
    size_sd = np.full(len(slots.years), found.size_sd)
    return replace(slots, program=PROGRAM, tables=slots.tables | fit, size_sd=size_sd)


def _true_ages(survey: Survey, years: range, ages: range) -> Array:
    """Without a last age that holds older fish too."""
    table = survey.by_age(years, ages)
    if survey.plus_group and survey.ages[-1] in ages:
        table[:, ages.index(survey.ages[-1])] = np.nan
    return table


def _with_catch(slots: Slots) -> Slots:
    """From the first to the last year with a catch at age, which then has no gaps."""
    ledger, (numbers, weight) = slots.ledger, slots.catch
    if not (caught := np.flatnonzero(slots.summed_catch > 0)).size:
        template = N_("{file}: no catches were found. Add the catch numbers and their weights.")
        raise ledger.error(template)
    rows = slice(caught[0], caught[-1] + 1)
    if others := [year for year in slots.years if year not in slots.years[rows]]:
        template = N_("{file}: these years lack numbers, F or a catch, and are left out: {years}.")
        ledger.remark(template, years=year_spans(others))
    missing = np.isnan(slots["catch.n"]) & np.isnan(slots["landings.n"])
    if gaps := int(missing[rows].sum()):
        ledger.warn(N_("{file}: missing catches at age ({gaps}) are taken as 0."), gaps=gaps)
    tables = slots.tables | {"catch.n": numbers, "catch.wt": weight}
    if not slots.has("stock.wt"):
        ledger.warn(N_("{file} has no weights of the stock, so those of the catch are used."))
        tables["stock.wt"] = weight
    tables = {name: table[rows] for name, table in tables.items()}
    tables["catch.n"] = filled(ledger, "catch.n", tables["catch.n"])
    totals = {name: total[rows] for name, total in slots.totals.items()}
    return replace(slots, years=slots.years[rows], tables=tables, totals=totals, plus_group=True)


def _with_plus_group(slots: Slots) -> Slots:
    """The oldest plus group that has a catch in every year, as the age before it must too."""
    ledger, catch = slots.ledger, slots["catch.n"][_CELL]
    older = catch[:, ::-1].cumsum(axis=1)[:, ::-1]
    sound = (catch[:, :-1] > 0) & (older[:, 1:] > 0)
    last = int(np.flatnonzero(sound.all(axis=0)).max(initial=-1)) + 1
    if last + 1 < _FEWEST_AGES:
        template = N_(
            "{file} holds no fit, and its year classes cannot be followed: that needs three ages "
            "or more, with a catch of the older ones in every year. Bring the fit (SAM's "
            "model.RData, or an FLStock with numbers and F), or a table of yearly catches instead."
        )
        raise ledger.error(template)
    if last == len(slots.ages) - 1:
        return slots
    template = N_(
        "{file}: some years have no catch of the oldest ages, so ages from {age} are added into "
        "one group, with the mean weights, maturity and M of those that were caught."
    )
    ledger.warn(template, age=slots.ages[last])

    def pooled(name: str, table: Array) -> Array:
        old = table[..., last:]
        if name.endswith(".n"):
            group = np.nansum(old, axis=-1)
        else:
            own = name.replace(".wt", ".n") if name in ("landings.wt", "discards.wt") else "catch.n"
            counts = np.nan_to_num(slots[own if slots.has(own) else "catch.n"][..., last:])
            known = (counts * np.isfinite(old)).sum(axis=-1)
            group = np.where(known > 0, ratio(np.nansum(counts * old, axis=-1), known), old[..., 0])
        return np.concatenate([table[..., :last], group[..., np.newaxis]], axis=-1)

    tables = {name: pooled(name, table) for name, table in slots.tables.items()}
    ages = slots.ages[: last + 1]
    f_ages = slots.f_ages and (min(slots.f_ages[0], ages[-1]), min(slots.f_ages[1], ages[-1]))
    return replace(slots, ages=ages, tables=tables, f_ages=f_ages)
