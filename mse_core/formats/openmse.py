"""The Data layouts of openMSE and DLMtool. Meanings are those of MSEtool's Data class."""

import math
import re
from collections import Counter
from dataclasses import replace

from mse_core.formats.ledger import NO_LENGTHS, Ledger, Unused, in_numbers
from mse_core.formats.reading import (
    SPAWNERS,
    WHOLE_STOCK,
    AgeSample,
    AgeTable,
    Column,
    Reading,
    SelectivityCurve,
    StatedResults,
)
from mse_core.formats.registry import SheetFormat
from mse_core.formats.tables.layouts import check_count, make_column
from mse_core.formats.tables.life_history import checked_value
from mse_core.formats.text.cell import OUT_OF_RANGE, SheetCell, as_numbers, is_missing
from mse_core.formats.text.sheet import Line, Sheet
from mse_core.formats.text.table import find_table, no_table, wrong_length, year_in
from mse_core.messages import N_
from mse_core.names import fold

_FIELDS = {
    "m": "natural_mortality",
    "steepness": "steepness",
    "sigmar": "recruitment_sd",
    "maximum age": "max_age",
    "von bertalanffy linf parameter": "asymptotic_length",
    "von bertalanffy k parameter": "growth_rate",
    "von bertalanffy t0 parameter": "age_at_zero_length",
    "length weight parameter a": "weight_coefficient",
    "length weight parameter b": "weight_exponent",
}
_LENGTHS = {
    "maturity_50": "length at 50 maturity",
    "maturity_95": "length at 95 maturity",
    "selectivity_95": "length at full selection",
}
_FIRST_CAPTURE = "length at first capture"
_INDEX = re.compile(r"(spawning |vulnerable )?abundance index|index \d+")
_OWN_WORDS = {*_FIELDS, *_LENGTHS.values(), _FIRST_CAPTURE, "duration t", "fmsy m", "lhyear"}
# AddIndType: the whole stock, its spawners, or the fish that the fishery can catch
_BASES = {1: WHOLE_STOCK, 2: SPAWNERS, 3: None}
_FISHERY = "fishery"
_SAMPLES = "CAA"
_KNOWN = {
    Unused.MATTERS: (
        r"(cv )?(effort|recruitment( index)?|rec|current stock abundance|depletion over time t)"
        r"|mean length.*|modal length.*|previous tac|mprec|last historical year|lhyear"
        r"|length at (first capture|full selection)"
    ),
    Unused.IDLE: (
        r"name|species|region|nareas|previous tae|mpeff|duration t|reference ofl( type)?"
        r"|(cv )?(fmsy m|bmsy( b0)?|[cbi]ref|(catch|biomass|index) reference)"
        r"|(cv )?average catch over time t|sigma length composition|lencv|cv of length at age"
        r"|(cv|vuln) (index \d+|(spawning |vulnerable )?abundance index)|addiunits|addindtype"
        r"|cal (bins|mids)|vuln ca[al]|vulnerability at asymptotic length"
    ),
}
_UNCERTAINTIES = re.compile(
    r"cv (catch|m|steepness|sigmar|von b .*|length (weight|at) .*"
    r"|current (stock depletion|spawning abundance))"
)
# A file of this kind has a few hundred lines.
_LOOKED_AT = 2000


def _names_column(sheet: Sheet) -> int | None:
    """The column that holds "Catch" and at least two of the program's own words."""
    own, catches = Counter[int](), set()
    for line in sheet.lines[:_LOOKED_AT]:
        for position, text in enumerate(line.cells):
            if text[:1].isalpha():
                name = fold(text)
                own[position] += name in _OWN_WORDS
                catches |= {position} if name == "catch" else set()
    return next((p for p, count in own.most_common() if count >= 2 and p in catches), None)


def _counts_up(texts: list[str]) -> bool:
    """As the ages do that head the lists by age."""
    return any(
        all(age in as_numbers(text).values() for age, text in enumerate(texts, first))
        for first in (0, 1)
    )


