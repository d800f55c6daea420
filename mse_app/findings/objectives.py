"""How rules fare against objectives, beyond what the headlines above these exhibits say."""

from collections.abc import Mapping, Sequence

from mse_app.figures.parts.results import Entry, Results
from mse_app.i18n import _
from mse_core.performance.funnel import Funnel
from mse_core.performance.objective import Verdict


def hardest_objective(results: Results, funnel: Funnel) -> str:
    """The threshold at which most rules fall. To be behind the leader is no failure."""
    fallen = {
        place: len(stage.verdicts) - len(stage.survivors)
        for place, stage in enumerate(funnel.stages, 1)
        if stage.objective.goal is not None
    }
    if not (results.complete and fallen):
        return ""
    if not (most := max(fallen.values())):
        return _("No rule falls at a threshold")
    place, *tied = (place for place, count in fallen.items() if count == most)
    if tied:
        return ""
    return _(
        "Objective {number} stops the most rules: {count} of {all}",
        number=place,
        count=most,
        all=len(results.entries),
    )


def withstanding(verdicts: Mapping[Entry, Sequence[Verdict]]) -> str:
    """From each rule's verdicts on every threshold, with and without each stress test."""
    passing = [entry for entry, own in verdicts.items() if all(v.met for v in own)]
    if not passing:
        sentence = _("No rule shown meets every threshold in every test")
    elif len(passing) == 1:
        sentence = _("{name} meets every threshold in every test", name=passing[0].name)
    else:
        sentence = _(
            "{count} of the {all} rules shown meet every threshold in every test",
            count=len(passing),
            all=len(verdicts),
        )
    # One sure miss settles a rule. Without one, all of its verdicts must be sure.
    settled = all(
        any(v.sure and not v.met for v in own) or all(v.sure for v in own)
        for own in verdicts.values()
    )
    return sentence if settled else _("{name}, close call", name=sentence)


def safe_side(tried: Mapping[float, Verdict], *, whole_range: bool = True) -> str:
    """Which way a setting must move to meet an objective, if the values tried agree on that."""
    met = [value for value, verdict in tried.items() if verdict.met]
    missed = [value for value, verdict in tried.items() if not verdict.met]
    if met and missed and max(met) < min(missed):
        if not whole_range:
            return _("Of the values tried, the lower ones meet the objective")
        return _("Lower values meet the objective, and higher ones miss it")
    if met and missed and min(met) > max(missed):
        if not whole_range:
            return _("Of the values tried, the higher ones meet the objective")
        return _("Higher values meet the objective, and lower ones miss it")
    return ""
