"""Figures and tables as text."""

from collections.abc import Iterable, Sequence


def figure(value: float, form: str, noise: float = 0) -> str:
    """With noise, it carries a mark such as {±0.03}. `drift` reads that, and the page omits it."""
    scale = 100 if form.endswith("%") else 1
    return format(value, form) + (f"{{±{abs(scale * noise):f}}}" if noise else "")


def span(values: Iterable[float], form: str) -> str:
    ordered = sorted(values)
    return f"{ordered[0]:{form}} to {ordered[-1]:{form}}"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    first, *rest = (f"| {' | '.join(row)} |" for row in (header, *rows))
    return "\n".join([first, "|---" * len(header) + "|", *rest])
