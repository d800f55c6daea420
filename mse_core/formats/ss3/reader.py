"""Reads a Report.sso as an `Assessment`, and says what folding it into a yearly model lost."""

from pathlib import PureWindowsPath
from typing import BinaryIO

import numpy as np

from mse_core.equations.recruitment import Curve
from mse_core.formats.assessment import Assessment
from mse_core.formats.ledger import Ledger
from mse_core.formats.reading import Reading
from mse_core.formats.registry import StreamFormat
from mse_core.formats.ss3.benchmarks import Benchmarks
from mse_core.formats.ss3.curve import (
    SURVIVAL_BASED,
    curve_of,
    first_of,
    function_of,
    series,
    size_sd,
    stated_results,
)
from mse_core.formats.ss3.indices import indices_of
from mse_core.formats.ss3.lines import lines_of, version_of
from mse_core.formats.ss3.population import START, VIRGIN, Population
from mse_core.formats.ss3.report import number, scan
from mse_core.formats.ss3.yearly import History
from mse_core.messages import N_
from mse_core.numerics.arrays import Array, ratio
from mse_core.stock.stated import Stated

PROGRAM = "Stock Synthesis"
_VERSIONS = ("3.24", "3.30")
_BYCATCH = 2
_FECUNDITY_BY_AGE = "4"
# Only for the rate of fishing at which a model without a usable curve is folded
_USUAL_STEEPNESS = 0.8
# The parameters of fecundity at which spawning output is mature weight, in each of its forms
_BY_WEIGHT = (
    {"eggs/kg_inter": 1, "eggs/kg_slope": 0},
    {"eggs_scalar": 1, "eggs_exp_wt": 1},
    {"eggs_intercept": 0, "eggs_slope_wt": 1},
)
_OUTPUT_UNIT = N_("units of spawning output")


def read_report(file: tuple[str, BinaryIO]) -> Reading:
    """The one assessment of a report, given as its name and a stream."""
    name, source = file
    ledger, version = Ledger(name), version_of(source.read(StreamFormat.HEAD))
    if version not in _VERSIONS:
        template = N_("{file} is from Stock Synthesis {version}. Only 3.24 and 3.30 can be read.")
        raise ledger.error(template, version=version)
    source.seek(0)
    report = scan(name, lines_of(name, source))
    if report.ends_early:
        ledger.warn(N_("{file} lacks its last sections. Check that the run finished."))
    if any(label.startswith("herm") for label in report.labelled("PARAMETERS")):
        raise ledger.error(N_("{file} has fish that change sex, which is not supported."))
    with np.errstate(all="ignore"):
        assessment = _assessment(Population(report), ledger)
    stem = PureWindowsPath(name).name.partition(".")[0].removesuffix("Report").strip("-_ ")
    return Reading(
        title=stem or PROGRAM, unit="t", assessments=(assessment,), notes=ledger.close({})
    )


def _assessment(own: Population, ledger: Ledger) -> Assessment:
    spawned, recruits = series(own, "ssb"), series(own, "recr")
    stated, history = (
        stated_results(own, spawned, recruits, ledger),
        History(own, recruits, spawned),
    )
    _match_scale(history, spawned, ledger)
    past = history.schedules()
    following = history.numbers[own.end : own.end + 1].copy()
    following[..., 0] = 0
    return Assessment.parse(
        {
            "file": own.file,
            "program": PROGRAM,
            "first_year": own.years.start,
            "first_age": 0,
            "numbers": history.numbers[history.past],
            "following": following if following.any() else None,
            "past": past,
            **_future(history, stated, ledger),
            "virgin": history.virgin(),
            "virgin_recruits": recruits[VIRGIN] if recruits[VIRGIN] > 0 else None,
            "indices": indices_of(history, past, ledger),
            "size_sd": size_sd(own),
            "spawning_unit": _spawning_unit(history, ledger),
            "folded": _say_what_was_folded(history, ledger),
            "in_years": _is_in_years(own, ledger),
            "stated": stated,
        }
    )


def _match_scale(history: History, spawned: Array, ledger: Ledger) -> None:
    """Some options count only a share of the output that the report lists for each fish."""
    spawning = history.spawning
    found = (history.spawners(spawning.season, spawning.within) * spawning.output).sum(axis=(1, 2))
    shares = ratio(spawned, found)[history.past]
    share = float(np.median(shares))
    if abs(share - 1) > 0.005 and share > 0 and np.allclose(shares, share, rtol=0.005):
        spawning.output[:] *= share
        template = N_("{file} counts {share} times the output that it lists by age. So do we.")
        ledger.remark(template, share=share)


