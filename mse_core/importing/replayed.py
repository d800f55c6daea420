"""Makes a stock whose scenarios replay assessments. Nothing is fitted to the history."""

from collections.abc import Mapping, Sequence
from pathlib import PureWindowsPath

import numpy as np

from mse_core.equations.recruitment import CurveName
from mse_core.formats.assessment import Assessment, StockRecruit
from mse_core.formats.form import IMPORT_FORM
from mse_core.formats.reading import Reading
from mse_core.importing.alike import made_alike
from mse_core.importing.assumed import FISHERY, assumed_biology, dead_catches, listed
from mse_core.importing.curves import CURVE_LABELS, curves_for
from mse_core.importing.draft import unique_keys
from mse_core.importing.replayed_sampling import with_observations
from mse_core.importing.settings import parse_form
from mse_core.messages import N_, InputError
from mse_core.names import slug
from mse_core.numerics.arrays import Array
from mse_core.numerics.rounding import significant
from mse_core.parameter import Parameter
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, remark, warning
from mse_core.stock.packed import unpack
from mse_core.stock.replay import Replay, YearlySchedules
from mse_core.stock.scenario import Scenario

OWN_CURVE = "assessment"
RECRUITMENT_CURVE = Parameter(
    "recruitment_curve",
    N_("Stock-recruit curve"),
    N_("By default the assessment's own or, if it has none, each curve that its estimates allow."),
    default=OWN_CURVE,
    form="choice",
    choices={
        OWN_CURVE: N_("As the assessment has it"),
        **{str(n): t for n, t in CURVE_LABELS.items()},
    },
)
REPLAY_FORM = (RECRUITMENT_CURVE,)
_CURVES = {
    "beverton-holt": N_("Fitted Beverton-Holt curve"),
    "ricker": N_("Fitted Ricker curve"),
    "hockey-stick": N_("Fitted hockey stick"),
}
# Rounding in a file explains no more of a difference than this.
_MISMATCH = 0.005
# The share of all F that a fleet keeps if it has a catch but none of the benchmarks' fishing
_TRACE = 1e-9


def replayed_stock(
    reading: Reading, values: Mapping[str, object], title: str, unit: str, notes: list[Note]
) -> Stock:
    """A scenario for each assessment and curve, with `Base` first. It has no procedures yet."""
    chosen = _chosen_curve(reading, values)
    curves = [_curves(assessment, chosen, notes) for assessment in reading.assessments]
    virgins = [_virgin(assessment, notes) for assessment in reading.assessments]
    assessments = made_alike(reading.assessments, notes)
    first, scenarios = assessments[0], list[Scenario]()
    for assessment, own, virgin in zip(assessments, curves, virgins, strict=True):
        _say_what_is_assumed(assessment, notes)
        for curve in own:
            name = _name(assessment, curve, own[0], assessment is first, scenarios)
            scenarios.append(_scenario(name, assessment, curve, virgin))
    if len(assessments) > 1:
        template = N_(
            "Each file makes scenarios of its own. The past catches, indices and biology that "
            "procedures know are those of the first, {file}."
        )
        notes.append(remark(template, file=first.file))
    if not unit:
        notes.append(
            remark(N_("The unit of the catch was not given, so amounts are labelled as tonnes."))
        )
    biology = assumed_biology(first, curves[0][0])
    depletion = float(first.spawning[0]) / scenarios[0].stock_recruit.b0
    description = {
        "format": 2,
        "name": slug(title, "stock", "-"),
        "title": title,
        "source": f"{first.program}: {', '.join(one.file for one in assessments)}",
        "unit": unit or "t",
        "spawning_unit": first.spawning_unit,
        "first_year": first.years[0],
        "last_year": first.years[-1],
        "initial_depletion": 1 if abs(depletion - 1) < 0.1 else _within(depletion),
        "catch_timing": "continuous",
        "biology": biology,
        "gears": {FISHERY: listed(first.future.fishing[0], first.first_age)},
        "fleets": _fleets(first, notes),
        "scenarios": scenarios,
    }
    owners = [one for one, own in zip(assessments, curves, strict=True) for _ in own]
    return with_observations(description, owners, reading.survey, notes)


