"""Rebuilding plans (Hamel 2005): what a strategy achieves, and the SPR that meets a goal."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from mse_core.advice.clock import SEARCH_YEARS, Clock, all_draws, rebuilding_clock
from mse_core.advice.recovery import PROBABILITY, margin, median_year, recovery_probability
from mse_core.advice.trial import Simulate, Trial
from mse_core.messages import N_, Amount, InputError, check_range
from mse_core.parameter import split_settings
from mse_core.performance.doubts import doubts_of, pooling_note, spelt_out
from mse_core.performance.pooling import EQUALLY, joined_mean, joined_quantiles
from mse_core.procedure.levers import regulations
from mse_core.procedure.limits import LIMITS
from mse_core.procedure.names import RELEASED_LIMITS
from mse_core.procedure.procedure import Procedure, make_procedure, parse_procedure
from mse_core.procedure.rules.constant_spr import CONSTANT_SPR, SPR
from mse_core.procedure.rules.forty_ten import FORTY_TEN
from mse_core.record import Record
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.management import RebuildingTerms
from mse_core.stock.note import Note, warning
from mse_core.stock.scenario import Scenario

LONGEST_PLAN = SEARCH_YEARS[-1]
_SPR_KINDS = (CONSTANT_SPR.name, FORTY_TEN.name)
_SPR_DIGITS = 4
_SPR_TOLERANCE = 4e-4


class Outlook(Record):
    """What one strategy leads to. Series are by year, from `first_year`.

    `chance` is that of being rebuilt, and `t_target` the year in which it reaches 50%. `catch`
    and `depletion` are medians.
    `first_catch` is the median in `first_catch_year`, the first that the strategy itself sets.
    `spr` and its fishing mortality `f` (per year) are given where the strategy has one; for the
    40-10 rule they are those of the ABC, before any cut. `chance_by_scenario` holds what `chance`
    pools, and `doubts` are those about the runs.
    """

    procedure: str
    spr: float | None
    f: float | None
    first_year: int
    chance: tuple[float, ...]
    catch: tuple[float, ...]
    depletion: tuple[float, ...]
    first_catch_year: int
    first_catch: float
    t_target: float | None
    chance_by_scenario: dict[str, tuple[float, ...]]
    notes: tuple[Note, ...] = ()
    doubts: tuple[Note, ...] = ()

    @property
    def years(self) -> range:
        """The calendar years of its series."""
        return range(self.first_year, self.first_year + len(self.chance))

    def probability(self, by: int) -> float:
        """The probability of being rebuilt by a calendar year, over all scenarios."""
        check_range("by", by, self.years[0], self.years[-1], "year")
        return self.chance[by - self.first_year]

    def worst(self, by: int) -> tuple[str, float]:
        """The scenario that is least likely to rebuild by a year, and its probability."""
        probabilities = {n: own[by - self.first_year] for n, own in self.chance_by_scenario.items()}
        return min(probabilities.items(), key=lambda item: item[1])

    def spelt_out(self, by: int) -> list[Note]:
        """All that a command or a script must be told."""
        scenario, worst = self.worst(by)
        what = f"{self.procedure}: the chance of rebuilding by {by}"
        pooling = pooling_note(what, self.probability(by), worst, scenario)
        doubts = spelt_out([(self.procedure, note) for note in self.doubts], scenario)
        return [*self.notes, *pooling, *doubts]


@dataclass(frozen=True)
class Rebuilding:
    """The questions of a rebuilding analysis, on the stock's own terms or on others.

    `agreed` are catches that are already set for the first projection years. Scenarios count
    equally, unless each has one of the `weights`.
    """

    stock: Stock
    scenarios: tuple[Scenario, ...]
    simulate: Simulate
    terms: RebuildingTerms
    agreed: tuple[float, ...] = ()
    weights: tuple[float, ...] = EQUALLY

    @property
    def first_year(self) -> int:
        """The calendar year of the first projected catch."""
        return self.stock.last_year + 1

    def clock(self) -> Clock:
        """Tmin, mean generation time and Tmax under these terms."""
        return rebuilding_clock(self.stock, self.scenarios, self.simulate, self.terms, self.weights)

    def check_year(self, by: int) -> None:
        """Raise `InputError` unless a calendar year is within reach of a plan."""
        check_range("by", by, self.first_year, self.stock.last_year + LONGEST_PLAN, "year")

    def outlooks(self, procedures: Sequence[str], through: int) -> list[Outlook]:
        """Any procedures, each after the agreed catches, at least as far as a year."""
        return self._outlooks(procedures, through)

    def _outlooks(self, procedures: Sequence[str], through: int) -> list[Outlook]:
        self.check_year(through)
        through = max(through, self.first_year + len(self.agreed))
        runs = self.simulate([self._trial(text, through) for text in procedures])
        return [self._outlook(text, run) for text, run in zip(procedures, runs, strict=True)]

    def until_rebuilt(self, procedure: str, through: int) -> Outlook:
        """An outlook that goes on beyond `through` if that is needed to find Ttarget."""
        self.check_year(through)
        for years in sorted({self.stock.management.horizon, LONGEST_PLAN // 2}):
            (outlook,) = self._outlooks([procedure], max(through, self.stock.last_year + years))
            if outlook.t_target is not None or through >= self.stock.last_year + LONGEST_PLAN // 2:
                break
        return outlook

    def solve(self, by: int, probability: float) -> float | None:
        """The lowest SPR, which fishes hardest, that rebuilds by a year with a probability.

        None means that any SPR does. A goal that no SPR can meet is an `InputError`.
        """
        self.check_year(by)
        PROBABILITY.parse(probability)
        margins: dict[float, float] = {}
        probabilities: dict[float, float] = {}

        def margin_at(spr: float) -> float:
            if (spr := round(spr, _SPR_DIGITS)) not in margins:
                (run,) = self.simulate([self._trial(spr_strategy(spr), by)])
                margins[spr] = margin(run, self.terms, by, probability, self.weights)
                probabilities[spr] = recovery_probability(run, self.terms, self.weights)[-1]
            return margins[spr]

        low, high = SPR.bounds
        if margin_at(self.terms.limit_spr) < 0:
            low = self.terms.limit_spr
            if margin_at(high) < 0:
                raise InputError(
                    "Even with no fishing, the chance of rebuilding by {by} is {chance}%. "
                    "Choose a later year, or a lower probability.",
                    by=by,
                    chance=Amount(f"{100 * probabilities[high]:.3g}"),
                )
        elif margin_at(low) < 0:
            high = self.terms.limit_spr
        else:
            return None
        brentq(margin_at, low, high, xtol=_SPR_TOLERANCE)
        return min(spr for spr, found in margins.items() if found >= 0)

    def plan(self, by: int, probability: float) -> Outlook:
        """The outlook at the solved SPR. A goal that limits nothing gets the ABC rule."""
        spr = self.solve(by, probability)
        outlook = self.until_rebuilt(spr_strategy(spr or self.terms.limit_spr), by)
        if spr is not None:
            return outlook
        template = N_(
            "This goal is met however hard the stock is fished, so it sets no limit. These are "
            "the results at the highest acceptable catch (ABC)."
        )
        return outlook.replace(notes=[*outlook.notes, warning(template)])

    def _trial(self, text: str, last_year: int) -> Trial:
        return Trial(self.stock, self.scenarios, self._in_full(text), last_year)

    def _in_full(self, text: str) -> str:
        """The procedure as it is run: after the agreed catches."""
        kind, given = split_settings(text)
        # These strategies are defined by their rate, so the stock's usual limits do not apply.
        usual = [p for p in LIMITS if p.name in RELEASED_LIMITS]
        unlimited = {p.name: p.default for p in usual if kind in _SPR_KINDS}
        procedure = make_procedure(self.stock, kind, {**unlimited, **given})
        if not self.agreed:
            return str(procedure)
        values = procedure.values
        later = values.get("agreed") or ()
        if "agreed" not in values:
            # A fixed catch has no such setting, but is the last of a series of catches.
            levers = {lever.name: values[lever.name] for lever in procedure.kind.levers}
            procedure = make_procedure(self.stock, "catch-series", levers)
            later = (values.get("catch", 0),)
        return str(procedure.replace(agreed=(*self.agreed, *later)))

    def _outlook(self, text: str, run: Run) -> Outlook:
        procedure = parse_procedure(self.stock, text)
        spr = procedure.values["spr"] if procedure.kind.name in _SPR_KINDS else None
        rebuilt = recovery_probability(run, self.terms, self.weights)
        median = joined_quantiles(run.catch, self.weights, [0.5])[0].tolist()
        own, notes = run.split(len(self.scenarios)), []
        if spr is not None and spr < self.terms.limit_spr:
            template = N_(
                "An SPR of {spr}% fishes harder than the highest acceptable catch (ABC), whose "
                "SPR is {limit}%."
            )
            notes.append(warning(template, spr=100 * spr, limit=100 * self.terms.limit_spr))
        if rebuilt[0] >= 0.5:
            template = N_("The stock is more likely than not to be at its target already.")
            notes.append(warning(template))
        return Outlook(
            procedure=text,
            spr=spr,
            f=None if spr is None else self._fishing_mortality(procedure),
            first_year=run.first_year,
            chance=rebuilt.tolist(),
            catch=median,
            depletion=joined_quantiles(run.depletion, self.weights, [0.5])[0].tolist(),
            first_catch_year=run.first_year + len(self.agreed),
            first_catch=median[len(self.agreed)],
            t_target=median_year(run.first_year, rebuilt),
            chance_by_scenario={
                scenario.name: tuple(recovery_probability(part, self.terms).tolist())
                for scenario, part in zip(self.scenarios, own, strict=True)
            },
            notes=tuple(notes),
            doubts=tuple(doubts_of(own)),
        )

    def _fishing_mortality(self, procedure: Procedure) -> float:
        """Each scenario's median over its draws, averaged over the scenarios."""
        rules, spr = regulations(self.stock, procedure.values), procedure.values["spr"]
        rates = [all_draws(self.stock, s).long_run(rules, spr)[0] for s in self.scenarios]
        return float(joined_mean(np.array([np.median(own) for own in rates]), self.weights))


def spr_strategy(spr: float) -> str:
    """The text of the procedure that fishes at a constant spawning potential ratio."""
    return f"{CONSTANT_SPR.name}:spr={spr}"


def usual_strategies(stock: Stock) -> dict[str, str]:
    """The yardsticks of Figures 5 and 6, as procedures by their labels."""
    found = {
        N_("No fishing"): "no-fishing",
        N_("40-10 rule"): FORTY_TEN.name,
        N_("ABC rule"): spr_strategy(stock.rebuilding.limit_spr),
    }
    if "catch-series.agreed" in stock.defaults:
        found[N_("Planned catches")] = "catch-series"
    return found
