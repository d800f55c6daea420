"""A report's stock-recruit curve, and what it says of its own results."""

import math
from collections.abc import Mapping

import numpy as np

from mse_core.equations.recruitment import Curve, CurveName
from mse_core.formats.assessment import StockRecruit
from mse_core.formats.ledger import Ledger
from mse_core.formats.ss3.population import START, VIRGIN, Population
from mse_core.formats.ss3.report import Report, number, rows_of
from mse_core.messages import N_
from mse_core.numerics.arrays import Array, ratio
from mse_core.stock.stated import Stated

_OTHERS = {8: "Shepherd", 9: "Ricker-power", 10: "Beverton-Holt (alpha, beta)"}
SURVIVAL_BASED = 7
_FORECAST_YEARS = 5
_MISMATCH = 0.02
_LEAST_LIKELY_SD = 0.1


def first_of(values: Mapping[str, float], *labels: str) -> float | None:
    """The first of these that is there and above 0."""
    return next((values[label] for label in labels if values.get(label, 0) > 0), None)


def series(population: Population, label: str) -> Array:
    """A yearly derived quantity by row, with the virgin one in its own, and NaN for none."""
    derived = population.report.labelled("DERIVED_QUANTITIES")
    years = population.years.start - START + np.arange(population.rows)
    values = np.array([derived.get(f"{label}_{year}", math.nan) for year in years])
    values[VIRGIN] = derived.get(f"{label}_virgin", math.nan)
    # A report lists only the years for which it was asked to give errors.
    summed = population.total({"ssb": "spawnbio", "recr": "recruit_0"}[label]).sum(axis=1)
    return np.where(values > 0, values, np.where(summed > 0, summed, math.nan))


def curve_of(population: Population, ledger: Ledger, *, benchmarks: bool) -> StockRecruit | None:
    """The report's curve, or None with a warning if it is of no form that we have.

    With `benchmarks` it is as they have it. Until 3.30.24, their steepness refers to the unfished
    stock under their own schedules, and not to the virgin one.
    """
    report, kind = population.report, function_of(population.report)
    given = {n: v for n, v in report.labelled("PARAMETERS").items() if n.startswith("sr_")}
    derived = report.labelled("DERIVED_QUANTITIES")
    b0, r0 = first_of(derived, "ssb_virgin"), first_of(derived, "recr_virgin")
    if len(given) < 3 or not b0 or not r0 or not 0 <= given.get("sr_sigmar", -1) <= 3:
        raise population.incomplete("PARAMETERS, DERIVED_QUANTITIES")
    if (curve := _curve(kind, given, b0, r0)) is None:
        template = N_(
            "{file}: its stock-recruit curve, {name}, is not supported. Curves are fitted to its "
            "stock and recruits instead, so MSY will differ from its own."
        )
        ledger.warn(template, name=_OTHERS.get(kind, f"SR_Function {kind}"))
        return None
    if curve.sd < _LEAST_LIKELY_SD:
        template = N_(
            "{file} has a sigmaR of {value}, so future recruitment hardly varies, and risks are "
            "too low."
        )
        ledger.warn(template, value=curve.sd)
    if kind == 6:
        ledger.warn(N_("{file} levels its Beverton-Holt curve off above B0. Ours goes on rising."))
    if kind == SURVIVAL_BASED and benchmarks and abs(curve.power - 1) > 0.01:
        template = N_(
            "{file}: Stock Synthesis finds its benchmarks by a formula that holds on the "
            "survival-based curve only at a beta of 1, and this one has {beta}. Our MSY is that of "
            "the curve itself, so the two may differ."
        )
        ledger.warn(template, beta=curve.power)
    if abs((rho := given.get("sr_autocorr", 0)) - curve.autocorrelation) > 0.05:
        template = N_("{file}: the autocorrelation of recruits, {value}, is kept from 0 to 0.95.")
        ledger.warn(template, value=rho)
    _check_against_report(population, curve, ledger)
    if not benchmarks:
        return curve
    stated = first_of(derived, "ssb_for_srr_bench")
    b0 = stated or first_of(derived, "ssb_unfished") or b0
    r0 = first_of(derived, "r0_for_srr_bench", "recr_unfished") or r0
    return (_curve(kind, given, b0, r0) or curve).replace(b0=stated)