class OpenMseRows(Ledger):
    """A Data sheet, which has a name on each line, in the column `names`, and values beside it.

    `lines` holds the rows that have a value, by their folded names. Reading one marks it as used.
    """

    def __init__(self, sheet: Sheet, names: int) -> None:
        super().__init__(sheet.file)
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
                self.meet(line.number, line.cells[0])
            elif _counts_up(values):
                self.leave(Unused.IDLE, f"{values[0]}, …, {values[-1]}")
            else:
                self.meet(line.number, f"#{line.number}")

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
                self.remark(template)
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
        if remarks := len(texts) > 2 and not any(map(as_numbers, texts)):
            self.leave(Unused.UNKNOWN, ", ".join([*texts[:2], "…"]))
        return remarks

    def take(self, name: str) -> Line | None:
        """The row, if there is one, which then counts as used."""
        if line := self.lines.get(name):
            self.use(line.number)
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
            self.leave(Unused.UNKNOWN, f"{line.cells[0]}: {others[0]}")
        return self.sheet.cell(line, 1, line.cells[0])

    def number(self, name: str) -> float | None:
        """The one number of a row, if it has any."""
        return cell.optional_number() if (cell := self.single(name)) else None

    def text(self, name: str) -> str:
        """The one text of a row, or an empty one."""
        return cell.text if (cell := self.single(name)) else ""

    def cells(self, name: str) -> list[SheetCell]:
        """A row's cells, up to the last that holds a value."""
        if not (line := self.take(name)):
            return []
        cells = [self.sheet.cell(line, i, line.cells[0]) for i in range(1, len(line.cells))]
        while is_missing(cells[-1].text):
            cells.pop()
        if self._placed is not None and len(cells) > self._placed:
            template = N_(
                "{file}, line {line}, {column}: the columns have been moved, and those without "
                "a year cannot be put back. Restore their order."
            )
            raise cells[0].fault(template)
        return cells


def read_openmse(sheet: Sheet) -> Reading:
    """The series, age samples and life history. Lengths become ages by the growth curve."""
    rows = OpenMseRows(sheet, _names_column(sheet) or 0)
    columns = _series(rows)
    found = _fields(rows, _FIELDS)
    max_age = found.get("max_age")
    columns = _described(rows, columns, max_age)
    status = _fields(rows, {"current stock depletion": "depletion"})
    if not any(column.role == "index" for column in columns):
        found, status = found | status, {}
    ages = _ages(rows, max_age)
    gears = {}
    if ages and (sampled := _by_age(rows, "vuln caa", max_age)):
        gears[_SAMPLES] = SelectivityCurve.listed(sampled)
    found |= _ages_at_lengths(rows, found, selectivity=not gears)
    if not ages and "selectivity_95" not in found and (fishery := _fishery(rows, columns, max_age)):
        gears[_FISHERY] = SelectivityCurve.listed(fishery)
        columns = [c.replace(gear=_FISHERY) if c.role == "catch" else c for c in columns]
    biomass = rows.number("current spawning abundance")
    stated = StatedResults(file=rows.file).replace(
        depletion=status.get("depletion"),
        spawning_biomass=biomass or rows.number("current spawning stock abundance") or None,
        msy=rows.number("msy") or None,
    )
    title, unit = rows.text("common name") or rows.text("name"), rows.text("units")
    _explain_the_rest(rows, max(year for column in columns for year in (0, *column.values)))
    return Reading(
        title=title,
        unit=unit,
        columns=tuple(columns),
        ages=ages,
        found=found,
        gears=gears,
        stated=stated,
        notes=rows.close(_KNOWN),
    )


def _fields(rows: OpenMseRows, keys: dict[str, str]) -> dict[str, float]:
    """The values of these rows, under their `keys` in the import form."""
    return {
        key: checked_value(cell, key, value)
        for name, key in keys.items()
        if (cell := rows.single(name)) and (value := cell.optional_number()) is not None
    }


def _explain_the_rest(rows: OpenMseRows, last_year: int) -> None:
    if lengths := [x.number for name, x in rows.lines.items() if re.fullmatch(r"cal \d+", name)]:
        rows.warn(NO_LENGTHS, *lengths)
    if doubts := [line for name, line in rows.lines.items() if _UNCERTAINTIES.fullmatch(name)]:
        template = N_(
            "{file}: these are not used, so the ranges of the results are too narrow: {names}."
        )
        names = "; ".join(line.cells[0][:70] for line in doubts[:30])
        rows.remark(template, *(line.number for line in doubts[:30]), names=names)
    for name in ("last historical year", "lhyear"):
        if rows.peek(name) == last_year:
            rows.take(name)
    dome = "vulnerability at asymptotic length"
    if (share := rows.peek(dome)) is not None and share < 1:
        template = N_(
            "{file}: the largest fish are only {percent}% vulnerable. Here they are fully so, "
            "which understates the spawners that escape the fishery."
        )
        rows.warn(template, rows.lines[dome].number, percent=100 * share)
    if "abundance index" in rows.lines:
        template = N_(
            "{file}: openMSE takes its Abundance index for all fish. Here it follows those that "
            "the fishery can catch, which decline faster. To change that, call it Index 1."
        )
        rows.remark(template)


