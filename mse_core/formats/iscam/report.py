"""Reports of iSCAM, whose estimates are put into this model's terms."""

import math
import re
from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize_scalar

from mse_core.equations.recruitment import beverton_holt
from mse_core.formats.iscam.blocks import KNOWN, IscamReport
from mse_core.formats.iscam.data import from_age_1, is_iscam_data, read_iscam_data
from mse_core.formats.iscam.series import IscamInput
from mse_core.formats.reading import Reading, SelectivityCurve, StatedResults
from mse_core.formats.registry import FileSetFormat, InputFile
from mse_core.messages import N_, InputError
from mse_core.numerics.arrays import Array
from mse_core.numerics.rounding import significant
from mse_core.stock.note import remark

_BEVERTON_HOLT, _RICKER = 1, 2
_DEATHS = ("M_tot", "M")
# The report prints six digits, so the right timing of spawning gives its biomass to within this.
_REPRODUCED = 0.005


def is_iscam(file: InputFile) -> bool:
    """Whether it is a data file or a report."""
    return _is_report(file) or is_iscam_data(file.text)


def read_iscam(files: Sequence[InputFile]) -> Reading:
    """One data file, with the estimates of its report if that is given too."""
    reports = [file for file in files if _is_report(file)]
    data = [file for file in files if file not in reports]
    if len(data) > 1 or len(reports) > len(data):
        raise InputError(
            "{file}: give one iSCAM data file (.dat), with or without its one report (.rep).",
            file=(reports or data)[-1].name,
        )
    if reports:
        return _with_report(data[0], IscamReport(reports[0]))
    return read_iscam_data(IscamInput(data[0]))


def _is_report(file: InputFile) -> bool:
    return all(re.search(rf"(?m)^\s?{name}[ \t]*$", file.text) for name in ("sbt", "ro", "yr"))


def _with_report(data_file: InputFile, report: IscamReport) -> Reading:
    file = report.file
    index_sd = report.positive("sig") if "sig" in report else None
    data = IscamInput(data_file)
    reading = read_iscam_data(data, index_sd)
    _check_same_assessment(report, reading, data)
    data.ages = _ages(report, data)
    years = len(data.years)
    row, b0 = report.first("sbt"), report.positive("sbo", "bo")
    row.check_length("sbt", years + 1, years)
    spawning = np.array(row.values[:years])
    mortality, by_age = _mortality(report, data)
    at_start, unfished = _at_start_of_year(report, data, spawning, b0, mortality)
    found = {
        "b0": round(unfished, 6),
        "steepness": _steepness(report),
        "natural_mortality": mortality,
        "recruitment_sd": report.positive("tau"),
        "initial_depletion": round(at_start[0] / unfished, 4),
        "depletion": round(at_start[-1] / unfished, 4),
    }
    estimates = {y: float(b) for y, b in zip(data.years, spawning, strict=True) if b > 0}
    if data.sexes == 2:
        # Whether a two-sex report counts males among the spawners depends on its version.
        del found["b0"]
        estimates = {}
        template = N_("{file} has two sexes, so its unfished size is not taken, but fitted again.")
        report.remark(template)
    stated = StatedResults(
        file=file,
        msy=_msy(report),
        initial_depletion=max(round(spawning[0] / b0, 4), 0) or None,
        before_spawning=at_start.sum() / spawning.sum() if spawning.min() > 0 else 1,
    )
    refitted = N_(
        "{file} gives the stock's size, status, productivity and selectivity. Recruitment is "
        "fitted again."
    )
    return reading.replace(
        found=reading.found | found,
        gears=_gears(report, data),
        spawning_biomass=estimates,
        relative_mortality=by_age,
        stated=stated,
        notes=[*reading.notes, *report.close(KNOWN, exact=True)],
        fit_notes=[*reading.fit_notes, remark(refitted, file=file)],
    )


