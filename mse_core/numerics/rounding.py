"""Short figures, because people read and edit a stock's files."""

import math


def significant(value: float, digits: int = 3) -> float:
    """`value` rounded to that many significant digits."""
    return float(f"{value:.{digits}g}")


def as_shown(setting: float, *, worked_out: bool = False) -> float:
    """A setting that was worked out gets four digits, or all its whole ones. A typed one stays.

    One of over nine digits counts as `worked_out`, since nobody types so many.
    """
    if not worked_out and significant(setting, 9) == significant(setting, 12):
        return setting
    return significant(setting, 4) if abs(setting) < 1000 else round(setting)


def round_range(highest: float) -> tuple[float, float, float]:
    """From 0 to just over `highest`, in 40 to 100 round steps."""
    power = 10.0 ** math.floor(math.log10(highest / 100))
    step = next(power * m for m in (1, 2, 5, 10, 20) if highest <= 100 * power * m)
    top = math.ceil(highest / step / 10) * 10 * step
    return 0, significant(top, 12), significant(step, 12)
