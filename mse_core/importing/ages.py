"""Fits age samples to the model's years and ages."""

import numpy as np

from mse_core.fitting.weights import FIRST_SAMPLE_SIZE
from mse_core.formats.reading import AgeTable
from mse_core.importing.series import OUTSIDE_HISTORY
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.numerics.rounding import significant
from mse_core.stock.history import AgeSeries
from mse_core.stock.note import Note, remark, warning


def total_mortality(table: AgeTable) -> float:
    """Z per year, from how fast the average sample thins out past its commonest age.

    This is the maximum likelihood estimate for a geometric catch curve whose last age is a plus
    group: Z = log(1 + fish below the plus group / years lived past the commonest age).
    """
    average = np.zeros(table.last_age - table.first_age + 1)
    for sample in table.samples:
        average[: len(sample.values)] += np.array(sample.values) / (sum(sample.values) or 1)
    limb = average[int(average[:-1].argmax()) :] if len(average) > 1 else average
    years_lived = limb @ np.arange(len(limb))
    return float(np.log1p(limb[:-1].sum() / years_lived)) if years_lived else np.inf


def age_series(table: AgeTable, years: range, ages: range, notes: list[Note]) -> AgeSeries | None:
    """The samples over `ages`, with the sexes together. The caller names the gear."""
    counts: dict[int, Array] = {}
    sizes: dict[int, float] = {}
    for sample in table.samples:
        by_age = counts.setdefault(sample.year, np.zeros(ages.stop))
        own = np.minimum(table.first_age + np.arange(len(sample.values)), ages[-1])
        np.add.at(by_age, own, sample.values)
        sizes[sample.year] = max(sizes.get(sample.year, 0), sample.size or 0)
    if outside := [str(year) for year in sorted(counts) if year not in years]:
        notes.append(warning(OUTSIDE_HISTORY, column=table.name, years=", ".join(outside)))
    if any(by_age[: ages.start].any() for by_age in counts.values()):
        template = N_(
            "{name}: fish under age {age} are left out, as the model does not catch them."
        )
        notes.append(remark(template, name=table.name, age=ages.start))
    counts = {y: counts[y] for y in sorted(counts) if y in years and counts[y][ages.start :].any()}
    seen = [age for age in ages if any(by_age[age] for by_age in counts.values())]
    if len(seen) < 2:
        template = N_("{name} has no usable age samples, and is left out.")
        notes.append(warning(template, name=table.name))
        return None
    if seen[-1] < ages[-1]:
        template = N_("{name}: age {age} is taken to include all older fish.")
        notes.append(remark(template, name=table.name, age=seen[-1]))
    samples = {year: by_age[seen[0] : seen[-1] + 1] for year, by_age in counts.items()}
    # The root keeps one large sample from drowning the rest: fish caught together are alike.
    weights = np.sqrt([sizes[year] for year in samples])
    if not weights.all():
        totals = np.array([by_age.sum() for by_age in counts.values()])
        counted = all((by_age == by_age.round()).all() for by_age in counts.values())
        weights = np.sqrt(totals) if counted else np.ones(len(samples))
    return AgeSeries(
        label=table.name,
        gear="",
        first_age=seen[0],
        last_age=seen[-1] if seen[-1] < ages[-1] else None,
        samples={year: (own / own.sum()).round(6).tolist() for year, own in samples.items()},
        sizes={
            year: significant(FIRST_SAMPLE_SIZE * weight / weights.mean())
            for year, weight in zip(samples, weights, strict=True)
        },
    )
