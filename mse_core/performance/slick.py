"""Fills the six charts of a Slick file from the runs of some procedures."""

import colorsys
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mse_core.formats.slick import Chart, Indicator, Named, Slick, slick_bytes
from mse_core.messages import N_, InputError
from mse_core.numerics.arrays import Array, Mask, ratio
from mse_core.operating.model import model_of_replicates
from mse_core.performance.doubts import PEAK_BIAS, PEAK_FUTURES, doubts_by_procedure
from mse_core.performance.period import Period
from mse_core.performance.score import SHARE
from mse_core.performance.statistic import Statistic
from mse_core.performance.statistics import statistics_of
from mse_core.performance.statistics.agencies import P_GREEN, share_of_years
from mse_core.procedure.procedure import parse_procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.doubts import stock_doubts
from mse_core.stock.scenario import Scenario

# Procedures x scenarios x replicates x years, past ones included, at 40 to 56 bytes each
MAX_SLICK_YEARS = 6_000_000

_MAIN = ("PGK", "PLIM", "avg_catch", "aav_pct", "avg_depletion", "final_b_bmsy")
_INTRODUCTION = N_(
    "Results from MSE Workshop, with {count} futures in each scenario. Every procedure meets the "
    "same futures. Tables hold means over the futures, and Slick counts the scenarios equally. "
    "F and FMSY are those of the most heavily fished age."
)
_ERRORS = N_(
    "The Monte Carlo error of a chance in one scenario is up to {error} points (95%). Where Slick "
    "averages risk 3 over scenarios, each has its own worst year, which overstates the risk."
)


def _share_of_years(name: str, label: str, holds: Callable[[Run], Mask]) -> Statistic:
    return replace(P_GREEN, name=name, label=label, explanation="", compute=share_of_years(holds))


# Under the codes that Slick's users know. More is better in each.
_KOBE_SHARES = (
    replace(P_GREEN, name="PGK"),
    _share_of_years("P100", N_("Years above BMSY"), lambda run: run.spawning_biomass > run.bmsy),
    _share_of_years("PNOF", N_("Years without overfishing"), lambda run: run.f_fmsy <= 1),
    _share_of_years("PLIM", N_("Years out of the Critical zone"), lambda run: ~run.under_limit),
)