def _ages_at_lengths(
    rows: OpenMseRows, growth: dict[str, float], *, selectivity: bool
) -> dict[str, float]:
    lengths = {k: rows.number(n) for k, n in _LENGTHS.items() if selectivity or "maturity" in k}
    first, full = rows.peek(_FIRST_CAPTURE), lengths.get("selectivity_95")
    if first and full and first < full:
        rows.single(_FIRST_CAPTURE)
        lengths["selectivity_50"] = (first + full) / 2
    found = {}
    for key, length in lengths.items():
        if length is not None and (age := _age_at(length, growth)) is not None:
            found[key] = age
        elif length is not None:
            template = N_(
                "{file}: the growth curve gives no age for a length of {length}, "
                "so {name} is not taken from the file."
            )
            rows.warn(template, length=length, name=key)
    return found


def _age_at(length: float, found: dict[str, float]) -> float | None:
    if "growth_rate" not in found or not 0 < length < found.get("asymptotic_length", 0):
        return None
    since_zero = -math.log1p(-length / found["asymptotic_length"]) / found["growth_rate"]
    age = since_zero + found.get("age_at_zero_length", 0)
    return round(age, 4) if age >= 0.1 else None


def _series(rows: OpenMseRows) -> list[Column]:
    sheet, lines = rows.sheet, rows.lines
    if "year" not in lines:
        raise no_table(sheet.file)
    indices = [name for name in lines if _INDEX.fullmatch(name)]
    check_count(sheet.file, len(indices))
    years = len(lines["year"].cells) - 1
    chosen = [lines[name] for name in ("year", "catch", *indices) if name in lines]
    for name in indices:
        if error := lines.get(f"cv {name}"):
            given = [text for text in error.cells[1:] if not is_missing(text)]
            # One CV stands for all years.
            single = given == [error.at(1)]
            chosen.append(Line(error.number, [error.at(0), *given * years]) if single else error)
    if (catch := lines.get("catch")) and len(catch.cells) - 1 < years:
        raise wrong_length(sheet.file, catch.number, catch.cells[0], len(catch.cells) - 1, years)
    if not (table := find_table(replace(sheet, lines=chosen))):
        raise no_table(sheet.file)
    if any(fold(series.name) not in lines for series in table.series):
        cell = sheet.cell(lines["year"], 1, "Year")
        raise cell.fault(N_("{file}, line {line}: '{value}' is not a year."))
    rows.use(*(line.number for line in chosen))
    rows.explain(*table.notes)
    table = table.in_order()
    columns = []
    for series in table.series:
        column = make_column(series.name, sheet.file, table.years, series.cells)
        if (name := fold(series.name)).startswith("cv "):
            columns.append(column.replace(role="error", of=lines[name[3:]].cells[0]))
        else:
            gear = SPAWNERS if name.startswith("spawning") else None
            columns.append(column.replace(role="catch" if name == "catch" else "index", gear=gear))
    return columns


def _described(rows: OpenMseRows, columns: list[Column], max_age: float | None) -> list[Column]:
    """Gives each "Index n" its vulnerability, its unit and the part of the stock that it sees."""
    numbered = [c for c in columns if re.fullmatch(r"index \d{1,4}", fold(c.name))]
    described = {}
    for column in numbered:
        number = int(fold(column.name).split()[1])
        counts_fish = _switch(rows, "addiunits", number, 0, 1) == 0
        described[column.name] = column.replace(
            gear=_BASES[_switch(rows, "addindtype", number, 1, 3)],
            vulnerability=_by_age(rows, f"vuln index {number}", max_age),
            in_numbers=counts_fish,
        )
        if counts_fish:
            rows.explain(in_numbers(rows.file, column.name))
    for column in described.values():
        if column.gear == WHOLE_STOCK and not column.vulnerability:
            template = N_("{file} gives {column} no vulnerability, so it is taken to see all ages.")
            rows.warn(template, column=column.name)
    return [described.get(column.name, column) for column in columns]


