"""FLR's stocks and indices, as R saves them.

Their arrays run by age, year, unit, season, area and iteration.
"""

import re

import numpy as np

from mse_core.formats.ices.slots import AT_AGE, CATCH_PARTS, Slots
from mse_core.formats.ices.surveys import Survey
from mse_core.formats.ices.tables import ASSUMED_UNITS, MAX_AGES, MAX_YEARS, span
from mse_core.formats.ledger import Ledger, Unused
from mse_core.formats.r.value import RValue
from mse_core.messages import N_
from mse_core.names import fold
from mse_core.numerics.arrays import Array

_MOST_CELLS = 1_000_000
_WORDS = {"thousand": "1000", "million": "1e6", "billion": "1e9", "10^": "1e", "'000": "1000"}
_KG = {"kg": 1, "kilogram": 1, "g": 1e-3, "gr": 1e-3, "gram": 1e-3, "t": 1e3, "tonne": 1e3}
_SEXES = ({"f", "female", "females"}, {"m", "male", "males"})
_PLAIN_SLOTS = ("range", "name", "desc", "class", "stock", *AT_AGE, *CATCH_PARTS)


def is_stock(value: RValue) -> bool:
    """Whether it is an FLStock, or of a class that extends it."""
    return all(value.attribute(name) for name in ("stock.n", "harvest", "mat", "m"))


def is_index(value: RValue) -> bool:
    """Whether it is an FLIndex or an FLIndexBiomass."""
    return bool(value.attribute("index") and value.attribute("range"))


def read_stock(ledger: Ledger, stock: RValue) -> Slots:
    """Several iterations give their medians."""
    main = stock.attribute("stock.n")
    by = main.attribute("dimnames").attribute("names").text()
    if by.lower() not in ("age", "ages", "quant", ""):
        raise ledger.error(N_("{file} is by {what}, and not by age."), what=by[:40])
    harvest = stock.attribute("harvest")
    basis = harvest.attribute("units").text()
    if basis.lower() != "f" and np.isfinite(harvest.numbers()).any():
        if basis not in ("NA", ""):
            template = N_(
                "{file}: harvest is in '{unit}', but must be F. In FLR, compute it with "
                "harvest(stock.n(x), catch.n(x), m(x))."
            )
            raise ledger.error(template, unit=basis[:40])
        ledger.remark(N_("{file} does not say what harvest is, so it is taken as F."))
    ages = span(ledger, "age", main.labels(0), MAX_AGES)
    years = span(ledger, "year", main.labels(1), MAX_YEARS)
    shape = main.numbers().shape[:5]
    if len(shape) < 5 or shape[:2] != (len(ages), len(years)) or np.prod(shape) > _MOST_CELLS:
        raise ledger.lacking("stock.n")
    arrays = {name: _array(ledger, stock, name, shape) for name in (*AT_AGE, *CATCH_PARTS)}
    given = {name: array for name, array in arrays.items() if array is not None}
    if "stock.n" not in given:
        raise ledger.lacking("stock.n")
    size_sd = _spread(ledger, given)
    factors = _factors(ledger, stock, [name for name in given if (given[name] > 0).any()])
    medians = {name: _median(array) * factors.get(name, 1) for name, array in given.items()}
    sexes = _sexes(main.labels(2)) if shape[2] == 2 else []
    for name in stock.attributes:
        if name not in _PLAIN_SLOTS:
            ledger.leave(Unused.MATTERS if name == "refpts" else Unused.UNKNOWN, name)
    limits = _range(stock)
    f_ages = (limits.get("minfbar"), limits.get("maxfbar"))
    return Slots(
        ledger,
        "FLR",
        years,
        ages,
        tables={n: _arranged(table, sexes) for n, table in medians.items() if n in AT_AGE},
        totals={n: np.nansum(t, axis=(0, 2, 3, 4)) for n, t in medians.items() if n in CATCH_PARTS},
        plus_group=limits.get("plusgroup", -1) >= 0 or None,
        f_ages=(int(f_ages[0] or 0), int(f_ages[1] or 0)) if set(f_ages) <= set(ages) else None,
        size_sd=size_sd,
    )


