"""Tables that have the years on their first axis and the ages on their last."""

from collections.abc import Sequence

import numpy as np

from mse_core.formats.ledger import Ledger
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.stock.packed import pack

MAX_YEARS = 300
MAX_AGES = 200
ASSUMED_UNITS = N_(
    "{file} does not state all its units. Numbers are taken as thousands and weights as kg, so "
    "catches are labelled as tonnes. If they are not, give the unit."
)


def span(ledger: Ledger, name: str, labels: Sequence[str] | Array, most: int) -> range:
    """The whole numbers that label an axis, which must run in steps of 1."""
    try:
        numbers = [float(str(label).rstrip("+")) for label in labels[: most + 1]]
        found = range(int(numbers[0]), int(numbers[0]) + len(numbers))
    except (ValueError, IndexError, OverflowError):
        found, numbers = range(0), []
    if not 0 < len(found) <= most or list(found) != numbers or not 0 <= found.start <= 9000:
        template = N_("{file}: {name} must be from 1 to {most} whole numbers, in steps of 1.")
        raise ledger.error(template, name=name, most=most)
    return found


def moved(table: Array, own: range, wanted: range, axis: int = 0) -> Array:
    """The table for other years, or other ages, with NaN for those that it lacks."""
    places = np.arange(wanted.start, wanted.stop) - own.start
    padded = np.insert(table, len(own), np.nan, axis=axis)
    return padded.take(np.where((places >= 0) & (places < len(own)), places, len(own)), axis)


def filled(ledger: Ledger, name: str, table: Array, needed: Array | float = 1) -> Array:
    """Without gaps: each takes the value of its age in the nearest year that has one.

    Gaps are announced where `needed` is above 0. Elsewhere an age with no values gets 0.
    """
    if ((table < 0) | (table > 1e15)).any():
        raise ledger.error(N_("{file}: {name} has values that are negative or absurd."), name=name)
    known, rows = np.isfinite(table), np.arange(len(table))
    if known.all():
        return table
    matter = ~known & (np.asarray(needed) > 0)
    if (matter & ~known.any(axis=0)).any():
        raise ledger.lacking(name)
    if matter.any():
        template = N_("{file}: gaps in {name} ({gaps}) take the value of the nearest year.")
        ledger.warn(template, name=name, gaps=int(matter.sum()))
    rows = rows.reshape(-1, *[1] * (table.ndim - 1))
    far = 2 * len(table)
    before = np.maximum.accumulate(np.where(known, rows, -far))
    after = np.minimum.accumulate(np.where(known, rows, far)[::-1])[::-1]
    nearest = np.where(rows - before <= after - rows, before, after).clip(0, len(table) - 1)
    return np.array(np.nan_to_num(np.take_along_axis(table, nearest, axis=0)))


def unless_all(usual: float, table: Array) -> str | None:
    """Packed, unless every value is the `usual` one."""
    return pack(table) if (table != usual).any() else None


def shares(ledger: Ledger, name: str, table: Array, needed: Array | float = 1) -> Array:
    """As `filled`, for values from 0 to 1. Rounding may have taken them a little over."""
    if (table > 1.01).any():
        raise ledger.error(N_("{file}: {name} must be from 0 to 1."), name=name)
    return np.minimum(filled(ledger, name, table, needed), 1)
