"""Input files of Awatea. Versions add and drop blocks, so each is found by its comment."""

import math
import re

from mse_core.equations.selectivity import log_half_gaussian
from mse_core.formats.admb import Numbers, in_numbers, two_sexes
from mse_core.formats.awatea.series import (
    AwateaDimensions,
    count_under,
    read_ages,
    read_catches,
    read_indices,
)
from mse_core.formats.awatea.switches import (
    KNOWN,
    account_for_switches,
    centre,
    logistic_curves,
    priors_in,
    second_mortality,
    with_powers,
)
from mse_core.formats.form import ages_at_50_and_95
from mse_core.formats.reading import (
    Column,
    Reading,
    Selectivity,
    StatedPrior,
)
from mse_core.formats.registry import FileFormat, InputFile
from mse_core.messages import N_, InputError
from mse_core.names import fold
from mse_core.stock.description import MAX_HISTORY
from mse_core.stock.note import Note, remark, warning

_MOST_SERIES = 30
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
    marks = (r"awatea|coleraine", r"number of cpue series", r"number of commercial fishing gears")
    return sum(bool(re.search(rf"#.*({m})", file.text[:20_000], re.IGNORECASE)) for m in marks) >= 2


def read_awatea(given: InputFile) -> Reading:
    file, text = given.name, given.text
    source = Numbers(file, text)
    scaled_recruitment = _scaled_recruitment(source)
    empirical_weights = _under(source, "Use W@A data", 1)[0]
    max_harvest_rate = _under(source, "Max Exploitation Rate", 1)[0]
    shape = _shape(source, text)
    priors = _priors(source, shape)
    fleets, surveys = len(shape.fleets), len(shape.surveys)
    cpues_on = _under(source, "CPUE likelihood Type", len(shape.cpues))
    fleet_ages_on = _under(source, "Commercial catch at age likelihood", fleets)
    surveys_on = _under(source, "Survey abundance likelihood", surveys, "survey (abun|index).* lik")
    units = _under(source, "Survey abundance units", surveys, "survey (abundance units|index type)")
    at_length = _under(source, "Survey vulnerability type", surveys)
    survey_ages_on = _under(source, "Survey catch at age likelihood", surveys)
    by_sex = {key: tuple(_under(source, name, shape.sexes)) for key, name in _GROWTH.items()}
    by_sex["natural_mortality"] = tuple(map(centre, priors["natural_mortality"]))
    maturity = _under(source, "Maturity ogive", shape.max_age)
    if not 0 <= min(maturity) <= max(maturity) <= 1 or not any(maturity):
        raise InputError("{file}: maturity must be from 0 to 1, and not all 0.", file=file)

    columns = read_catches(source, shape)
    columns += with_powers(source, read_indices(source, shape, cpues_on, cpue=True), shape.cpues)
    counts = {name for name, unit in zip(shape.surveys, units, strict=True) if unit == 2}
    columns += [
        column.replace(in_numbers=column.name in counts)
        for column in read_indices(source, shape, surveys_on, cpue=False)
    ]
    ages = read_ages(source, shape, fleet_ages_on, survey=False)
    ages += read_ages(source, shape, survey_ages_on, survey=True)
    maturity = _maturity_as_gear(source, shape, priors) or maturity

    found = {key: values[0] for key, values in by_sex.items()}
    found["maturity_50"], found["maturity_95"] = ages_at_50_and_95(maturity)
    found["steepness"] = centre(priors["steepness"][0])
    found["initial_depletion"] = priors["initial_recruitment"][0].start
    found["max_age"] = shape.max_age
    if (deviations := priors["deviations"][0]).shape:
        found["recruitment_sd"] = deviations.sd
    gears = _usable_gears(source, shape, priors, maturity, at_length)
    by_age = second_mortality(source, shape.max_age, found["natural_mortality"])

    ledger = source.ledger
    for column in columns:
        if column.role == "ignore":
            template = N_("{file} switches {column} off, so it is left out.")
            ledger.explain(remark(template, file=file, column=column.name))
        elif column.in_numbers:
            ledger.explain(in_numbers(file, column.name))
    if empirical_weights:
        template = N_("{file}: weights come from the growth curve, not from the table of weights.")
        tables = [*source.block("no of weight at age"), *source.block("weight at age on")]
        ledger.explain(warning(template, file=file), *(row.line for row in tables))
    if any(prior.start or prior.phase > 0 for prior in priors["initial_harvest_rate"]):
        template = N_("{file} starts from a fished stock. Give its size as initial_depletion.")
        ledger.explain(warning(template, file=file))
    account_for_switches(source)
    return Reading(
        columns=tuple(columns),
        ages=tuple(ages),
        found=found,
        maturity=tuple(maturity),
        gears=gears,
        max_harvest_rate=max_harvest_rate if 0 < max_harvest_rate < 1 else None,
        by_sex=by_sex,
        priors=priors,
        scaled_recruitment=scaled_recruitment,
        relative_mortality=tuple(by_age),
        catch_timing="middle",
        notes=ledger.close(KNOWN),
        fit_notes=tuple(_fit_notes(file, shape, priors, columns)),
    )


