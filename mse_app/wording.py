"""How quantities, periods, scenarios and objectives are put into words."""

from collections.abc import Mapping, Sequence

from mse_app.grid_words import CELL_NAME, cell_words, is_cell, is_stressed
from mse_app.i18n import _, ngettext, note_text, number
from mse_app.money_words import money_figure, with_currency
from mse_core.advice.release_readings import doubtful_fleets, read_as_rates
from mse_core.importing.comparison import QUANTITIES
from mse_core.messages import N_, SHARE_UNITS
from mse_core.numerics.rounding import as_shown
from mse_core.operating.fleets import share_killed
from mse_core.parameter import Parameter, Value
from mse_core.performance.conventions import UNCHECKED, is_unchecked
from mse_core.performance.doubts import PEAK_BIAS, PEAK_FUTURES, VISIBLE_GAP
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.score import Score
from mse_core.performance.statistic import Statistic
from mse_core.performance.statistics import statistics_of
from mse_core.stock.description import Stock
from mse_core.stock.doubts import stock_doubts
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress import STRESSES

EARLY_YEARS = Period(1, 5)

_SHORT_LABELS = {
    "avg_catch": N_("Yearly catch"),
    "avg_depletion": N_("Stock size"),
    "p_cons": N_("Years above limit"),
    "aav_pct": N_("Average swings"),
    "p_loss": N_("Years at a loss"),
}
# More are counted, and not listed.
_MOST_WEIGHTS = 8
# By whether all the scenarios read release mortality as a rate, or none does
_RELEASE_READINGS = {
    False: N_(
        "{fleet}: here the stock loses {deaths} fish for each one released, which flatters full "
        "retention. Read as a yearly rate, that figure means that {share} die."
    ),
    True: N_(
        "{fleet}: here {share} of released fish die. By default the stock loses {deaths} fish for "
        "each one released, and full retention gains more."
    ),
    None: N_(
        "{fleet}: in some scenarios the stock loses {deaths} fish for each one released, which "
        "flatters full retention. In the others {share} of released fish die."
    ),
}


def scale(unit: str) -> int:
    """Shares are kept between 0 and 1, and shown as percentages."""
    return 100 if unit in SHARE_UNITS else 1


def unit_text(stock: Stock, unit: str) -> str:
    management = stock.management
    match unit:
        case "stock":
            return _(stock.unit)
        case "spawning":
            return _(stock.spawning_label)
        case "survey":
            return _(stock.indices[management.survey].unit)
        case "catch_rate":
            return _(stock.indices[management.catch_rate].unit)
        case "money":
            return stock.economics.currency
        case "unfished":
            return _("% of unfished")
        case "year":
            return ""
        case "points":
            return "%"
    return unit


def quantity(
    stock: Stock, value: float, unit: str, decimals: int | None = None, *, exact: bool = False
) -> str:
    """A value with its unit: 2,856 t, or 18%. A setting is `exact`, and is not rounded."""
    if unit == "year":
        return str(round(value))
    value = as_shown(value) if exact else value
    if unit == "money":
        return in_unit(stock, money_figure(value, 9 if exact else 3), unit)
    return in_unit(stock, number(value * scale(unit), decimals, digits=6 if exact else 3), unit)


def in_unit(stock: Stock, shown: str, unit: str) -> str:
    if unit == "money":
        return with_currency(stock, shown)
    if unit in ("%", "unfished", "points"):
        return _("{number}%", number=shown)
    if not unit:
        return shown
    # 635 of "1000 lbs" must not read as 635 1000.
    times = ["×"] * unit_text(stock, unit)[:1].isdigit()
    return "\N{NO-BREAK SPACE}".join([shown, *times, unit_text(stock, unit)])


def with_unit(stock: Stock, label: str, unit: str) -> str:
    return f"{label} ({unit_text(stock, unit)})" if unit_text(stock, unit) else label


def compared_title(stock: Stock, name: str) -> str:
    """One of the quantities that an import sets beside an assessment's, with its unit."""
    label, unit = QUANTITIES[name]
    return with_unit(stock, _(label), _("thousands") if unit == "thousands" else unit)


