"""The Data layouts of openMSE and DLMtool: a name on each line, and its values beside it."""

import math
import re
from dataclasses import replace

from mse_core.formats.life_history import checked_value
from mse_core.formats.reading import AgeSample, AgeTable, Column, Reading
from mse_core.formats.tables import check_count, make_column
from mse_core.messages import N_, InputError
from mse_core.stock.cell import is_missing
from mse_core.stock.note import Note, remark, warning
from mse_core.stock.sheet import Line, Sheet
from mse_core.stock.table import find_table, no_table, wrong_length
from mse_core.stock.text import fold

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


def is_openmse(sheet: Sheet) -> bool:
    names = {fold(line.cells[0]) for line in _aligned(sheet).lines}
    return "catch" in names and len(names & _OWN_WORDS) >= 2


def _aligned(sheet: Sheet) -> Sheet:
    """Without blank columns on the left."""
    blank = min((next(i for i, c in enumerate(x.cells) if c) for x in sheet.lines), default=0)
    return replace(sheet, lines=[Line(line.number, line.cells[blank:]) for line in sheet.lines])


def read_openmse(sheet: Sheet) -> Reading:
    sheet = _aligned(sheet)
    lines: dict[str, Line] = {}
    for line in sheet.lines:
        name = fold(line.cells[0])
        if not name or all(map(is_missing, line.cells[1:])) or fold(line.at(1)) == "data":
            continue
        if name in lines and line.cells != lines[name].cells:
            cell = sheet.cell(line, 0, line.cells[0])
            raise cell.fault(N_("{file}, line {line}: {column} is given twice."))
        lines[name] = line

    def number(name: str) -> float | None:
        line = lines.get(name)
        return sheet.cell(line, 1, line.cells[0]).optional_number() if line else None

    def field(name: str, key: str) -> dict[str, float]:
        if (value := number(name)) is None:
            return {}
        return {key: checked_value(sheet.cell(lines[name], 1, lines[name].cells[0]), key, value)}

    columns = _series(sheet, lines)
    found = {k: v for name, key in _FIELDS.items() for k, v in field(name, key).items()}
    notes: list[Note] = []
    if not any(column.role == "index" for column in columns):
        found |= field("current stock depletion", "depletion")
    elif "current stock depletion" in lines:
        template = N_("{file} states a present status. It is not used: the index is fitted.")
        notes.append(remark(template, file=sheet.file))
    lengths = {key: number(name) for key, name in _LENGTHS.items()}
    first, full = number(_FIRST_CAPTURE), lengths["selectivity_95"]
    lengths["selectivity_50"] = (first + full) / 2 if first and full and first < full else None
    for key, length in lengths.items():
        if length is not None and (age := _age_at(length, found)) is not None:
            found[key] = age
        elif length is not None:
            template = N_(
                "{file}: the growth curve gives no age for a length of {length}, "
                "so {name} is not taken from the file."
            )
            notes.append(warning(template, file=sheet.file, length=length, name=key))
    if any(re.match(r"cal \d", name) for name in lines):
        notes.append(remark(N_("{file}: samples of lengths are not used."), file=sheet.file))
    ages = _ages(sheet, lines, found.get("max_age"))
    if ages:
        template = N_("{file}: the age samples are read as ages {first} to {last}.")
        notes.append(
            remark(template, file=sheet.file, first=ages[0].first_age, last=ages[0].last_age)
        )
    text = {name: line.at(1) for name, line in lines.items()}
    return Reading(
        title=text.get("common name") or text.get("name", ""),
        unit=text.get("units", ""),
        columns=tuple(columns),
        ages=ages,
        found=found,
        notes=tuple(notes),
    )


def _age_at(length: float, found: dict[str, float]) -> float | None:
    if "growth_rate" not in found or not 0 < length < found.get("asymptotic_length", 0):
        return None
    since_zero = -math.log1p(-length / found["asymptotic_length"]) / found["growth_rate"]
    age = since_zero + found.get("age_at_zero_length", 0)
    return round(age, 4) if age >= 0.1 else None


def _series(sheet: Sheet, lines: dict[str, Line]) -> list[Column]:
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
    for line in chosen:
        if fold(line.cells[0]) == "catch" and len(line.cells) - 1 < years:
            raise wrong_length(sheet.file, line.number, line.cells[0], len(line.cells) - 1, years)
    if not (table := find_table(replace(sheet, lines=chosen))):
        raise no_table(sheet.file)
    if any(fold(series.name) not in lines for series in table.series):
        cell = sheet.cell(lines["year"], 1, "Year")
        raise cell.fault(N_("{file}, line {line}: '{value}' is not a year."))
    table = table.in_order()
    columns = []
    for series in table.series:
        column, name = make_column(series.name, sheet.file, table.years, series.cells), series.name
        if fold(name).startswith("cv "):
            columns.append(column.replace(role="error", of=lines[fold(name)[3:]].cells[0]))
        elif fold(name) == "catch":
            columns.append(column.replace(role="catch"))
        else:
            gear = "spawners" if fold(name).startswith("spawning") else None
            columns.append(column.replace(role="index", gear=gear))
    return columns


def _ages(sheet: Sheet, lines: dict[str, Line], max_age: float | None) -> tuple[AgeTable, ...]:
    samples: list[AgeSample] = []
    for name, line in lines.items():
        if not (match := re.fullmatch(r"caa (\d{1,4})", name)):
            continue
        cells = [sheet.cell(line, i, line.cells[0]) for i in range(1, len(line.cells))]
        while is_missing(cells[-1].text):
            cells.pop()
        values = tuple(0 if is_missing(cell.text) else cell.amount() for cell in cells)
        if samples and len(values) != len(samples[0].values):
            raise wrong_length(
                sheet.file, line.number, line.cells[0], len(values), len(samples[0].values)
            )
        samples.append(AgeSample(year=int(match[1]), values=values, size=sum(values)))
    if not samples:
        return ()
    # DLMtool counts from age 1, and its successor from age 0.
    classes = len(samples[0].values)
    if max_age and classes > max_age + 1:
        raise InputError(
            "{file} has {found} ages in its samples, but a maximum age of {age}.",
            file=sheet.file,
            found=classes,
            age=int(max_age),
        )
    first_age = 0 if classes - 1 == max_age else 1
    ordered = tuple(sorted(samples, key=lambda sample: sample.year))
    return (AgeTable(name="CAA", file=sheet.file, first_age=first_age, samples=ordered),)
