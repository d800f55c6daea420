"""Colours and markers. Colour never carries meaning alone."""

from dataclasses import dataclass

from mse_core.messages import N_

INK = "#1b2733"
MUTED = "#55626f"
CAUTION = "#9a4a00"
MET = "#d9efdf"
GRID = "#e3e8ed"
FONT = "Arial, Helvetica, Liberation Sans, sans-serif"

# Each is lighter than the last, so that they stay apart in greyscale.
ZONES = (
    (N_("Critical"), "#f0bcb5"),
    (N_("Cautious"), "#fbe8ad"),
    (N_("Healthy"), "#eff9f1"),
)
# Okabe and Ito's colour-blind-safe set, with a dash pattern for each
SERIES = (
    ("#0072B2", "solid"),
    ("#D55E00", "dash"),
    ("#009E73", "dot"),
    ("#CC79A7", "dashdot"),
    ("#E69F00", "longdash"),
    ("#56B4E9", "longdashdot"),
    ("#444444", "solid"),
)

# Neighbours differ the most, since rules that are kept one after another are compared the most.
_COLOURS = (
    *("#8c6d00", "#1a85cc", "#c23b8a", "#007a5a", "#8a2a8f", "#d55e00"),
    *("#00838f", "#7a4a21", "#4b44b5", "#5c7a00", "#b2182b", "#444444"),
)
_DASHES = ("dash", "solid", "dot", "dashdot", "longdash")
_MARKERS = (
    *(("triangle-down", "▼"), ("square", "■"), ("circle", "●"), ("triangle-up", "▲")),
    *(("diamond", "◆"), ("cross", "✚"), ("x", "✖"), ("star", "★")),
    *(("triangle-down-open", "▽"), ("square-open", "□"), ("circle-open", "○")),
    *(("triangle-up-open", "△"), ("diamond-open", "◇"), ("triangle-left", "◀")),
    *(("triangle-right", "▶"), ("star-open", "☆"), ("triangle-left-open", "◁")),
    *(("triangle-right-open", "▷"), ("circle-open-dot", "⊙"), ("square-open-dot", "⊡")),
    *(("circle-cross-open", "⊕"), ("square-x-open", "⊠"), ("circle-x-open", "⊗")),
)


@dataclass(frozen=True)
class Style:
    """A procedure's look on every chart. `glyph` is its marker as text."""

    colour: str
    dash: str
    symbol: str
    glyph: str

    def marker(self, size: float) -> dict[str, object]:
        outline = {"width": 2.2} if "open" in self.symbol else {"width": 0.8, "color": "white"}
        return {"color": self.colour, "symbol": self.symbol, "size": size, "line": outline}


# The rule on the sliders, and that rule as it was before the last move
YOURS = Style("#0b3157", "solid", "circle", "⬤")
GHOST = Style("#98a3ae", "solid", "circle-open", "○")


def style_of(serial: int) -> Style:
    """Two rules that share a colour have another dash and another marker."""
    colour, dash = _COLOURS[serial % len(_COLOURS)], _DASHES[serial % len(_DASHES)]
    return Style(colour, dash, *_MARKERS[serial % len(_MARKERS)])


def see_through(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
