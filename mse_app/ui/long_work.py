"""Searches that take many runs: the quick ones start unasked, and any can be stopped.

A page that is not `running` asks for no jobs, and the queue then drops those it had.
"""

import hashlib
import math
from dataclasses import dataclass

from dash import html

from mse_app import settings
from mse_app.i18n import _, ngettext
from mse_app.ui import widgets
from mse_app.ui.slots import Children, Reply, Target, action, aria
from mse_app.ui.view import View

# The longest wait, in seconds, that nobody is asked about
_UNASKED = 20
_MINUTE, _HOUR = 60, 3600


def duration_text(seconds: float) -> str:
    """An estimate, rounded up."""
    if seconds > 1.5 * _HOUR:
        return ngettext("about {count} hour", "about {count} hours", math.ceil(seconds / _HOUR))
    if seconds > 50:
        minutes = math.ceil(seconds / _MINUTE)
        return ngettext("about {count} minute", "about {count} minutes", minutes)
    return ngettext("about {count} second", "about {count} seconds", 5 * math.ceil(seconds / 5))


@dataclass(frozen=True)
class LongWork:
    """`name` starts its choices. A start or a stop holds for one `question`, by its repr.

    `seconds` is what the whole should take on one core.
    """

    view: View
    name: str
    question: object
    seconds: float

    @property
    def running(self) -> bool:
        return not self._is("stopped") and (self._is("started") or self._wait <= _UNASKED)

    def panel(self, doing: str, progress: float) -> Children:
        """For work that has not ended. `doing` says what it is, and `progress` is from 0 to 1."""
        left = duration_text(self._wait * max(1 - progress, 0.05))
        if self.running:
            done = _("{percent}% done, {time} to go.", percent=int(100 * progress), time=left)
            bar = html.Progress(value=f"{progress:.2f}", max=1, **aria(label=doing))
            parts = [
                widgets.headline(doing, done),
                bar,
                self._button(_("Stop"), "stopped", "quiet"),
            ]
        elif self._is("stopped"):
            kept = _("What is done is kept. The rest takes {time}.", time=left)
            parts = [widgets.headline(_("Stopped"), kept), self._button(_("Go on"), "started")]
        else:
            words = _("The sliders go on working meanwhile. It pauses if you leave this page.")
            takes = widgets.headline(_("This takes {time}", time=left), words)
            parts = [takes, self._button(_("Start"), "started")]
        return html.Div(parts, className="split long-work")

    @property
    def _wait(self) -> float:
        return self.seconds / settings.jobs()

    @property
    def _mark(self) -> str:
        return hashlib.sha256(repr(self.question).encode()).hexdigest()[:16]

    def _is(self, state: str) -> bool:
        return self.view.text(f"{self.name}.work") == f"{state} {self._mark}"

    def _button(self, label: str, state: str, css: str = "") -> Children:
        return widgets.button(label, "long-work", f"{self.name} {state} {self._mark}", css)


@action("long-work", anyone=True)
def _start_or_stop(target: Target) -> Reply:
    name, _space, state = target.partition(" ")
    return Reply(choose={f"{name}.work": state})