def check_slick_size(stock: Stock, runs: int, replicates: int, years: int) -> None:
    """Refuse a file that is too large to open. `runs` is procedures times scenarios."""
    if replicates > (most := MAX_SLICK_YEARS // (runs * (len(stock.years) + years))):
        raise InputError(
            "The Slick file would be too large. Use at most {most} futures, or fewer procedures "
            "or scenarios.",
            most=most,
        )


def slick_of_runs(
    stock: Stock,
    scenarios: Sequence[Scenario],
    runs: dict[tuple[str, str], Run],
    periods: Sequence[Period],
) -> bytes:
    """The file in English, for runs by scenario and by procedure as it was typed."""
    texts = list(dict.fromkeys(text for _, text in runs))
    kinds = [parse_procedure(stock, text).kind for text in texts]
    return SlickResults(
        stock,
        scenarios,
        [Named(t, t, f"{k.title}. {k.explanation}") for t, k in zip(texts, kinds, strict=True)],
        [{s.name: runs[s.name, text] for s in scenarios} for text in texts],
        periods,
        [note.text() for note in (*stock_doubts(stock), *doubts_by_procedure(runs))],
    ).as_bytes()


@dataclass(frozen=True)
class SlickResults:
    """Each of the `procedures` has its `runs` by scenario. The spider shows the last period."""

    stock: Stock
    scenarios: Sequence[Scenario]
    procedures: Sequence[Named]
    runs: Sequence[Mapping[str, Run]]
    periods: Sequence[Period]
    warnings: Sequence[str]
    colours: Sequence[str] = ()
    translate: Callable[[str], str] = str

    def as_bytes(self) -> bytes:
        """The Slick file."""
        stock, _, run = self.stock, self.translate, self._first
        count = len(self.procedures)
        check_slick_size(stock, count * len(self.scenarios), run.replicates, len(run.years))
        series, means = self._series(), self._statistics(mean=True)
        future = [one._replace(values=one.values[..., len(stock.years) :]) for one in series[:2]]
        slick = Slick(
            title=_(stock.title),
            subtitle=_(N_("Management strategy evaluation")),
            paragraphs=[*self._introduction(), *self.warnings],
            procedures=self.procedures,
            colours=self.colours or [_hue(place / count) for place in range(count)],
            scenario_heading=_(N_("Scenario")),
            scenarios=[Named(s.name, s.name, self._about(s)) for s in self.scenarios],
            year_heading=_(N_("Year")),
            years=range(stock.first_year, run.years.stop),
            last_past_year=stock.last_year,
            boxplot=self._statistics(mean=False),
            kobe=Chart(future),
            quilt=means,
            spider=self._spider(),
            timeseries=Chart(series),
            tradeoff=means,
        )
        return slick_bytes(slick)

    def _introduction(self) -> list[str]:
        count = self._first.replicates
        texts = [_INTRODUCTION, _ERRORS, *[PEAK_BIAS] * (count < PEAK_FUTURES)]
        figures = {"count": count, "enough": PEAK_FUTURES, "error": math.ceil(98 / count**0.5)}
        return [" ".join(self.translate(text).format(**figures) for text in texts)]

    @cached_property
    def _first(self) -> Run:
        return self.runs[0][self.scenarios[0].name]

    def _gathered(self, quantity: Callable[[Run], Array]) -> Array:
        """From [..., replicate] to [replicate, scenario, procedure, ...]."""
        found = [[quantity(runs[s.name]) for runs in self.runs] for s in self.scenarios]
        return np.moveaxis(np.array(found), -1, 0)

    def _about(self, scenario: Scenario) -> str:
        texts = map(self.translate, filter(None, (scenario.label, scenario.description)))
        return ". ".join(texts) or scenario.name

    def _span(self, period: Period) -> str:
        return "-".join(map(str, dict.fromkeys(period.calendar(self.stock))))

    def _indicator(self, statistic: Statistic, period: Period, *, mean: bool) -> Indicator:
        values, span = self._gathered(lambda run: statistic(run, period)), self._span(period)
        units = {"stock": f" ({self.translate(self.stock.unit)})", "points": " (%)"}
        if currency := self.stock.economics.currency:
            units["money"] = f" ({currency})"
        label = f"{self.translate(statistic.label)}{units.get(statistic.unit, '')}, {span}"
        if statistic.name.startswith("net_present_value"):
            label += f", r = {100 * self.stock.economics.discount_rate:g}%"
        about = self.translate(statistic.explanation) if statistic.explanation else label
        return Indicator(
            Named(f"{statistic.name} {span}", label, about),
            values.mean(axis=0) if mean else values,
            is_share=statistic.limits == SHARE,
        )

    def _statistics(self, *, mean: bool) -> Chart:
        """Every statistic in every period. An event that comes or does not has no box to draw."""
        statistics = (*_KOBE_SHARES, *statistics_of(self.stock).values())
        pairs = [(s, p) for p in self.periods[::-1] for s in statistics if mean or not s.by_mean]
        presets: dict[str, list[int]] = {}
        for place, (statistic, period) in enumerate(pairs):
            if statistic.name in _MAIN:
                presets.setdefault(self._span(period), []).append(place)
        return Chart([self._indicator(*pair, mean=mean) for pair in pairs], presets)

    def _spider(self) -> Chart:
        """Each spoke runs from 0 to 1, and further out is better."""
        period = self.periods[-1]
        spokes = [self._indicator(share, period, mean=True) for share in _KOBE_SHARES]
        catch = self._gathered(lambda run: run.catch[period.rows].mean(axis=0)).mean(axis=0)
        span = self._span(period)
        label = self.translate(N_("Average catch, as a share of the largest")) + f", {span}"
        relative = ratio(catch, catch.max(axis=1, keepdims=True))
        return Chart([*spokes, Indicator(Named(f"relative_catch {span}", label, label), relative)])

    def _series(self) -> list[Indicator]:
        """The two of a Kobe plot come first."""
        stock, _, replicates = self.stock, self.translate, range(self._first.replicates)
        models = [model_of_replicates(stock, s, replicates) for s in self.scenarios]

        def whole(past: Sequence[Array], quantity: Callable[[Run], Array]) -> Array:
            future, before = self._gathered(quantity), np.array(np.broadcast_arrays(*past))
            shape = (*future.shape[:3], len(stock.years))
            shared = np.moveaxis(before, -1, 0)[:, :, np.newaxis]
            return np.concatenate([np.broadcast_to(shared, shape), future], axis=-1)

        def named(code: str, label: str, unit: str = "") -> Named:
            return Named(code, f"{label} ({_(unit)})" if unit else code, label)

        spawning = whole([m.spawning_by_draw for m in models], lambda run: run.spawning_biomass)
        past_rates = [ratio(m.fishing_by_draw, m.msy.fishing_mortality) for m in models]
        b0 = self._gathered(lambda run: run.b0[np.newaxis])
        bmsy = self._gathered(lambda run: run.bmsy[np.newaxis])
        return [
            Indicator(
                named("SB/SBMSY", _(N_("Spawning biomass, against that at MSY"))),
                ratio(spawning, bmsy),
                target=1,
                limit=float(np.median(ratio(stock.zones.limit_biomass(b0, bmsy), bmsy))),
            ),
            Indicator(
                named("F/FMSY", _(N_("Fishing mortality, against that at MSY"))),
                whole(past_rates, lambda run: run.f_fmsy),
                target=1,
            ),
            Indicator(
                named(
                    "Catch",
                    _(N_("Dead catch") if stock.counts_discards else N_("Catch")),
                    stock.unit,
                ),
                whole([m.past().catch for m in models], lambda run: run.catch),
            ),
            Indicator(named("SB", _(N_("Spawning biomass")), stock.spawning_label), spawning),
            Indicator(
                named("SB/SB0", _(N_("Spawning biomass, as a share of unfished"))), spawning / b0
            ),
        ]


def _hue(turn: float) -> str:
    return "#" + bytes(round(255 * part) for part in colorsys.hls_to_rgb(turn, 0.4, 0.65)).hex()
