"""What a simulation keeps: every year's truth, estimate and reasons. Statistics derive from it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from mse_core.numerics.arrays import Array, Mask
from mse_core.stock.description import Stock
from mse_core.stock.economics import NO_ECONOMICS, Economics
from mse_core.stock.note import Note
from mse_core.stock.zones import USUAL_ZONES, Zones


class RuleInputs(NamedTuple):
    """What a rule with control points acts on, estimated or true, by replicate.

    M and the target F (`rate`) are per year. The rest but steepness are spawning biomasses in the
    stock's unit, with `spawning` that at the start of the quota's year.
    """

    mortality: Array
    steepness: Array
    b0: Array
    cutoff: Array
    upper: Array
    rate: Array
    spawning: Array


ESTIMATED = RuleInputs._fields


@dataclass(frozen=True, eq=False, kw_only=True)
class YearlyOutputs:
    """What the loop gives for one year. A `Run` has each with the years on a new first axis."""

    spawning_biomass: Array
    exploitable_biomass: Array
    f_fmsy: Array
    catch_rate: Array
    indices: Array
    estimated_biomass: Array
    estimated_status: Array
    readings: Array
    advice: Array
    limit: Array
    effort: Array
    reason: Array
    catch: Array
    true_catch: Array
    landings: Array
    landings_under: Array
    fleet_effort: Array
    releases: Array
    dead_releases: Array
    size_rates: Array
    estimates: Array
    truths: Array

    @staticmethod
    def stacked(years: Sequence["YearlyOutputs"]) -> "YearlyOutputs":
        """The outputs of several years, as [year, ...]."""
        series = {n: np.array([getattr(year, n) for year in years], float) for n in vars(years[0])}
        return YearlyOutputs(**series)


@dataclass(frozen=True, eq=False)
class Run(YearlyOutputs):
    """One procedure in one scenario. Series are [projection year, replicate], unless stated.

    Biomass and catch are in the stock's unit. Biomass is that at the start of the year.

    Attributes:
        spawning_biomass: The true spawning biomass.
        exploitable_biomass: The true biomass that is vulnerable to `management.gear`.
        f_fmsy: True F over FMSY. Both are on the most heavily fished age, and count dead releases.
            FMSY is that of the procedure's own size limit and allocation, before any stress test.
        catch: All fleets' landings, and their dead discards too if the stock replays an assessment.
            Like the fleets' own series, it leaves out what goes unreported.
        true_catch: The same, with what goes unreported.
        catch_rate: The index `management.catch_rate`, free of error.
        indices: The stock's `continuing_indices` as observed, as [year, index, replicate], with 0
            in a year without a value.
        estimated_biomass: The model's estimate behind that year's limit, or 0 without a model.
        estimated_status: The status that the rule read.
        readings: What else it read, as [year, reading, replicate]. Most rules have none.
        advice: The rule's own catch, before the limits on the quota.
        limit: The quota. In a year of effort control there is none, and this is the catch taken.
        effort: The share of today's effort that was allowed, or 0 in a year with a quota. Then
            `advice` is the catch in proportion to the effort that the rule advised.
        reason: What set it: 0 rule, 1 largest rise, 2 largest cut, 3 floor, 4 ceiling, 5 agreed,
            6 no assessment, 7 failed fit, 8 too small a change, 9 limits waived, 10 a wider buffer.
        fleets: The names of those with a share of the quota.
        landings: As [year, fleet, replicate].
        landings_under: Those under the stock's own size limit, if it has one, and then under each
            of its grades, as [year, size, fleet, replicate].
        todays_landings: The same for the last year with a catch, with their total as one more size.
        fleet_effort: Each fleet's effort over that year's, as [year, fleet, replicate].
        releases: The same for the weight released. Without a size limit it holds no fleet.
        dead_releases: The same for the weight that the stock loses by releases or discards.
        size_rates: With a size limit, the harvest rates of legal and of sub-legal fish, as
            [year, 2, replicate].
        unfished_biomass: The spawning biomass of the same future with no fishing.
        present_biomass: That of the first year, by replicate, before any stress makes fish lighter.
        b0: Unfished spawning biomass, by replicate.
        bmsy: Spawning biomass at MSY, by replicate.
        umsy: The harvest rate at MSY, by replicate.
        last_catch: The history's last catch, by replicate.
        closure_limit: The quota up to which a year counts as closed, by replicate.
        unsupported_below: By replicate, the lowest spawning biomass on record if recruits take no
            notice of a fall below it, and otherwise 0.
        assessments: On request, each year's estimated biomass track, as [year, year, replicate].
        estimates: The `RuleInputs` behind each limit, as [year, quantity, replicate]. A rule
            without control points has no quantities.
        truths: The true values that they aimed at.
        doubts: Those about the procedure's assessment of the real data.
        zones: The stock's limit and target reference points. No array depends on them.
        economics: Its prices and costs, with each fleet under its name in `fleets`.

    Example:
        >>> result = mse_core.evaluate("sablefish-2006", "index", replicates=5, years=10)
        >>> run = result.runs["S1", "index"]
        >>> run.years, run.catch.mean(axis=1).shape
        (range(2007, 2017), (10,))
    """

    first_year: int
    fleets: tuple[str, ...]
    b0: Array
    bmsy: Array
    umsy: Array
    last_catch: Array
    closure_limit: Array
    unsupported_below: Array
    assessments: Array
    unfished_biomass: Array
    present_biomass: Array
    todays_landings: Array
    doubts: tuple[Note, ...] = ()
    zones: Zones = USUAL_ZONES
    economics: Economics = NO_ECONOMICS

    @property
    def years(self) -> range:
        """The calendar years of the projection."""
        return range(self.first_year, self.first_year + len(self.catch))

    @property
    def replicates(self) -> int:
        """The number of simulated futures."""
        return len(self.b0)

    @property
    def survey(self) -> Array:
        """The index that procedures read."""
        return self.indices[:, 0]

    @property
    def depletion(self) -> Array:
        """Spawning biomass as a share of unfished."""
        return self.spawning_biomass / self.b0

    @property
    def under_limit(self) -> Mask:
        """Whether spawning biomass is under the limit reference point, and so Critical."""
        return self.spawning_biomass < self.zones.limit_biomass(self.b0, self.bmsy)

    def with_terms_of(self, stock: Stock) -> "Run":
        """With the stock's zones and prices, which judge a run and do not change it."""
        return replace(self, zones=stock.zones, economics=stock.economics_by_word)

    def arrays(self) -> dict[str, Array]:
        """Every array by its name. Each has the replicates on its last axis."""
        return {name: getattr(self, name) for name in ARRAYS}

    def select(self, replicates: slice) -> "Run":
        """The run of some of the replicates."""
        chosen: dict[str, Any] = {n: a[..., replicates] for n, a in self.arrays().items()}
        return replace(self, **chosen)

    def split(self, count: int) -> list["Run"]:
        """The equal runs that were joined."""
        size = self.replicates // count
        return [self.select(slice(i * size, (i + 1) * size)) for i in range(count)]

    @classmethod
    def join(cls, runs: Sequence["Run"]) -> "Run":
        """The replicates of several runs, one after another."""
        arrays: dict[str, Any] = {
            n: np.concatenate([getattr(run, n) for run in runs], axis=-1) for n in ARRAYS
        }
        return replace(runs[0], **arrays)


ARRAYS = tuple(field.name for field in fields(Run) if field.type is Array)
