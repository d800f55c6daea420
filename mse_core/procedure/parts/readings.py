"""What a rule reads: indices, the mean length of the catch, or an assessment's estimate.

Windows count values and not years, so a year without a survey is passed over. A reading is NaN
where there are too few values.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Literal

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.messages import N_, Amount, Nn_, Phrase, Worded, joined
from mse_core.names import slug
from mse_core.numerics.arrays import Array, ratio
from mse_core.parameter import Values
from mse_core.procedure.indicators import Informed
from mse_core.procedure.parts import setting
from mse_core.procedure.parts.setting import Scale, Setting, amount_of, value_of
from mse_core.stock.description import Stock
from mse_core.stock.lengths import length_terms

WEIGHT, REFERENCE = "weight_", "reference_"


def latest(series: Array, count: int) -> tuple[Array, Array]:
    """The last `count` values of a series [year, replicate], and their rows.

    Both are [value, replicate], oldest first. Values that are lacking are NaN.
    """
    if len(series) < count:
        series = np.concatenate([np.full((count - len(series), series.shape[1]), np.nan), series])
    first = np.flatnonzero(~np.isnan(series[:, 0]))[-count:]
    # Nearly always every replicate has its values in the same years.
    if len(first) == count and ((gaps := np.isnan(series[first[0] :])) == gaps[:, :1]).all():
        return series[first], first[:, np.newaxis]
    rows = np.argsort(~np.isnan(series), axis=0, kind="stable")[-count:]
    return np.take_along_axis(series, rows, axis=0), rows


def _total(rows: Array) -> Array:
    """In order, as `arrays.total` is, but quicker for so few rows."""
    whole: Array = reduce(np.add, rows)
    return whole


def recent_mean(series: Array, count: int) -> Array:
    """The mean of the last `count` values, by replicate."""
    return _total(latest(series, count)[0]) / count


def log_slope(series: Array, count: int) -> Array:
    """The least-squares slope of ln(value) on year, over the last `count` values."""
    values, rows = latest(series, count)
    years = rows - rows.sum(axis=0) / count
    slope: Array = _total(years * np.log(values)) / _total(years**2)
    return slope


@lru_cache(maxsize=32)
def index_words(names: Iterable[str]) -> dict[str, str]:
    """All of a stock's indices, by the word for each in the names of settings."""
    found: dict[str, str] = {}
    for name in names:
        word = slug(name, "index")
        while word in found:
            word += "_2"
        found[word] = name
    return found


def _survey(estimate: Estimate) -> Array:
    assert isinstance(estimate, Informed)
    return estimate.observations.indices[estimate.survey]


def _latest_words(count: int) -> Worded:
    text = Nn_(
        "the latest value of the survey", "the mean of the survey's latest {count} values", count
    )
    return Worded(text, count=count)


class Reading(ABC):
    """One number for each replicate, on a `scale`. `label` names it on a chart's axis."""

    @property
    @abstractmethod
    def label(self) -> str:
        """Empty if the indicator names it."""

    @property
    def scale(self) -> Scale:
        """What thresholds on it are measured in."""
        return setting.SHARE

    @abstractmethod
    def measure(self, values: Values, estimate: Estimate) -> Array:
        """By replicate."""

    @abstractmethod
    def words(self, values: Values, stock: Stock) -> Worded:
        """A noun phrase."""

    def needs(self, values: Values, stock: Stock) -> dict[str, int]:
        """How many values it reads of each index."""
        return {}


@dataclass(frozen=True)
class Status(Reading):
    """The indicator's own status. `phrase` may name `{first_year}` and `{window}`."""

    phrase: str
    on: Scale = setting.SHARE

    label = ""

    @property
    def scale(self) -> Scale:
        return self.on

    def measure(self, values: Values, estimate: Estimate) -> Array:
        return estimate.status

    def words(self, values: Values, stock: Stock) -> Worded:
        if (window := int(values.get("window", 0))) == 1:
            return Worded(N_("the last year's survey"))
        return Worded(self.phrase, first_year=stock.management.first_year, window=window)


