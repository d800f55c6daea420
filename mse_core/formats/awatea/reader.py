"""Input files of Awatea. Versions add and drop blocks, so each is found by its comment."""

import math
import re

from mse_core.equations.selectivity import log_half_gaussian
from mse_core.formats.awatea import switches
from mse_core.formats.awatea.blocks import AwateaInput
from mse_core.formats.awatea.series import read_ages, read_catches, read_indices
from mse_core.formats.form import ages_at_50_and_95
from mse_core.formats.ledger import in_numbers, two_sexes
from mse_core.formats.reading import Column, Reading, SelectivityCurve, StatedPrior
from mse_core.formats.registry import FileFormat, InputFile
from mse_core.messages import N_
from mse_core.stock.note import Note, remark, warning

# A right limb that takes less than this off the oldest age counts as flat.
_FLAT = 0.05
_GROWTH = {
    "weight_coefficient": "Bi-scalar",
    "weight_exponent": "bii exponent",
    "asymptotic_length": "L-infinity",
    "growth_rate": "k of the von",
    "age_at_zero_length": "t0 of the von",
}


def is_awatea(file: InputFile) -> bool:
    """Whether it has the comments of Awatea, or of Coleraine before it."""
    marks = (r"awatea|coleraine", r"number of cpue series", r"number of commercial fishing gears")
    return sum(bool(re.search(rf"#.*({m})", file.text[:20_000], re.IGNORECASE)) for m in marks) >= 2


def read_awatea(file: InputFile) -> Reading:
    """The data, life history and priors. Point values are the centres of the priors."""
    source = AwateaInput(file)
    priors = source.priors
    fleets, surveys = len(source.fleets), len(source.surveys)
    cpues_on = source.under("CPUE likelihood Type", len(source.cpues))
    fleet_ages_on = source.under("Commercial catch at age likelihood", fleets)
    surveys_on = source.under("Survey abundance likelihood", surveys, "survey (abun|index).* lik")
    units = source.under("Survey abundance units", surveys, "survey (abundance units|index type)")
    at_length = source.under("Survey vulnerability type", surveys)
    survey_ages_on = source.under("Survey catch at age likelihood", surveys)
    by_sex = {key: tuple(source.under(name, source.sexes)) for key, name in _GROWTH.items()}
    by_sex["natural_mortality"] = tuple(prior.centre for prior in priors["natural_mortality"])
    maturity = source.under("Maturity ogive", source.max_age)
    source.check_maturity(maturity)

    columns = read_catches(source)
    rates = read_indices(source, cpues_on, cpue=True)
    columns += switches.with_powers(source, rates, source.cpues)
    counts = {name for name, unit in zip(source.surveys, units, strict=True) if unit == 2}
    columns += [
        column.replace(in_numbers=column.name in counts)
        for column in read_indices(source, surveys_on, cpue=False)
    ]
    ages = read_ages(source, fleet_ages_on, survey=False)
    ages += read_ages(source, survey_ages_on, survey=True)
    maturity = _maturity_as_gear(source) or maturity

    found = {key: values[0] for key, values in by_sex.items()}
    found["maturity_50"], found["maturity_95"] = ages_at_50_and_95(maturity)
    found["steepness"] = priors["steepness"][0].centre
    found["initial_depletion"] = priors["initial_recruitment"][0].start
    found["max_age"] = source.max_age
    if (deviations := priors["deviations"][0]).shape:
        found["recruitment_sd"] = deviations.sd
    gears = _usable_gears(source, maturity, at_length)
    by_age = switches.second_mortality(source, source.max_age, found["natural_mortality"])

    for column in columns:
        if column.role == "ignore":
            template = N_("{file} switches {column} off, so it is left out.")
            source.remark(template, column=column.name)
        elif column.in_numbers:
            source.explain(in_numbers(file.name, column.name))
    if source.empirical_weights:
        template = N_("{file}: weights come from the growth curve, not from the table of weights.")
        tables = [*source.block("no of weight at age"), *source.block("weight at age on")]
        source.warn(template, *(row.line for row in tables))
    if any(prior.start or prior.phase > 0 for prior in priors["initial_harvest_rate"]):
        template = N_("{file} starts from a fished stock. Give its size as initial_depletion.")
        source.warn(template)
    switches.account_for_switches(source)
    return Reading(
        columns=tuple(columns),
        ages=tuple(ages),
        found=found,
        maturity=tuple(maturity),
        gears=gears,
        max_harvest_rate=source.max_harvest_rate,
        by_sex=by_sex,
        priors=priors,
        scaled_recruitment=source.scaled_recruitment,
        relative_mortality=tuple(by_age),
        catch_timing="middle",
        notes=source.close(switches.KNOWN),
        fit_notes=tuple(_fit_notes(source, columns)),
    )


