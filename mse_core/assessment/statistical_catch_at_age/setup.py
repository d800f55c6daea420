"""The fixed parts of the SCA model, and its data, laid out for any stock."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from mse_core.assessment.catch_at_age.pilot import usable_sd
from mse_core.assessment.observations import Assumptions, Observations
from mse_core.equations.selectivity import logistic_ogive
from mse_core.numerics.arrays import Array, Columns, ratio, total

FISHERY, SURVEY = 0, 1
# The unknowns that come first: log R0, logit of (h - 0.2) / 0.8, log M, and for each curve a_50
# and log(a_95 - a_50). Then come the first year's deviations, if any, and log recruits by year.
SIZE, STEEPNESS, MORTALITY, CURVES, LEADING = 0, 1, 2, 3, 7
_HELD_SD = 0.01


@dataclass(frozen=True, eq=False)
class ScaModel:
    """Arrays are by age, with the sexes pooled, and all fleets form one fishery.

    The fishery and the survey each have a selectivity: a rising logistic curve (A.4.2), times
    whatever decline with age the stock states (`domes`). `curve_of` gives that of each age series
    that is used. Curves have normal priors around the stated ones, and are held without ages.
    Under a size limit, `as_landed` turns a fleet's sample of all that it caught into landings.
    """

    assumptions: Assumptions
    weight: Array
    spawning_weight: Array
    domes: Array
    survey_curve: int
    curve_of: dict[str, int]
    as_landed: dict[str, Array]
    curve_means: Array
    curve_sds: Array
    highest_rate: float

    @property
    def ages(self) -> Array:
        """The ages from 1, in years, as [age, 1]."""
        return np.arange(1.0, len(self.weight) + 1)[:, np.newaxis]

    @property
    def initial(self) -> slice:
        """The unknowns that are the first year's log deviations from unfished numbers, if any."""
        fished = self.assumptions.priors.start == "fished"
        return slice(LEADING, LEADING + fished * len(self.weight))

    @property
    def recruits(self) -> slice:
        """The unknowns that are log recruits, from the second year on."""
        return slice(self.initial.stop, None)


@lru_cache(maxsize=16)
def sca_model(assumptions: Assumptions) -> ScaModel:
    """One object for each set of assumptions, as the pilot's fits are cached by its identity."""
    history = assumptions.history.since(assumptions.priors.first_year)
    assumptions, schedules = replace(assumptions, history=history), assumptions.schedules
    fleets, survey = assumptions.fleet_gears, assumptions.survey_gear
    by_gear = {gear: curve.mean(axis=0) for gear, curve in schedules.selectivity.items()}
    landed = assumptions.history.catch.sum(axis=(0, 2)) + 1e-12
    stated = np.array([landed @ np.array([by_gear[gear] for gear in fleets]), by_gear[survey]])
    stated /= stated.max(axis=1, keepdims=True)
    rises = np.maximum.accumulate(stated, axis=1)
    survey_curve = FISHERY if set(fleets) == {survey} else SURVEY
    curve_of = {
        name: survey_curve if series.gear == survey else FISHERY
        for name, series in assumptions.age_sampling.items()
        if series.gear in (*fleets, survey, *assumptions.landed_gears)
        # A simulated past stands in for the real samples, which only shaped the scenarios.
        and not (assumptions.management.simulated_past and series.sd is None)
    }
    means = np.array([_nearest_logistic(rise) for rise in rises])
    sds = [
        (0.5 + 0.25 * abs(age_50), 0.5) if curve in curve_of.values() else (_HELD_SD, _HELD_SD)
        for curve, (age_50, _) in enumerate(means)
    ]
    return ScaModel(
        assumptions=assumptions,
        weight=schedules.weight.mean(axis=0),
        spawning_weight=schedules.spawning_weight.mean(axis=0),
        domes=np.where(rises > 0, ratio(stated, rises), 1)[..., np.newaxis],
        survey_curve=survey_curve,
        curve_of=curve_of,
        as_landed={
            name: ratio(stated[FISHERY], by_gear[series.gear])
            for name, series in assumptions.age_sampling.items()
            if series.gear != survey and series.gear in assumptions.landed_gears
        },
        curve_means=means.reshape(-1, 1),
        curve_sds=np.reshape(sds, (-1, 1)),
        highest_rate=float(-np.log1p(-assumptions.management.max_harvest_rate)),
    )


def _nearest_logistic(rise: Array) -> tuple[float, float]:
    """a_50 and log(a_95 - a_50), by least squares on a grid that closes in."""
    ages = np.arange(1.0, len(rise) + 1)[:, np.newaxis, np.newaxis]
    middle, spread = float((rise < 0.5).sum()), 0.5
    for reach in 2.0 ** -np.arange(-1, 10):
        steps = reach * np.linspace(-1, 1, 21)
        middles, spreads = np.maximum(middle + steps, -1), np.maximum(spread + steps, -1.2)
        ages_50 = middles[:, np.newaxis]
        curves = logistic_ogive(ages, ages_50, ages_50 + np.exp(spreads))
        misfit = ((curves - rise[:, np.newaxis, np.newaxis]) ** 2).sum(axis=0)
        row, column = divmod(int(misfit.argmin()), len(steps))
        middle, spread = float(middles[row]), float(spreads[column])
    return middle, spread


@dataclass(frozen=True, eq=False)
class ScaData:
    """Total catch, the log survey and its presence, as [year, replicate], and the age samples.

    `ages` is [series, year, age, replicate], in the order of the model's `curve_of`. Only values
    above zero count, because a zero may stand for ages that a sample pooled or left out. `sizes`
    is the number of fish that each series' samples count for.
    """

    catch: Array
    log_index: Array
    seen: Array
    ages: Array
    sizes: Array

    @classmethod
    def of(cls, model: ScaModel, observations: Observations, trust: float = 1) -> "ScaData":
        """`trust` scales the size of the age samples."""
        known = model.assumptions
        observations = observations.since(known.history.first_year)
        years, _, width = observations.catch.shape
        first = max(known.management.first_year - observations.first_year, 0)
        index = observations.indices[known.management.survey]
        seen = index > 0
        seen[:first] = False
        ages, sizes = np.zeros((len(model.curve_of), years, len(model.weight), width)), []
        for row, name in zip(ages, model.curve_of, strict=True):
            classes = observations.ages[name].shape[1]
            row[first:, -classes:] = observations.ages[name][first:]
            # A logistic error of this SD is as large as that of a random sample of this size.
            size = classes / usable_sd(known.age_sampling[name].sd) ** 2
            sizes.append(trust * min(size, known.priors.sample_size))
        log_index = np.log(np.where(seen, index, 1))
        catch = total(observations.catch.swapaxes(0, 1))
        return cls(catch, log_index, seen.astype(float), ages, np.array(sizes))

    def select(self, columns: Columns) -> "ScaData":
        """The same for some of the replicates."""
        by_replicate = self.catch, self.log_index, self.seen, self.ages
        catch, log_index, seen, ages = (values.take(columns, axis=-1) for values in by_replicate)
        return ScaData(catch, log_index, seen, ages, self.sizes)
