"""Brings several assessments of one stock to the same years, ages and fleets."""

from collections.abc import Sequence

import numpy as np

from mse_core.formats.assessment import Assessment
from mse_core.messages import N_, InputError, check_range
from mse_core.numerics.arrays import Array
from mse_core.stock.description import MAX_HISTORY
from mse_core.stock.note import Note, remark
from mse_core.stock.packed import unpack
from mse_core.stock.replay import YearlySchedules

ALL_FLEETS = N_("All fleets")
MAX_ASSESSMENTS = 20


def made_alike(assessments: Sequence[Assessment], notes: list[Note]) -> list[Assessment]:
    """Each with a plus group. Those that cannot be scenarios of one stock are refused."""
    check_range("assessments", len(assessments), 1, MAX_ASSESSMENTS)
    alike = [one if one.plus_group else _with_empty_age(one) for one in assessments]
    first = alike[0]
    for other in alike[1:]:
        _check_alike(first, other)
    start = max(first.years.stop - MAX_HISTORY, *(one.first_year for one in alike))
    if any(one.first_year < start for one in alike):
        notes.append(
            remark(N_("The history starts in {year}. Earlier years are left out."), year=start)
        )
        alike = [_from_year(one, start) for one in alike]
    if len({tuple(fleet.name for fleet in one.past.fleets) for one in alike}) > 1:
        notes.append(remark(N_("The files have different fleets, so those of each are joined.")))
        alike = [_pooled(one) for one in alike]
    return alike


def _check_alike(first: Assessment, other: Assessment) -> None:
    files = {"file": first.file, "other": other.file}
    if other.years[-1] != first.years[-1]:
        raise InputError(
            "{file} ends in {year}, and {other} in {other_year}. Scenarios of one stock must end "
            "in the same year.",
            year=first.years[-1],
            other_year=other.years[-1],
            **files,
        )
    kinds = {(one.first_age, unpack(one.numbers).shape[1:]) for one in (first, other)}
    if len(kinds) > 1 or first.spawning_unit != other.spawning_unit:
        raise InputError(
            "{file} and {other} differ in their ages, sexes or unit of spawning output, so they "
            "cannot be scenarios of one stock. Import them one by one.",
            **files,
        )


def _with_empty_age(assessment: Assessment) -> Assessment:
    """Fish that outlive the last age go to a plus group that weighs and spawns nothing."""

    def padded(table: Array) -> Array:
        return np.pad(table, ((0, 0), (0, 0), (0, 1)))

    def schedules(own: YearlySchedules) -> YearlySchedules:
        mortality = np.pad(unpack(own.mortality), ((0, 0), (0, 0), (0, 1)), "edge")
        return own.changed(padded).replace(mortality=mortality)

    return assessment.replace(
        plus_group=True,
        numbers=padded(unpack(assessment.numbers)),
        following=assessment.following and padded(unpack(assessment.following)),
        indices=[i.replace(selectivity=padded(unpack(i.selectivity))) for i in assessment.indices],
        **{name: schedules(own) for name, own in assessment if isinstance(own, YearlySchedules)},
    )


def _from_year(assessment: Assessment, year: int) -> Assessment:
    rows, stated = slice(year - assessment.first_year, None), assessment.stated
    return assessment.replace(
        first_year=year,
        numbers=unpack(assessment.numbers)[rows],
        past=assessment.past.changed(lambda table: table[rows]),
        stated=stated.replace(
            **{n: getattr(stated, n)[rows] for n in ("spawning", "recruits", "catch")}
        ),
    )


def _pooled(assessment: Assessment) -> Assessment:
    stated = assessment.stated
    if forecast := stated.forecast:
        totals = [[sum(year)] for year in forecast.catches]
        stated = stated.replace(forecast=forecast.replace(catches=totals))
    pooled = {
        n: own.pooled(ALL_FLEETS) for n, own in assessment if isinstance(own, YearlySchedules)
    }
    return assessment.replace(**pooled, stated=stated)