def read_index(ledger: Ledger, name: str, index: RValue, ages: range) -> Survey | None:
    """For a stock of these ages. One with several seasons, units or areas is not read."""
    quant, limits = index.attribute("index"), _range(index)
    values, labels = quant.numbers(), quant.labels(0)
    values = _median(values) if values.ndim == 6 else values
    years = span(ledger, f"{name}: year", quant.labels(1), MAX_YEARS)
    if values.shape != (len(labels), len(years), 1, 1, 1):
        return None
    table = values[:, :, 0, 0, 0].T
    table = np.where((table >= 0) & (table < 1e15), table, np.nan)
    timing = float(np.clip((limits.get("startf", 0) + limits.get("endf", 0)) / 2, 0, 1))
    if len(labels) > 1 or labels[0].isdigit():
        own = span(ledger, f"{name}: age", labels, MAX_AGES)
        return Survey(name, years, own, table, timing, limits.get("plusgroup") == own[-1])
    youngest, oldest = limits.get("min", 0), limits.get("max", MAX_AGES)
    counted = np.array([youngest <= age <= oldest or oldest < 0 for age in ages], float)
    template = N_("{file}: {name} is taken to follow the biomass of all the ages in its range.")
    ledger.remark(template, name=name)
    return Survey(name, years, range(1), table, timing, selectivity=counted)


def _range(value: RValue) -> dict[str, float]:
    limits = value.attribute("range")
    pairs = zip(limits.attribute("names").texts(), limits.numbers().ravel().tolist(), strict=False)
    return {name: number for name, number in pairs if abs(number) < 1e4}


def _array(ledger: Ledger, stock: RValue, name: str, shape: tuple[int, ...]) -> Array | None:
    """With its iterations. Versions before 2.0 have no axis for them."""
    values = stock.attribute(name).numbers()
    values = values[..., np.newaxis] if values.ndim == 5 else values
    wanted = (1, *shape[1:]) if name in CATCH_PARTS else shape
    if values.ndim == 6 and values.shape[:5] == wanted:
        return np.where(np.abs(values) < 1e15, values, np.nan)
    if np.isfinite(values).any():
        raise ledger.error(N_("{file}: {name} has other dimensions than stock.n."), name=name)
    return None


def _median(array: Array) -> Array:
    """Over the iterations that have a value."""
    if array.shape[-1] == 1:
        return array[..., 0]
    known = np.isfinite(array).sum(axis=-1, keepdims=True) > 0
    return np.where(known[..., 0], np.nanmedian(np.where(known, array, 0), axis=-1), np.nan)


def _spread(ledger: Ledger, arrays: dict[str, Array]) -> Array | None:
    """The log-scale SD of each year's mature biomass over the iterations."""
    counts = {array.shape[-1] for array in arrays.values()} - {1}
    if len(counts) > 1:
        raise ledger.error(N_("{file}: its slots differ in their numbers of iterations."))
    if not counts:
        return None
    template = N_(
        "{file} has {iterations} iterations. The history is their median, and only their spread "
        "in the last year's spawning biomass goes on into the futures."
    )
    ledger.remark(template, iterations=counts.pop())
    mature = arrays["stock.n"] * arrays.get("stock.wt", 1) * arrays.get("mat", 1)
    logs = np.ma.log(np.nansum(mature, axis=(0, 2, 3, 4)))
    return np.array(logs.std(axis=1, ddof=1).filled(0)) if logs.shape[1] > 1 else None


def _factors(ledger: Ledger, stock: RValue, names: list[str]) -> dict[str, float]:
    """What turns each slot into thousands, kg or tonnes. Unless all say, none is changed."""
    factors = {}
    for name in names:
        unit = stock.attribute(name).attribute("units").text().lower()
        if name.endswith(".n"):
            factors[name] = _count(unit) / 1000
        elif name.endswith(".wt") or name in CATCH_PARTS:
            kg = _KG.get(unit.removesuffix("s"), np.nan)
            factors[name] = kg / 1000 if name in CATCH_PARTS else kg
    if np.isnan([factors.get(name, 1) for name in ("stock.n", "stock.wt")]).any():
        ledger.remark(ASSUMED_UNITS)
        return {}
    # A slot that does not say is in the unit of its like.
    like = {name: factors.get(f"stock.{name.partition('.')[2]}", np.nan) for name in factors}
    total = factors.get("stock.n", 1) * factors.get("stock.wt", 1)
    return {n: f if f > 0 else like[n] if like[n] > 0 else total for n, f in factors.items()}


def _count(unit: str) -> float:
    """The number of fish that 1 stands for, such as 1000 for "thousands" and "10^3"."""
    for word, figures in _WORDS.items():
        unit = unit.removesuffix("s").replace(word, figures)
    return float(unit) if re.fullmatch(r"10{0,12}|1e\+?0?\d", unit) else np.nan


def _sexes(units: list[str]) -> list[int]:
    """The places of females and males, if those are the units."""
    places = [i for names in _SEXES for i, unit in enumerate(units) if fold(unit) in names]
    return places if sorted(places) == [0, 1] else []


def _arranged(table: Array, sexes: list[int]) -> Array:
    by_unit = table.transpose(1, 3, 2, 4, 0)
    return by_unit[:, :, sexes] if sexes else by_unit.reshape(*by_unit.shape[:2], 1, -1, len(table))
