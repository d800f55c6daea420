"""What any imported stock takes once it is built: zones, prices, lengths, and indices that go on.

No fit depends on these.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from mse_core.fitting.diagnostics import SeriesFit
from mse_core.formats.form import FIRST_CAPTURE, IMPORT_FORM
from mse_core.formats.reading import Column, Reading
from mse_core.formats.text.decoding import as_error
from mse_core.importing.future_sampling import with_more_indices
from mse_core.importing.series import MISSING_CODES, OUTSIDE_HISTORY
from mse_core.importing.settings import parse_form
from mse_core.messages import N_
from mse_core.names import listed, year_spans
from mse_core.operating.lengths import past_mean_length
from mse_core.operating.model import operating_model
from mse_core.stock.description import Stock
from mse_core.stock.economics import ECONOMIC_SETTINGS, NO_ECONOMICS
from mse_core.stock.history import Lengths
from mse_core.stock.note import Note, remark, warning
from mse_core.stock.zones import CROSSED, Zones

ZONE_SETTINGS = tuple(Zones.model_fields)
_CURVE = ("asymptotic_length", "growth_rate", "age_at_zero_length")
_FOR_RULES = N_("Only rules that read the mean length of the catch need it.")
# What a stock that has only weights at age may be told of lengths. It has no defaults for them.
LENGTH_FORM = (
    *(replace(p, explanation=_FOR_RULES) for p in IMPORT_FORM if p.name in _CURVE),
    FIRST_CAPTURE,
)
# Log-scale. A sample of a hundred fish gives about this much error.
_LEAST_LENGTH_SD = 0.02
# A length rule's advice is out by the same share at every decision.
_WORST_OFFSET = 0.05


@dataclass(frozen=True)
class Additions:
    """`lengths` holds settings, and `columns` the mean lengths that were read."""

    zones: dict[str, Any]
    economics: dict[str, Any]
    lengths: dict[str, Any]
    columns: list[Column]
    reading: Reading
    has_curve: bool

    @classmethod
    def taken_from(
        cls, reading: Reading | None, values: Mapping[str, Any], *, like: bool
    ) -> tuple[Self, Reading | None, dict[str, Any]]:
        """Those that a request asks for, and then the rest of its reading and its values."""
        read = reading or Reading()
        given = {name: value for name, value in values.items() if value not in (None, "")}
        # Such a stock has only weights at age, so a growth curve is an addition too.
        weighed = bool(read.assessments or read.stock)
        names = {FIRST_CAPTURE.name, *_CURVE * weighed}
        known = read.found | given
        zones = {name: given[name] for name in ZONE_SETTINGS if name in given}
        Zones.parse(zones)
        economics = {name: given[name] for name in ECONOMIC_SETTINGS if name in given}
        NO_ECONOMICS.for_all(["any"], economics)
        lengths = parse_form(IMPORT_FORM, {name: known[name] for name in names & known.keys()})
        has_curve = like or (
            "asymptotic_length" in known and (not weighed or "growth_rate" in known)
        )
        rest = reading and read.replace(
            columns=[column for column in read.columns if column.role != "length"],
            found={name: value for name, value in read.found.items() if name not in names},
        )
        taken = {*names, *ZONE_SETTINGS, *ECONOMIC_SETTINGS}
        others = {name: v for name, v in values.items() if name not in taken}
        return cls(zones, economics, lengths, read.having("length"), read, has_curve), rest, others

    def added_to(self, stock: Stock, fits: Sequence[SeriesFit]) -> tuple[Stock, list[Note]]:
        """The stock with them, and what the person should know."""
        notes: list[Note] = []
        stock = with_more_indices(stock, fits, self.reading, notes)
        if self.zones:
            stock = stock.with_parts(zones=Zones.parse(self.zones))
            notes += _doubts_about_zones(stock)
        if self.economics:
            economics = stock.economics.for_all(stock.active_fleets.values(), self.economics)
            stock = stock.with_parts(economics=economics)
        if self.lengths or self.columns:
            stock = self._with_lengths(stock, notes)
        if stock.replays:
            stock = stock.replace(notes=[*stock.notes, *(note for note in notes if note.is_plain)])
        return stock, notes

    def _with_lengths(self, stock: Stock, notes: list[Note]) -> Stock:
        settings = dict(self.lengths)
        first = settings.pop(FIRST_CAPTURE.name, stock.lengths.first_capture)
        if not self.has_curve or (self.columns and first is None):
            template = N_(
                "Lengths are left out. They need the greatest average length (asymptotic_length), "
                "the growth rate (growth_rate) and, for a column of means, the length at first "
                "capture (first_capture_length), with all lengths in one unit."
            )
            notes.append(warning(template))
            return stock
        lengths = stock.lengths.replace(first_capture=first, **settings)
        if len(self.columns) > 1:
            template = N_(
                "{columns} are all mean lengths, so all are left out. Say which is that of the "
                "whole catch (--length-column)."
            )
            notes.append(warning(template, columns=listed([c.name for c in self.columns])))
        elif self.columns and any(values := _by_year(self.columns[0], stock.years, notes)):
            lengths = _with_error(stock, lengths.replace(values=values), notes)
        return stock.with_parts(lengths=lengths)


def _by_year(column: Column, years: range, notes: list[Note]) -> tuple[float | None, ...]:
    if column.fault:
        raise as_error(column.fault)
    values = {year: v for year, v in column.values.items() if v not in MISSING_CODES}
    for year in (year for year, value in values.items() if value <= 0):
        template = N_(
            "{file}, line {line}, {column}: the mean length in {year} is {value}, but must be "
            "above 0. Leave the cell empty for a year without a value."
        )
        raise column.error(template, year)
    if outside := values.keys() - set(years):
        notes.append(warning(OUTSIDE_HISTORY, column=column.name, years=year_spans(outside)))
    return tuple(map(values.get, years))


def _with_error(stock: Stock, lengths: Lengths, notes: list[Note]) -> Lengths:
    """Future samples are as noisy as the real ones are around the first scenario's history."""
    measured = stock.with_parts(lengths=lengths)
    expected = past_mean_length(operating_model(measured, measured.scenarios[0]))[:, 0]
    residuals = np.log(np.array(lengths.values, dtype=float) / expected)
    residuals = residuals[np.isfinite(residuals)]
    if len(residuals) > 2:
        sd = float(np.clip(residuals.std(ddof=1), _LEAST_LENGTH_SD, 1))
        lengths = lengths.replace(sd=round(sd, 3))
    template = N_("Mean lengths are not fitted. Future ones have a log-scale SD of {sd}.")
    notes.append(remark(template, sd=lengths.sd))
    if len(residuals) and abs(offset := float(np.expm1(residuals.mean()))) > _WORST_OFFSET:
        template = N_(
            "The real mean lengths differ from the model's by {percent}% on average, so simulated "
            "ones will jump. Check growth and selectivity before testing a rule that reads them."
        )
        notes.append(warning(template, percent=round(100 * offset)))
    return lengths


def _doubts_about_zones(stock: Stock) -> list[Note]:
    models = [operating_model(stock, scenario) for scenario in stock.scenarios]
    crossed = [model.scenario.name for model in models if model.zones_cross]
    return [warning(CROSSED, names=listed(crossed))] if crossed else []
