"""Short figures, because people read and edit a stock's files."""


def significant(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")
