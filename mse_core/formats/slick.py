"""The layout of a file for Slick 1.0.3, the viewer of MSE results by Blue Matter Science."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mse_core.formats.r.file import MAX_UNPACKED_BYTES, is_r_file, read_objects
from mse_core.formats.r.writer import Tagged, Writable, data_frame, rds_bytes, s4
from mse_core.formats.text.decoding import read_bytes
from mse_core.messages import InputError
from mse_core.numerics.arrays import Array


class Named(NamedTuple):
    """A procedure, a scenario or an indicator. Charts show the code, or the label."""

    code: str
    label: str
    description: str


class Indicator(NamedTuple):
    """`values` run by [replicate, scenario, procedure, year], as far as its chart has these."""

    name: Named
    values: Array
    target: float = np.nan
    limit: float = np.nan
    is_share: bool = False


@dataclass(frozen=True)
class Chart:
    """`presets` name sets of the indicators, by their places from 0."""

    indicators: Sequence[Indicator]
    presets: Mapping[str, Sequence[int]] = field(default_factory=dict)

    def each(self, name: str) -> Array:
        """A field of the indicators."""
        return np.array([getattr(one, name) for one in self.indicators], float)


@dataclass(frozen=True)
class Slick:
    """`kobe` runs by the years after `last_past_year`, and `timeseries` by all the `years`."""

    title: str
    subtitle: str
    paragraphs: Sequence[str]
    procedures: Sequence[Named]
    colours: Sequence[str]
    scenario_heading: str
    scenarios: Sequence[Named]
    year_heading: str
    years: range
    last_past_year: int
    boxplot: Chart
    kobe: Chart
    quilt: Chart
    spider: Chart
    timeseries: Chart
    tradeoff: Chart


def slick_bytes(slick: Slick) -> bytes:
    """The file, with every slot of every class."""
    years = np.array(slick.years, float)
    shares = slick.quilt.each("is_share") > 0
    whole = _part(
        "Slick",
        Title=_as_markdown(slick.title),
        Subtitle=_as_markdown(slick.subtitle),
        Date=Tagged(float((date.today() - date(1970, 1, 1)).days), {"class": "Date"}),
        Author="",
        Email="",
        Institution="",
        Introduction="\n\n".join(map(_as_markdown, slick.paragraphs)),
        MPs=_part("MPs", **_names(slick.procedures), Color=tuple(slick.colours), Preset=[]),
        OMs=_scenarios(slick.scenario_heading, slick.scenarios),
        Boxplot=_chart("Boxplot", slick.boxplot, 3, Defaults=["overall", "boxplot"]),
        Kobe=_chart(
            "Kobe",
            slick.kobe,
            3,
            Time=years[years > slick.last_past_year],
            TimeLab=slick.year_heading,
            Target=slick.kobe.each("target"),
            Limit=slick.kobe.each("limit"),
            Defaults=["overall"],
            TimeTerminal=years[-1:],
        ),
        Quilt=_chart(
            "Quilt",
            slick.quilt,
            2,
            Color=("darkblue", "lightblue"),
            MinValue=np.where(shares, 0.0, np.nan),
            MaxValue=np.where(shares, 1.0, np.nan),
        ),
        Spider=_chart("Spider", slick.spider, 2),
        Timeseries=_chart(
            "Timeseries",
            slick.timeseries,
            3,
            Time=years,
            TimeNow=float(slick.last_past_year),
            TimeLab=slick.year_heading,
            Target=slick.timeseries.each("target"),
            Limit=slick.timeseries.each("limit"),
            RefPoints=[],
        ),
        Tradeoff=_chart("Tradeoff", slick.tradeoff, 2),
    )
    return rds_bytes(whole)


def check_slick_destination(path: Path) -> None:
    """A Slick file may be written over, and nothing else."""
    raw = read_bytes(path, MAX_UNPACKED_BYTES) if path.exists() else b""
    objects = read_objects(path.name, raw) if is_r_file(raw) else {}
    if raw and not ("" in objects and "Slick" in objects[""].classes):
        raise InputError("{file} already exists. Name another file.", file=path)


def _part(name: str, /, **slots: Writable) -> Tagged:
    return s4(name, "Slick", **slots)


def _chart(name: str, chart: Chart, axis: int, /, **slots: Writable) -> Tagged:
    """`axis` is the place of the indicators among the dimensions."""
    presets: dict[str, Writable] = {n: np.array(p) + 1 for n, p in chart.presets.items()}
    return _part(
        name,
        **_names([one.name for one in chart.indicators]),
        Value=np.stack([one.values for one in chart.indicators], axis, dtype=float),
        Preset=presets or [],
        Misc=[],
        **slots,
    )


def _scenarios(heading: str, scenarios: Sequence[Named]) -> Tagged:
    levels = _distinct([one.code for one in scenarios])
    factors = {
        "Factor": [heading] * len(levels),
        "Level": levels,
        "Description": [_without_tags(one.description) for one in scenarios],
    }
    design = data_frame({heading: levels}, rows=levels)
    return _part("OMs", Factors=data_frame(factors), Design=design, Preset=[])


def _names(named: Sequence[Named]) -> dict[str, Writable]:
    codes, labels, descriptions = zip(*named, strict=True)
    return {
        "Code": _distinct(codes),
        "Label": _distinct(labels),
        "Description": tuple(map(_without_tags, descriptions)),
    }


def _distinct(names: Sequence[str]) -> tuple[str, ...]:
    """Slick makes factors of them, whose levels may not repeat."""
    taken: list[str] = []
    for name in map(_without_tags, names):
        numbered = (f"{name} ({count})" for count in range(2, len(names) + 2))
        taken.append(next(n for n in (name, *numbered) if n not in taken))
    return tuple(taken)


def _without_tags(text: str) -> str:
    """Slick puts names into web pages and into charts, so neither may find markup in them."""
    return re.sub(r"<(?=[A-Za-z/!?])", "‹", text)


def _as_markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>#&~|])", r"\\\1", " ".join(text.split()))