@dataclass(frozen=True)
class IndexMean(Reading):
    """The survey's recent mean: in its own unit, or as a share of the value `over`."""

    window: Setting
    over: Setting = None
    over_label: str = N_("Survey, % of its reference level")

    @property
    def label(self) -> str:
        return self.over_label if self.over else N_("Survey average")

    @property
    def scale(self) -> Scale:
        return setting.SHARE if self.over else setting.INDEX

    def measure(self, values: Values, estimate: Estimate) -> Array:
        mean = recent_mean(_survey(estimate), int(value_of(self.window, values)))
        return mean / value_of(self.over, values) if self.over else mean

    def words(self, values: Values, stock: Stock) -> Worded:
        mean = _latest_words(int(value_of(self.window, values)))
        if not self.over:
            return mean
        level = amount_of(self.over, values, "survey")
        return Worded(N_("{reading}, as a share of {level}"), reading=mean, level=level)

    def needs(self, values: Values, stock: Stock) -> dict[str, int]:
        return {stock.management.survey: int(value_of(self.window, values))}


@dataclass(frozen=True)
class IndexRatio(Reading):
    """The mean of the survey's `recent` values over that of the `earlier` ones before them."""

    recent: Setting
    earlier: Setting

    label = N_("Recent surveys, % of the earlier ones")

    def _counts(self, values: Values) -> tuple[int, int]:
        return int(value_of(self.recent, values)), int(value_of(self.earlier, values))

    def measure(self, values: Values, estimate: Estimate) -> Array:
        recent, earlier = self._counts(values)
        both, _ = latest(_survey(estimate), recent + earlier)
        share: Array = (_total(both[earlier:]) / recent) / (_total(both[:earlier]) / earlier)
        return share

    def words(self, values: Values, stock: Stock) -> Worded:
        recent, earlier = self._counts(values)
        text = Nn_(
            "{reading}, as a share of the value before",
            "{reading}, as a share of the mean of the {count} before",
            earlier,
        )
        return Worded(text, reading=_latest_words(recent), count=earlier)

    def needs(self, values: Values, stock: Stock) -> dict[str, int]:
        return {stock.management.survey: sum(self._counts(values))}


@dataclass(frozen=True)
class IndexSlope(Reading):
    """The survey's `log_slope`, per year."""

    window: Setting

    label = N_("Trend of the survey, % a year")
    scale = setting.TREND

    def measure(self, values: Values, estimate: Estimate) -> Array:
        return log_slope(_survey(estimate), int(value_of(self.window, values)))

    def words(self, values: Values, stock: Stock) -> Worded:
        text = N_(
            "the yearly trend of the survey's latest {count} values (the slope of their logarithm)"
        )
        return Worded(text, count=int(value_of(self.window, values)))

    def needs(self, values: Values, stock: Stock) -> dict[str, int]:
        return {stock.management.survey: int(value_of(self.window, values))}


@dataclass(frozen=True)
class Blend(Reading):
    """A weighted mean over indices: of each one's `log_slope`, or its mean over its target.

    The parameters `weight_WORD` and `reference_WORD` belong to each index. A target is the share
    `target` of the reference.
    """

    of: Literal["level", "slope"]
    window: Setting
    target: Setting = 1

    @property
    def label(self) -> str:
        if self.of == "slope":
            return N_("Trend of the indices, % a year")
        return N_("Indices, % of their targets")

    @property
    def scale(self) -> Scale:
        return setting.TREND if self.of == "slope" else setting.SHARE

    def measure(self, values: Values, estimate: Estimate) -> Array:
        assert isinstance(estimate, Informed)
        indices, count = estimate.observations.indices, int(value_of(self.window, values))
        blend = np.zeros_like(estimate.status)
        for word, name, weight in _weights(values, indices):
            if self.of == "slope":
                blend += weight * log_slope(indices[name], count)
            else:
                blend += weight * recent_mean(indices[name], count) / self._target(values, word)
        return blend

    def _target(self, values: Values, word: str) -> float:
        return float(value_of(self.target, values) * values[REFERENCE + word])

    def words(self, values: Values, stock: Stock) -> Worded:
        each = (
            Worded(
                N_("{index} with a weight of {weight}")
                if self.of == "slope"
                else N_("{index} with a weight of {weight} and a target of {target}"),
                index=Phrase("{label}", label=stock.indices[name].label),
                weight=Amount(round(weight, 4), "%"),
                target=Amount(0 if self.of == "slope" else self._target(values, word)),
            )
            for word, name, weight in _weights(values, stock.indices)
        )
        text = (
            N_("the weighted yearly trend of each index's latest {count} values ({indices})")
            if self.of == "slope"
            else N_(
                "a weighted mean of the indices, each averaged over its latest {count} values and "
                "taken as a share of its target ({indices})"
            )
        )
        return Worded(text, count=int(value_of(self.window, values)), indices=joined(each))

    def needs(self, values: Values, stock: Stock) -> dict[str, int]:
        names = [name for _, name, _ in _weights(values, stock.indices)]
        return dict.fromkeys(names or [stock.management.survey], int(value_of(self.window, values)))


