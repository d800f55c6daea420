"""Text that the core shows to people, kept translatable without the core knowing a language."""

from collections.abc import Callable, Collection, Iterable, Sized
from typing import Self

# The units of values that are kept between 0 and 1, and shown as percentages
SHARE_UNITS = ("%", "unfished")


def N_(text: str) -> str:  # noqa: N802 (gettext's name for this marker)
    """Mark text for translation at the place where it is later shown."""
    return text


def Nn_(one: str, many: str, count: object) -> str:  # noqa: N802 (as `N_`)
    """The English form of a template. Where it is shown, its value `count` picks the form again."""
    return one if count == 1 else many


class Phrase(str):
    """English text that keeps its template and the words put into it, to be translated later."""

    template: str
    words: dict[str, str]

    def __new__(cls, template: str, /, **words: str) -> Self:
        """Fill the `{fields}` of the template with `words`."""
        phrase = super().__new__(cls, template.format(**words))
        phrase.template, phrase.words = template, words
        return phrase

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, str]]:
        return (self.template,), self.words

    def translated(self, translate: Callable[[str], str]) -> str:
        """The text in another language, with its words translated too."""
        return translate(self.template).format(**{k: translate(w) for k, w in self.words.items()})


class Worded(str):
    """A value in a message, such as a code name, for which a screen has other words.

    It reads as `text`. A screen translates `template`, and fills it as it fills a message.
    """

    template: str
    values: dict[str, object]

    def __new__(cls, text: str, template: str = "", /, **values: object) -> Self:
        """With no `template`, the text is one itself."""
        worded = super().__new__(cls, text.format(**values) if values and not template else text)
        worded.template, worded.values = template or text, values
        return worded


class Amount(str):
    """A number in a message. It reads as it is typed, and a screen shows it in its `unit`."""

    unit: str

    def __new__(cls, value: float | str, unit: str = "") -> Self:
        """`value` may be text that is already rounded."""
        amount = super().__new__(cls, value if isinstance(value, str) else plain_number(value))
        amount.unit = unit
        return amount


def joined(items: Iterable[object]) -> Worded:
    """A list in a message, whose items keep their own words."""
    values = {f"_{place}": item for place, item in enumerate(items)}
    return Worded(", ".join(f"{{{name}}}" for name in values) or N_("none"), **values)


class InputError(ValueError):
    """Something a user supplied is wrong. The message names the field, value and remedy.

    Args:
        template: The message in English, with `{fields}`.
        **values: What fills them.

    Example:
        >>> try:
        ...     mse_core.evaluate("sablefish-2006", years=0)
        ... except mse_core.InputError as error:
        ...     print(error)
        years is 0, but must be from 1 to 500.
    """

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values
        super().__init__(template.format(**values) if values else template)


class AdviceWarning(UserWarning):
    """A result that was computed as asked, but that would mislead if it stood alone.

    Example:
        To stop a script at such a result:

        >>> import warnings
        >>> warnings.simplefilter("error", mse_core.AdviceWarning)
    """


def unknown(field: str, value: object, allowed: Iterable[object]) -> InputError:
    """The error for a name that is not among those allowed."""
    return InputError(
        "Unknown {field} '{value}'. Allowed: {allowed}.",
        field=field,
        value=value,
        allowed=joined(allowed),
    )


def check_name(field: str, name: str, allowed: Collection[str]) -> None:
    """Raise an `InputError` that lists the `allowed` names, unless `name` is one of them."""
    if name not in allowed:
        raise unknown(field, name, allowed)


def check_range(field: str, value: float, low: float, high: float, unit: str = "") -> None:
    """Raise an `InputError` that names `field`, unless `low <= value <= high`."""
    if not low <= value <= high:
        raise InputError(
            "{field} is {value}, but must be from {low} to {high}.",
            field=field,
            value=Amount(value, unit),
            low=Amount(low, unit),
            high=Amount(high, unit),
        )


def plain_number(value: float) -> str:
    """A number as a person would type it: 150 and 0.06, not 150.0 and 0.060000000000000005."""
    return str(value) if isinstance(value, int) else f"{value:.12g}"


def check_length(what: str, values: Sized, expected: int) -> None:
    """Raise an `InputError` that names `what`, unless it has the `expected` number of values."""
    if len(values) != expected:
        template = N_("{what}: found {found} values where {expected} are needed.")
        raise InputError(template, what=what, found=len(values), expected=expected)
