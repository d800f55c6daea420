"""Who owns a name: release 1.0.0, or else whichever user took it first.

Programs and stocks written for 1.0.0 were free to use any name but these. So a kind or a setting
that is built in under another name, now or later, gives way to a user's own of that name, and
takes nothing from a stock's `defaults` and `sliders`. Never add to the two lists.
"""

RELEASED_KINDS = frozenset(
    {"index", "production", "catch-age", "msy", "spr", "historical", "b0-fmsy", "b0-fhist"}
    | {"constant-spr", "forty-ten", "catch-series", "perfect", "constant-catch", "no-fishing"}
)
RELEASED_LIMITS = frozenset(
    {"max_change", "max_change_years", "interval", "lag", "floor", "ceiling", "agreed"}
)
RELEASED_SETTINGS = RELEASED_LIMITS | (
    {"lambda1", "lambda2", "i_low", "i_high", "window", "rate", "catch", "spr"}
    | {"u_ref", "d_low", "d_high", "quantile", "rho", "removal_rate", "upper", "cutoff"}
    | {"rate_from", "rate_to", "upper_from", "upper_to", "cutoff_from", "cutoff_to"}
    | {"assessment", "bias", "error", "persistence"}
)
# A user's name can hold neither mark.
BUILT_IN_PREFIX = "built-in."
PART_SEPARATOR = "+"


def is_contested(name: str) -> bool:
    """Whether a user's own kind could have this name."""
    return not (
        name in RELEASED_KINDS or name.startswith(BUILT_IN_PREFIX) or PART_SEPARATOR in name
    )


def lasting_name(name: str) -> str:
    """The name that means a built-in kind on every machine, whatever users have added there."""
    return BUILT_IN_PREFIX + name if is_contested(name) else name
