"""Titles that say how one rule's results differ from another's."""

from collections.abc import Mapping, Sequence

from babel.lists import format_list

from mse_app.findings.words import about_equal
from mse_app.i18n import _, language
from mse_app.wording import EARLY_YEARS, measure_label
from mse_core.messages import N_
from mse_core.performance.pooling import Measure
from mse_core.run import Run
from mse_core.stock.description import Stock

# For a fall and a rise
_WORDS = {
    "now": (N_("less catch now"), N_("more catch now")),
    "later": (N_("less catch later"), N_("more catch later")),
    "both": (N_("less catch now and later"), N_("more catch now and later")),
    "avg_depletion": (N_("a smaller stock"), N_("a larger stock")),
}
_OTHERS = (N_("“{name}” lower"), N_("“{name}” higher"))


def gain(
    measure: Measure,
    runs: Mapping[str, Run],
    other: Mapping[str, Run],
    weights: Mapping[str, float],
) -> int:
    """1 if the runs are better than the `other`, -1 if worse, and 0 if about the same."""
    now, before = measure.typical(runs, weights), measure.typical(other, weights)
    # The card gives stock size in whole points, and a title must not contradict it.
    same_points = measure.statistic.unit == "unfished" and round(100 * now) == round(100 * before)
    if same_points or about_equal(now, before):
        return 0
    return 1 if (now > before) == measure.statistic.higher_is_better else -1


def differences(
    stock: Stock,
    measures: Sequence[Measure],
    runs: Mapping[str, Run],
    other: Mapping[str, Run],
    weights: Mapping[str, float],
) -> str:
    """Gains and then losses, as in "more catch now and later, but a smaller stock"."""
    found = {_topic(m): (m, sign) for m in measures if (sign := gain(m, runs, other, weights))}
    if found.keys() >= {"now", "later"} and found["now"][1] == found["later"][1]:
        found = {"both": found.pop("now")} | {k: v for k, v in found.items() if k != "later"}
    phrases: dict[int, list[str]] = {1: [], -1: []}
    for topic, (measure, sign) in found.items():
        rises = (sign > 0) == measure.statistic.higher_is_better
        words = _WORDS.get(topic, _OTHERS)[rises]
        phrases[sign].append(_(words, name=measure_label(stock, measure)))
    gains, losses = (format_list(some, locale=language()) for some in phrases.values())
    if gains and losses:
        return _("{first}, but {second}", first=gains, second=losses)
    return gains or losses or _("about the same results")


def _topic(measure: Measure) -> str:
    if measure.statistic.name != "avg_catch":
        return measure.statistic.name
    return "now" if measure.period == EARLY_YEARS else "later"


def spokes_finding(
    spokes: Sequence[Measure],
    runs: Mapping[str, Run],
    other: Mapping[str, Run],
    weights: Mapping[str, float],
) -> str:
    gains = [gain(spoke, runs, other, weights) for spoke in spokes]
    counts = {"better": gains.count(1), "worse": gains.count(-1), "all": len(gains)}
    return _("better on {better} of {all} spokes, and worse on {worse}", **counts)
