"""A column while its role is being worked out, and the evidence for that role."""

from collections.abc import Iterable
from dataclasses import dataclass

from mse_core.formats.reading import Column, Role
from mse_core.formats.tables.headings import Heading
from mse_core.stock.note import Note, remark


@dataclass(eq=False)
class Guess:
    """A column whose role is still open to evidence.

    `text` is its heading as it was written, and `title` the name of its file or sheet.
    """

    column: Column
    text: str
    title: str
    heading: Heading

    @property
    def name(self) -> str:
        """The column's name, which is its heading made unique."""
        return self.column.name

    @property
    def role(self) -> Role:
        """The role on the evidence so far."""
        return self.column.role

    @property
    def values(self) -> dict[int, float]:
        """By year, with any that a total takes from its parts."""
        column = self.column
        return column.values | column.amended if column.amended else column.values

    @property
    def indexable(self) -> bool:
        """Whether it is an index, or is on offer as one."""
        return self.role == "index" or self.column.could_be == "index"

    def set(self, **fields: object) -> None:
        """Change fields of the column."""
        self.column = self.column.replace(**fields)

    def decide(self, role: Role, evidence: str, /, **values: float | str) -> None:
        """Give it a role, for the reason that the template `evidence` and its `values` state."""
        self.set(role=role, evidence=remark(evidence, **values), could_be=None)

    def tell(self, template: str, /, *, warn: bool = True, **values: float | str) -> None:
        """A note that holds for as long as the column keeps its role."""
        values = {"file": self.column.file, "column": self.name} | values
        self.set(notes=(*self.column.notes, Note(template=template, values=values, warning=warn)))


def names(guesses: Iterable[Guess]) -> str:
    """The columns as a list for a message."""
    return ", ".join(guess.name for guess in guesses)


def ask(guesses: list[Guess], role: Role, doubt: str, /, **values: str) -> None:
    """Leave it to the person which of these columns have the role."""
    for guess in guesses:
        guess.set(role="unsure", evidence=remark(doubt, **values), could_be=role)
