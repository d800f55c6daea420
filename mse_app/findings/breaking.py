"""What the breaking points come to, and why they may mislead."""

import math
from collections.abc import Sequence

from mse_app.figures.parts.limits import SEARCHED, Reading, change_text, effect_name, few, harm_name
from mse_app.findings.words import aside
from mse_app.i18n import _
from mse_app.wording import period_text
from mse_core.advice.breaking.analysis import StressEffect
from mse_core.advice.breaking.search import Result
from mse_core.messages import N_
from mse_core.performance.score import FEWEST_FUTURES, clearly_larger
from mse_core.stock.description import Stock
from mse_core.stock.stress import STRESSES

# A margin is thin under this share of the way to the strength at which a stress is usually tested.
_THIN = 0.5


def headline(reading: Reading) -> str:
    """Of a search that has ended."""
    missed = _names(reading, reading.missed)
    if not reading.standing:
        return _("This rule misses {objectives} even with no stress", objectives=missed)
    if not missed:
        return _sentence(reading)
    return _(
        "This rule misses {objectives} even with no stress. {sentence}",
        objectives=missed,
        sentence=_sentence(reading),
    )


def remarks(reading: Reading) -> list[str]:
    """What the headline and the bars leave out."""
    said = []
    if reading.standing and (point := reading.subject).result is Result.BREAKS:
        said += [_("That is its weakest point.")] * (point == reading.points[0])
        if interval := reading.interval(point):
            said.append(_("In other futures, the limit could be {range}.", range=interval))
    if reading.standing:
        periods = (reading.found.objectives[place].period for place in reading.standing)
        years = ", ".join(dict.fromkeys(period_text(reading.stock, one) for one in periods))
        said.append(_("Each stress acts alone, and only {years} are judged.", years=years))
    for result, words in (
        (Result.NO_EFFECT, N_("These change nothing here, and are not drawn: {names}.")),
        (Result.CARRIED, N_("The scenarios have these at full strength already: {names}.")),
    ):
        if names := [harm_name(p.stress) for p in reading.points if p.result is result]:
            said.append(_(words, names="; ".join(names)))
    return said


def cautions(reading: Reading) -> list[str]:
    """Why a limit may mislead."""
    said, futures = [], math.inf
    for place in reading.numbers:
        if not (calm := reading.found.unstressed[place]):
            continue
        name, futures = reading.name(place), calm.verdict.score.futures
        if calm.verdict.met and calm.misses:
            words = N_("Even with no stress, it misses {objective} in {names} taken alone.")
            said.append(_(words, objective=name, names=few(calm.misses)))
        if not calm.verdict.sure and futures >= FEWEST_FUTURES:
            said.append(_("Even with no stress, {objective} is a close call.", objective=name))
    if futures < FEWEST_FUTURES:
        words = N_("With under {count} futures, chance alone can move these limits far.")
        said.append(_(words, count=FEWEST_FUTURES))
    if unseen := [harm_name(p.stress) for p in reading.points if p.result is Result.UNTESTED]:
        words = N_(
            "It reads no survey without its full assessment, so these are untested: {names}."
        )
        said.append(_(words, names="; ".join(unseen)))
    if turned := [harm_name(p.stress) for p in reading.points if reading.recovery(p)]:
        words = N_("Stronger is not always worse, so each bar ends at the first miss: {names}.")
        said.append(_(words, names="; ".join(turned)))
    return said


def _sentence(reading: Reading) -> str:
    first, standing = reading.subject, reading.standing
    what, stress = reading.name(standing[0]), STRESSES[first.stress]
    if len(standing) > 1:
        what = _("its other objectives") if reading.missed else _("all its objectives")
    if first.result not in SEARCHED:
        if reading.chosen or first.result is not Result.NO_EFFECT:
            return _("{name}: {label}", name=harm_name(stress.name), label=reading.mark(first))
        return _("No stress that was tried changes anything for this rule")
    if first.result is Result.HOLDS and not reading.chosen:
        words = N_("This rule still meets {objective} under each stress, as far as it was tried")
        return aside(_(words, objective=what), _("close call") if first.close_call else None)
    if first.limit == first.start:
        return _(
            "This rule has no margin: it misses {objective} at the first step of “{stress}”",
            objective=reading.name(first.objective),
            stress=harm_name(stress.name),
        )
    if not stress.condition:
        return _(
            "This rule still meets {objective} under “{stress}”, up to {strength}",
            objective=what,
            stress=harm_name(stress.name),
            strength=reading.strength(first, first.limit),
        )
    condition = _(stress.condition, strength=reading.strength(first, first.limit))
    sentence = _("This rule still meets {objective} if {this}", objective=what, this=condition)
    usual = first.share(float(str(stress.default)))
    if first.result is Result.BREAKS and first.settled[0] < _THIN * usual:
        words = N_("Little margin: this rule meets {objective} if {this}, but no more")
        sentence = _(words, objective=what, this=condition)
    return aside(
        sentence,
        reading.start(first),
        _("the most that was tried") if first.result is Result.HOLDS else None,
        _("close call") if first.close_call else None,
    )


def _names(reading: Reading, places: Sequence[int]) -> str:
    *others, last = [reading.name(place) for place in places] or [""]
    return _("{some} and {last}", some=", ".join(others), last=last) if others else last


def largest_stress_effect(stock: Stock, effects: Sequence[StressEffect]) -> str:
    """`effects` are in order of their change in stock size."""
    first, *others = effects
    if not (change := first.changes[0]) or not round(100 * change.value):
        return _("At these strengths, no stress moves stock size by as much as 1%")
    name = effect_name(stock, first)
    sentence = _(
        "“{name}” moves stock size most: {change}", name=name, change=change_text(change.value)
    )
    second = others[0].changes[0] if others else None
    close = second is not None and not clearly_larger(change, second)
    return aside(sentence, _("close call") if close else None)
