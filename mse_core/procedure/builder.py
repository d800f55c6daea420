"""Rules built from three choices, named `READS+SHAPE+SETS`. The limits are the fourth."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from typing import Any

from mse_core.messages import N_, InputError, Phrase, Worded, check_name
from mse_core.numerics.rounding import significant
from mse_core.parameter import Parameter, Values
from mse_core.procedure import history, preset
from mse_core.procedure.indicators import (
    CATCH_AT_AGE,
    INDICES,
    INDICES_AND_LENGTHS,
    STATISTICAL_CATCH_AT_AGE,
    Indicator,
)
from mse_core.procedure.kind import Kind
from mse_core.procedure.names import PART_SEPARATOR
from mse_core.procedure.parts import setting
from mse_core.procedure.parts.design import Design, Term
from mse_core.procedure.parts.outputs import (
    Catch,
    Effort,
    FishingMortality,
    HarvestRate,
    LastQuota,
    Output,
    PerIndex,
)
from mse_core.procedure.parts.readings import (
    Blend,
    IndexMean,
    IndexRatio,
    IndexSlope,
    MeanLength,
    ProductionBiomass,
    Reading,
    Spawners,
    Status,
)
from mse_core.procedure.parts.setting import Scale
from mse_core.procedure.parts.shapes import Gain, Ramp, Shape, Steps
from mse_core.procedure.preset import ByIndex, Defaults, number
from mse_core.procedure.rules.harvest_rate import AGAINST_FIRST_YEAR
from mse_core.procedure.rules.yardsticks import EFFORT
from mse_core.stock.description import Stock


@dataclass(frozen=True)
class Readable:
    """A choice of what to read. `marks` are a low and a healthy status, where shapes start."""

    label: str
    indicator: Indicator
    reading: Reading
    marks: Callable[[Stock], tuple[float, float]]
    parameters: tuple[Parameter, ...] = ()
    defaults: dict[str, Any] = field(default_factory=dict)
    by_index: ByIndex | None = None
    knows_fmsy: bool = False


def _usual_index(stock: Stock) -> tuple[float, float]:
    mean = history.reference_index(stock, 10)
    return significant(0.4 * mean), significant(mean)


def _count(name: str, label: str, short: str, default: int) -> Parameter:
    return replace(preset.window(default), name=name, label=label, short=short)


def _assessed(label: str, reading: Spawners, marks: tuple[float, float]) -> Readable:
    defaults = {"assessment": preset.quickest_assessment}
    return Readable(
        label,
        STATISTICAL_CATCH_AT_AGE,
        reading,
        lambda _: marks,
        defaults=defaults,
        knows_fmsy=True,
    )


READINGS = {
    "mean": Readable(
        N_("Survey average"), INDICES, IndexMean("window"), _usual_index, (preset.window(3),)
    ),
    "ratio": Readable(
        N_("Recent surveys against earlier ones"),
        INDICES,
        IndexRatio("recent", "earlier"),
        lambda _: (0.5, 1),
        (
            _count("recent", N_("Recent survey values"), N_("recent values"), 2),
            _count("earlier", N_("Earlier survey values"), N_("earlier values"), 3),
        ),
    ),
    "slope": Readable(
        N_("Survey trend"),
        INDICES,
        IndexSlope("window"),
        lambda _: (-0.25, 0),
        (preset.window(5, 2),),
    ),
    "blend": Readable(
        N_("Several indices: their level"),
        INDICES,
        Blend("level", "window"),
        lambda _: (0.4, 1),
        (preset.window(3),),
        by_index=ByIndex(3),
    ),
    "blend-slope": Readable(
        N_("Several indices: their trend"),
        INDICES,
        Blend("slope", "window"),
        lambda _: (-0.25, 0),
        (preset.window(5, 2),),
        by_index=ByIndex(5, references=False),
    ),
    "length": Readable(
        N_("Mean length of the catch"),
        INDICES_AND_LENGTHS,
        MeanLength("target_length"),
        lambda _: (0.8, 1),
        (preset.TARGET_LENGTH,),
        {"target_length": history.target_length},
    ),
    "production": Readable(
        N_("Production model"),
        preset.PRODUCTION_MODEL,
        ProductionBiomass(),
        lambda _: (0.4, 0.8),
        defaults={"u_ref": preset.msy_rate},
        knows_fmsy=True,
    ),
    "catch-age": Readable(
        N_("Catch-age model"), CATCH_AT_AGE, Status(AGAINST_FIRST_YEAR), lambda _: (0.25, 1)
    ),
    "depletion": _assessed(N_("Assessment: against unfished"), Spawners("b0"), (0.1, 0.4)),
    "bmsy": _assessed(N_("Assessment: against BMSY"), Spawners("bmsy"), (0.4, 0.8)),
}
SHAPES = {"ramp": N_("Ramp"), "steps": N_("Steps"), "gain": N_("Gain")}
OUTPUTS = {
    "catch": N_("A catch"),
    "multiplier": N_("A multiple of the last quota"),
    "rate": N_("A harvest rate"),
    "f": N_("A fishing rate (F)"),
    "effort": N_("Fishing effort"),
}
CHOICES = ({name: one.label for name, one in READINGS.items()}, SHAPES, OUTPUTS)
NEEDS_FMSY = N_("A fishing rate (F) needs the production model or the full assessment.")

_FULL = N_("What the rule sets where its shape gives the whole amount. Higher fishes harder.")
_ON_STATUS = N_("On the scale of what the rule reads.")


@dataclass(frozen=True)
class _Piece:
    parameters: tuple[Parameter, ...]
    defaults: dict[str, Any] = field(default_factory=dict)


def parts_of(name: str) -> list[str]:
    """What it reads, its shape and what it sets."""
    return name.split(PART_SEPARATOR)


def _are_known(parts: list[str]) -> bool:
    return len(parts) == len(CHOICES) and all(p in c for p, c in zip(parts, CHOICES, strict=True))


def is_built(name: str) -> bool:
    """Whether it names three parts that go together."""
    parts = parts_of(name)
    return _are_known(parts) and (parts[2] != "f" or READINGS[parts[0]].knows_fmsy)


def check_built_name(name: str) -> None:
    """Say what is wrong with a name that was meant to be a built rule's."""
    if len(parts := parts_of(name)) == 1 or is_built(name):
        return
    if len(parts) != len(CHOICES):
        raise InputError("Write a built rule as READS+SHAPE+SETS, such as mean+ramp+catch.")
    for part, allowed in zip(parts, CHOICES, strict=True):
        check_name(Worded(N_("part of a rule")), part, allowed)
    raise InputError(NEEDS_FMSY)