def _chosen_curve(reading: Reading, values: Mapping[str, object]) -> CurveName | None:
    file = reading.assessments[0].file
    if reading.columns or reading.ages or reading.found or reading.stock or reading.draws:
        raise InputError(
            "{file} describes the whole stock. Give it alone, or with other assessments of it.",
            file=file,
        )
    given = {name: value for name, value in values.items() if value not in (None, "")}
    for field in sorted(given.keys() & {parameter.name for parameter in IMPORT_FORM}):
        raise InputError(
            "{file} is replayed and not fitted, so {name} cannot be set. Run the assessment with "
            "that value, and import both files.",
            file=file,
            name=field,
        )
    name = parse_form(REPLAY_FORM, given).get(RECRUITMENT_CURVE.name)
    return next((curve for curve in CURVE_LABELS if curve == name), None)


def _curves(
    assessment: Assessment, chosen: CurveName | None, notes: list[Note]
) -> list[StockRecruit]:
    if assessment.curve and chosen in (None, assessment.curve.name):
        return [assessment.curve]
    return curves_for(assessment, chosen, notes)


def _virgin(assessment: Assessment, notes: list[Note]) -> float | None:
    """The unfished spawning output that the file measures depletion by, if it has one."""
    stated, curve = assessment.stated.b0, assessment.curve
    if not (curve and assessment.virgin and assessment.virgin_recruits):
        return stated
    ours = assessment.virgin_recruits * assessment.unfished_per_recruit(assessment.virgin)
    if stated and abs(ours / stated - 1) > _MISMATCH:
        template = N_(
            "{file}: its virgin recruits and schedules give an unfished spawning output of {ours}, "
            "but it states {stated}. That is used as it stands."
        )
        notes.append(warning(template, file=assessment.file, ours=ours, stated=stated))
        return stated
    return ours


def _name(
    assessment: Assessment,
    curve: StockRecruit,
    best: StockRecruit,
    first: bool,
    taken: Sequence[Scenario],
) -> str:
    """Commands take a scenario by name, and read settings after a colon or a comma in it."""
    stem = PureWindowsPath(assessment.file.split(": ")[-1]).name.partition(".")[0]
    file = slug(stem.removesuffix("Report"), "file", "-")[:40]
    words = [file] * (not first) + [curve.name.capitalize()] * (curve is not best)
    name = wanted = "-".join(words) or "Base"
    while name in {scenario.name for scenario in taken}:
        name = f"{wanted}-{len(taken) + 1}"
        wanted = name
    return name


def _scenario(
    name: str, assessment: Assessment, curve: StockRecruit, virgin: float | None
) -> Scenario:
    fitted, past = curve is not assessment.curve, assessment.past.pooled()
    curve_b0 = curve.b0 or curve.r0 * assessment.unfished_per_recruit()
    b0, stated = significant(virgin or curve_b0, 6), assessment.stated
    if fitted and assessment.curve:
        # The file's reference points are those of its own curve.
        b0, stated = significant(curve_b0, 6), stated.replace(b0=None, msy=None, bmsy=None)
    at_msy = assessment.folded and assessment.benchmarks_at_msy and not fitted
    replay = Replay.parse(
        {
            "file": assessment.file,
            "program": assessment.program,
            "numbers": assessment.numbers,
            "following": assessment.following or _survivors(assessment),
            "past": past.replace(fleets=[past.fleets[0].replace(landed=None)]),
            "future": _whole(assessment.future, assessment),
            "forecasting": assessment.forecasting and _whole(assessment.forecasting, assessment),
            "curve": curve.name,
            "curve_is_fitted": fitted,
            "power": curve.power,
            "r0": significant(curve.r0, 6),
            "curve_b0": significant(curve_b0, 6),
            "female_share": round(float(np.clip(assessment.sex_ratio[0], 0.01, 0.99)), 4)
            if len(assessment.sex_ratio) == 2
            else 0.5,
            "size_sd": min(assessment.size_sd or 0, 1),
            "folded": assessment.folded,
            "msy_rate": float(assessment.future.fishing.max()) if at_msy else None,
            "stated": stated,
        }
    )
    return Scenario.parse(
        {
            "name": name,
            "label": _CURVES[curve.name] if fitted else N_("As assessed"),
            "description": N_("Numbers at age, recruits and history from our own cohort analysis.")
            if assessment.made_here
            else N_("The assessment's own numbers at age, recruits and history."),
            "steepness": significant(curve.steepness, 6),
            "b0": b0,
            "depletion": _within(float(assessment.spawning[-1]) / b0),
            "recruitment_sd": round(curve.sd * (1 - curve.autocorrelation**2) ** 0.5, 4),
            "recruitment_autocorrelation": round(curve.autocorrelation, 4),
            "replay": replay,
        }
    )


