"""Whether a written page still agrees with a fresh computation, perhaps on another processor."""

import re
from itertools import zip_longest

# Digits within a name or a label, such as S1 or A.2.14, are words and must match exactly.
_NUMBER = re.compile(r"(?<![\w.])([-+]?\d+(?:,\d{3})*(?:\.\d+)?)%?(?:\{±(.*?)\})?")


def disagreements(written: str, draft: str) -> list[tuple[str, str]]:
    """The paragraphs and table rows that differ by more than a last digit and any marked noise."""
    pairs = zip_longest(_pieces(written), _pieces(draft), fillvalue="")
    return [(old, new) for old, new in pairs if not _agree(old, new)]


def _pieces(page: str) -> list[str]:
    return [" ".join(piece.split()) for piece in re.split(r"\n\n|\n(?=\||- )", page)]


def _agree(old: str, new: str) -> bool:
    if _NUMBER.sub("#", old) != _NUMBER.sub("#", new):
        return False
    for (was, _), (now, noise) in zip(_NUMBER.findall(old), _NUMBER.findall(new), strict=True):
        last_digit = 10.0 ** -len(now.partition(".")[2])
        moved = abs(float(was.replace(",", "")) - float(now.replace(",", "")))
        if moved > 1.001 * last_digit + float(noise or 0):
            return False
    return True
