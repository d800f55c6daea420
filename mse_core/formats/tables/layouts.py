"""People's own tables: yearly series side by side or stacked, and age samples."""

import re
from collections import defaultdict

from mse_core.formats.reading import AgeSample, AgeTable, Column, Sex
from mse_core.formats.tables.headings import kind_of, words
from mse_core.formats.text.cell import SheetCell, as_numbers, is_missing
from mse_core.formats.text.table import CellSeries, YearTable, is_year_heading
from mse_core.messages import N_, InputError
from mse_core.names import fold
from mse_core.stock.note import Note, remark

MAX_SERIES = 200
_AGE_HEADING = re.compile(r"(?:ages?|a|x)? ?(\d{1,3})(?: ?(?:plus|ans?|years?|yrs?))?")
_SIZE_HEADING = re.compile(r"n|n ?samples?|(sample|effective) size|neff|ess|effectif|taille.*")
_GROUP_HEADING = re.compile(
    r"fleets?|gears?|series?|surveys?|index|indice|name|nom|type|flottes?|flottilles?|engins?"
    r"|releves?|fishery|peche|source|sector|(fleet|gear|survey|index) (name|id|code)"
)
# Columns in which ICES describes another
_DESCRIBED = re.compile(r"(custom) ?(?:series )?(\d+)|stock size|ssb")
_SEXES: dict[str, Sex] = {
    **dict.fromkeys(("f", "female", "females", "femelle", "femelles"), "female"),
    **dict.fromkeys(("m", "male", "males"), "male"),
    **dict.fromkeys(("", "both", "all", "combined", "u", "unsexed"), "both"),
}


def make_column(name: str, file: str, years: list[int], cells: list[SheetCell]) -> Column:
    """A column with no role yet. A cell that is no number is kept as its `fault`."""
    values, fault = {}, None
    for year, cell in zip(years, cells, strict=True):
        try:
            if (value := cell.optional_number()) is not None:
                values[year] = value
        except InputError as error:
            fault = fault or Note.parse({"template": error.template, "values": error.values})
    lines = {year: cell.line for year, cell in zip(years, cells, strict=True)}
    return Column(name=name, file=file, role="ignore", values=values, lines=lines, fault=fault)


def yearly_columns(table: YearTable) -> list[Column]:
    """A column for each series; where rows are stacked by fleet or survey, one for each."""
    labels = _labels(table)
    groups = _groups(table, labels)
    numeric = [
        position
        for position, series in enumerate(table.series)
        if series not in labels and any(as_numbers(cell.text) for cell in series.cells)
    ]
    check_count(table.file, len(numeric) * len(groups))
    facts, columns = _facts(table), []
    level = re.fullmatch(r"(80|9[059]) ?%", facts.get("confidenceintervaldefinition", ""))
    for label, rows in groups.items():
        own = table.rows(rows).in_order()
        for series in (own.series[position] for position in numeric):
            if is_year_heading(series.name):
                if not any(_times_of(other, own) is series for other in own.series):
                    _check_same_years(own, series)
                continue
            plain = label and len(numeric) == 1 and kind_of(series.name) is None
            name = label if plain or series.name == "tsvalue" else f"{label} {series.name}".strip()
            column = make_column(name or series.name, table.file, *_dated_cells(series, own))
            about = _description(series.name, facts)
            columns.append(column.replace(about=about, level=level and int(level[1]) / 100))
    return columns


def catch_unit(table: YearTable) -> str:
    """The unit that an ICES table states. Its downloads misspell the heading."""
    facts = _facts(table)
    unit = facts.get("catcheslandingsunits") or facts.get("catchesladingsunits", "")
    return "t" if unit == "tonnes" else unit


def _facts(table: YearTable) -> dict[str, str]:
    """The columns that say the same on every row, by their headings without spaces."""
    facts = {}
    for series in table.series:
        texts = {cell.text for cell in series.cells if not is_missing(cell.text)}
        if len(texts) == 1:
            facts[fold(series.name).replace(" ", "")] = texts.pop()[:60]
    return facts


def _description(name: str, facts: dict[str, str]) -> str:
    if (found := _DESCRIBED.fullmatch(words(name))) is None:
        return ""
    return facts.get(f"customname{found[2]}" if found[1] else "stocksizedescription", "")


def _times_of(series: CellSeries, table: YearTable) -> CellSeries | None:
    """SPiCT gives each series its own times: timeI1 for obsI1."""
    name = fold(series.name)
    return table.named(f"time{name[3:]}") if name.startswith("obs") else None


def _dated_cells(series: CellSeries, table: YearTable) -> tuple[list[int], list[SheetCell]]:
    if (times := _times_of(series, table)) is None:
        return table.years, series.cells
    rows = [row for row, cell in enumerate(series.cells) if not is_missing(cell.text)]
    stamps = [times.cells[row] for row in rows]
    cells = CellSeries(series.name, [series.cells[row] for row in rows])
    own = YearTable(table.file, [int(cell.amount()) for cell in stamps], stamps, [cells]).in_order()
    return own.years, own.series[0].cells


def check_count(file: str, count: int) -> None:
    """Refuse more than `MAX_SERIES`, because guessing compares every series with the others."""
    if count > MAX_SERIES:
        raise InputError("{file} has more than {most} series.", file=file, most=MAX_SERIES)


