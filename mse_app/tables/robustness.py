"""Each rule in the robustness scenarios, beside its result over the reference set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mse_app.figures.parts.results import Entry
from mse_app.i18n import _, number
from mse_app.tables.deciding import verdict_sign
from mse_app.tables.table import Cell, Table, entry_cell
from mse_app.wording import gap_text, objective_text, period_text, quantity
from mse_core.performance.objective import Objective, Verdict
from mse_core.performance.period import Period
from mse_core.stock.description import Stock


@dataclass(frozen=True)
class Case:
    """`verdicts` are by the objectives' numbers. The stock's `size` and the `catch` are typical."""

    verdicts: Mapping[int, Verdict]
    size: float
    catch: float

    @property
    def passes(self) -> bool:
        return all(verdict.met for verdict in self.verdicts.values())


@dataclass(frozen=True)
class Robustness:
    """`apart` is [rule][scenario]. `groups` has the scenarios under each column's heading."""

    stock: Stock
    period: Period
    goals: Mapping[int, Objective]
    reference: Mapping[Entry, Case]
    apart: Mapping[Entry, Mapping[str, Case]]
    groups: Mapping[str, Sequence[str]]
    futures: int


def robustness_table(found: Robustness) -> Table:
    """Rules that hold everywhere come first, and then those that pass over the reference set."""

    def turn(entry: Entry) -> tuple[bool, int]:
        return not found.reference[entry].passes, sum(
            not c.passes for c in found.apart[entry].values()
        )

    rows = [
        [entry_cell(entry), _cell(found, {"": found.reference[entry]})]
        + [
            _cell(found, {n: found.apart[entry][n] for n in names})
            for names in found.groups.values()
        ]
        for entry in sorted(found.reference, key=turn)
    ]
    key = [f"{place}. {objective_text(found.stock, o)}." for place, o in found.goals.items()]
    method = _(
        "Each robustness scenario is judged by itself, on {count} futures, and counts in no other "
        "figure. Stock and catch are typical of {years}, in the scenario with the smallest stock.",
        count=number(found.futures),
        years=period_text(found.stock, found.period),
    )
    footnote = " ".join([*key, *[_("≈ marks a result within noise.")] * bool(key), method])
    return Table([_("Rule"), _("Reference set"), *found.groups], rows, footnote=footnote)


def _cell(found: Robustness, cases: Mapping[str, Case]) -> Cell:
    stock = found.stock
    name, lowest = min(cases.items(), key=lambda item: item[1].size)
    figures = _(
        "stock {size}, catch {catch}",
        size=quantity(stock, lowest.size, "unfished", 0),
        catch=quantity(stock, lowest.catch, "stock"),
    )
    several = len(cases) > 1
    if not found.goals:
        return Cell(figures, note=name * several)
    misses = []
    for place, goal in found.goals.items():
        missed = [case.verdicts[place] for case in cases.values() if not case.verdicts[place].met]
        if missed and several:
            counts = {"number": place, "count": len(missed), "all": len(cases)}
            misses.append(_("misses no. {number} in {count} of {all}", **counts))
        elif missed:
            gap = gap_text(stock, missed[0].lead, goal.unit)
            misses.append(_("misses no. {number} by {gap}", number=place, gap=gap))
    sign = verdict_sign([verdict for case in cases.values() for verdict in case.verdicts.values()])
    note = _("{name}: {label}", name=name, label=figures) if several else figures
    words = ", ".join(misses) or _("meets all")
    return Cell(f"{sign} {words}", note=note, tone="missed" if misses else "met")


def robustness_finding(found: Robustness) -> str:
    """Of the rules that pass over the reference set, which also pass in every scenario apart."""
    if not found.goals:
        return ""
    passing = [entry for entry, case in found.reference.items() if case.passes]
    if not passing:
        return _("No rule meets the objectives, even before the robustness scenarios")
    holding = [e for e in passing if all(case.passes for case in found.apart[e].values())]
    if not holding:
        sentence = _("No rule that meets the objectives still does in every robustness scenario")
    elif len(holding) == 1 < len(passing):
        sentence = _(
            "Only {name} meets the objectives in every robustness scenario too",
            name=holding[0].name,
        )
    elif holding == passing:
        sentence = _("Every rule that meets the objectives still does in every robustness scenario")
    else:
        sentence = _(
            "{count} of the {all} rules that meet the objectives still do in every robustness "
            "scenario",
            count=len(holding),
            all=len(passing),
        )
    each = (
        [
            v
            for case in (found.reference[e], *found.apart[e].values())
            for v in case.verdicts.values()
        ]
        for e in passing
    )
    close = any(verdict_sign(verdicts).startswith("≈") for verdicts in each)
    return _("{name}, close call", name=sentence) if close else sentence