def _future(history: History, stated: Stated, ledger: Ledger) -> dict[str, object]:
    """The `benchmarks`, the `curve` that goes with them, and the schedules for `forecasting`."""
    own = history.population
    derived, usual = own.report.labelled("DERIVED_QUANTITIES"), Benchmarks(history)
    given = usual.are_given and first_of(derived, "ssb_msy") is not None
    curve = curve_of(own, ledger, benchmarks=given)

    def recruits(per_recruit: Array, unfished: float) -> Array:
        if curve is None:
            return Curve().equilibrium(per_recruit / unfished, _USUAL_STEEPNESS, np.ones(1))
        spr = per_recruit / (curve.b0 / curve.r0 if curve.b0 else unfished)
        return Curve(curve.name, curve.power).equilibrium(spr, curve.steepness, np.ones(1))

    found: dict[str, object] = {"curve": curve, "benchmarks_at_msy": given}
    if given:
        found["benchmarks"], source = usual.folded(recruits)
        if source == "recent" and len(own.fleets) > 1:
            template = N_(
                "{file} does not say how its benchmarks share the fishing among fleets, so they "
                "share it as in the last three years."
            )
            ledger.warn(template)
    if stated.forecast:
        ahead = Benchmarks(history, own.end + len(stated.forecast.catches) - 1)
        if ahead.are_given and not (given and ahead.is_like(usual)):
            found["forecasting"], _ = ahead.folded(recruits)
    return found


def _spawning_unit(history: History, ledger: Ledger) -> str:
    """Empty for mature weight. Fecundity that is listed by age shows only in its size."""
    own = history.population
    given = own.report.labelled("PARAMETERS")
    by_weight = any(
        all(
            [v for n, v in given.items() if n.startswith(name)][:1] == [form[name]] for name in form
        )
        for form in _BY_WEIGHT
    )
    _, output = history.output_at(history.past)
    highest = np.median(ratio(output, history.weight[history.past])[:, 0].max(axis=1))
    listed = own.report.after("empirical_wt_at_age(0,1)")[:1] == ["1"]
    # Fecundity that is given by age overrules those parameters, and survival is that of pups.
    by_weight = by_weight and own.report.after("maturity")[:1] != [_FECUNDITY_BY_AGE]
    pups = function_of(own.report) == SURVIVAL_BASED
    if (by_weight or listed) and not pups and 0.3 < highest < 1.5:
        if own.sexes == 2:
            ledger.remark(N_("{file}: spawning biomass is that of females alone."))
        return ""
    template = N_(
        "{file}: spawning output is not a weight, but eggs, young or the like. The report does "
        "not name its unit, and B0 and BMSY are in that unit too."
    )
    ledger.remark(template)
    return _OUTPUT_UNIT


def _is_in_years(own: Population, ledger: Ledger) -> bool:
    """Models of tunas often call each quarter a year. Some show it only in how they number them."""
    if (months := 12 * float(own.durations.sum())) < 11.9:
        template = N_(
            "{file}: each of its years lasts {months} months. They are called years here too, so "
            "a yearly catch or MSY is {steps} times the one shown, and a projection of 20 years "
            "covers {covered} real ones."
        )
        ledger.warn(template, months=months, steps=12 / months, covered=20 * months / 12)
        return False
    if own.years.start < 1500 or own.years[-1] > 2100:
        template = N_(
            "{file} counts time in steps that may not be calendar years, from {year}. Each step is "
            "called a year here: in ages, rates, catches and projections."
        )
        ledger.warn(template, year=own.years.start)
        return False
    return True


def _say_what_was_folded(history: History, ledger: Ledger) -> bool:
    """Whether seasons or areas were."""
    own = history.population
    if own.seasons > 1:
        template = N_(
            "{file}: {count} seasons were folded into one. Each past year keeps its survivors and "
            "catch, and MSY is found with the seasons kept, but no rule can act on a season."
        )
        ledger.warn(template, count=own.seasons)
    if own.areas > 1:
        template = N_(
            "{file}: {count} areas were folded into one. MSY is found with the areas kept, but in "
            "projections fish are always spread as they are at MSY: no area is depleted or spared."
        )
        ledger.warn(template, count=own.areas)
    if len(own.sex) > own.sexes:
        template = N_(
            "{file}: {count} morphs (growth patterns, settlements or platoons) were averaged "
            "within each sex. Fishing no longer changes their mix."
        )
        ledger.remark(template, count=len(own.sex))
    if own.by_pope:
        ledger.warn(N_("{file} takes the catch in mid-season. Here fishing goes on all year."))
    if bycatch := [own.about(f).name for f in own.fleets if own.about(f).kind == _BYCATCH]:
        template = N_(
            "{file}: the bycatch of {names} counts against the quota and in MSY, and rises and "
            "falls with the other fleets."
        )
        ledger.warn(template, names=", ".join(bycatch))
    if number(next(iter(own.report.after("retro_year")), "")) < own.years[-1]:
        ledger.warn(N_("{file} is a retrospective run, which ignores the data of its last years."))
    recruits = history.numbers[START : own.end, :, 0].sum(axis=1)
    settled = history.settled[history.past]
    if settled.any() and np.log(ratio(settled, recruits) + 1e-9).std() > 0.05:
        template = N_(
            "{file}: some recruits settle in the year after they are spawned. Here all enter in "
            "the year of spawning."
        )
        ledger.warn(template)
    ledger.remark(N_("{file}: its samples of lengths and ages, and its tags, are not read."))
    return own.seasons > 1 or own.areas > 1 or own.by_pope


FORMAT = StreamFormat(
    PROGRAM, lambda head: version_of(head) is not None, read_report, in_folder="Report.sso"
)
