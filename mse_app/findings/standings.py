"""How rules stand against each other on statistics. Nothing is said until all futures are in."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from mse_app.figures.parts.results import Entry, Pool, Results
from mse_app.findings.words import about_equal, aside, sole_highest, span, statistic_text
from mse_app.i18n import _, ngettext
from mse_app.wording import measure_label, period_text
from mse_core.numerics.arrays import Array
from mse_core.performance.factors import typical_score
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.score import beats, is_sure, reaches
from mse_core.performance.statistic import Statistic

# In characters
_LONGEST = 85


def leaders(results: Results, statistics: Sequence[Statistic], period: Period) -> str:
    """One statistic and one scenario at a time, and so never by a kite's area or a total."""
    if not results.complete or len(results.entries) < 2:
        return hardest_scenario(results, statistics, period)
    merits = _merits(results, statistics, period, results.each)
    years = period_text(results.stock, period)
    top = np.vectorize(about_equal)(merits, merits.max(axis=0))
    unbeaten = [entry for entry, own in zip(results.entries, top, strict=True) if own.all()]
    leads: dict[str, str] = {}
    for place, statistic in enumerate(statistics):
        if leader := _sure_leader(results, Measure(statistic, period), merits[:, place]):
            leads.setdefault(leader.name, _(statistic.spoke))
    if not leads:
        open_choice = len(statistics) > 1 and not unbeaten
        return _("{years}: no rule is best on everything", years=years) if open_choice else ""
    (name, spoke), *others = leads.items()
    if len(statistics) == 1:
        return _("{years}: {name} leads on “{spoke}”", years=years, name=name, spoke=spoke)
    if unbeaten:
        return _("{years}: no rule beats {name} on any figure shown", years=years, name=name)
    for second, other in others:
        pair = {"first": name, "one": spoke, "second": second, "other": other}
        both = _("{years}: {first} leads on “{one}”; {second} on “{other}”", years=years, **pair)
        if len(both) <= _LONGEST:
            return both
    return _(
        "{years}: {name} leads on “{spoke}”, but not on everything",
        years=years,
        name=name,
        spoke=spoke,
    )


def _sure_leader(results: Results, measure: Measure, merits: Array) -> Entry | None:
    """Ahead of the runner-up in every scenario, and beyond noise. `merits` are [rule, scenario]."""
    firsts = {sole_highest(dict(zip(results.entries, own, strict=True))) for own in merits.T}
    if len(firsts) > 1 or (leader := firsts.pop()) is None:
        return None
    statistic = measure.statistic

    for pool, own in zip(results.each, merits.T, strict=True):
        rival = results.entries[own.argsort()[-2]]
        theirs, ours = (
            typical_score(measure, results.runs[entry.id], pool.weights).resampled
            for entry in (rival, leader)
        )
        if not is_sure(~reaches(theirs, ours, statistic.higher_is_better), results.ready):
            return None
    return leader


def beaten(
    results: Results, statistics: Sequence[Statistic], period: Period, weights: Mapping[str, float]
) -> str:
    if not results.complete or len(results.entries) < 2:
        return ""
    table = np.array(
        [
            [Measure(s, period).typical(results.runs[entry.id], weights) for s in statistics]
            for entry in results.entries
        ]
    )
    count = int(beats(table, [s.higher_is_better for s in statistics]).any(axis=0).sum())
    years = period_text(results.stock, period)
    if not count:
        return _("{years}: no rule beats another on all of these figures", years=years)
    return ngettext(
        "{years}: {count} rule of {all} is beaten by another on all of these figures",
        "{years}: {count} rules of {all} are beaten by another on all of these figures",
        count,
        years=years,
        all=len(table),
    )


def hardest_scenario(results: Results, statistics: Sequence[Statistic], period: Period) -> str:
    """One that is the worst for more than half of all rules' figures."""
    if not results.complete:
        return ""
    names = [scenario.name for scenario in results.scenarios]
    pools = [Pool.of(scenario) for scenario in results.scenarios]
    figures = _merits(results, statistics, period, pools).reshape(-1, len(names))
    worst = Counter(sole_highest(dict(zip(names, -own, strict=True))) for own in figures)
    name, count = worst.most_common(1)[0]
    if name is None or 2 * count <= len(figures):
        return ""
    return _("{scenario} is the worst scenario for most of these figures", scenario=name)


def by_rule(results: Results, measure: Measure) -> str:
    """Over all scenarios equally, but for a grid's own weights."""
    if not results.complete:
        return ""
    sentence = _(
        "{name}: typically {range} a year",
        name=measure_label(results.stock, measure),
        range=_pooled_span([results], measure),
    )
    return aside(sentence, _worst([results], measure))


def under_stress(conditions: Sequence[Results], measure: Measure) -> str:
    """The first condition is the one without stress. Each pools its scenarios by its `weights`."""
    calm, *stressed = conditions
    if not (stressed and all(results.complete for results in conditions)):
        return ""
    usual = _pooled_span([calm], measure)
    if measure.statistic.unit == "unfished":
        usual = _("{share} of unfished", share=usual)
    sentence = _(
        "{name}: {calm}; under stress {stressed}",
        name=measure_label(calm.stock, measure),
        calm=usual,
        stressed=_pooled_span(stressed, measure),
    )
    return aside(sentence, _worst(stressed, measure))


def _merits(
    results: Results, statistics: Sequence[Statistic], period: Period, pools: Sequence[Pool]
) -> Array:
    """Typical values as [rule, statistic, pool], signed so that higher is better."""
    values = [
        [
            [Measure(s, period).typical(results.runs[entry.id], pool.weights) for pool in pools]
            for s in statistics
        ]
        for entry in results.entries
    ]
    signs = np.array([[1 if statistic.higher_is_better else -1] for statistic in statistics])
    return np.asarray(signs * np.array(values))


def _pooled_span(conditions: Sequence[Results], measure: Measure) -> str:
    values = (
        measure.typical(runs, results.weights)
        for results in conditions
        for runs in results.runs.values()
    )
    return span(values, partial(statistic_text, conditions[0].stock, measure.statistic))


def _worst(conditions: Sequence[Results], measure: Measure) -> str:
    """What pooling would hide."""
    if len(conditions[0].scenarios) == 1:
        return ""
    found = [measure.worst(runs, runs) for results in conditions for runs in results.runs.values()]
    pick = min if measure.statistic.higher_is_better else max
    name, value = pick(found, key=lambda item: item[1])
    text = statistic_text(conditions[0].stock, measure.statistic, value)
    if text == _pooled_span(conditions, measure):
        return ""
    return _("worst: {scenario} {value}", scenario=name, value=text)
