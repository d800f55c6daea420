"""Short figures, because people read and edit a stock's files."""


def significant(value: float, digits: int = 3) -> float:
    """`value` rounded to that many significant digits."""
    return float(f"{value:.{digits}g}")