def _check_same_years(table: YearTable, series: CellSeries) -> None:
    for year, cell in zip(table.years, series.cells, strict=True):
        if (other := cell.optional_number()) is not None and int(other) != year:
            template = N_(
                "{file}, line {line}: {column} is {value}, but the row is for {year}. "
                "Give the table one column of years."
            )
            raise cell.fault(template, year=year)


def _is_text(series: CellSeries) -> bool:
    return not any(as_numbers(cell.text) or is_missing(cell.text) for cell in series.cells)


def _labels(table: YearTable) -> list[CellSeries]:
    """The columns that tell apart the rows of one year."""
    # RAM Legacy's long layout names each series in one column, whatever else describes it.
    if named := table.named("tsid"):
        return [named]
    if len(set(table.years)) == len(table.years):
        return []
    varied = [s for s in table.series if len({fold(cell.text) for cell in s.cells}) > 1]
    return [series for series in varied if _is_text(series) or _numbers_groups(series)]


def _numbers_groups(series: CellSeries) -> bool:
    """As a column "fleet" of 1 and 2 does. One headed "index" or "survey" holds the figures."""
    name = fold(series.name)
    if name in ("index", "indice", "survey", "releve") or not _GROUP_HEADING.fullmatch(name):
        return False
    return all(cell.text.isdigit() and len(cell.text) < 3 for cell in series.cells)


def _groups(table: YearTable, labels: list[CellSeries]) -> dict[str, list[int]]:
    spellings: dict[str, str] = {}
    groups = defaultdict(list)
    for row in range(len(table.years)):
        label = " ".join(series.cells[row].text for series in labels)
        groups[spellings.setdefault(fold(label), label)].append(row)
    return groups


def age_tables(table: YearTable, title: str) -> list[AgeTable]:
    """The age samples, if the table has a column for each age or a column that gives the age.

    What was assumed is added to the table's notes.
    """
    matches = [(_AGE_HEADING.fullmatch(fold(series.name)), series) for series in table.series]
    by_age = [(int(m[1]), s) for m, s in matches if m and not s.name.startswith("#")]
    stacked, sexes = table.named("age", "ages"), table.named("sex", "sexe")
    titled = re.search(r"\b(ages?|caa|comps?)\b", fold(title))
    said = titled or any("age" in fold(series.name) for _, series in by_age)
    # Fleets and indices are sometimes just numbered too.
    if stacked is None and (len(by_age) < 3 or (kind_of(title) and not said)):
        return []
    labels = [
        series
        for series in table.series
        if _GROUP_HEADING.fullmatch(fold(series.name))
        or (series is not sexes and _is_text(series) and series in _labels(table))
    ]
    rest = [s for s in table.series if s not in (stacked, sexes, *labels)]
    sizes = next((s for s in rest if _SIZE_HEADING.fullmatch(fold(s.name))), None)
    found, blank = [], False
    groups = _groups(table, labels)
    check_count(table.file, len(groups))
    for label, rows in groups.items():
        counts: dict[tuple[int, Sex], dict[int, float]] = defaultdict(dict)
        size: dict[tuple[int, Sex], float | None] = {}
        for row in rows:
            key = table.years[row], _sex(sexes.cells[row]) if sexes else "both"
            cells = [(age, series.cells[row]) for age, series in by_age]
            if stacked is not None:
                cells = [(_age(stacked.cells[row]), _only(table, rest, sizes).cells[row])]
            elif sizes:
                size[key] = sizes.cells[row].optional_number()
            for age, cell in cells:
                if age in counts[key]:
                    template = N_("{file}, line {line}: age {age} is given twice for {year}.")
                    raise cell.fault(template, age=age, year=key[0])
                blank |= is_missing(cell.text)
                counts[key][age] = cell.optional_amount() or 0
        ages = sorted({age for sample in counts.values() for age in sample})
        span = range(ages[0], ages[-1] + 1)
        if stacked is None and (absent := [age for age in span if age not in ages]):
            raise table.error(N_("{file} has no column for age {age}."), age=absent[0])
        samples = []
        for key, sample in sorted(counts.items()):
            if any(values := tuple(sample.get(age, 0) for age in span)):
                samples += [AgeSample(year=key[0], sex=key[1], size=size.get(key), values=values)]
        if samples:
            name, first = label or title, ages[0]
            found.append(AgeTable(name=name, file=table.file, first_age=first, samples=(*samples,)))
    if found and blank:
        table.notes.append(remark(N_("{file}: ages without a value count as 0."), file=table.file))
    return found


def _only(table: YearTable, rest: list[CellSeries], sizes: CellSeries | None) -> CellSeries:
    numeric = [series for series in rest if not _is_text(series)]
    candidates = [series for series in numeric if series is not sizes] or numeric
    if len(candidates) != 1:
        raise InputError(
            "{file} has a column of ages, so it needs just one column of numbers or proportions.",
            file=table.file,
        )
    return candidates[0]


def _age(cell: SheetCell) -> int:
    if not re.fullmatch(r"[01]?\d?\d(\.0*)?\+?", cell.text):
        raise cell.fault(N_("{file}, line {line}, {column}: '{value}' is not an age in years."))
    return int(float(cell.text.rstrip("+")))


def _sex(cell: SheetCell) -> Sex:
    if fold(cell.text) not in _SEXES:
        raise cell.fault(N_("{file}, line {line}, {column}: '{value}' must be F, M or empty."))
    return _SEXES[fold(cell.text)]
