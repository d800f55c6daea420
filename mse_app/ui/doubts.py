"""Warnings about whatever results a page has used. Every page and every export carries them."""

from collections.abc import Sequence
from functools import partial
from typing import TypeAlias

from dash import html

from mse_app.figures.parts.results import Entry, Results
from mse_app.i18n import _, note_text, number
from mse_app.money_words import whose_prices
from mse_app.ui import widgets
from mse_app.ui.results import Simulator
from mse_app.ui.selection import Procedures, Scenarios, Statistics, Stresses
from mse_app.ui.slots import Children, Provided, Reply, action, panel
from mse_app.wording import peak_bias_text, release_warnings
from mse_core.advice.release_readings import depends_on_reading
from mse_core.performance.doubts import BELOW_RECORD, PEAK_FUTURES, RUINOUS, doubts_of
from mse_core.performance.memo import once
from mse_core.performance.statistic import MONEY
from mse_core.procedure.limits import Reason
from mse_core.procedure.procedure import Procedure
from mse_core.stock.note import Note
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress import STRESSES
from mse_core.stock.stress.recruitment import TAPER

# Doubts by the name of the procedure or catch that they are about
_Found: TypeAlias = dict[str, Sequence[Note]]

SLOT = "doubts"
# A sweep or a search can have dozens.
_MOST_NAMES = 8


class Doubts(Provided):
    simulator: Simulator
    statistics: Statistics

    def __post_init__(self) -> None:
        self._added: _Found = {}

    def add(self, name: str, notes: Sequence[Note]) -> None:
        """For results that do not come from the `Simulator`."""
        self._added[name] = notes

    def forget(self) -> None:
        """Before something is drawn that must stand alone."""
        self.simulator.used.clear()
        self.statistics.shown.clear()
        self._added.clear()

    def in_print(self) -> list[str]:
        found = self.gathered()
        remedy = _("The stress test '{name}' corrects that.", name=_(TAPER.label))
        paragraphs = _paragraphs(found, len(found)) + [remedy] * _needs_taper(found)
        return paragraphs + self.biases() + self.prices()

    def prices(self) -> list[str]:
        """Whose they are, if money was shown."""
        shown = any(one.group == MONEY for one in self.statistics.shown)
        return [whose_prices(self.simulator.stock)] * shown

    def biases(self) -> list[str]:
        """Of the statistics that were shown, given the futures that were asked for."""
        peaks = self.simulator.used and any(one.peak_year for one in self.statistics.shown)
        return [text] if peaks and (text := peak_bias_text(self.simulator.futures.count)) else []

    def gathered(self) -> _Found:
        """What was used last comes first, because a search ends on its answer."""
        found: _Found = {}
        for results in reversed(self.simulator.used):
            for entry in results.entries:
                if not found.get(entry.name) and (runs := results.runs[entry.id].values()):
                    found[entry.name] = once(runs, doubts_of, partial(doubts_of, runs))
        for name, notes in self._added.items():
            found[name] = found.get(name) or notes
        if not self._shows_costs:
            found = {name: [n for n in own if n.template != RUINOUS] for name, own in found.items()}
        return {name: notes for name, notes in found.items() if notes}

    @property
    def _shows_costs(self) -> bool:
        money = [one.name for one in self.statistics.shown if one.group == MONEY]
        return not all(name.startswith("revenue") for name in money)


@panel(SLOT)
def _on_screen(stresses: Stresses, doubts: Doubts) -> Children:
    """It is a page's last slot, so the others have used their results by now."""
    found, biases = doubts.gathered(), doubts.biases()
    prices = [html.Small(text, className="whose") for text in doubts.prices()]
    if not (paragraphs := _paragraphs(found, _MOST_NAMES) + biases):
        return prices or None
    offer = _needs_taper(found) and stresses.applied.get(TAPER.name, 0) < 1
    button = widgets.button(_("Let young fish fall with the stock"), "taper", css="small")
    words = html.Div([html.P(text) for text in paragraphs])
    more = _("Use {count} futures", count=number(PEAK_FUTURES))
    offers = [widgets.button(more, "more-futures", str(PEAK_FUTURES), "small")] * bool(biases)
    return [*prices, html.Div([words, button if offer else None, *offers], className="warning")]


@action("taper", anyone=True)
def _taper(stresses: Stresses) -> Reply:
    """Other stress tests are not carried to every tab along with it, unless they already are."""
    kept = {*stresses.applied, TAPER.name}
    switches = {f"stress.{name}.on": name in kept for name in STRESSES}
    return Reply(
        choose=switches | {f"stress.{TAPER.name}": 1, "stress.everywhere": True},
        notice=_("Below the record low, young fish now fall with the stock, on every tab."),
    )


def _needs_taper(found: _Found) -> bool:
    return any(note.template == BELOW_RECORD for notes in found.values() for note in notes)


def _paragraphs(found: _Found, most_names: int) -> list[str]:
    """One for each kind of trouble, with the figures of the first that has it."""
    kinds: dict[str, dict[str, list[Note]]] = {}
    for name, notes in found.items():
        for note in notes:
            kinds.setdefault(note.template, {}).setdefault(name, []).append(note)
    # Troubles of the very same rules share a paragraph.
    alike: dict[tuple[str, ...], dict[str, list[Note]]] = {}
    for kind in kinds.values():
        for name, notes in kind.items():
            alike.setdefault(tuple(kind), {}).setdefault(name, []).extend(notes)
    paragraphs = []
    for (first, *others), own in alike.items():
        text = _("{name}: {label}", name=first, label=" ".join(map(note_text, own[first])))
        if others:
            names = [_with_share(name, own[name]) for name in others[:most_names]]
            names += ["…"] * (len(others) > most_names)
            text += " " + _("Likewise: {names}.", names="; ".join(names))
        paragraphs.append(text)
    return paragraphs


def _with_share(name: str, notes: Sequence[Note]) -> str:
    """A rule ruined in most futures must not pass for one that is ruined in 1%."""
    shares = [note.values["percent"] for note in notes if note.template == RUINOUS]
    if not shares:
        return name
    return f"{name} ({_('in {share} of futures', share=_('{number}%', number=shares[0]))})"


def preview_note(procedure: Procedure) -> str:
    if procedure.values.get("assessment") != "shortcut":
        return ""
    return _("A preview: its errors are made up. Confirm it with the full assessment.")


def reading_notes(results: Results) -> list[str]:
    """How deaths from release were read, if that bears on one of the procedures."""
    matters = any(depends_on_reading(results.stock, entry.procedure) for entry in results.entries)
    return release_warnings(results.stock, results.scenarios) if matters else []


def reading_warning(
    scenarios: Scenarios, entries: Sequence[Entry], shown: Sequence[Scenario] = ()
) -> list[Children]:
    """For a page that compares procedures, and has no `trouble_notes`. It needs no runs."""
    stock = scenarios.workshop.stock
    if not any(depends_on_reading(stock, entry.procedure) for entry in entries):
        return []
    notes = release_warnings(stock, shown or scenarios.in_use)
    return [html.P(note, className="warning") for note in _with_pointer(notes)]


@panel("reading-note")
def _reading_note(scenarios: Scenarios, procedures: Procedures) -> Children:
    return reading_warning(scenarios, procedures.kept)


def _with_pointer(notes: list[str]) -> list[str]:
    return [" ".join([*notes, _("Compare → Fleets compares both readings.")])] if notes else []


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
