"""The schedules of a report's reference points, folded into those of a yearly model.

One cohort is followed through the report's seasons, areas and morphs. The yearly M is what that
gives without fishing. The yearly F and catch weights are what it gives at its own greatest yield,
so the folded model is exact at those two points, and close between them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mse_core.equations.catch import average_alive
from mse_core.equations.msy import best_rate
from mse_core.formats.assessment import RECENT_YEARS
from mse_core.formats.ss3.population import BENCHMARK, START, VIRGIN
from mse_core.formats.ss3.report import number
from mse_core.formats.ss3.yearly import (
    LEAST_MORTALITY,
    History,
    Killed,
    filled,
    mortality_between,
    schedules_of,
)
from mse_core.numerics.arrays import Array, ratio
from mse_core.stock.replay import YearlySchedules

# Past the last age, the cohort is followed until this little of it is left.
_GONE, _LONGEST_LIFE = 1e-7, 1000
_HIGHEST_RATE = 5


@dataclass(frozen=True, eq=False)
class Cohort:
    """What becomes of one recruit, at each of several rates of fishing, which are the first axis.

    `alive` is at the start of each season and `exposed` is summed over it, in fish-years. Both are
    [rate, season, area, morph, age]. `spawners` is [rate, morph, age].
    """

    alive: Array
    exposed: Array
    spawners: Array


class Benchmarks:
    """Each fleet's F per unit of `effort`, catch weight and landed share, with the biology.

    Those three are [fleet, season, morph, age], and `effort` is [fleet, season]. They are
    those of a `row` of the population: the benchmarks', or a year of the forecast.
    """

    def __init__(self, history: History, row: int = BENCHMARK) -> None:
        self._history, self._own, self._row = history, history.population, row
        own = self._own
        dying, heavier, self.landed = map(
            np.array, zip(*(history.dead_weight(fleet) for fleet in own.fleets), strict=True)
        )
        selectivity, self.weight, rates = (
            np.array([own.factor(name, fleet, needed=False)[row] for fleet in own.fleets])
            for name in ("Asel2", "bodywt", "F")
        )
        self.selectivity, self.weight = selectivity * dying, self.weight * heavier
        self.effort = ratio(rates.max(axis=(2, 3)), selectivity.max(axis=(2, 3)))
        if row != BENCHMARK:
            self.effort = np.array([own.total("f", fleet)[row] for fleet in own.fleets])
        self.output = history.spawning.output[row]
        self._in_area = np.eye(own.areas)[[own.about(fleet).area for fleet in own.fleets]]

    @property
    def are_given(self) -> bool:
        """A model that was run without benchmarks leaves their year empty."""
        return bool(self.output.any() and (self.selectivity * self.weight).any())

    def is_like(self, other: "Benchmarks") -> bool:
        """Whether the fish weigh, spawn and are selected the same in both."""
        names = ("output", "weight", "selectivity")
        return all(np.allclose(getattr(self, n), getattr(other, n), 1e-3, 1e-6) for n in names)

    def folded(self, recruits: Callable[[Array, float], Array]) -> tuple[YearlySchedules, str]:
        """The yearly schedules, and where the fleets' proportions came from.

        `recruits` gives the equilibrium recruitment, on any scale, from the spawning output per
        recruit with fishing and that without.
        """
        self._mortality, self._entering = self._natural_mortality(), self._settlement()
        self._moves, source = self._movement(), "rates"
        unfished = self._follow(np.zeros(1))
        shares = None
        if not self.effort.any():
            self.effort, shares = self._recent_effort(), self._profile_shares()
            source = "recent" if shares is None else "profile"
        for _ in range(1 if shares is None else 6):
            rate = self._best_rate(recruits, unfished)
            fished = self._follow(rate)
            if shares is not None:
                found = (self._caught(fished, rate)[0] * self.weight).sum(axis=(1, 2, 3))
                self.effort = self.effort * ratio(shares, found)[:, np.newaxis]
        rate = self._best_rate(recruits, unfished)
        return self._yearly(unfished, self._follow(rate), rate), source

    def _best_rate(self, recruits: Callable[[Array, float], Array], unfished: Cohort) -> Array:
        self.effort = self.effort / max(self._fishing().max(), 1e-300)

        def yields(rates: Array) -> Array:
            cohort = self._follow(rates[:, 0])
            young = recruits(self._spawned(cohort), max(self._spawned(unfished)[0], 1e-300))
            caught = (self._caught(cohort, rates[:, 0]) * self.weight).sum(axis=(1, 2, 3, 4))
            return np.array(caught * young)[:, np.newaxis]

        highest = np.array([_HIGHEST_RATE / self._own.durations.min()])
        return np.array(np.maximum(best_rate(yields, highest, points=21), 1e-3))

    def _fishing(self) -> Array:
        """F per year at a rate of 1, as [season, area, morph, age]."""
        return np.array(np.einsum("fs,fp,fsma->spma", self.effort, self._in_area, self.selectivity))

    def _spawned(self, cohort: Cohort) -> Array:
        return np.array((cohort.spawners * self.output).sum(axis=(1, 2)))

    def _caught(self, cohort: Cohort, rates: Array) -> Array:
        """[rate, fleet, season, morph, age]."""
        met = np.einsum("fp,rspma->rfsma", self._in_area, cohort.exposed)
        scale = rates[:, None, None, None, None] * self.effort[..., None, None]
        return np.array(scale * self.selectivity * met)

    def _follow(self, rates: Array) -> Cohort:
        own, spawning = self._own, self._history.spawning
        total = self._mortality[:, None] + rates[:, None, None, None, None] * self._fishing()
        total = total * own.durations[:, None, None, None]
        survival, alive = np.exp(-total), np.zeros_like(total)
        now, oldest = np.zeros_like(total[:, 0, ..., 0]), own.ages - 1
        for year in range(_LONGEST_LIFE):
            age = min(year, oldest)
            for season in range(own.seasons):
                if year == age:
                    now = now + self._entering[season, ..., age]
                alive[:, season, ..., age] += now
                now = now * survival[:, season, ..., age]
                if self._moves is not None:
                    moving_at = min(year + (season + 1 == own.seasons), oldest)
                    now = np.einsum("rpm,pqm->rqm", now, self._moves[season, ..., moving_at])
            if year >= oldest and self._moves is None:
                left = now / (1 - survival[..., oldest].prod(axis=1))
                for season in range(own.seasons):
                    alive[:, season, ..., oldest] += left
                    left = left * survival[:, season, ..., oldest]
                break
            if year >= oldest and now.max() < _GONE * alive[..., oldest].max() + 1e-300:
                break
        exposed = alive * average_alive(total) * own.durations[:, None, None, None]
        spawners = (alive * survival**spawning.within)[:, spawning.season].sum(axis=1)
        return Cohort(alive, exposed, spawners)

    def _yearly(self, unfished: Cohort, fished: Cohort, rate: Array) -> YearlySchedules:
        own = self._own

        def at_start(cohort: Cohort) -> Array:
            numbers = own.by_sex(cohort.alive.sum(axis=2).max(axis=1))
            entering = own.by_sex(self._entering.sum(axis=(0, 1))).sum(axis=-1)
            numbers[..., 0] = entering / entering.sum()
            return numbers

        def total_mortality(numbers: Array) -> Array:
            return mortality_between(numbers, numbers, 0 * numbers)

        numbers = at_start(fished)
        mortality = filled(total_mortality(at_start(unfished)))
        caught = self._caught(fished, rate)[0]
        catches = []
        for at, fleet in enumerate(own.fleets):
            weight = own.mean_by_sex(self.weight[at], caught[at])
            landed = np.maximum(self.landed[at], 1e-9)
            landed = own.mean_by_sex(landed, caught[at] * self.weight[at])
            parts = (own.by_sex(caught[at].sum(axis=0)), weight, landed)
            catches.append(Killed(own.about(fleet).name, *(part[np.newaxis] for part in parts)))
        killed = np.sum([catch.numbers for catch in catches], axis=0)
        fishing = np.nan_to_num(total_mortality(numbers)) - mortality
        # Where F is slight or the ages are joined, the catch tells it better than the survivors.
        by_catch = ratio(killed, numbers * average_alive(mortality + np.maximum(fishing, 0)))
        vague = (fishing < 0.01) | (np.arange(own.ages) >= own.ages - 2)
        fishing = np.where(vague, by_catch, fishing)
        spawners = own.by_sex(fished.spawners)
        output = own.mean_by_sex(self.output[np.newaxis], fished.spawners)[np.newaxis]
        alive = fished.alive[0].sum(axis=1)
        weight = own.mean_by_sex(self._history.body_weight[self._row], alive)[np.newaxis]
        time = self._history.spawning.time
        return schedules_of(numbers, mortality, fishing, catches, spawners, output, weight, time)

    def _natural_mortality(self) -> Array:
        """[season, morph, age]: the benchmarks' where they are printed, or else the last year's."""
        own, tables = self._own, self._own.report.tables
        found = self._last_mortality()
        table = tables.get("NATURAL_MORTALITY_BMARK")
        if (yearly := tables.get("NATURAL_MORTALITY")) and "era" in yearly.columns:
            table = yearly.where("era", "BENCH")
        if table is None or not table.rows or table.ages != own.ages:
            return found
        keys = zip(*(table.whole(name) for name in ("seas", "bio_pattern", "sex")), strict=True)
        by_key: dict[tuple[int, ...], list[Array]] = {}
        for key, values in zip(keys, table.at_age, strict=True):
            if ((values > 0) & (values < 50)).all():
                by_key.setdefault(key, []).append(values)
        for (season, pattern, sex), rows in by_key.items():
            if 1 <= season <= own.seasons:
                morphs = (own.pattern == pattern) & (own.sex == sex - 1)
                # Rows that differ are of settlements or of predators, which the last year shows.
                if np.allclose(rows, rows[0], rtol=1e-3):
                    found[season - 1, morphs] = rows[0]
        return found

    def _last_mortality(self) -> Array:
        history, own = self._history, self._own
        row = own.end - 1 if history.alive[own.end].any() else own.end - 2
        alive, killed = history.alive[row], history.killed[row]
        found = np.empty_like(alive)
        found[-1] = mortality_between(alive[-1], history.alive[row + 1, 0], killed[-1])
        for season in range(own.seasons - 1):
            # Within a year no fish ages, so two empty ages at the end keep each age apart.
            start, caught = (np.pad(part[season], ((0, 0), (0, 2))) for part in (alive, killed))
            after = np.pad(alive[season + 1], ((0, 0), (1, 1)))
            found[season] = mortality_between(start, after, caught)[:, :-2]
        per_year = found / own.durations[:, None, None]
        return np.array(np.maximum(filled(per_year[..., ::-1])[..., ::-1], LEAST_MORTALITY))

    def _settlement(self) -> Array:
        """The fish that enter for each recruit, as [season, area, morph, age].

        They add up to over 1 where fish settle within a season: the report has them there from its
        start, with as many more as M takes until then. The virgin stock shows how many.
        """
        entering = self._settled(self._own.end - 1)
        if not entering.any():
            raise self._own.incomplete("NUMBERS_AT_AGE")
        entering *= (self._settled(VIRGIN).sum() or 1) / entering.sum()
        return entering * self._redistribution(entering)[..., np.newaxis]

    def _settled(self, row: int) -> Array:
        """Each morph's youngest fish in that row, over the recruits of which they were part."""
        own = self._own
        settled = np.zeros(own.numbers.shape[1:])
        for morph in range(len(own.sex)):
            young = own.numbers[row, :, :, morph]
            for age, season in np.argwhere(young.sum(axis=1).T)[:1]:
                # Those that settle in a later year are the recruits of an earlier one.
                spawned = self._history.numbers[max(row - age, min(row, START)), :, 0].sum()
                settled[season, :, morph, age] = ratio(young[season, :, age], spawned)
        return settled

    def _redistribution(self, entering: Array) -> Array:
        """What turns the last year's shares by [season, area, morph] into the benchmarks'."""
        own, same = self._own, np.ones(entering.shape[:-1])
        table = own.report.tables.get("RECRUITMENT_DIST_BMARK")
        names = ("frac/sex", "recr_dist_f", "value")
        if not table or not (column := next((n for n in names if n in table.columns), None)):
            return same
        wanted, now = np.zeros_like(same), np.zeros_like(same)
        keys = (table.whole(name) for name in ("seas", "area", "g_pattern"))
        for season, area, pattern, share in zip(*keys, table.numbers(column), strict=True):
            if 1 <= season <= own.seasons and 1 <= area <= own.areas and share > 0:
                place = season - 1, area - 1, own.pattern == pattern
                wanted[place] += share
                now[place] = entering[place].sum()
        factor = ratio(wanted, now)
        kept = (entering.sum(axis=-1) * factor).sum()
        lost = ((wanted > 0) != (entering.sum(axis=-1) > 0)).any(axis=-1).all()
        return factor * entering.sum() / kept if kept > 0 and not lost else same

    def _movement(self) -> Array | None:
        """The share that moves as a season ends, as [season, from, to, morph, age]."""
        own = self._own
        table = own.report.tables.get("MOVEMENT")
        if own.areas == 1 or not table or not table.rows or table.ages != own.ages:
            return None
        moves = np.zeros((own.seasons, own.areas, own.areas, len(own.sex), own.ages))
        keys = (table.whole(name) for name in ("seas", "gp", "source_area", "dest_area"))
        for season, pattern, start, end, shares in zip(*keys, table.at_age, strict=True):
            places = (season, own.seasons), (start, own.areas), (end, own.areas)
            if not all(1 <= at <= most for at, most in places) or not (shares >= 0).all():
                raise own.incomplete("MOVEMENT")
            if start != end:
                moves[season - 1, start - 1, end - 1, own.pattern == pattern] = shares
        moves /= np.maximum(moves.sum(axis=2, keepdims=True), 1)
        for area in range(own.areas):
            moves[:, area, area] = 1 - moves[:, area].sum(axis=1)
        return moves

    def _recent_effort(self) -> Array:
        """Each fleet's mean F in the last years. One that had stopped keeps a trace of its own."""
        own = self._own
        rates = np.array([own.total("f", fleet)[START : own.end] for fleet in own.fleets])
        return np.array(rates[:, -RECENT_YEARS:].mean(axis=1) + 1e-9 * rates.mean(axis=1))

    def _profile_shares(self) -> Array | None:
        """Each fleet's share of the catch near the top of the report's yield curve."""
        own = self._own
        table = own.report.tables.get("SPR/YPR_PROFILE")
        if len(own.fleets) == 1 or not table or not table.rows:
            return None
        row = table.rows[int(np.nan_to_num(table.numbers("tot_catch")).argmax())]
        catches = []
        for fleet in own.fleets:
            mark = f"({fleet})"
            cells = zip(table.columns, row, strict=False)
            catches.append(
                next((number(v) for n, v in cells if n.endswith((mark, mark + "dead"))), 0)
            )
        shares = np.nan_to_num(catches)
        return shares if shares.any() and (shares >= 0).all() else None