def _check_same_assessment(report: IscamReport, reading: Reading, data: IscamInput) -> None:
    years = report.first("yr").values
    if years != list(data.years):
        template = N_(
            "{file} covers {first} to {last}, but {data} covers {data_first} to {data_last}. "
            "They must come from one assessment."
        )
        ours = {"data": data.file, "data_first": data.years[0], "data_last": data.years[-1]}
        raise report.error(template, first=f"{years[0]:g}", last=f"{years[-1]:g}", **ours)
    landed = sum(sum(column.values.values()) for column in reading.having("catch"))
    caught = sum(sum(row.values) for row in report.rows("ct"))
    if caught and abs(caught - landed) > 0.1 * landed:
        template = N_("The catches in {file} are not those of {data}. Are they one assessment?")
        report.warn(template, data=data.file)


def _ages(report: IscamReport, data: IscamInput) -> range:
    listed = report.first("age").values
    ages = range(int(listed[0]), int(listed[0]) + len(listed))
    if not 0 <= ages.start <= 50 or len(ages) < 2:
        raise report.lacking("age")
    if ages != data.ages:
        template = N_(
            "{file} lists ages {first} to {last}, unlike {data}. Younger fish are not caught, and "
            "its last age stands for older ones."
        )
        report.warn(template, data=data.file, first=ages[0], last=ages[-1])
    return ages


def _mortality(report: IscamReport, data: IscamInput) -> tuple[float, list[float]]:
    """M averaged over the years, as for iSCAM's own `sbo`, and its multipliers by age if any.

    Where the rates change by year, the report's `m` is only that of the first.
    """
    rates = report.by_age(len(data.ages), *_DEATHS)[: len(data.years)]
    if not len(rates):
        template = N_(
            "{file} has no table of M by year, so its m is taken to hold throughout. If M changed "
            "in the assessment, that is only the first year's."
        )
        report.remark(template)
        return report.positive("m"), []
    if rates.min() <= 0:
        raise InputError("Natural mortality must be above 0 at every age.")
    yearly, by_age = rates.mean(axis=1), rates.mean(axis=0)
    if yearly.max() > 1.001 * yearly.min():
        template = N_(
            "{file}: natural mortality changes by year, from {low} to {high}. One value is taken, "
            "the mean of {mean}; the first year's is {first}, and the last year's {last}. The "
            "changes will pass for luck in recruitment, and do not go on in the future."
        )
        figures = {"low": yearly.min(), "high": yearly.max(), "mean": yearly.mean()}
        figures |= {"first": yearly[0], "last": yearly[-1]}
        report.warn(template, **{name: round(float(value), 2) for name, value in figures.items()})
    relative = from_age_1(data.ages, list(by_age / by_age[-1]), younger=by_age[0] / by_age[-1])
    return round(float(by_age[-1]), 6), relative if np.ptp(by_age) > 1e-5 else []


def _at_start_of_year(
    report: IscamReport, data: IscamInput, spawning: Array, b0: float, mortality: float
) -> tuple[Array, float]:
    """`sbt` and `sbo` without the deaths before spawning, which this model does not take off.

    Their share p is in the control file. It is found here as the one for which
    sbt_t = sum over ages of N_ta m_a w_ta exp(-p Z_ta). Then B0 = sbo exp(p M).
    """
    years, ages = len(data.years), len(data.ages)
    tables = [report.by_age(ages, *own) for own in (["N"], ["d3_wt_mat", "fec"], ["F"], _DEATHS)]
    if all(len(table) >= years * data.sexes for table in tables) and spawning.min() > 0:
        numbers, weights, fishing, natural = (
            np.array([part[:years] for part in np.array_split(t, data.sexes)]) for t in tables
        )
        # Males are among the spawners in some versions.
        for sexes in range(1, data.sexes + 1):
            biomass, total = (numbers * weights)[:sexes], (fishing + natural)[:sexes]
            if (share := _share_before_spawning(biomass, total, spawning)) is None:
                continue
            at_start, unfished = biomass.sum(axis=(0, 2)), b0 * math.exp(share * mortality)
            if not share:
                return spawning, b0
            template = N_(
                "{file} counts spawners after {percent}% of the year's deaths: {b0} when unfished, "
                "and {status}% of that in the last year. This model counts them at the start of "
                "the year, when the same stock has {our_b0} and {our_status}%."
            )
            figures = {"b0": b0, "status": float(100 * spawning[-1] / b0), "our_b0": unfished}
            figures |= {"our_status": float(100 * at_start[-1] / unfished), "percent": 100 * share}
            report.remark(template, **figures)
            return at_start, unfished
    template = N_(
        "{file} does not show when in the year its spawners are counted, so the start is assumed. "
        "If it is later, the stock is larger than it is here, by up to {percent}%."
    )
    report.warn(template, percent=round(100 * math.expm1(min(mortality, 5))))
    return spawning, b0