def _fit_notes(source: AwateaInput, columns: list[Column]) -> list[Note]:
    """What the usual fit does not take from the file, though the posterior may."""
    file, priors = source.file, source.priors
    held = N_("{file}: natural mortality and steepness are held at the means of their priors.")
    unused = N_(
        "{file}: only the posterior uses its priors on R0, catchability and selectivity, its "
        "scaling of recruitment, and the sizes and start ages of its samples."
    )
    notes = [remark(held, file=file), remark(unused, file=file)]
    notes += [two_sexes(file)] * (source.sexes == 2)
    used = {column.name for column in columns if column.role == "index"}
    log_q = priors["cpue_log_q"] + priors["survey_log_q"]
    series = zip(source.cpues + source.surveys, log_q, strict=True)
    firm = [f"log q ({name})" for name, q in series if name in used and (q.phase < 0 or q.shape)]
    firm += ["R0"] * (priors["r0"][0].phase < 0)
    firm += ["Initial R"] * (priors["initial_recruitment"][0].phase > 0)
    firm += ["log rec dev"] * (priors["deviations"][0].phase < 0)
    if firm:
        template = N_(
            "{file} fixes or estimates these in a way that this fit does not follow, so the "
            "stock's size may differ much from the assessment's: {names}."
        )
        notes.append(warning(template, file=file, names="; ".join(firm)))
    for name, full, _, right in _curves(source):
        oldest = _limb(max(source.max_age - full.centre, 0), right)
        if right.phase > 0 or oldest < 1 - _FLAT:
            template = N_(
                "{file} lets old fish escape {gear}, which starts out catching {percent}% of "
                "the oldest. Here it catches them all, so their absence from samples will "
                "pass for heavier fishing."
            )
            notes.append(warning(template, file=file, gear=name, percent=round(100 * oldest)))
    return notes


def _limb(distance: float, log_variance: StatedPrior) -> float:
    """Selectivity that many years from the age at which it is full (Edwards et al. 2012, B.7)."""
    bounded = max(min(log_variance.centre, 50), -50)
    return math.exp(log_half_gaussian(0, min(distance, 1e3), bounded))


def _maturity_as_gear(source: AwateaInput) -> list[float]:
    """For a file whose fish mature as they enter one of its fisheries."""
    if not (rows := source.block("set maturity to")):
        return []
    fleet = rows[0].within("mat2sel", source.take(rows[:1])[0], 0, len(source.fleets))
    if not fleet:
        return []
    template = N_(
        "{file} sets maturity to the selectivity of {gear}. It is held at that curve's prior, and "
        "does not follow the fit."
    )
    source.warn(template, gear=source.fleets[fleet - 1])
    _, full, left, _ = _curves(source)[fleet - 1]
    ages = range(1, source.max_age + 1)
    return [max(_limb(max(full.centre - age, 0), left), 1e-9) for age in ages]


def _usable_gears(
    source: AwateaInput, maturity: list[float], at_length: list[float]
) -> dict[str, SelectivityCurve]:
    gears = {name: _left_limb(full, left) for name, full, left, _ in _curves(source)}
    for name, kind in zip(source.surveys, at_length, strict=True):
        if kind == 2:
            del gears[name]
            template = N_(
                "{file}: {gear} selects by length, which is not read. Its curve is fitted to its "
                "age samples, or else is that of the main fishery."
            )
            source.warn(template, gear=name)
    if switches.logistic_curves(source):
        gears = {}
    forced = source.take(source.block("which surveys have selectivity forced"))
    mature = (name for name, flag in zip(source.surveys, forced, strict=False) if flag > 0)
    return gears | dict.fromkeys(mature, SelectivityCurve.listed(maturity))


def _curves(source: AwateaInput) -> list[tuple[str, StatedPrior, StatedPrior, StatedPrior]]:
    """Each gear's name, and its priors on the age at full selectivity and on the two limbs."""
    parts = ("full", "log_left", "log_right")
    full, left, right = (source.priors[f"fleet_{p}"] + source.priors[f"survey_{p}"] for p in parts)
    return list(zip(source.fleets + source.surveys, full, left, right, strict=True))


def _left_limb(full: StatedPrior, log_variance: StatedPrior) -> SelectivityCurve:
    """The curve exp(-(age - full)^2 / variance), as its ages at 50% and 95%."""
    variance = math.exp(min(log_variance.centre, 15))
    half, most = (full.centre - math.sqrt(-variance * math.log(s)) for s in (0.5, 0.95))
    return SelectivityCurve(
        age_50=max(half, 0.1), age_95=max(most, half + 0.1, 0.2), held=full.phase < 0
    )


FORMAT = FileFormat("Awatea", is_awatea, read_awatea)
