"""Joins parts into a rule: advice = adjustments(output(level, scaled by each term))."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.messages import N_, InputError, Phrase, Worded
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.procedure.parts.adjustments import Adjustment, Buffer
from mse_core.procedure.parts.outputs import Effort, LastQuota, Output, PerIndex
from mse_core.procedure.parts.readings import Reading, Status
from mse_core.procedure.parts.setting import Setting, value_of
from mse_core.procedure.parts.shapes import Shape
from mse_core.procedure.rules.rule import Rule, RuleShape
from mse_core.stock.description import Stock

STARTS_FROM = N_("The rule starts from {amount}.")
READS = N_("It reads {reading}.")
_ALSO_READS = N_("It also reads {reading}.")


class Term(NamedTuple):
    """One thing that a rule reads, and how it responds to it."""

    reading: Reading
    shape: Shape


@dataclass(frozen=True)
class Design:
    """A rule as data.

    Attributes:
        terms: Each scales the level in turn. The first one's reading is the rule's status, which
            its picture shows and `waive_below` refers to.
        averaged: Each term scales the level by itself instead, and the results are averaged.
    """

    sets: Output
    terms: tuple[Term, ...] = ()
    adjustments: tuple[Adjustment, ...] = ()
    averaged: bool = False

    def rule(
        self,
        *parameters: Parameter,
        minor: tuple[Parameter, ...] = (),
        ordered: tuple[tuple[str, str], ...] = (),
        drawn_as: str = "",
    ) -> Rule:
        """`drawn_as` labels the height of the picture, where the first term is not all the rule."""
        readings = [term.reading for term in self.terms]
        as_given = all(isinstance(reading, Status) for reading in readings)
        return Rule(
            self.advise,
            parameters,
            self._picture(drawn_as) if self.terms else None,
            ordered,
            minor=minor,
            read=None if as_given else self.read,
            also_reads=tuple((reading.label, reading.scale.unit) for reading in readings[1:]),
            status_scale=None if as_given else readings[0].scale,
            words=self.words,
            lacks=self.lacks,
            ageing=next((a.multiplier for a in self.adjustments if isinstance(a, Buffer)), None),
            sets_effort=isinstance(self.sets, Effort),
            compounds=isinstance(self.sets, LastQuota),
        )

    def read(self, values: Values, estimate: Estimate) -> Estimate:
        """The estimate with each term's reading. It has failed where one cannot be made."""
        with np.errstate(all="ignore"):
            found = np.array([term.reading.measure(values, estimate) for term in self.terms])
        usable = estimate.converged & np.isfinite(found).all(axis=0)
        found = np.where(usable, found, 0)
        return replace(estimate, status=found[0], readings=tuple(found[1:]), converged=usable)

    def advise(self, values: Values, estimate: Estimate, last_limit: Array) -> Array:
        """By replicate, from an estimate that has been `read`."""
        level = np.full_like(last_limit, value_of(self.sets.level, values))
        pairs = zip(self.terms, (estimate.status, *estimate.readings), strict=False)
        if self.averaged:
            parts = [term.shape.apply(values, status, level) for term, status in pairs]
            level = np.mean(parts, axis=0)
        else:
            for term, status in pairs:
                level = term.shape.apply(values, status, level)
        advice = self.sets.advice(values, level, estimate, last_limit)
        for adjustment in self.adjustments:
            advice = adjustment.apply(values, advice, estimate, last_limit)
        return advice

    def words(self, values: Values, stock: Stock) -> list[Worded]:
        """Sentences that say all that `advise` does, in its order."""
        said = [Worded(STARTS_FROM, amount=self.sets.words(values, stock))]
        if self.averaged:
            said.append(
                Worded(N_("It changes that in each of the following ways, and takes their mean."))
            )
        terms = (term for term in self.terms if not term.shape.is_flat(values))
        for place, (reading, shape) in enumerate(terms):
            said.append(
                Worded(_ALSO_READS if place else READS, reading=reading.words(values, stock))
            )
            said += shape.words(values, reading.scale.unit, self.sets.amount(values))
        said += [Worded(self.sets.closing)] * bool(self.sets.closing)
        return said + [text for one in self.adjustments for text in one.words(values)]

    def lacks(self, values: Values, stock: Stock) -> InputError | None:
        """Why the stock's indices are too short for it, if they are."""
        readings = [term.reading for term in self.terms]
        if isinstance(self.sets, PerIndex):
            readings.append(self.sets.index)
        needs = [need for reading in readings for need in reading.needs(values, stock).items()]
        for name, needed in sorted(needs, key=lambda need: -need[1]):
            if (found := len(stock.indices[name].observed)) < needed:
                return InputError(
                    "It reads the latest {needed} values of '{index}', and this stock has {found}.",
                    needed=needed,
                    index=Phrase("{label}", label=stock.indices[name].label),
                    found=found,
                )
        return None

    def _picture(self, label: str) -> RuleShape:
        (reading, shape), level = self.terms[0], self.sets.level

        def rate(values: Values, status: Array) -> Array:
            return shape.apply(values, status, value_of(level, values))

        def bends(values: Values) -> list[float]:
            corners = (value_of(corner, values) for corner in shape.corners)
            return [float(c) for corner in corners if corner is not None for c in np.ravel(corner)]

        return RuleShape(
            label or self.sets.axis[0],
            self.sets.axis[1],
            rate,
            _name(level),
            tuple(filter(None, map(_name, shape.corners))),
            reading.label,
            reading.scale.unit,
            bends,
        )


def _name(setting: Setting) -> str:
    return setting if isinstance(setting, str) else ""
