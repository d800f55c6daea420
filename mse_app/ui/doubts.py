"""Warnings about whatever results a screen has used. Every page and every export carries them."""

from collections.abc import Sequence
from typing import TypeAlias

from dash import html

from mse_app.i18n import _, number
from mse_app.ui import widgets
from mse_app.ui.screen import Screen
from mse_app.ui.slots import Children, Reply, action, panel
from mse_core.performance.doubts import BELOW_RECORD, doubts_of
from mse_core.stock.note import Note
from mse_core.stock.stress import STRESSES
from mse_core.stock.stress.recruitment import TAPER

# Doubts by the name of the procedure or catch that they are about
Doubts: TypeAlias = dict[str, Sequence[Note]]

SLOT = "doubts"
# A sweep or a search can have dozens.
_MOST_NAMES = 8


def add(screen: Screen, name: str, notes: Sequence[Note]) -> None:
    """For results that do not come from `Screen.results`."""
    _added(screen)[name] = notes


def forget(screen: Screen) -> None:
    """Before something is drawn that must stand alone."""
    screen.used.clear()
    _added(screen).clear()


def in_print(screen: Screen) -> list[str]:
    found = _gathered(screen)
    remedy = _("The stress test '{name}' corrects that.", name=_(TAPER.label))
    return _paragraphs(found, len(found)) + [remedy] * _needs_taper(found)


@panel(SLOT)
def _on_screen(screen: Screen) -> Children:
    """It is a page's last slot, so the others have used their results by now."""
    found = _gathered(screen)
    if not (paragraphs := _paragraphs(found, _MOST_NAMES)):
        return None
    offer = _needs_taper(found) and screen.applied_stresses.get(TAPER.name, 0) < 1
    button = widgets.button(_("Let young fish fall with the stock"), "taper", css="small")
    words = html.Div([html.P(text) for text in paragraphs])
    return html.Div([words, button if offer else None], className="warning")


@action("taper", anyone=True)
def _taper(screen: Screen, _target: str) -> Reply:
    """Other stress tests are not carried to every tab along with it, unless they already are."""
    kept = {*screen.applied_stresses, TAPER.name}
    switches = {f"stress.{name}.on": name in kept for name in STRESSES}
    return Reply(
        choose=switches | {f"stress.{TAPER.name}": 1, "stress.everywhere": True},
        notice=_("Below the record low, young fish now fall with the stock, on every tab."),
    )


def _added(screen: Screen) -> Doubts:
    return screen.once("doubts", dict)


def _gathered(screen: Screen) -> Doubts:
    """What was used last comes first, because a search ends on its answer."""
    found: Doubts = {}
    for results in reversed(screen.used):
        for entry in results.entries:
            if not found.get(entry.name):
                found[entry.name] = doubts_of(results.runs[entry.id].values())
    for name, notes in _added(screen).items():
        found[name] = found.get(name) or notes
    return {name: notes for name, notes in found.items() if notes}


def _needs_taper(found: Doubts) -> bool:
    return any(note.template == BELOW_RECORD for notes in found.values() for note in notes)


def _paragraphs(found: Doubts, most_names: int) -> list[str]:
    """One for each kind of trouble, with the figures of the first that has it."""
    alike: dict[tuple[str, ...], list[str]] = {}
    for name, notes in found.items():
        alike.setdefault(tuple(note.template for note in notes), []).append(name)
    paragraphs = []
    for first, *others in alike.values():
        words = " ".join(note.text(_, number) for note in found[first])
        text = _("{name}: {label}", name=first, label=words)
        if others:
            names = others[:most_names] + ["…"] * (len(others) > most_names)
            text += " " + _("Likewise: {names}.", names="; ".join(names))
        paragraphs.append(text)
    return paragraphs
