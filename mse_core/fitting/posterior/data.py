"""Lays out a stock's catches, indices and age samples for the posterior's likelihood."""

import numpy as np

from mse_core.fitting.free import FreeFit
from mse_core.fitting.likelihood import index_variances
from mse_core.fitting.posterior.keys import CURVE
from mse_core.fitting.posterior.priors import PriorSource
from mse_core.fitting.posterior.problem import AgeData, IndexData, PosteriorProblem
from mse_core.formats.form import make_biology
from mse_core.formats.reading import AgeTable
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.past import replay
from mse_core.stock.biology import Growth
from mse_core.stock.description import Stock
from mse_core.stock.history import AgeSeries
from mse_core.stock.note import remark
from mse_core.stock.schedules import Schedules

# c_p (Edwards et al. 2012, B.25)
PROCESS_ERROR = 0.2
# Samples that never hold a fish under some age, yet this share at it, have pooled the young there.
# A file that states its start age needs no such guess.
_ABRUPT = 0.05
_SEXES = ("female", "male")


def male_growth(source: PriorSource) -> Growth | None:
    """None for a stock of one sex. A value that overrules the file's holds for both sexes."""
    males = {name: values[1] for name, values in source.reading.by_sex.items() if len(values) == 2}
    if not males:
        return None
    kept = {name: males[name] for name in males.keys() & (source.given - source.typed)}
    growth = {name: value for name, value in kept.items() if not name.startswith("maturity")}
    return make_biology(source.values | growth).growth_curve


def weighted_stock(source: PriorSource) -> Stock:
    """The draft, with the process errors that the likelihood uses.

    An index that states no errors may be far noisier than the paper's 0.2, so it keeps the error
    that the usual fit found if that is larger.
    """
    stock, indices = source.draft.stock, {}
    for name in (name for name in stock.indices if name in source.draft.tuned):
        index = source.fit.stock.indices[name]
        error = max(PROCESS_ERROR, 0 if index.errors else index.process_error or 0)
        indices[name] = stock.indices[name].replace(process_error=error)
        template = N_("A process error of {error} is added to {column}.")
        source.notes.append(remark(template, error=error, column=index.label))
    return stock.replace(indices=stock.indices | indices)


def make_problem(
    stock: Stock, source: PriorSource, *, scaled_recruitment: bool
) -> PosteriorProblem:
    """`stock` is the draft, which has one sex and the life history of the females."""
    schedules, male = Schedules.of(stock), male_growth(source)
    sexes = _SEXES if male else ("both",)
    weight, spawning = schedules.weight, schedules.spawning_weight
    if male:
        weight = np.vstack([weight, male.weight(stock.biology.ages)])
        spawning = np.vstack([spawning, np.zeros_like(spawning)])
    parameters = source.parameters(sexes)
    indices = {
        name: IndexData(
            gear=index.gear,
            rows=np.array(index.rows),
            values=np.array(index.observed),
            sds=np.sqrt(np.maximum(index_variances(index), 1e-4)),
            log_q=source.log_q(index.label),
        )
        for name, index in stock.indices.items()
        if not index.made_up
    }
    tables, ages = [table for table in source.reading.ages if table.used], {}
    for name, series in stock.ages.items():
        table = next(
            t
            for t in tables
            if t.name == series.label and series.samples.keys() <= {s.year for s in t.samples}
        )
        tables.remove(table)
        ages[name] = _age_data(stock, series, table, len(sexes), source)
    return PosteriorProblem(
        sexes=sexes,
        weight=weight,
        spawning_weight=spawning,
        landings=stock.landings[..., 0],
        fleet_gears=tuple(fleet.gear for fleet in stock.fleets.values()),
        parameters=parameters,
        recruitment_sd=stock.biology.recruitment_sd,
        max_harvest_rate=stock.management.max_harvest_rate,
        scaled_recruitment=scaled_recruitment,
        initial_depletion=stock.initial_depletion,
        log_depletion=source.log_depletion(),
        guessed_deviations=_guessed_deviations(source.fit, scaled_recruitment),
        held_gears={
            gear: np.broadcast_to(curve, weight.shape)
            for gear, curve in schedules.selectivity.items()
            if (CURVE[0], gear) not in parameters
        },
        indices=indices,
        ages=ages,
    )


def _guessed_deviations(fit: FreeFit, scaled: bool) -> Array:
    """The usual fit's recruitment, as the sampler measures it."""
    deviations = np.array(fit.scenario.stock_recruit.deviations)
    if scaled:
        return deviations
    dynamics = Dynamics.of(fit.stock, fit.scenario)
    recruits = replay(fit.stock, dynamics, deviations[:, np.newaxis]).numbers[1:, 0, 0, 0]
    shares = np.maximum(recruits / dynamics.r0[0], 1e-6)
    return np.array(np.log(shares) + dynamics.recruitment_sd**2 / 2)


def _age_data(
    stock: Stock, series: AgeSeries, table: AgeTable, sexes: int, source: PriorSource
) -> AgeData:
    """The sexes are told apart if the model and every sample do so.

    Awatea's sample sizes are effective ones. Other files count fish, and get the draft's sizes.
    """
    years, max_age = list(series.samples), stock.biology.max_age
    samples = [sample for sample in table.samples if sample.year in years]
    apart = sexes == 2 and all(sample.sex != "both" for sample in samples)
    groups, span = 2 if apart else 1, series.classes(max_age)
    counts = np.zeros((len(years), groups, max_age + 1))
    sizes = np.zeros(len(years))
    for sample in samples:
        row, own = years.index(sample.year), table.first_age + np.arange(len(sample.values))
        group = _SEXES.index(sample.sex) if apart else 0
        np.add.at(counts[row, group], np.minimum(own, span[-1]), sample.values)
        sizes[row] = max(sizes[row], sample.size or 0)
    if not (source.reading.priors and sizes.all()):
        sizes = np.array([series.sizes[year] for year in years])

    counts[..., 0] = 0
    by_share = (counts / counts.sum(axis=(1, 2), keepdims=True)).sum(axis=1).mean(axis=0)
    youngest = span[0] if by_share[: span[0]].any() else max(table.first_age, 1)
    start = span[0] if by_share[span[0]] > _ABRUPT else youngest
    if table.start_age > youngest:
        start = min(table.start_age, span[-2])
    span = range(start, span.stop)
    if start > youngest:
        counts[..., start] += counts[..., :start].sum(axis=-1)
        template = N_("{name}: age {age} is taken to include all younger fish.")
        source.notes.append(remark(template, name=table.name, age=start))
    ages = np.arange(1, max_age + 1)[:, np.newaxis]
    by_age = (np.clip(ages, span[0], span[-1]) == np.array(span)) & (ages >= youngest)
    by_sex = np.eye(2) if apart else np.ones((sexes, 1))
    classes: Array = np.einsum("sg,ac->sagc", by_sex, 1.0 * by_age).reshape(sexes, max_age, -1)
    counts = counts[..., span.start : span.stop]
    return AgeData(
        gear=series.gear,
        rows=np.array(years) - stock.first_year,
        proportions=(counts / counts.sum(axis=(1, 2), keepdims=True)).reshape(len(years), -1),
        sizes=sizes,
        classes=classes,
        ages=np.tile(np.array(span, dtype=float), groups),
        class_count=groups * (span.stop - youngest),
    )
