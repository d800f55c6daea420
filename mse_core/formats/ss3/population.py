"""A report's population and catches as arrays, by season, area and morph.

A morph is the fish of one sex, growth pattern, time of settlement and platoon. Rows are years, from
the one that holds the benchmarks to the end of the forecast.
"""

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mse_core.formats.ss3.report import Report, Table, number, too_large
from mse_core.messages import InputError, check_range
from mse_core.numerics.arrays import Array, ratio

# The rows of the three years before the start, and of the start
BENCHMARK, VIRGIN, START = 0, 1, 3
# In one array of a fleet's, or of the numbers
_MOST_CELLS = 30_000_000
_MOST_FLEETS = 200
# Models that call each quarter a year have more than a stock keeps, which is the last of them.
_MOST_YEARS = 2000
_PREDATOR = 4


@dataclass(frozen=True)
class FleetFacts:
    """A fleet or survey. `area` counts from 0."""

    name: str
    area: int = 0
    kind: int = 1


class Population:
    """`numbers` is [row, season, area, morph, age], in thousands at the start of the season."""

    def __init__(self, report: Report) -> None:
        self.report, self.file = report, report.file
        self._series = report.table("TIME_SERIES")
        years, eras = self._series.whole("yr"), np.array(self._series.text("era"))
        table = report.table("NUMBERS_AT_AGE")
        if not (eras == "TIME").any():
            raise self.incomplete("TIME_SERIES")
        self.years = range(years[eras == "TIME"].min(), years[eras == "TIME"].max() + 1)
        check_range(f"{self.file}: years", len(self.years), 3, _MOST_YEARS)
        check_range(f"{self.file}: ages", table.ages, 3, 201)
        self.end = START + len(self.years)
        self.rows = max(int(years.max()) - self.years.start + START + 1, self.end + 1)
        self.ages = table.ages
        self.seasons, self.areas = int(table.whole("seas").max()), int(table.whole("area").max())
        self._morphs, first = np.unique(table.whole("morph"), return_index=True)
        self.sex, self.pattern = table.whole("sex")[first] - 1, table.whole("bio_pattern")[first]
        self.sexes = int(self.sex.max()) + 1
        shape = (self.rows, self.seasons, self.areas, len(self._morphs), self.ages)
        if min(shape) < 1 or set(self.sex) not in ({0}, {0, 1}):
            raise self.incomplete("NUMBERS_AT_AGE")
        if math.prod(shape) > _MOST_CELLS:
            raise too_large(self.file)
        self.numbers = np.full(shape, np.nan)
        self._fill(self.numbers, table, table.whole("area") - 1)
        self._need(self.numbers[START : self.end], "NUMBERS_AT_AGE")
        self.numbers = _amounts(self.numbers)

    @cached_property
    def durations(self) -> Array:
        """Each season's length, in years."""
        given = np.array([number(word) for word in self.report.after("season_durations")])
        if len(given) != self.seasons or not ((given > 0) & (given <= 2)).all():
            raise self.incomplete("DEFINITIONS")
        return given

    @cached_property
    def facts(self) -> dict[int, FleetFacts]:
        """By number. Each version lays them out in its own way."""
        after, lines = self.report.after, self.report.texts.get("DEFINITIONS", [])
        areas = after("fleet_area") + ["1"] * _MOST_FLEETS
        found = {
            str(at): (name, area, "1")
            for at, (name, area) in enumerate(
                zip(after("fleet_names", "fleet_name"), areas, strict=False), 1
            )
        }
        for at, words in enumerate(lines):
            if [word.lower() for word in words[:2]] == ["fleet", "fleet_type"]:
                rows = (
                    row for row in lines[at + 1 :] if row[0].isdecimal() and len(row) == len(words)
                )
                found |= {row[0]: (row[-1], row[3], row[1]) for row in reversed(list(rows))}
            elif len(words) > 8 and (own := re.fullmatch(r"Fleet:_(\d+)_", words[-2])):
                found[own[1]] = (words[-1], words[2], words[0])
        return {
            int(key[:9]): FleetFacts(name[:80], _within(area, self.areas) - 1, _within(kind, 9))
            for key, (name, area, kind) in found.items()
        }

    def about(self, fleet: int) -> FleetFacts:
        """Where several areas were modelled, the report must say which is the fleet's."""
        if fleet not in self.facts and self.areas > 1:
            raise self.incomplete("DEFINITIONS")
        return self.facts.get(fleet, FleetFacts(f"Fleet {fleet}"))

    @cached_property
    def fleets(self) -> list[int]:
        """The numbers of those that kill fish in some year. Predators are part of M."""
        matches = (re.fullmatch(r"dead\(b\):_(\d{1,4})", name) for name in self._series.columns)
        listed = list(dict.fromkeys(int(match[1]) for match in matches if match))
        if len(listed) > _MOST_FLEETS:
            raise too_large(self.file)
        fishing = [f for f in listed if self.about(f).kind != _PREDATOR]
        if not (found := [f for f in fishing if self.total("dead(b)", f)[START:].any()]):
            raise InputError("{file} has no catch in any year.", file=self.file)
        return found

    def total(self, column: str, fleet: int | None = None) -> Array:
        """A column of TIME_SERIES as [row, season], summed over the areas."""
        name = column if fleet is None else f"{column}:_{fleet}"
        if column == "f" and name not in self._series.columns:
            name = f"hrate:_{fleet}"
        rows, seasons = self._places(self._series)
        sums, values = np.zeros((self.rows, self.seasons)), _amounts(self._series.numbers(name))
        np.add.at(sums, (rows[rows >= 0], seasons[rows >= 0]), values[rows >= 0])
        return sums

    @property
    def by_pope(self) -> bool:
        """Whether the catch is taken at once in mid-season."""
        return any(name.startswith("hrate:") for name in self._series.columns)

    def caught(self, fleet: int) -> Array:
        """Thousands killed, as [row, season, morph, age]."""
        table = self._catches.get(("", str(fleet))) or self._catches.get(("dead", str(fleet)))
        if table is None:
            raise self.incomplete("CATCH_AT_AGE")
        values = self._by_morph(table)
        # A season without a catch may have no rows.
        fished = self.total("dead(b)", fleet)[START : self.end] > 0
        self._need(values[START : self.end][fished], "CATCH_AT_AGE")
        return _amounts(values)

    def factor(self, name: str, fleet: int | None = None, *, needed: bool = True) -> Array:
        """A factor of AGE_SELEX, as [row, season, morph, age].

        A year that is skipped is like the one before. It is 0 where the report has none.
        """
        table = self._factors.get((name, "NA" if fleet is None else str(fleet)))
        if table is None:
            if needed:
                raise self.incomplete(f"AGE_SELEX ({name})")
            return np.zeros((self.rows, self.seasons, len(self._morphs), self.ages))
        values = self._by_morph(table)
        for row in range(START + 1, self.rows):
            np.copyto(values[row], values[row - 1], where=np.isnan(values[row]))
        return _amounts(values)

    def by_sex(self, values: Array) -> Array:
        """[..., morph, age] summed to [..., sex, age]."""
        sums = [values[..., self.sex == sex, :].sum(axis=-2) for sex in range(self.sexes)]
        return np.stack(sums, axis=-2)

    def mean_by_sex(self, values: Array, weights: Array) -> Array:
        """[..., season, morph, age] averaged to [..., sex, age]. Weights of 0 are then equal."""
        weights = (weights + 1e-30) * (values > 0)
        sums = (self.by_sex(part.sum(axis=-3)) for part in (values * weights, weights))
        return ratio(*sums)

    def incomplete(self, section: str) -> InputError:
        """The error for a section that lacks some of what it must hold."""
        return InputError(
            "{file}: section {section} is incomplete or damaged.", file=self.file, section=section
        )

    @cached_property
    def _catches(self) -> dict[tuple[str, str], Table]:
        table = self.report.table("CATCH_AT_AGE")
        return _split(table, table.text("type") if "type" in table.columns else None)

    @cached_property
    def _factors(self) -> dict[tuple[str, str], Table]:
        table = self.report.table("AGE_SELEX")
        return _split(table, table.text("factor"))

    def _by_morph(self, table: Table) -> Array:
        values = np.full((self.rows, self.seasons, 1, len(self._morphs), self.ages), np.nan)
        self._fill(values, table, np.zeros(len(table.rows), dtype=int))
        return values[:, :, 0]

    def _places(self, table: Table) -> tuple[Array, Array]:
        """Each line's row, which is -1 outside the years kept, and its season."""
        rows, seasons = table.whole("yr") - self.years.start + START, table.whole("seas") - 1
        if ((seasons < 0) | (seasons >= self.seasons)).any():
            raise self.incomplete(table.name)
        return np.where((rows >= 0) & (rows < self.rows), rows, -1), seasons

    def _fill(self, values: Array, table: Table, areas: Array) -> None:
        (rows, seasons), morphs = self._places(table), table.whole("morph")
        if table.ages != self.ages or (areas < 0).any():
            raise self.incomplete(table.name)
        kept = (rows >= 0) & np.isin(morphs, self._morphs)
        places = rows, seasons, areas, np.searchsorted(self._morphs, morphs)
        values[tuple(place[kept] for place in places)] = np.array(table.at_age)[kept]

    def _need(self, values: Array, section: str) -> None:
        if not ((values > -1e-6) & (values < 1e18)).all():
            raise self.incomplete(section)


def _split(table: Table, kinds: list[str] | None) -> dict[tuple[str, str], Table]:
    """By kind of row, and fleet."""
    parts: dict[tuple[str, str], Table] = {}
    keys = zip(kinds or [""] * len(table.rows), table.text("fleet"), strict=True)
    for key, row, values in zip(keys, table.rows, table.at_age, strict=False):
        if key not in parts:
            parts[key] = Table(table.file, table.name, table.columns, table.ages)
        parts[key].rows.append(row)
        parts[key].at_age.append(values)
    return parts


def _amounts(values: Array) -> Array:
    """With 0 for what is missing, negative or absurd."""
    return np.where((values > 0) & (values < 1e18), values, 0)


def _within(word: str, most: int) -> int:
    value = number(word)
    return int(value) if 1 <= value <= most else 1
