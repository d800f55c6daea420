"""The result of a poll, for the back of the hall."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from mse_app.figures.parts import marks
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet
from mse_app.figures.parts.style import INK, YOURS
from mse_app.figures.parts.text import shortened
from mse_app.i18n import _, ngettext


@dataclass(frozen=True)
class Support:
    """How many put a rule first, how many ranked it at all, and its Borda points."""

    entry: Entry
    firsts: int
    ranked: int
    points: int


def poll_figure(
    support: Sequence[Support], voters: int, canvas: Canvas, *, approval: bool
) -> Figure:
    """With `approval`, people were asked to rank only what they could live with."""
    roomy = not (canvas.narrow or canvas.printed) and len(support) <= 6
    canvas = replace(canvas, font=canvas.font * (1.35 if roomy else 1))
    bars = [(_("First choice"), [one.firsts for one in support], YOURS.colour)]
    label = _("Can live with it") if approval else _("Ranked it")
    bars.append((label, [one.ranked for one in support], "#6faadd"))
    rows = marks.Rows([shortened(one.entry.name, 48) for one in support], canvas)
    sheet = FigureSheet(
        canvas,
        [""],
        keys=[marks.patch_key(name, colour) for name, _counts, colour in bars],
        x_title=ngettext("People, of {count} voter", "People, of {count} voters", voters),
        gutter=rows.gutter,
        least_height=rows.height(2),
        side_legend=False,
    )
    across = {"range": [0, 1.1 * max(voters, 1)], "dtick": max(round(voters / 5), 1)}
    sheet.axes(0, across, rows.axis() | {"showgrid": False})
    for offset, (name, counts, colour) in zip((-0.2, 0.2), bars, strict=True):
        sheet.add(
            0,
            counts,
            [place + offset for place in range(len(support))],
            type="bar",
            orientation="h",
            width=0.38,
            marker={"color": colour},
            text=list(map(str, counts)),
            textposition="outside",
            textfont={"color": INK, "weight": "bold"},
            constraintext="none",
            meta=name,
        )
    sheet.layout["barmode"] = "overlay"
    return sheet.figure()
