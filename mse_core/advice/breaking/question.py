"""Breaking points as commands and scripts ask for them, and the rows and notes that they get."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from mse_core.advice.breaking.analysis import (
    OUTCOMES,
    BreakingPoints,
    StressEffect,
    effects_period,
    gravest_doubts,
)
from mse_core.advice.breaking.probes import Subject
from mse_core.advice.breaking.search import Result
from mse_core.advice.breaking.strengths import already_in
from mse_core.advice.release_readings import one_reading_warnings
from mse_core.fitting.sets import ScenarioSets
from mse_core.messages import InputError, check_name
from mse_core.parameter import Parameter, settings_text, split_settings
from mse_core.performance.doubts import PEAK_BIAS, PEAK_FUTURES, spelt_out
from mse_core.performance.objective import Objective, starting_objectives
from mse_core.performance.period import parse_period
from mse_core.performance.score import FEWEST_FUTURES
from mse_core.performance.statistics import find_statistic
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, remark, warning

TABLES = ("points", "effects")
POINT_COLUMNS = (
    *("stress", "objective", "result", "limit", "limit_mild", "limit_strong"),
    *("searched_from", "searched_to", "holds_again_at"),
)
EFFECT_COLUMNS = ("stress", "strength", "statistic", "median", "change", "mc_error")

_NUMBERS = (
    Parameter("threshold", "threshold", "", None, bounds=(-1e15, 1e15)),
    Parameter("probability", "probability", "", None, bounds=(0, 1)),
    Parameter("mean", "mean", "", None, bounds=(0, 1), form="whole"),
)
_SETTINGS = (*(number.name for number in _NUMBERS), "years", "scenario")


def parse_objective(stock: Stock, text: str, names: Sequence[str]) -> Objective:
    """From `STATISTIC:threshold=X,...`. Its `scenario` is one of these `names`."""
    statistic, settings = split_settings(text)
    find_statistic(statistic, stock)
    for name in settings:
        check_name("setting of an objective", name, _SETTINGS)
    if "threshold" not in settings:
        raise InputError(
            "The objective '{text}' needs a threshold, as in p_cons:threshold=0.9.", text=text
        )
    period = parse_period(stock, settings.get("years", stock.management.periods[-1]))
    fields: dict[str, object] = {"statistic": statistic, "first": period.first, "last": period.last}
    fields |= {p.name: p.parse(settings[p.name]) for p in _NUMBERS if p.name in settings}
    if "scenario" in settings:
        check_name("scenario", settings["scenario"], names)
        fields["weights"] = {settings["scenario"]: 1}
    return Objective.parse(fields)


def objective_name(objective: Objective) -> str:
    """Text for a table, in the form that `parse_objective` reads."""
    settings = {"threshold": objective.threshold, "years": str(objective.period)}
    settings |= {"probability": objective.probability} if objective.probability else {}
    settings |= {"mean": 1} if objective.mean else {}
    if len(objective.weights) == 1 and ":" not in (only := next(iter(objective.weights))):
        settings["scenario"] = only
    return settings_text(objective.statistic, settings)


def asked_goals(
    stock: Stock, texts: Sequence[str], weights: Mapping[str, float], named: Sequence[str] = ()
) -> list[Objective]:
    """The objectives, each with its weights. With no `texts` they are a new workshop's.

    Those keep the scenario that they guard only in the stock's own set, with none `named`.
    """
    if not (goals := [parse_objective(stock, text, list(weights)) for text in texts]):
        usual = (one for one in starting_objectives(stock) if one.goal is not None)
        period = parse_period(stock, stock.management.periods[-1])
        pooled = named or weights.keys() != {scenario.name for scenario in stock.scenarios}
        changes = {"first": period.first, "last": period.last}
        goals = [one.replace(**changes, weights={} if pooled else one.weights) for one in usual]
    return [one.replace(weights=one.weighting(weights)) for one in goals]


def set_notes(sets: ScenarioSets) -> list[Note]:
    """Robustness scenarios are never pooled, and have no limits unless they are asked for alone."""
    template = "Left out, as robustness scenarios: {names}. Ask for each alone, as a scenario."
    names = "; ".join(sets.text(one.name) for one in sets.robustness)
    return [remark(template, names=names)] if names else []


def point_rows(found: BreakingPoints) -> Iterator[tuple[object, ...]]:
    """The stress that breaks the procedure soonest comes first."""
    order = [point.stress for point in found.first_to_fail(range(len(found.objectives)))]
    for point in sorted(found.points, key=lambda point: order.index(point.stress)):
        yield (
            *(point.stress, objective_name(found.objectives[point.objective]), str(point.result)),
            *(point.limit, *(point.interval or (None, None))),
            *(point.start, point.end, point.holds_again),
        )


def effect_rows(found: Iterable[StressEffect]) -> Iterator[tuple[object, ...]]:
    """One for each stress and each of the `OUTCOMES`."""
    for effect in found:
        for name, score, change in zip(OUTCOMES, effect.scores, effect.changes, strict=True):
            figures = (change.value, change.margin) if change else (None, None)
            yield effect.stress, effect.strength, name, score.value, *figures


def effect_notes(subject: Subject, found: Sequence[StressEffect]) -> list[Note]:
    """What must be said beside the rows."""
    period = effects_period(subject.stock)
    notes = [remark("Medians of years {years}, with each stress alone.", years=str(period))]
    if held := [effect.stress for effect in found if effect.carried]:
        template = "The scenarios have as much of {names} already, so nothing changes."
        notes.append(warning(template, names=", ".join(held)))
    notes += _kind_notes(subject, {effect.stress for effect in found})
    return notes + _spelt_out(subject, gravest_doubts(found))


def point_notes(subject: Subject, found: BreakingPoints, futures: int) -> list[Note]:
    """What must be said beside the rows."""
    names, every = list(map(objective_name, found.objectives)), range(len(found.objectives))
    notes = [
        warning("{name} fails with no stress, so it has no breaking point.", name=names[i])
        for i in found.missed(every)
    ]
    for name, objective, outcome in zip(names, found.objectives, found.unstressed, strict=True):
        if outcome and outcome.verdict.met and outcome.misses:
            template = "{name} holds over all scenarios, but fails in {which} even with no stress."
            notes.append(warning(template, name=name, which=", ".join(outcome.misses)))
        if outcome and not outcome.verdict.sure and futures >= FEWEST_FUTURES:
            template = "With no stress, {name} is a close call. Use more replicates."
            notes.append(warning(template, name=name))
        if objective.measure.peak_year and futures < PEAK_FUTURES:
            notes.append(warning(PEAK_BIAS, count=futures, enough=PEAK_FUTURES))
    if futures < FEWEST_FUTURES:
        template = "With under {count} replicates, the limits' Monte Carlo error is not known."
        notes.append(warning(template, count=FEWEST_FUTURES))
    if unseen := dict.fromkeys(p.stress for p in found.points if p.result is Result.UNTESTED):
        template = "Only assessment=full reads the survey, so these are untested: {names}."
        notes.append(warning(template, names=", ".join(unseen)))
    searched = {p.stress for p in found.points if p.result is not Result.FAILS_UNSTRESSED}
    notes += _kind_notes(subject, searched)
    if held := [name for name in already_in(subject.scenarios, kind=False) if name in searched]:
        template = "A scenario that has {names} already keeps its own strength until it is passed."
        notes.append(remark(template, names=", ".join(held)))
    return notes + _spelt_out(subject, found.doubts(every))


def _kind_notes(subject: Subject, tested: set[str]) -> list[Note]:
    names = [name for name in already_in(subject.scenarios, kind=True) if name in tested]
    template = "In a scenario on the kind side of {names}, a harmful strength is added to its own."
    return [warning(template, names=", ".join(names))] if names else []


def _spelt_out(subject: Subject, doubts: Iterable[Note]) -> list[Note]:
    stock, procedure, scenarios = subject
    text = procedure.short_text(stock)
    notes = spelt_out([(text, note) for note in doubts], scenarios[0].name)
    return notes + one_reading_warnings(stock, scenarios, [text])