def _within(depletion: float) -> float:
    return significant(min(max(depletion, 1e-4), 2), 4)


def _survivors(assessment: Assessment) -> Array:
    """Those of the last year, a year older."""
    total = (unpack(assessment.past.mortality) + assessment.past.fishing)[-1:]
    left = unpack(assessment.numbers)[-1:] * np.exp(-total)
    following = np.pad(left[..., :-1], ((0, 0), (0, 0), (1, 0)))
    following[..., -1] += left[..., -1]
    return following


def _whole(future: YearlySchedules, assessment: Assessment) -> YearlySchedules:
    """A fleet with no part in it keeps its last selectivity, for a procedure to give it a share."""
    fleets = []
    if not future.fishing.any():
        raise InputError(
            "{file} has no fishing in its last years, so nothing says how to fish the stock.",
            file=assessment.file,
        )
    for fleet, past in zip(future.fleets, assessment.past.fleets, strict=True):
        fished = np.flatnonzero(unpack(past.fishing).any(axis=(1, 2)))
        if unpack(fleet.fishing).any() or not len(fished):
            fleets.append(fleet)
            continue
        last = assessment.past.replace(fleets=[past]).mean_of(slice(fished[-1], fished[-1] + 1))
        trace = _TRACE * future.fishing.max() * last.fishing / last.fishing.max()
        fleets.append(last.fleets[0].replace(fishing=trace))
    return future.replace(fleets=fleets)


def _fleets(assessment: Assessment, notes: list[Note]) -> dict[str, dict[str, object]]:
    dead, landed = dead_catches(assessment)
    # Two fleets may have one name.
    names = [fleet.name + " " * at for at, fleet in enumerate(assessment.past.fleets)]
    keys = unique_keys(names, "fleet")
    fleets: dict[str, dict[str, object]] = {}
    for name, fleet, own, kept in zip(names, assessment.past.fleets, dead, landed, strict=True):
        thrown = [
            significant(d - k, 4) if d - k > 1e-4 * d else None
            for d, k in zip(own, kept, strict=True)
        ]
        fleets[keys[name]] = {
            "label": fleet.name,
            "gear": FISHERY,
            "landings": [significant(value, 5) for value in own],
            "releases": thrown if any(thrown) else None,
        }
    if dead[:, -1].sum() > 0 and (share := 1 - landed[:, -1].sum() / dead[:, -1].sum()) > 1e-4:
        template = N_(
            "Catches, quotas and MSY count all fish that are killed. In {year}, {percent}% of that "
            "weight was discarded."
        )
        notes.append(remark(template, year=assessment.years[-1], percent=round(100 * share, 1)))
    return fleets


def _say_what_is_assumed(assessment: Assessment, notes: list[Note]) -> None:
    file = assessment.file
    if assessment.benchmarks and assessment.stated.b0:
        template = N_(
            "{file}: the future has the weights, maturity, M and fishing of its benchmarks."
        )
    else:
        template = N_(
            "{file}: the future has the mean weights, maturity, M and fishing of its last three "
            "years."
        )
    notes.append(remark(template, file=file))
    if sd := assessment.size_sd:
        template = N_(
            "{file}: each future starts from a present size of its own, with the estimate's "
            "log-scale SD of {sd}. Doubt about M, the curve and the mix of ages is left out."
        )
        notes.append(remark(template, file=file, sd=min(sd, 1.0)))
    else:
        template = N_(
            "{file} gives no uncertainty, so every future starts from the same present size, and "
            "risks in the first years are too low. Add scenarios with another stock size now."
        )
        notes.append(warning(template, file=file))
