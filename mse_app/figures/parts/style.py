"""Colours and markers. Colour never carries meaning alone."""

from dataclasses import dataclass

from mse_core.messages import N_

INK = "#1b2733"
MUTED = "#55626f"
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

# Blue, orange and purple stay apart under the common kinds of colour blindness.
_FAMILIES: dict[str, tuple[tuple[str, ...], str]] = {
    "index": (("#3f9bd8", "#1f7fc4", "#0b62a4", "#0a4a80", "#0b3157"), "solid"),
    "production": (("#d98c00", "#d55e00", "#9c3d00", "#b8740a", "#6e2c00"), "dash"),
    "catch-age": (("#8a2a8f", "#561763", "#c23b8a", "#cf6fc0", "#b040a8"), "dot"),
    "msy": (("#0072b2",), "solid"),
    "spr": (("#d55e00",), "dash"),
    "historical": (("#007a5a",), "dot"),
    "b0-fmsy": (("#b8508a",), "dashdot"),
    "b0-fhist": (("#3a3a3a",), "longdash"),
}
_OTHER_FAMILY = (("#00795c", "#444444", "#1a9e8a", "#777777", "#004d40"), "dashdot")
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


def style_of(kind: str, serial: int) -> Style:
    """The hue and dash tell the kind; the shade and marker tell the procedure."""
    shades, dash = _FAMILIES.get(kind, _OTHER_FAMILY)
    return Style(shades[serial % len(shades)], dash, *_MARKERS[serial % len(_MARKERS)])


def see_through(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