def _fit_notes(
    file: str,
    shape: AwateaDimensions,
    priors: dict[str, tuple[StatedPrior, ...]],
    columns: list[Column],
) -> list[Note]:
    """What the usual fit does not take from the file, though the posterior may."""
    held = N_("{file}: natural mortality and steepness are held at the means of their priors.")
    unused = N_(
        "{file}: only the posterior uses its priors on R0, catchability and selectivity, its "
        "scaling of recruitment, and the sizes and start ages of its samples."
    )
    notes = [remark(held, file=file), remark(unused, file=file)]
    notes += [two_sexes(file)] * (shape.sexes == 2)
    used = {column.name for column in columns if column.role == "index"}
    series = zip(
        shape.cpues + shape.surveys, priors["cpue_log_q"] + priors["survey_log_q"], strict=True
    )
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
    for kind, names in (("fleet", shape.fleets), ("survey", shape.surveys)):
        limbs = zip(names, priors[f"{kind}_full"], priors[f"{kind}_log_right"], strict=True)
        for name, full, right in limbs:
            oldest = _limb(max(shape.max_age - centre(full), 0), right)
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
    bounded = max(min(centre(log_variance), 50), -50)
    return math.exp(log_half_gaussian(0, min(distance, 1e3), bounded))


def _maturity_as_gear(
    source: Numbers, shape: AwateaDimensions, priors: dict[str, tuple[StatedPrior, ...]]
) -> list[float]:
    """For a file whose fish mature as they enter one of its fisheries."""
    if not (rows := source.block("set maturity to")):
        return []
    fleet = source.within(rows[0], "mat2sel", source.take(rows[:1])[0], 0, len(shape.fleets))
    if not fleet:
        return []
    template = N_(
        "{file} sets maturity to the selectivity of {gear}. It is held at that curve's prior, and "
        "does not follow the fit."
    )
    source.ledger.explain(warning(template, file=source.file, gear=shape.fleets[fleet - 1]))
    full, left = centre(priors["fleet_full"][fleet - 1]), priors["fleet_log_left"][fleet - 1]
    return [max(_limb(max(full - age, 0), left), 1e-9) for age in range(1, shape.max_age + 1)]


def _usable_gears(
    source: Numbers,
    shape: AwateaDimensions,
    priors: dict[str, tuple[StatedPrior, ...]],
    maturity: list[float],
    at_length: list[float],
) -> dict[str, Selectivity]:
    gears = _gears(shape.fleets, priors, "fleet") | _gears(shape.surveys, priors, "survey")
    for name, kind in zip(shape.surveys, at_length, strict=True):
        if kind == 2:
            del gears[name]
            template = N_(
                "{file}: {gear} selects by length, which is not read. Its curve is fitted to its "
                "age samples, or else is that of the main fishery."
            )
            source.ledger.explain(warning(template, file=source.file, gear=name))
    if logistic_curves(source):
        gears = {}
    forced = source.take(source.block("which surveys have selectivity forced"))
    mature = (name for name, flag in zip(shape.surveys, forced, strict=False) if flag > 0)
    return gears | dict.fromkeys(mature, Selectivity.listed(maturity))


def _scaled_recruitment(source: Numbers) -> bool | None:
    """None for a file without that switch."""
    try:
        source.find("Force exponentiated deviates")
    except InputError:
        return None
    return bool(source.whole("Force exponentiated deviates", 0, 1))


def _under(source: Numbers, name: str, count: int, pattern: str | None = None) -> list[float]:
    source.find(name, pattern)
    return source.vector(name, count)


