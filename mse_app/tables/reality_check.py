"""The check of later years in words and tables."""

from mse_app.figures.projected_range import POSITIONS, index_title, is_simulated
from mse_app.i18n import _, number
from mse_app.tables.table import Cell, Table
from mse_app.wording import quantity, with_unit
from mse_core.advice.reality_check import RARE, Comparison, Finding, RealityCheck
from mse_core.stock.description import Stock
from mse_core.stock.later import LaterYears

_MARKS = {"below": "▼", "inside": "●", "above": "▲"}
_FEWEST_TO_LEAN = 3


def verdict(stock: Stock, check: RealityCheck) -> tuple[str, str]:
    """A headline, and the reason for it."""
    found = check.together
    positions = [one.position for one in found.comparisons]
    count = _(
        "Values outside the {level} range: {outside} of {all} ({below} below, {above} above).",
        level=quantity(stock, check.level, "%"),
        outside=len(found.outside),
        all=len(positions),
        below=positions.count("below"),
        above=positions.count("above"),
    )
    if found.too_few_fish:
        return _("No: the simulated stock could not supply the catches really taken"), count
    if not found.outside:
        return _("Yes: what was observed stayed inside the simulations"), _(
            "Values outside the {level} range: none of {all}. That does not prove the scenarios "
            "right.",
            level=quantity(stock, check.level, "%"),
            all=len(positions),
        )
    chances = _(
        "If the scenarios are right, the chance of that many or more is {many}, and of one so far "
        "out {far}.",
        many=_percent_chance(stock, found.p_as_many),
        far=_percent_chance(stock, found.p_as_far),
    )
    if not found.in_doubt:
        headline = _("Not entirely, but luck could explain what fell outside the simulations")
    elif "above" not in positions:
        headline = _("No: observations fell below the simulations, and luck is an unlikely cause")
    elif "below" not in positions:
        headline = _("No: observations rose above the simulations, and luck is an unlikely cause")
    else:
        headline = _("No: observations left the simulations, and luck is an unlikely cause")
    return headline, f"{count} {chances}"


def _false_alarms(stock: Stock, check: RealityCheck) -> str:
    found = check.together
    one = _(
        "Even if the scenarios are right, any one value has a {chance} chance of falling outside: "
        "a false alarm.",
        chance=_percent_chance(stock, found.false_alarm_one),
    )
    several = _(
        "The chance of at least one among these {all} is {chance}.",
        all=len(found.comparisons),
        chance=_percent_chance(stock, found.false_alarm_any),
    )
    return f"{one} {several}" if len(found.comparisons) > 1 else one


def _leaning(stock: Stock, check: RealityCheck) -> str:
    """A steady drift can stay inside every range, so it is pointed out by itself."""
    values = check.together.comparisons
    facts = {"all": len(values), "chance": _percent_chance(stock, check.together.p_one_side)}
    if len(values) < _FEWEST_TO_LEAN:
        return ""
    if all(one.observed < one.median for one in values):
        return _(
            "All {all} are below the median. Luck puts all on one side in {chance} of futures.",
            **facts,
        )
    if all(one.observed > one.median for one in values):
        return _(
            "All {all} are above the median. Luck puts all on one side in {chance} of futures.",
            **facts,
        )
    return ""


def remarks(stock: Stock, check: RealityCheck) -> list[str]:
    """What goes with the verdict, wherever it is given."""
    assumed = _(
        "That doubt rests on the survey noise that the scenarios assume. If real surveys are "
        "noisier, luck explains more."
    )
    doubts = " ".join(filter(None, [_doubted(check), assumed * rests_on_noise(check)]))
    return list(filter(None, [doubts, _leaning(stock, check), _false_alarms(stock, check)]))


def rests_on_noise(check: RealityCheck) -> bool:
    """Whether there is doubt that a noisier survey could lift. Too few fish is not such doubt."""
    findings = (check.together, *check.scenarios.values())
    return any(found.in_doubt and not found.too_few_fish for found in findings)


def _doubted(check: RealityCheck) -> str:
    """The scenarios that fail by themselves, which a wide pooled range can hide."""
    names = [name for name, found in check.scenarios.items() if found.in_doubt]
    if not names or len(check.scenarios) == 1:
        return ""
    return _("Taken one by one, these scenarios are in doubt: {names}.", names=", ".join(names))