def _curve(kind: int, given: Mapping[str, float], b0: float, r0: float) -> StockRecruit | None:
    """By the number of the report's function. Its parameters follow log R0 in order."""
    _, second, third, *_ = given.values()
    name: CurveName = "beverton-holt"
    steepness, power = {3: second, 4: 1, 6: second}.get(kind, 0), 1.0
    if kind == 2:
        name, steepness = "ricker", 0.2 * math.exp(min(0.8 * second, 20))
    elif kind == 5 and second > 1e-6 and third < 1e-3:
        name, steepness = "hockey-stick", 0.2 / second
    elif kind == SURVIVAL_BASED and 0 < third < 50:
        name, power = "ricker", third
        steepness = 0.2 * math.exp(min(math.log(b0 / r0) * second * (1 - 0.2**third), 20))
    if not 0.2 < steepness <= (1 if name == "beverton-holt" else math.inf):
        return None
    rho = float(np.clip(np.nan_to_num(given.get("sr_autocorr", 0)), 0, 0.95))
    form = {"name": name, "steepness": steepness, "power": power, "r0": r0, "b0": b0}
    return StockRecruit.parse(form | {"sd": given["sr_sigmar"], "autocorrelation": rho})


def function_of(report: Report) -> int:
    """The number of its stock-recruit function, or 0."""
    for words in report.texts.get("SPAWN_RECRUIT", [])[:3]:
        for label, offset in (("Function:", 1), ("SR_Function", -2)):
            if label in words and 0 <= (at := words.index(label) + offset) < len(words):
                return int(np.clip(np.nan_to_num(number(words[at])), 0, 99))
    return 0


def _check_against_report(population: Population, curve: StockRecruit, ledger: Ledger) -> None:
    """The report's expected recruits show up a curve that changes with time or the environment."""
    last = population.years[-1]
    for _, spawning, expected, shifted, *_ in rows_of(
        population.report.texts.get("SPAWN_RECRUIT", []), last
    ):
        depletion = np.array(max(spawning, 0) / (curve.b0 or 1))
        ours = float(Curve(curve.name, curve.power).recruits(depletion, curve.steepness, curve.r0))
        for theirs in (shifted, expected):
            if ours > 0 and abs(theirs / ours - 1) > _MISMATCH:
                template = N_(
                    "{file} expects {percent}% of the recruits of its plain curve in {year}, "
                    "through a regime or a parameter that changes. The future has the plain curve."
                )
                ledger.warn(template, percent=round(100 * min(theirs / ours, 1e6)), year=last)
                return


def stated_results(
    population: Population, spawned: Array, recruits: Array, ledger: Ledger
) -> Stated:
    """The report's own history, reference points and first years of forecast."""
    derived, past = population.report.labelled("DERIVED_QUANTITIES"), slice(START, population.end)
    catches = np.array([population.total("dead(b)", f).sum(axis=1) for f in population.fleets]).T
    if np.isnan(spawned[past]).any():
        raise population.incomplete("TIME_SERIES")
    known = np.cumprod((spawned > 0)[population.end :] & (recruits > 0)[population.end :])
    ahead = slice(population.end, population.end + min(int(known.sum()), _FORECAST_YEARS))
    forecast = None
    if known.sum() > 1:
        yearly = {"catches": catches, "recruits": recruits, "spawning": spawned}
        forecast = {name: _short(values[ahead]) for name, values in yearly.items()}
    points = {
        "msy": first_of(derived, "dead_catch_msy", "totyield_msy"),
        "landed_msy": first_of(derived, "ret_catch_msy", "retyield_msy"),
        "bmsy": first_of(derived, "ssb_msy"),
    }
    words = (word.lower() for line in population.report.texts.get("KOBE_PLOT", ()) for word in line)
    basis = next((word for word in words if word.startswith("msy_basis:")), "")
    proxies = [first_of(derived, name) for name in ("ssb_btgt", "ssb_spr", "ssb_sprtgt")]
    if points["bmsy"] and (points["bmsy"] in proxies or "set_" in basis or "profit" in basis):
        template = N_(
            "{file} reports a proxy as its MSY, {msy} at a spawning output of {bmsy}. Ours is the "
            "greatest yield, so the two are not compared."
        )
        ledger.warn(template, msy=points["msy"] or 0, bmsy=points["bmsy"])
        points = {}
    return Stated.parse(
        {
            "spawning": _short(spawned[past]),
            "recruits": _short(np.nan_to_num(recruits[past])),
            "catch": _short(catches[past].sum(axis=1)),
            "b0": first_of(derived, "ssb_virgin"),
            "forecast": forecast,
            **points,
        }
    )


def size_sd(population: Population) -> float | None:
    """The log-scale SD of the last year's spawning output, if the model was run with errors."""
    label = f"ssb_{population.years[-1]}"
    value, error = (
        np.nan_to_num(population.report.labelled("DERIVED_QUANTITIES", column).get(label, 0))
        for column in ("value", "stddev")
    )
    cv = min(float(ratio(np.array(error), np.array(value))), 50)
    return round(math.sqrt(math.log1p(cv**2)), 4) if cv > 0 else None


def _short(values: Array) -> list[float]:
    """Sums have no more digits than the report printed."""
    rounded: list[float] = np.vectorize(lambda value: float(f"{value:.6g}"))(values).tolist()
    return rounded
