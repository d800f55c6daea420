"""The rows of an openMSE Data sheet: a name on each line, and its values beside it."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from mse_core.formats.ledger import Ledger, Unused
from mse_core.formats.text.cell import SheetCell, is_missing, readings
from mse_core.formats.text.sheet import Line, Sheet
from mse_core.formats.text.table import year_in
from mse_core.messages import N_
from mse_core.names import fold
from mse_core.stock.note import remark

# A file of this kind has a few hundred lines.
_LOOKED_AT = 2000


def names_column(sheet: Sheet, words: Collection[str]) -> int | None:
    """The column that holds "Catch" and at least two of the program's own `words`."""
    own, catches = Counter[int](), set()
    for line in sheet.lines[:_LOOKED_AT]:
        for position, text in enumerate(line.cells):
            if text[:1].isalpha():
                name = fold(text)
                own[position] += name in words
                catches |= {position} if name == "catch" else set()
    return next((p for p, count in own.most_common() if count >= 2 and p in catches), None)


def _counts_up(texts: list[str]) -> bool:
    """As the ages do that head the lists by age."""
    return any(
        all(age in readings(text).values() for age, text in enumerate(texts, first))
        for first in (0, 1)
    )


class NamedRows:
    """Rows that hold a value, by their folded names. Reading one marks it as used."""

    def __init__(self, sheet: Sheet, names: int) -> None:
        self.file, self.ledger = sheet.file, Ledger(sheet.file)
        # How many columns are sure of their place, if the others were shuffled
        self._placed: int | None = None
        self.sheet = self._in_order(sheet, names)
        self.lines: dict[str, Line] = {}
        for line in self.sheet.lines:
            name, values = fold(line.at(0)), [c for c in line.cells[1:] if not is_missing(c)]
            if not values or fold(line.at(1)) == "data":
                continue
            if name in self.lines:
                if line.cells != self.lines[name].cells:
                    cell = sheet.cell(line, 0, line.cells[0])
                    raise cell.fault(N_("{file}, line {line}: {column} is given twice."))
            elif name:
                self.lines[name] = line
                self.ledger.meet(line.number, line.cells[0])
            elif _counts_up(values):
                self.ledger.leave(Unused.IDLE, f"{values[0]}, …, {values[-1]}")
            else:
                self.ledger.meet(line.number, f"#{line.number}")

    def _in_order(self, sheet: Sheet, names: int) -> Sheet:
        """With the names first. If whole columns were moved, the years show where they belong.

        They were if single values stand under the first year, wherever that now is.
        """
        filled = {i for line in sheet.lines for i, text in enumerate(line.cells) if text}
        rest = [i for i in range(min(filled), max(filled) + 1) if i != names]
        rest = [i for i in rest if not self._holds_remarks(sheet, i)]
        head = next((x for x in sheet.lines if fold(x.at(names)) == "year"), Line(0, []))
        years = {i: year for i in rest if (year := year_in(head.at(i))) is not None}
        given = ([i for i in rest if not is_missing(line.at(i))] for line in sheet.lines)
        single = Counter(places[0] for places in given if len(places) == 1).most_common(1)
        order = sorted(years, key=years.__getitem__)
        whole = all(i in years or not head.at(i) for i in rest)
        if whole and order and single and single[0][0] == order[0]:
            if order != list(years):
                template = N_("{file}: the columns are put back in the order of their years.")
                self.ledger.explain(remark(template, file=sheet.file))
            rest = [i for i in rest if i in filled or i > max(years)]
            beyond = [i for i in rest if i not in years]
            if rest == beyond + order[::-1]:
                beyond.reverse()
            elif len(beyond) > 1 and list(years) != rest[: len(years)]:
                self._placed = len(years)
            rest = order + beyond
        lines = [Line(line.number, [line.at(i) for i in (names, *rest)]) for line in sheet.lines]
        for line in lines:
            while len(line.cells) > 1 and not line.cells[-1]:
                line.cells.pop()
        return replace(sheet, lines=lines)

    def _holds_remarks(self, sheet: Sheet, column: int) -> bool:
        """Whether it has only words, such as sources or units. One that does is left out."""
        texts = [text for line in sheet.lines if not is_missing(text := line.at(column))]
        if remarks := len(texts) > 2 and not any(map(readings, texts)):
            self.ledger.leave(Unused.UNKNOWN, ", ".join([*texts[:2], "…"]))
        return remarks

    def take(self, name: str) -> Line | None:
        if line := self.lines.get(name):
            self.ledger.use(line.number)
        return line

    def peek(self, name: str) -> float | None:
        """A row's first value, which does not yet count as used."""
        line = self.lines.get(name)
        return self.sheet.cell(line, 1, line.cells[0]).optional_number() if line else None

    def single(self, name: str) -> SheetCell | None:
        """A row that should have one value. Any others are named as left out."""
        if not (line := self.take(name)):
            return None
        if others := [text for text in line.cells[2:] if not is_missing(text)]:
            self.ledger.leave(Unused.UNKNOWN, f"{line.cells[0]}: {others[0]}")
        return self.sheet.cell(line, 1, line.cells[0])

    def number(self, name: str) -> float | None:
        return cell.optional_number() if (cell := self.single(name)) else None

    def text(self, name: str) -> str:
        return cell.text if (cell := self.single(name)) else ""

    def cells(self, name: str) -> list[SheetCell]:
        """Up to the last that holds a value."""
        if not (line := self.take(name)):
            return []
        cells = [self.sheet.cell(line, i, line.cells[0]) for i in range(1, len(line.cells))]
        while is_missing(cells[-1].text):
            cells.pop()
        if self._placed is not None and len(cells) > self._placed:
            raise cells[0].fault(
                N_(
                    "{file}, line {line}, {column}: the columns have been moved, and those without "
                    "a year cannot be put back. Restore their order."
                )
            )
        return cells

    def leave(self, why: Unused, name: str) -> None:
        if line := self.lines.get(name):
            self.ledger.leave(why, line.cells[0], line.number)
