"""Reports of iSCAM: each name on a line of its own, above its numbers."""

import math
import re

from mse_core.formats.admb import Row, numbers
from mse_core.formats.iscam import Shape, from_age_1, read_iscam_data
from mse_core.formats.reading import Reading, Selectivity
from mse_core.messages import N_, InputError
from mse_core.stock.life_history import ages_at_50_and_95
from mse_core.stock.note import remark, warning
from mse_core.stock.table import wrong_length

_NAME = re.compile(r"[A-Za-z_][\w.]*")
_WANTED = {
    "sbo",
    "bo",
    "steepness",
    "kappa",
    "m",
    "tau",
    "sig",
    "yr",
    "age",
    "sbt",
    "log_sel",
    "ct",
}


def is_iscam_report(text: str) -> bool:
    return all(re.search(rf"(?m)^\s?{name}[ \t]*$", text) for name in ("sbt", "ro", "yr"))


class _Report:
    def __init__(self, file: str, text: str) -> None:
        self.file = file
        self.blocks: dict[str, list[Row]] = {}
        rows = None
        for line, content in enumerate(map(str.strip, text.split("\n")), 1):
            if _NAME.fullmatch(content) and content.lower() not in ("nan", "inf"):
                wanted = content in _WANTED and content not in self.blocks
                rows = self.blocks.setdefault(content, []) if wanted else None
            elif rows is not None and content and not content.startswith("#"):
                rows.append(Row(line, numbers(file, line, content), []))

    def first(self, *names: str) -> Row:
        for name in names:
            if self.blocks.get(name):
                return self.blocks[name][0]
        raise InputError("{file} has no values for {name}.", file=self.file, name=names[0])

    def positive(self, *names: str) -> float:
        row = self.first(*names)
        if row.values[0] <= 0:
            raise InputError(
                "{file}, line {line}, {column}: '{value}' must be above 0.",
                file=self.file,
                line=row.line,
                column=names[0],
                value=f"{row.values[0]:g}",
            )
        return row.values[0]

    def check_length(self, name: str, row: Row, *allowed: int) -> None:
        if len(row.values) not in allowed:
            raise wrong_length(self.file, row.line, name, len(row.values), allowed[0])


def read_iscam(data: tuple[str, str], fitted: tuple[str, str]) -> Reading:
    """A data file with the estimates of its report. Each is given as its name and its text."""
    report = _Report(*fitted)
    file = report.file
    reading, shape = read_iscam_data(*data, index_sd=report.positive("sig"))
    years = report.first("yr").values
    if years != list(shape.years):
        raise InputError(
            "{file} covers {first} to {last}, but {data} covers {data_first} to {data_last}. "
            "They must come from one assessment.",
            file=file,
            first=f"{years[0]:g}",
            last=f"{years[-1]:g}",
            data=data[0],
            data_first=shape.years[0],
            data_last=shape.years[-1],
        )
    spawning, b0 = report.first("sbt"), report.positive("sbo", "bo")
    report.check_length("sbt", spawning, len(years) + 1, len(years))
    if "steepness" in report.blocks:
        steepness = report.positive("steepness")
    else:
        steepness = report.positive("kappa") / (4 + report.positive("kappa"))
    found = {
        "b0": b0 * shape.sexes,
        "steepness": steepness,
        "natural_mortality": report.positive("m"),
        "recruitment_sd": report.positive("tau"),
        "initial_depletion": round(spawning.values[0] / b0, 4),
        "depletion": round(spawning.values[len(years) - 1] / b0, 4),
    }
    estimates = {y: b for y, b in zip(shape.years, spawning.values, strict=False) if b > 0}
    if shape.sexes == 2:
        # Whether a two-sex report counts males among the spawners depends on its version.
        del found["b0"]
        estimates = {}
    refitted = N_(
        "{file} gives the stock's size, status, productivity and selectivity. Recruitment is "
        "fitted again, because this model takes the catch at the start of the year."
    )
    notes = list(reading.notes)
    landed = sum(sum(column.values.values()) for column in reading.having("catch"))
    caught = sum(sum(row.values) for row in report.blocks.get("ct", []))
    if caught and abs(caught - landed) > 0.1 * landed:
        template = N_("The catches in {file} are not those of {data}. Are they one assessment?")
        notes.append(warning(template, file=file, data=data[0]))
    return reading.replace(
        found=reading.found | found,
        gears=_gears(report, shape),
        spawning_biomass=estimates,
        notes=notes,
        fit_notes=[*reading.fit_notes, remark(refitted, file=file)],
    )


def _gears(report: _Report, shape: Shape) -> dict[str, Selectivity]:
    """Each gear's selectivity in the last year. A row starts with its gear, and ends with ages."""
    listed = report.first("age").values
    ages = range(int(listed[0]), int(listed[0]) + len(listed))
    if not 0 <= ages.start <= 50 or len(ages) < 2:
        raise InputError("{file} has no values for {name}.", file=report.file, name="age")
    latest = {}
    for row in report.blocks.get("log_sel", []):
        report.check_length("log_sel", row, *(len(ages) + lead for lead in (3, 2, 1)))
        first_sex = len(row.values) < len(ages) + 3 or row.values[1] == 1
        if first_sex and row.values[0] in range(1, len(shape.gears) + 1):
            latest[shape.gears[int(row.values[0]) - 1]] = row.values[-len(ages) :]
    gears = {}
    for name, logs in latest.items():
        shares = from_age_1(ages, [math.exp(max(value - max(logs), -50)) for value in logs])
        half, most = ages_at_50_and_95(shares)
        gears[name] = Selectivity(age_50=half, age_95=most, held=True)
    return gears