def cautions(stock: Stock, check: RealityCheck) -> list[str]:
    """Whatever weakens the verdict."""
    short = [
        _(
            "{name} in {share} of futures, first in {year}",
            name=name,
            share=_percent_chance(stock, found.p_shortfall),
            year=found.first_shortfall,
        )
        for name, found in check.scenarios.items()
        if found.first_shortfall is not None
    ]
    texts = [
        _(
            "The simulated stock could not supply the catches: {cases}. Those futures took less, "
            "and still count in the range. Either they have too few fish, or the catches are not "
            "in the stock's unit ({unit}).",
            cases="; ".join(short),
            unit=_(stock.unit),
        )
    ] * bool(short)
    texts += [
        _(
            "{index} has no real past in this stock, so a real survey is not on its scale. "
            "The check holds only for values that have been put on that scale.",
            index=index_title(stock, name),
        )
        for name in dict.fromkeys(one.series for one in check.together.comparisons)
        if is_simulated(stock, name)
    ]
    if check.replicates < check.futures_needed:
        least = number(check.futures_needed)
        texts.append(
            _("There are too few futures to trust this range. Use at least {count}.", count=least)
        )
    return texts


def _percent_chance(stock: Stock, chance: float) -> str:
    """Near the line between chance and doubt, a decimal shows which side it is on."""
    if 0 < chance < 0.001:
        return _("under {share}", share=quantity(stock, 0.001, "%"))
    return quantity(stock, chance, "%", 1 if 0 < chance < RARE + 0.01 else 0)


def values_table(stock: Stock, check: RealityCheck) -> Table:
    """Each observation against the scenarios together. A phone shows the first columns."""
    values = check.together.comparisons
    titles = {one.series: index_title(stock, one.series) for one in values}
    several = len(titles) > 1
    observed = _("Observed") if several else titles[values[0].series]
    header = [_("Year"), _("Result"), observed, _("Low end"), _("Median"), _("High end")]
    rows = []
    for one in values:
        year = Cell(f"{one.year}, {titles[one.series]}" if several else str(one.year))
        words = f"{_MARKS[one.position]} {_(POSITIONS[one.position])}"
        result = Cell(words, tone="" if one.position == "inside" else "missed")
        rows.append([year, result, *_numbers(one)])
    return Table(header, rows)


def _numbers(one: Comparison) -> list[Cell]:
    # A value that is outside must not be rounded onto the end of its range.
    values, digits = (one.observed, one.low, one.median, one.high), 3
    while digits < 7 and number(one.observed, digits=digits) in (
        number(end, digits=digits) for end in (one.low, one.high)
    ):
        digits += 1
    return [Cell(number(value, digits=digits), value) for value in values]


def scenarios_table(stock: Stock, check: RealityCheck) -> Table:
    def row(name: str, found: Finding) -> list[Cell]:
        chances = (found.false_alarm_one, found.false_alarm_any, found.p_as_many, found.p_as_far)
        outcome = _("Could be luck") if found.outside else _("All inside")
        return [
            Cell(name),
            Cell("✕ " + _("In doubt"), tone="missed") if found.in_doubt else Cell(outcome),
            Cell(str(len(found.outside)), len(found.outside)),
            *(Cell(_percent_chance(stock, chance), chance) for chance in chances),
        ]

    header = [
        _("Scenario"),
        _("Result"),
        _("Values outside, of {all}", all=len(check.together.comparisons)),
        _("False alarm: one value"),
        _("False alarm: at least one"),
        _("Chance of that many or more"),
        _("Chance of one so far out"),
    ]
    together = [row(_("All together"), check.together)] * (len(check.scenarios) > 1)
    footnote = _(
        "The chances are shares of the simulated futures. A scenario is in doubt when a value is "
        "outside and either of the last two chances is under {rare}, or when under {rare} of "
        "its futures could supply the catches.",
        rare=quantity(stock, RARE, "%"),
    )
    return Table(header, together + [row(*item) for item in check.scenarios.items()], "", footnote)


def later_table(stock: Stock, later: LaterYears) -> Table:
    """The data as they were read. Its download can be uploaded again."""
    header = [_("Year"), with_unit(stock, _("Catch"), "stock")]
    header += [index_title(stock, name) for name in later.indices]
    by_year = zip(later.years, later.catches, *later.indices.values(), strict=True)
    rows = [
        [Cell(str(year)), *(Cell("" if v is None else number(v, digits=7), v) for v in values)]
        for year, *values in by_year
    ]
    return Table(header, rows)