@cache
def built_kind(name: str) -> Kind:
    """The kind of a name that `is_built`."""
    reads, shape_name, sets = parts_of(name)
    source = READINGS[reads]
    output, of_output = _output(sets, source)
    shape, of_shape = _shape(shape_name, source, of_output.parameters[0])
    pieces = [of_output, of_shape]
    if (shape_name, sets) == ("gain", "multiplier"):
        pieces.reverse()
    rule = Design(output, (Term(source.reading, shape),)).rule(
        *(parameter for piece in pieces for parameter in piece.parameters),
        *source.parameters,
        ordered=(("cutoff", "upper"),) * (shape_name == "ramp"),
    )
    labels = {"reads": source.label, "shape": SHAPES[shape_name], "sets": OUTPUTS[sets]}
    return Kind(
        name,
        Phrase(N_("{reads} / {shape} / {sets}"), **labels),
        N_("A rule built from parts: what it reads, its shape, what it sets, and its limits."),
        source.indicator,
        rule,
        Defaults(**source.defaults, **of_output.defaults, **of_shape.defaults),
        _check,
        short=N_("Built rule"),
        by_index=source.by_index,
    )


@cache
def simplest(reads: str) -> Kind:
    """A rule on that reading, under the reading's own label, for asking what data it needs."""
    kind = built_kind(PART_SEPARATOR.join((reads, "ramp", "catch")))
    return replace(kind, title=READINGS[reads].label)