def _shape(source: Numbers, text: str) -> AwateaDimensions:
    cpues = count_under(source, "Number of CPUE series", 1, _MOST_SERIES)
    surveys = count_under(source, "Number of survey series", 1, _MOST_SERIES)
    first = count_under(source, "Start year of model", 0, 2500)
    last = count_under(source, "End year of model", first + 1, first + MAX_HISTORY - 1)
    max_age = count_under(source, "Max age in model", 3, 200)
    pooled_age = count_under(source, "Age at which C@A data are pooled", 2, max_age)
    first_age = count_under(source, "First age in C@A data", 1, pooled_age - 1)
    fleets = count_under(source, "Number of commercial fishing gears", 1, _MOST_SERIES)
    sexes = count_under(source, "Number of sexes", 1, 2)
    names = [
        _names(text, "commercial gears", "projection parameters", "Fleet", fleets),
        [f"{n} CPUE" for n in _names(text, "cpue indices", "survey indices", "Series", cpues)],
        _names(text, "survey indices", "commercial gears", "Survey", surveys),
    ]
    every = [name for group in names for name in group]
    if len(set(every)) < len(every):
        counted = iter(f"{name} {position}" for position, name in enumerate(every, 1))
        names = [[next(counted) for _ in group] for group in names]
    return AwateaDimensions(range(first, last + 1), max_age, pooled_age, first_age, sexes, *names)


def _names(text: str, start: str, stop: str, stem: str, count: int) -> list[str]:
    """The names listed in comments, if there is one for each series."""
    lines = [line.strip('#", \t') for line in text[:20_000].split("\n") if line.strip('#", \t')]
    folded = list(map(fold, lines))
    if start in folded and stop in folded:
        listed = lines[folded.index(start) + 1 : folded.index(stop)]
        if len(listed) == count:
            return [" ".join(name.split()) for name in listed]
    return [f"{stem} {position + 1}" for position in range(count)]


def _priors(source: Numbers, shape: AwateaDimensions) -> dict[str, tuple[StatedPrior, ...]]:
    fleets, surveys = len(shape.fleets), len(shape.surveys)
    blocks = (
        ("r0", "R0", "r0", 1),
        ("steepness", "h (steepness)", "h steepness", 1),
        ("natural_mortality", "M (natural mortality)", None, shape.sexes),
        ("deviations", "log rec dev prior", None, 1),
        ("initial_recruitment", "Initial R", None, 1),
        ("initial_harvest_rate", "Initial u", "ini?tial u", shape.sexes),
        ("fleet_full", "S fullest", "s full", fleets),
        ("fleet_male_shift", "S full delta", None, fleets),
        ("fleet_log_left", "Log variance of left side", None, fleets),
        ("fleet_log_right", "Log variance of right", None, fleets),
        ("cpue_log_q", "Log q CPUE", None, len(shape.cpues)),
        ("survey_log_q", "Log q Survey", None, surveys),
        ("survey_full", "Survey L full", "survey [ls] full", surveys),
        ("survey_male_shift", "Survey L full delta", "survey [ls] full delta", surveys),
        ("survey_log_left", "Survey variance L", None, surveys),
        ("survey_log_right", "Survey variance R", None, surveys),
    )
    priors = {}
    for key, name, pattern, count in blocks:
        source.find(name, pattern)
        rows = source.table(name, count, len(StatedPrior.model_fields))
        source.check_end(name, rows)
        priors[key] = priors_in(source, name, rows)
    return priors


def _gears(
    names: list[str], priors: dict[str, tuple[StatedPrior, ...]], kind: str
) -> dict[str, Selectivity]:
    """The left limb, exp(-(age - full)^2 / variance), as its ages at 50% and 95%."""
    gears = {}
    for name, full, left in zip(
        names, priors[f"{kind}_full"], priors[f"{kind}_log_left"], strict=True
    ):
        variance = math.exp(min(centre(left), 15))
        half, most = (centre(full) - math.sqrt(-variance * math.log(s)) for s in (0.5, 0.95))
        gears[name] = Selectivity(
            age_50=max(half, 0.1), age_95=max(most, half + 0.1, 0.2), held=full.phase < 0
        )
    return gears


FORMAT = FileFormat("Awatea", is_awatea, read_awatea)
