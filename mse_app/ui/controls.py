"""Controls and notices that several tabs share. Their choices carry from tab to tab."""

from collections.abc import Sequence

from dash import html

from mse_app.features.explore.draft import DraftProcedure
from mse_app.figures.parts.results import Entry, Results
from mse_app.i18n import _, number
from mse_app.ui import widgets
from mse_app.ui.screen import Screen
from mse_app.ui.slots import Children, panel, panel_slot
from mse_app.wording import period_text, release_warnings
from mse_core.advice.release_readings import depends_on_reading
from mse_core.parameter import split_settings
from mse_core.performance.period import parse_period
from mse_core.performance.statistic import Statistic
from mse_core.performance.statistics import FORREST_STATISTICS, statistics_of
from mse_core.performance.tuning import tunable
from mse_core.procedure.limits import Reason
from mse_core.procedure.procedure import Procedure, find_kind
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

_COX_STATISTICS = ("avg_catch", "aav_pct", "catch_p05", "avg_depletion", "p_cons", "avg_cpue")


def period_picker(screen: Screen) -> list[Children]:
    stock, start = screen.stock, screen.stock.last_year
    usual = (*stock.management.periods, f"1-{screen.horizon}")
    options = {text: period_text(stock, parse_period(stock, text)) for text in usual}
    options["other"] = _("Other years")
    controls = [widgets.select("period", _("Years"), options, screen.period_choice)]
    if screen.period_choice == "other":
        for name, label, default in (
            ("period.first", _("From"), start + 1),
            ("period.last", _("To"), start + screen.horizon),
        ):
            controls.append(
                widgets.number_box(name, screen.view.number(name, default), label=label)
            )
    return controls


def procedure_picker(screen: Screen) -> Children:
    options = {entry.id: f"{entry.style.glyph} {entry.name}" for entry in screen.entries}
    chosen = [entry.id for entry in screen.highlighted]
    return widgets.multi_select("highlighted", _("Procedures"), options, chosen)


def _entries_and_draft(screen: Screen) -> dict[str, str]:
    return {entry.id: entry.name for entry in screen.entries} | {
        "draft": _("The one on the sliders")
    }


def chosen_entry(screen: Screen, choice: str) -> Entry:
    """One kept procedure, or the one on the sliders. At first, one with a setting to vary."""
    varied = [entry for entry in screen.highlighted if tunable(entry.procedure)]
    usual = next((entry.id for entry in varied or screen.highlighted), None)
    chosen = screen.view.one(choice, _entries_and_draft(screen), usual)
    return (
        next((entry for entry in screen.entries if entry.id == chosen), None)
        or DraftProcedure(screen).entry
    )


def entry_picker(screen: Screen, choice: str, label: str = "") -> Children:
    options = _entries_and_draft(screen)
    return widgets.select(choice, label or _("Procedure"), options, chosen_entry(screen, choice).id)


def usual_statistics(stock: Stock) -> tuple[str, ...]:
    """Reference-point rules are judged by the five of Forrest et al. (2018)."""
    kinds = [find_kind(stock, split_settings(text)[0]) for text in stock.procedures]
    by_rules = kinds and all(kind.control_points for kind in kinds)
    if by_rules:
        return FORREST_STATISTICS
    return (*_COX_STATISTICS[:-1], "releases") if stock.size_limit else _COX_STATISTICS


def chosen_statistics(screen: Screen) -> list[Statistic]:
    """The ones for kites, ranges and the scorecard."""
    known, usual = statistics_of(screen.stock), usual_statistics(screen.stock)
    return [known[name] for name in screen.view.several("spokes", known, usual)]


def statistics_menu(label: str) -> Children:
    return html.Details([html.Summary(label), panel_slot("statistics-menu")], className="menu")


@panel("statistics-menu")
def _statistics_menu(screen: Screen) -> Children:
    known = statistics_of(screen.stock)
    names = {name: _(statistic.spoke) for name, statistic in known.items()}
    hints = {name: _(statistic.explanation) for name, statistic in known.items()}
    chosen = [statistic.name for statistic in chosen_statistics(screen)]
    return widgets.chips("spokes", _("Statistics"), names, chosen, hints)


def chosen_statistic(screen: Screen, choice: str, default: str) -> Statistic:
    known = statistics_of(screen.stock)
    return known[screen.view.one(choice, known, default)]


def statistic_picker(screen: Screen, choice: str, label: str, default: str) -> Children:
    options = {name: _(one.label) for name, one in statistics_of(screen.stock).items()}
    return widgets.select(choice, label, options, chosen_statistic(screen, choice, default).name)


def preview_note(procedure: Procedure) -> str:
    if procedure.values.get("assessment") != "shortcut":
        return ""
    return _("A preview: its errors are made up. Confirm it with the full assessment.")


def reading_notes(results: Results) -> list[str]:
    """How deaths from release were read, if that bears on one of the procedures."""
    matters = any(depends_on_reading(results.stock, entry.procedure) for entry in results.entries)
    return release_warnings(results.stock, results.scenarios) if matters else []


def reading_warning(
    screen: Screen, entries: Sequence[Entry], scenarios: Sequence[Scenario] = ()
) -> list[Children]:
    """For a page that compares procedures, and has no `trouble_notes`. It needs no runs."""
    if not any(depends_on_reading(screen.stock, entry.procedure) for entry in entries):
        return []
    notes = release_warnings(screen.stock, scenarios or screen.scenarios)
    return [html.P(note, className="warning") for note in _with_pointer(notes)]


panel("reading-note")(lambda screen: reading_warning(screen, screen.entries))


def _with_pointer(notes: list[str]) -> list[str]:
    return [" ".join([*notes, _("Projections → Fleets compares both readings.")])] if notes else []


def trouble_notes(results: Results) -> list[Children]:
    return [html.P(note, className="warning") for note in troubles(results)]


def troubles(results: Results) -> list[str]:
    """Says what is a preview or flattered, where fits failed, and where quota was left uncaught."""
    notes = _with_pointer(reading_notes(results))
    for entry in results.entries:
        if note := preview_note(entry.procedure):
            notes.append(_("{name}: {label}", name=entry.name, label=note))
        runs = results.runs[entry.id].values()
        years = sum(run.limit.size for run in runs)
        counts = {"name": entry.name, "all": number(years)}
        if failed := sum(int((run.reason == Reason.FAILED_FIT).sum()) for run in runs):
            notes.append(
                _(
                    "{name}: the assessment failed in {count} of {all} simulated years. "
                    "Those years kept the quota of the year before.",
                    count=number(failed),
                    **counts,
                )
            )
        if short := sum(int((run.catch < 0.999 * run.limit).sum()) for run in runs):
            notes.append(
                _(
                    "{name}: the stock could not supply the quota in {count} of {all} "
                    "simulated years.",
                    count=number(short),
                    **counts,
                )
            )
    return notes