def _switch(rows: OpenMseRows, name: str, number: int, low: int, high: int) -> int:
    """An index's entry in a row that has one for each. The default of both such rows is 1."""
    if not (cells := rows.cells(name)):
        return 1
    if not 1 <= number <= len(cells) or (value := cells[number - 1].optional_number()) is None:
        template = N_("{file}: {name} has no value for Index {number}, so it is taken as 1.")
        rows.warn(template, name=cells[0].column, number=number)
        return 1
    if value not in range(low, high + 1):
        raise cells[number - 1].fault(OUT_OF_RANGE, low=low, high=high)
    return int(value)


def _first_age(rows: OpenMseRows, name: str, count: int, max_age: float | None) -> int:
    """DLMtool counts from age 1, and its successor from age 0. Only the length shows which."""
    if max_age and count > max_age + 1:
        template = N_("{file} has {found} ages in {name}, but a maximum age of {age}.")
        raise rows.error(template, found=count, name=name, age=int(max_age))
    first = 0 if count - 1 == max_age else 1
    template = N_("{file}: {name} is read as ages {first} to {last}.")
    tell = rows.remark
    if not max_age or count < max_age:
        tell = rows.warn
        template = N_(
            "{file}: {name} does not have a value for each age up to a stated maximum. It is read "
            "as ages {first} to {last}, and the last stands for all older fish. If it starts at "
            "age 0, every fish is taken for a year too old."
        )
    tell(template, name=name, first=first, last=first + count - 1)
    return first


def _by_age(rows: OpenMseRows, name: str, max_age: float | None) -> list[float]:
    """A row of vulnerabilities, from age 1."""
    if not (cells := rows.cells(name)):
        return []
    shares = [cell.amount() for cell in cells]
    shares = shares[1 - _first_age(rows, cells[0].column, len(cells), max_age) :]
    if not any(shares):
        raise cells[0].fault(N_("{file}, line {line}, {column}: no age is vulnerable."))
    return shares


def _fishery(rows: OpenMseRows, columns: list[Column], max_age: float | None) -> list[float]:
    """Where nothing else says what the fishery catches, indices that agree are the best guide."""
    if sampled := _by_age(rows, "vuln caa", max_age):
        return sampled
    listed = [column for column in columns if column.vulnerability]
    shapes = {tuple(round(v / max(c.vulnerability), 2) for v in c.vulnerability) for c in listed}
    # A survey of all ages, or of the young alone, says nothing of the fishery.
    if len(shapes) != 1 or not (shape := shapes.pop())[0] < 0.5 <= shape[-1]:
        return []
    template = N_(
        "{file} gives no selectivity for the fishery, so it gets the vulnerability of {columns}: "
        "half of the fish from age {age}. Give selectivity_50 if that is wrong."
    )
    age = next(age for age, share in enumerate(shape, 1) if share >= 0.5)
    names = ", ".join(column.name for column in listed)
    rows.warn(template, columns=names, age=age)
    return list(listed[0].vulnerability)


def _ages(rows: OpenMseRows, max_age: float | None) -> tuple[AgeTable, ...]:
    samples: list[AgeSample] = []
    for name, line in rows.lines.items():
        if not (match := re.fullmatch(r"caa (\d{1,4})", name)):
            continue
        values = tuple(cell.optional_amount() or 0 for cell in rows.cells(name))
        if samples and len(values) != (expected := len(samples[0].values)):
            raise wrong_length(rows.file, line.number, line.cells[0], len(values), expected)
        samples.append(AgeSample(year=int(match[1]), values=values, size=sum(values)))
    if not samples:
        return ()
    first_age = _first_age(rows, _SAMPLES, len(samples[0].values), max_age)
    ordered = tuple(sorted(samples, key=lambda sample: sample.year))
    return (AgeTable(name=_SAMPLES, file=rows.file, first_age=first_age, samples=ordered),)


FORMAT = SheetFormat("openMSE", lambda sheet: _names_column(sheet) is not None, read_openmse)
