"""The field's terms in plain words, from glossary.toml, and how to find them in a text."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

from mse_app.i18n import _


@dataclass(frozen=True)
class Term:
    """`forms` lists the ways in which it is written, with | between them."""

    name: str
    forms: str
    meaning: str

    @property
    def pattern(self) -> str:
        """For Python and JavaScript alike, so with no look-behind, which Safari 15 lacks.

        Its first group is the term.
        """
        forms = sorted(_(self.forms).split("|"), key=len, reverse=True)
        return rf"(?:^|[^\wÀ-ÿ])({'|'.join(forms)})(?![\wÀ-ÿ])"

    def find(self, text: str) -> re.Match[str] | None:
        return re.search(self.pattern, text, re.IGNORECASE)


_FILE = Path(__file__).with_suffix(".toml")
TERMS = tuple(Term(**term) for term in tomllib.loads(_FILE.read_text("utf-8"))["terms"])
