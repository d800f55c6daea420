"""Text that the core shows to people, kept translatable without the core knowing a language."""

from collections.abc import Callable, Collection, Iterable, Sized
from typing import Self


def N_(text: str) -> str:  # noqa: N802 (gettext's name for this marker)
    """Mark text for translation at the place where it is later shown."""
    return text


def Nn_(one: str, many: str, count: float) -> str:  # noqa: N802 (as `N_`)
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

    def translated(self, translate: Callable[[str], str]) -> str:
        """A value that is itself an error or a phrase is translated too."""
        template = translate(self.template)
        values = {
            name: value.translated(translate) if isinstance(value, InputError | Phrase) else value
            for name, value in self.values.items()
        }
        return template.format(**values) if values else template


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
        allowed=", ".join(map(str, allowed)) or "none",
    )


def check_name(field: str, name: str, allowed: Collection[str]) -> None:
    """Raise an `InputError` that lists the `allowed` names, unless `name` is one of them."""
    if name not in allowed:
        raise unknown(field, name, allowed)


def check_range(field: str, value: float, low: float, high: float) -> None:
    """Raise an `InputError` that names `field`, unless `low <= value <= high`."""
    if not low <= value <= high:
        raise InputError(
            "{field} is {value}, but must be from {low} to {high}.",
            field=field,
            value=plain_number(value),
            low=plain_number(low),
            high=plain_number(high),
        )


def plain_number(value: float) -> str:
    """A number as a person would type it: 150 and 0.06, not 150.0 and 0.060000000000000005."""
    return str(value) if isinstance(value, int) else f"{value:.12g}"


def check_length(what: str, values: Sized, expected: int) -> None:
    """Raise an `InputError` that names `what`, unless it has the `expected` number of values."""
    if len(values) != expected:
        template = N_("{what}: found {found} values where {expected} are needed.")
        raise InputError(template, what=what, found=len(values), expected=expected)
