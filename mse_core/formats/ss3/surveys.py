"""What a survey selects at each age. Version 3.24 prints that only for the fleets that fish."""

import numpy as np
from scipy.special import ndtr

from mse_core.formats.ss3.population import START, Population
from mse_core.formats.ss3.report import Table, number
from mse_core.numerics.arrays import Array


def is_listed(own: Population, fleet: int) -> bool:
    """Whether the report has the fleet's whole selectivity at age."""
    return bool(own.factor("Asel2", fleet, needed=False).any())


def selected(own: Population, fleet: int, rows: Array, season: int) -> tuple[Array, Array] | None:
    """Selectivity, and the mean weight of the fish selected, as [row, morph, age].

    Where they are not listed, selectivity at age is multiplied by that at length, averaged over
    the last year's normal distribution of lengths in mid-season. `season` counts from 0.
    """
    if is_listed(own, fleet):
        return own.factor("Asel2", fleet)[rows, season], own.factor("bodywt", fleet)[rows, season]
    tables = own.report.tables
    lengths, biology = tables.get("LEN_SELEX"), tables.get("BIOLOGY_AT_AGE")
    names = ("len_mid", "sd_mid", f"selwt:_{fleet}")
    if not lengths or not biology or not set(names) <= set(biology.columns):
        return None
    biology = biology.where("seas", str(season + 1))
    lengths = lengths.where("fleet", str(fleet))
    ages = own.report.table("AGE_SELEX").where("factor", "Asel").where("fleet", str(fleet))
    first = lengths.columns.index("label") + 1 if "label" in lengths.columns else 0
    middles = np.array([number(cell) for cell in lengths.columns[first:]])
    if len(biology.rows) != len(own.sex) * own.ages or ages.ages != own.ages:
        return None
    order = np.argsort(biology.whole("morph"), kind="stable")
    mean, sd, weight = (biology.numbers(name)[order].reshape(-1, own.ages) for name in names)
    edges = np.concatenate([[-np.inf], (middles[1:] + middles[:-1]) / 2, [np.inf]])
    at_length = np.diff(ndtr((edges - mean[..., np.newaxis]) / sd[..., np.newaxis]))
    found = np.zeros((len(rows), *mean.shape))
    for at, morph in np.ndindex(found.shape[:2]):
        year = own.years.start + rows[at] - START
        by_length, by_age = (_in_force(table, year, own.sex[morph]) for table in (lengths, ages))
        if by_length is None or by_age is None:
            return None
        shares = np.array([number(cell) for cell in lengths.rows[by_length][first:]])
        if len(shares) != at_length.shape[-1]:
            return None
        found[at, morph] = ages.at_age[by_age] * (at_length[morph] @ shares)
    return (found, weight + 0 * found) if ((found >= 0) & (weight >= 0)).all() else None


def _in_force(table: Table, year: int, sex: int) -> int | None:
    """The last line up to that year, as a selectivity is printed only when it changes."""
    lines = np.flatnonzero((table.whole("yr") <= year) & (table.whole("sex") == sex + 1))
    return int(lines[-1]) if len(lines) else None