def _output(name: str, source: Readable) -> tuple[Output, _Piece]:
    def level(name: str, label: str, on: Scale, usual: Callable[[Stock], float]) -> _Piece:
        return _Piece((number(name, label, N_("level"), _FULL, on=on),), {name: usual})

    def recent_catch(stock: Stock) -> float:
        return significant(history.reference_catch(stock, 3))

    def per_index(stock: Stock) -> float:
        return significant(history.reference_catch(stock, 3) / history.reference_index(stock, 3))

    if name == "catch":
        return Catch("catch"), level("catch", N_("Full quota"), setting.CATCH, recent_catch)
    if name == "multiplier":
        label = N_("Full quota, against the last")
        return LastQuota("multiplier"), level("multiplier", label, setting.SHARE, lambda _: 1)
    if name == "effort":
        return Effort("effort"), _Piece((EFFORT,))
    if name == "f":
        piece = level("f_target", N_("Full fishing rate, against FMSY"), setting.SHARE, lambda _: 1)
        if source.indicator is STATISTICAL_CATCH_AT_AGE:
            return FishingMortality("f_target", "fmsy"), piece
        return HarvestRate("f_target", of_msy=True), piece
    if source.indicator.fits_model:
        piece = level(
            "harvest_rate", N_("Full harvest rate"), setting.HARVEST_RATE, preset.msy_rate
        )
        return HarvestRate("harvest_rate"), piece
    index = source.reading if isinstance(source.reading, IndexMean) else IndexMean(1)
    piece = level("harvest_rate", N_("Quota per unit of survey"), setting.PER_INDEX, per_index)
    return PerIndex("harvest_rate", index=index), piece


def _shape(name: str, source: Readable, level: Parameter) -> tuple[Shape, _Piece]:
    scale, marks = source.reading.scale, source.marks
    if name == "ramp":
        lowest = replace(
            level,
            name="lowest",
            label=N_("Least that the ramp falls to"),
            explanation=N_("At 0 the fishery closes. Above 0, some fishing always goes on."),
            default=0,
            short=N_("falls to"),
        )
        parameters = (*preset.thresholds(_ON_STATUS, scale, None, None), lowest)
        usual = {"cutoff": lambda stock: marks(stock)[0], "upper": lambda stock: marks(stock)[1]}
        return Ramp("cutoff", "upper", "lowest"), _Piece(parameters, usual)
    if name == "steps":
        explanation = N_("Rising, with slashes. Write 40% as 0.4.")
        edges = number("edges", N_("Where the steps are"), N_("steps at"), explanation, on=scale)
        explanation = N_("One more than the steps. Write 50% as 0.5.")
        label = N_("Share of the full amount on each step")
        shares = number("shares", label, N_("shares"), explanation, (0.5, 0.75, 1))
        series = tuple(replace(parameter, form="series") for parameter in (edges, shares))
        return Steps("edges", "shares"), _Piece(series, {"edges": marks})
    relative = scale is not setting.TREND
    target = number("target", N_("No change at"), N_("target"), _ON_STATUS, on=scale)
    target = preset.divisor(target) if relative else target
    piece = _Piece((preset.gain(1), target), {"target": lambda stock: marks(stock)[1]})
    return Gain("gain", "target", relative), piece


def _check(stock: Stock, values: Values) -> None:
    preset.check_weights(stock, values)
    if "edges" not in values:
        return
    edges, shares = values["edges"], values["shares"]
    if any(low >= high for low, high in pairwise(edges)):
        raise InputError("The steps must be in rising order.")
    if len(shares) != len(edges) + 1:
        raise InputError(
            "These steps need {needed} shares, and have {found}: one for below the first step, "
            "and one from each.",
            needed=len(edges) + 1,
            found=len(shares),
        )
