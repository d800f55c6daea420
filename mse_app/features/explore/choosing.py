"""Choosing a kind of rule, or the parts to build one from."""

from functools import lru_cache

from dash import html

from mse_app.features.explore.draft import BUILT, PART_CHOICES, DraftProcedure, usable_parts
from mse_app.findings.plan_text import source_text
from mse_app.i18n import _, error_text, language
from mse_app.ui import widgets
from mse_app.ui.slots import Children
from mse_core.messages import N_
from mse_core.procedure import builder
from mse_core.procedure.kind import Kind
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.procedure import unavailable
from mse_core.stock.description import Stock

_GROUPS = _OWN, _SURVEY, _ADOPTED, _MODEL, _YARDSTICK = (
    N_("Your own"),
    N_("Follow the survey"),
    N_("Adopted by agencies"),
    N_("Follow an assessment"),
    N_("Fixed plans and yardsticks"),
)
_PART_LABELS = N_("Reads"), N_("Shape"), N_("Sets")
_PART_HINTS = (
    N_("What the rule looks at to judge the stock."),
    N_(
        "A ramp cuts back in a straight line between two points. Steps jump from one level to the "
        "next. A gain moves up or down in proportion to the gap from a target."
    ),
    N_("What the rule decides. Its limits are under More settings."),
)


def kind_picker(stock: Stock, draft: DraftProcedure) -> Children:
    return _picker(stock, draft.kind, tuple(KINDS.values()), language())


def _group(kind: Kind) -> str:
    if kind.own:
        return _OWN
    if kind.source and kind.source.agency:
        return _ADOPTED
    if kind.indicator.from_data is None:
        return _YARDSTICK
    return _MODEL if kind.indicator.fits_model else _SURVEY


@lru_cache(maxsize=200)
def _picker(stock: Stock, kind: Kind, kinds: tuple[Kind, ...], _language: str) -> Children:
    """It is the same at every step of a slider."""
    reasons = {other.name: r for other in kinds if (r := unavailable(stock, other))}
    options = {other.name: _(other.title) for other in kinds} | {BUILT: _("Build a rule…")}
    groups = {_(group): [k.name for k in kinds if _group(k) == group] for group in _GROUPS}
    groups[_(_OWN)].append(BUILT)
    built = builder.is_built(kind.name)
    chosen = BUILT if built else kind.name
    # The list may end neatly at the foot of its box, and only the bar then shows that it goes on.
    bar = {"scrollAreaProps": {"type": "always", "scrollbarSize": 10}}
    picker = widgets.select(
        "draft.kind", _("Kind"), options, chosen, "wide", list(reasons), groups, **bar
    )
    why = _("Why some kinds cannot be chosen") + ": " + " ".join(map(error_text, reasons.values()))
    words = [_(kind.explanation), source_text(kind), why * bool(reasons)]
    rows = [_row(picker, options[chosen], words)]
    return rows + _part_pickers(stock, builder.parts_of(kind.name)) if built else rows


def _part_pickers(stock: Stock, parts: list[str]) -> list[Children]:
    rows, usable = [], usable_parts(stock, parts[0])
    lacking = [unavailable(stock, builder.simplest(reads)) for reads in builder.READINGS]
    needs: list[list[str]] = [[error_text(r) for r in lacking if r], [], [_(builder.NEEDS_FMSY)]]
    for place, options in enumerate(map(widgets.translated, builder.CHOICES)):
        label, barred = _(_PART_LABELS[place]), [n for n in options if n not in usable[place]]
        picker = widgets.select(
            PART_CHOICES[place], label, options, parts[place], "wide part", barred
        )
        rows.append(_row(picker, label, [_(_PART_HINTS[place]), *needs[place] * bool(barred)]))
    return rows


def _row(picker: Children, about: str, words: list[str]) -> Children:
    note = widgets.help_note(about, " ".join(filter(None, words)))
    return html.Div([picker, note], className="slider-label")