def statistic_title(stock: Stock, statistic: Statistic) -> str:
    """Over its typical value, which for a risk is the mean."""
    if statistic.is_risk and not statistic.peak_year:
        return with_unit(stock, _("{name}, mean", name=_(statistic.label)), statistic.unit)
    return with_unit(stock, _(statistic.label), statistic.unit)


def worst_text(stock: Stock, scenario: str, value: float, unit: str) -> str:
    return _("worst: {scenario} {value}", scenario=scenario, value=quantity(stock, value, unit))


def risk_text(stock: Stock, score: Score, unit: str) -> str:
    """What a risk's one figure hides: the mean behind a median, and the worst scenario's mean."""
    if (risk := score.risk) is None:
        return ""
    parts = []
    if abs(risk.mean - score.value) >= VISIBLE_GAP:
        mean = _("mean {value}", value=quantity(stock, risk.mean, unit))
        parts.append(mean.replace(" ", "\N{NO-BREAK SPACE}"))
    if risk.scenario:
        parts.append(worst_text(stock, risk.scenario, risk.worst, unit))
    return ", ".join(parts)


def period_text(stock: Stock, period: Period) -> str:
    first, last = period.calendar(stock)
    return str(first) if first == last else f"{first}–{last}"


def short_label(statistic: Statistic) -> str:
    return _(_SHORT_LABELS.get(statistic.name, statistic.label))


def measure_label(stock: Stock, measure: Measure, *, short: bool = True) -> str:
    """With its years."""
    statistic, period = measure.statistic, measure.period
    if statistic.name == "avg_catch" and period == EARLY_YEARS:
        return _("Yearly catch, next 5 years")
    name = short_label(statistic) if short else _(statistic.label)
    return _("{name}, {years}", name=name, years=period_text(stock, period))


def chance_text(probability: float, futures: int = 0) -> str:
    """As people say it: 1 in 8, or 7 in 10. Simulations cannot prove never or always.

    What none or all of so many `futures` had is given as that count.
    """
    if futures and round(probability, 9) in (0, 1):
        return _("{count} in {all}", count=round(probability * futures), all=futures)
    if probability < 0.01:
        return _("under 1 in 100")
    if probability > 0.95:
        return _("over 9 in 10")
    if probability < 0.28:
        return _("{count} in {all}", count=1, all=round(1 / probability))
    return _("{count} in {all}", count=min(round(10 * probability), 9), all=10)


def gap_text(stock: Stock, gap: float, unit: str) -> str:
    """The size of a difference. One between percentages is in points."""
    if unit in ("%", "unfished", "points"):
        return points_text(float(f"{abs(gap) * scale(unit):.2g}"))
    return quantity(stock, abs(gap), unit)


def points_text(count: float) -> str:
    return ngettext("{count} point", "{count} points", count)


def scenario_text(scenario: Scenario) -> str:
    label = (cell_words(scenario) if is_cell(scenario) else _(scenario.label)) or _(
        "steepness {steepness}%, stock now {size}%",
        steepness=number(100 * scenario.stock_recruit.steepness),
        size=number(100 * scenario.state.depletion),
    )
    if not scenario.label and scenario.mortality.natural:
        label += f", M {number(scenario.mortality.natural)}"
    text = _("{name}: {label}", name=scenario.name, label=label)
    return _("{scenario} (stress test)", scenario=text) if is_stressed(scenario) else text


def stock_warnings(stock: Stock) -> list[str]:
    """What must be said wherever the stock is shown."""
    sketch = [_("This stock is a sketch: its history is illustrative, not real data.")]
    return sketch * stock.illustrative + [note_text(note) for note in stock_doubts(stock)]


def release_warnings(stock: Stock, scenarios: Sequence[Scenario]) -> list[str]:
    """Both readings of each doubtful release mortality, and which of them the scenarios take."""
    return [
        _(
            _RELEASE_READINGS[read_as_rates(scenarios)],
            fleet=_(fleet.label),
            deaths=number(fleet.release_mortality or 0),
            share=quantity(stock, share_killed(fleet.release_mortality or 0), "%", 0),
        )
        for fleet in doubtful_fleets(stock)
    ]


def stress_text(stock: Stock, name: str, strength: float) -> str:
    stress = STRESSES[name]
    if stress.is_switch and strength:
        return _(stress.label)
    return f"{_(stress.label)} ({parameter_value(stock, stress, strength)})"