@np.errstate(all="ignore")
def _share_before_spawning(biomass: Array, total: Array, spawning: Array) -> float | None:
    """From mature biomass and Z as [sex, year, age]. None if no share gives `spawning`."""

    def miss(share: float) -> float:
        counted = (biomass * np.exp(-share * total)).sum(axis=(0, 2))
        return float(np.median(np.abs(counted / spawning - 1)))

    share = round(float(minimize_scalar(miss, bounds=(0, 1), method="bounded").x), 3)
    return share if miss(share) < _REPRODUCED else None


def _steepness(report: IscamReport) -> float:
    """Of a Beverton-Holt curve. One that stands in for Ricker's keeps its slope at the origin.

    That slope is kappa times replacement: 4h / (1 - h) for the one, and (5h)^1.25 for the other.
    """
    kind = report.positive("rectype") if "rectype" in report else _BEVERTON_HOLT
    if kind not in (_BEVERTON_HOLT, _RICKER):
        raise report.unsupported(f"rectype {kind:g}")
    if kind == _BEVERTON_HOLT and "steepness" in report:
        return report.positive("steepness")
    if kind == _RICKER and "kappa" not in report:
        kappa: float = (5 * report.positive("steepness")) ** 1.25
    else:
        kappa = report.positive("kappa")
    steepness = kappa / (4 + kappa)
    if kind == _RICKER:
        template = N_(
            "{file} has a Ricker curve, and this model a Beverton-Holt one. It gets the same slope "
            "at the origin, a steepness of {steepness}. A stock at 40% of unfished then has "
            "{percent}% fewer recruits than in the assessment, so yields are understated."
        )
        ratio = beverton_holt(0.4, steepness) / (0.4 * kappa**0.6)
        report.warn(template, steepness=round(steepness, 3), percent=round(100 * (1 - ratio)))
    return steepness


def _msy(report: IscamReport) -> float | None:
    """Over all fleets. Where iSCAM has not worked it out, it prints zeros or rubbish."""
    try:
        total = sum(report.first("msy").values)
    except InputError:
        return None
    return total if total > 1e-12 else None


def _gears(report: IscamReport, data: IscamInput) -> dict[str, SelectivityCurve]:
    """Each gear's selectivity in the last year. A row starts with its gear, and ends with ages."""
    ages = len(data.ages)
    yearly: dict[str, list[Array]] = {}
    for row in report.rows("log_sel"):
        row.check_length("log_sel", *(ages + lead for lead in (3, 2, 1)))
        first_sex = len(row.values) < ages + 3 or row.values[1] == 1
        if first_sex and row.values[0] in range(1, len(data.gears) + 1):
            logs = np.array(row.values[-ages:])
            shares = np.exp(np.maximum(logs - logs.max(), -50))
            yearly.setdefault(data.gears[int(row.values[0]) - 1], []).append(shares)
    gears = {}
    for name, curves in yearly.items():
        if (change := np.abs(np.array(curves) - curves[-1]).max()) > 0.02:
            template = N_(
                "{file}: the selectivity of {gear} changes over the years, by up to {percent} "
                "points in 100 at one age. The last year's is used throughout, so earlier catches "
                "come from the wrong ages."
            )
            report.warn(template, gear=name, percent=round(100 * change))
        latest = [significant(share, 6) for share in curves[-1]]
        gears[name] = SelectivityCurve.listed(from_age_1(data.ages, latest))
    return gears


FORMAT = FileSetFormat("iSCAM", is_iscam, read_iscam)