def _weights(values: Values, names: Iterable[str]) -> list[tuple[str, str, float]]:
    """The word, name and share of each index that has any weight."""
    words = index_words(tuple(names))
    weights = {word: weight for word in words if (weight := values.get(WEIGHT + word))}
    return [(word, words[word], w / sum(weights.values())) for word, w in weights.items()]


@dataclass(frozen=True)
class MeanLength(Reading):
    """The latest mean length of the catch above first capture, over a `target` in cm."""

    target: Setting

    label = N_("Mean length of the catch, % of its target")

    def measure(self, values: Values, estimate: Estimate) -> Array:
        assert isinstance(estimate, Informed)
        share: Array = recent_mean(estimate.observations.mean_length, 1)
        return share / float(value_of(self.target, values))

    def words(self, values: Values, stock: Stock) -> Worded:
        terms = length_terms(stock)
        assert terms
        return Worded(
            N_("the latest mean length of caught fish over {first}, as a share of {target}"),
            first=Amount(round(terms.first_capture, 2), "cm"),
            target=amount_of(self.target, values, "cm"),
        )


@dataclass(frozen=True)
class ProductionBiomass(Reading):
    """B / BMSY in the quota's year. A Schaefer model has BMSY at half of its first biomass, K."""

    label = N_("Estimated stock, % of BMSY")

    def measure(self, values: Values, estimate: Estimate) -> Array:
        assert estimate.track is not None
        return ratio(estimate.biomass, estimate.track[0] / 2)

    def words(self, values: Values, stock: Stock) -> Worded:
        return Worded(
            N_(
                "the stock as a share of the size that yields the most (BMSY), as a production "
                "model estimates both from the catches and the survey"
            )
        )


_BASES = {
    "": (N_("Estimated spawning stock"), N_("the assessed spawning stock")),
    "b0": (
        N_("Estimated stock, % of unfished"),
        N_("the assessed spawning stock as a share of its unfished size"),
    ),
    "bmsy": (
        N_("Estimated stock, % of BMSY"),
        N_("the assessed spawning stock as a share of the size that yields the most (BMSY)"),
    ),
    "spr": (
        N_("Estimated stock, % of its size at the SPR rate"),
        N_(
            "the assessed spawning stock as a share of its reference size, which is {spr} of what "
            "average recruitment would give with no fishing"
        ),
    ),
}


@dataclass(frozen=True)
class Spawners(Reading):
    """Spawning biomass at the start of the quota's year: as it is, or as a share of a basis.

    The basis "spr" is the parameter `spr` times the unfished biomass at mean recruitment.
    """

    basis: Literal["", "b0", "bmsy", "spr"] = ""

    @property
    def label(self) -> str:
        return _BASES[self.basis][0]

    @property
    def scale(self) -> Scale:
        return {"": setting.SPAWNING, "b0": setting.DEPLETION}.get(self.basis, setting.SHARE)

    def measure(self, values: Values, estimate: Estimate) -> Array:
        state = estimate.state
        assert state is not None
        match self.basis:
            case "b0":
                return ratio(state.spawning, state.b0)
            case "bmsy":
                return ratio(state.spawning, state.at_msy()[1])
            case "spr":
                return ratio(state.spawning, values["spr"] * state.b100())
        return state.spawning

    def words(self, values: Values, stock: Stock) -> Worded:
        return Worded(_BASES[self.basis][1], spr=Amount(values.get("spr", 0), "%"))