def stress_caption(stock: Stock, stresses: Mapping[str, float]) -> list[str]:
    """A sentence, or none without a stress test."""
    tests = "; ".join(stress_text(stock, *item) for item in stresses.items())
    return [_("Under stress: {tests}.", tests=tests)] if stresses else []


def peak_bias_text(futures: int) -> str:
    """Nothing, if there are futures enough for risk 3."""
    figures = {"count": number(futures), "enough": number(PEAK_FUTURES)}
    return _(PEAK_BIAS, **figures) if futures < PEAK_FUTURES else ""


def statistic_of(stock: Stock, objective: Objective) -> Statistic:
    """With its fleet's label. A removed objective may rest on prices that have since gone."""
    return statistics_of(stock).get(objective.statistic) or objective.measure


def objective_text(stock: Stock, objective: Objective) -> str:
    statistic = statistic_of(stock, objective)
    name, higher = _(statistic.label), statistic.higher_is_better
    if objective.threshold is None:
        if higher:
            return _("{name}: as high as possible", name=name)
        return _("{name}: as low as possible", name=name)
    value = quantity(stock, objective.threshold, statistic.unit, exact=True)
    if statistic.unit == "unfished":
        value = _("{share} of unfished", share=value)
    if higher:
        return _("{name}: at least {value}", name=name, value=value)
    return _("{name}: at most {value}", name=name, value=value)


def objective_details(stock: Stock, objective: Objective) -> str:
    """When it must hold, how surely, and in which scenarios."""
    if objective.probability is not None:
        surely = _("in {share} of futures", share=quantity(stock, objective.probability, "%"))
    elif objective.measure.peak_year:
        surely = _("over all futures")
    elif objective.mean or objective.measure.by_mean:
        surely = _("on average over futures")
    else:
        surely = _("in a typical future (the median)")
    where = weights_text(stock, objective.weights) or _("all scenarios in use, equally")
    doubt = [_(UNCHECKED)] * is_unchecked(objective)
    return " · ".join([period_text(stock, objective.period), surely, where, *doubt])


def score_title(stock: Stock, objective: Objective) -> str:
    if objective.probability is None:
        statistic = statistic_of(stock, objective)
        if statistic.is_risk and not objective.by_mean:
            return with_unit(stock, _("{name}, median", name=_(statistic.label)), statistic.unit)
        return statistic_title(stock, statistic)
    return with_unit(stock, _("Futures with: {goal}", goal=objective_text(stock, objective)), "%")


def weights_text(stock: Stock, weights: Mapping[str, float]) -> str:
    shares = {name: weight / sum(weights.values()) for name, weight in weights.items() if weight}
    if len(shares) == 1:
        return _("{name} only", name=next(iter(shares)))
    many = len(shares) > _MOST_WEIGHTS
    # The names of a grid's cells tell a reader nothing.
    unnamed = many or (shares and all(map(CELL_NAME.fullmatch, shares)))
    if unnamed and max(shares.values()) - min(shares.values()) < 1e-12:
        return _("{count} scenarios, equally", count=len(shares))
    if many:
        return _("{count} scenarios, each by its weight", count=len(shares))
    return ", ".join(f"{name} {quantity(stock, share, '%')}" for name, share in shares.items())


def as_sentence(title: str) -> str:
    return title if title.endswith("?") else f"{title}."


def weights_caption(stock: Stock, weights: Mapping[str, float]) -> str:
    return _("Weights: {weights}.", weights=weights_text(stock, weights))


def parameter_label(parameter: Parameter) -> str:
    """Plain words first, and the paper's symbol second."""
    label = _(parameter.label)
    label = f"{label} ({parameter.symbol})" if parameter.symbol else label
    return _("{label} (unchecked)", label=label) if parameter.unchecked else label


def parameter_value(stock: Stock, parameter: Parameter, value: Value) -> str:
    if value is None:
        return _("off")
    if isinstance(value, str):
        return _(parameter.choices[value])
    values = value if isinstance(value, tuple) else (value,)
    return " / ".join(quantity(stock, one, parameter.unit, exact=True) for one in values)
