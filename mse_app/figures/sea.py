"""For each rule, the stock that is left, what fishing took and what the sea took."""

from collections.abc import Mapping, Sequence

from mse_app.figures.parts import marks
from mse_app.figures.parts.bars import BarRows, hints
from mse_app.figures.parts.phrases import percent
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet
from mse_app.figures.parts.text import headed, plain, text_width
from mse_app.i18n import _
from mse_core.messages import N_
from mse_core.performance.attribution import Attribution

# Each takes dark text, and is lighter than the last.
_PARTS = (
    (N_("Stock left"), "#7cc79b"),
    (N_("Taken by fishing"), "#f3c98b"),
    (N_("Taken by the sea"), "#d5e9f8"),
)


def sea_figure(
    shares: Mapping[Entry, Attribution], left: Sequence[float], canvas: Canvas
) -> Figure:
    """`left` is each rule's stock against the same sea with no fishing."""
    names = [
        _("{name} (leaves {share} of what the sea left)", name=entry.name, share=percent(own))
        for entry, own in zip(shares, left, strict=True)
    ]
    rows, keys = BarRows(names, canvas), [marks.patch_key(_(n), colour) for n, colour in _PARTS]
    sheet = FigureSheet(
        canvas,
        [""],
        keys=keys,
        gutter=rows.gutter,
        foot=0.3,
        least_height=rows.height,
        side_legend=False,
    )
    half, most = rows.half(sheet), max(1, *(max(share) for share in shares.values()))
    middles, places, texts = [], [], []
    for row, (entry, share) in enumerate(shares.items()):
        edges = 0, share.fished, max(share), max(*share, 1)
        for (name, colour), start, stop in zip(_PARTS, edges, edges[1:], strict=False):
            sheet.patch(0, (start, stop), (row - half, row + half), colour)
            text = percent(stop - start)
            if text_width(text, canvas.font) <= (stop - start) / most * sheet.boxes[0].width:
                sheet.label(0, plain(text), (start + stop) / 2, row)
            middles.append((start + stop) / 2)
            places.append(row)
            texts.append(headed(entry.name, plain(_("{name}: {label}", name=_(name), label=text))))
    hints(sheet, 0, middles, places, texts)
    sheet.axes(0, {"range": [0, most], "visible": False}, rows.axis(sheet, 0))
    return sheet.figure()
