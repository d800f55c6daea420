"""Phrases that the labels on marks share with findings."""

from mse_app.i18n import _


def percent(share: float) -> str:
    """Its size, whatever its sign."""
    return _("{number}%", number=round(100 * abs(share)))


def aside(sentence: str, *remarks: str | None) -> str:
    """With those of the remarks that say anything, in brackets."""
    said = ", ".join(filter(None, remarks))
    return f"{sentence} ({said})" if said else sentence
