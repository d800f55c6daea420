"""Cox, Kronlund, Lacko and Jones (2023): two-sex sablefish, with releases."""

from collections.abc import Iterator

import numpy as np

from mse_core import Stock, evaluate, load_stock
from mse_core.advice.release_readings import gains
from mse_core.fitting.fit import fit_scenario
from mse_core.fitting.likelihood import history_fit
from mse_core.numerics.arrays import Array
from mse_core.operating.fleets import share_killed
from mse_core.operating.model import OperatingModel, operating_model
from mse_core.performance.period import Period
from validation.checks import Agreement, Bound
from validation.markdown import span, table
from validation.paper import Block, Gap, Paper, Section
from validation.sablefish_report import REPORT, SAMPLED, SEXES, TONNES, read_report, replayed_stock
from validation.sources import printed

STOCK = "sablefish-2015"
_RECENT_YEARS = 10


def _worst(ours: Array, theirs: Array) -> float:
    """The largest relative error, where there is something to compare with."""
    return float(np.abs(ours[theirs > 0] / theirs[theirs > 0] - 1).max())


def replay() -> Iterator[Block]:
    report = read_report()
    stock = replayed_stock(report)
    (scenario,) = stock.scenarios
    model = operating_model(stock, scenario)
    fit = history_fit(stock, scenario)
    weight = model.dynamics.schedules.weight
    rates = np.array([year.size_harvest_rates(weight)[:, 0] for year in fit.past.years])
    legal = model.dynamics.exploitable_biomass(model.numbers)[:, 0]
    yield f"""`sableopmod.rep` is the report of a later fit of the same model. Its parameters and
        landings go through our operating model, with nothing fitted. The largest error in any of
        its {len(stock.years)} years:"""
    rows = [
        Bound(
            "Spawning biomass",
            _worst(model.spawning_biomass, TONNES * report["SSBt"]),
            0.005,
            ".3%",
        )
    ]
    others = {
        f"Releases, {name}": (fit.past.releases[:, g, 0], TONNES * report[f"relCtg{g + 1}"])
        for g, name in enumerate(stock.fleets)
    } | {
        "Legal biomass": (legal, TONNES * report["legalBt"]),
        "Legal harvest rate": (rates[:, 0], report["legalHR"]),
        "Sub-legal harvest rate": (rates[:, 1], report["subLegalHR"]),
    }
    for row, (name, index) in enumerate(stock.indices.items(), 1):
        timed = model.past_index(name)[:, 0] / model.index_fits[name].catchability
        others[f"Biomass behind the {index.label.lower()}"] = timed, TONNES * report[f"expBit{row}"]
    yield rows + [Bound(name, _worst(*pair), 0.01, ".3%") for name, pair in others.items()]

    gaps, spreads = [], []
    for name, (gear, number) in SAMPLED.items():
        for sex, letter in SEXES.items():
            series = stock.ages[f"{name} {sex}"]
            ours = fit.age_proportions(series)[1][..., 0]
            theirs = report[f"uCgta_{letter}{gear}"][
                np.array(list(series.samples)) - stock.first_year
            ]
            gaps.append(np.abs(ours - theirs / theirs.sum(axis=1, keepdims=True)).max())
            sd = fit.ages[f"{name} {sex}"].variance[0] ** 0.5
            spreads.append(
                Agreement(
                    f"{series.label}, {sex}", sd, report[f"tauAge_{letter}"][number - 1], ".3f"
                )
            )
    yield """The surveys' predicted ages by sex, after ageing error. This settles Appendix F's X_r
        at 0, and that the plus group is read as itself:"""
    yield [Bound("Largest error in a proportion", max(gaps), 0.002, ".4f")]

    indices = zip(stock.indices.items(), fit.indices.values(), report["tauIndex"], strict=True)
    sds = [(i.label, m.variance[0] * m.count / (m.count - 1), tau) for (_, i), m, tau in indices]
    releases = zip(fit.releases.items(), report["tauRel"], strict=False)
    sds += [(f"Releases, {name}", misfit.variance[0], tau) for (name, misfit), tau in releases]
    yield """The SDs of the residuals of the report's data. It divides by n - 1 for indices, and by
        n for releases, whose last year it leaves out. Those of the ages are only reported: we have
        not found exactly how it pools small proportions."""
    yield [Agreement(name, v**0.5, tau, ".3f", relative=0.01) for name, v, tau in sds] + spreads


def _recent_releases(stock: Stock, model: OperatingModel) -> dict[str, float]:
    """Each fleet's, over those recorded."""
    ours = model.past().releases[-_RECENT_YEARS:, :, 0].sum(axis=0)
    recorded = [
        np.array(f.releases, dtype=float)[-_RECENT_YEARS:].sum() for f in stock.fleets.values()
    ]
    return dict(zip(stock.fleets, ours / recorded, strict=True))


def _factors(name: str, ratios: dict[str, float]) -> list[Bound]:
    limit = 2.5 if name == "D7" else 2
    return [
        Bound(
            f"{name}, {fleet}: ours {'over' if r > 1 else 'under'} by a factor of",
            max(r, 1 / r),
            limit,
            ".2f",
            factor=True,
        )
        for fleet, r in ratios.items()
    ]


def table_6() -> Iterator[Block]:
    stock, theirs = load_stock(STOCK), printed("cox-2023-table-6")
    implied = (theirs.legal_biomass * theirs.legal_rate).mean()
    rows, releases, as_landed = [], [], []
    for name, biomass, legal_rate, sublegal_rate in theirs.itertuples(index=False):
        model = operating_model(stock, stock.scenario(name))
        dynamics, numbers = model.dynamics, model.numbers[-1]
        fished = dynamics.fish(numbers, stock.landings[-1] * implied / stock.last_catch)
        legal, sublegal = fished.size_harvest_rates(dynamics.schedules.weight)[:, 0]
        ours = dynamics.exploitable_biomass(numbers)[0]
        rows += [
            Agreement(f"{name}: legal biomass, t", ours, biomass, relative=0.15),
            Agreement(f"{name}: legal harvest rate", legal, legal_rate, ".3f", relative=0.15),
            Agreement(
                f"{name}: sub-legal harvest rate",
                sublegal,
                sublegal_rate,
                ".3f",
                relative=0.5 if name == "D7" else 0.25,
            ),
        ]
        as_landed.append(stock.last_catch / ours / legal_rate - 1)
        releases += _factors(name, _recent_releases(stock, model))
    yield f"""Steepness, M, B0 and the spawning biomass of 2015 are taken from this table, and the
        rest of it is the check. Its rows imply landings of {implied:,.0f} t in 2015, so the rates
        are for that catch. The stock keeps Table A-2's {stock.last_catch:,.0f} t, at which the
        legal rates are {min(as_landed):.0%} to {max(as_landed):.0%} over the printed ones. The
        longline's selectivity was chosen with these results in view, so the sub-legal match is
        partly tuned."""
    yield rows
    yield Gap("""the paper prints no ages, so the scenarios take their main parameters from its
        table, and the ages that they are fitted to end in 2004.""")
    yield f"Releases over the last {_RECENT_YEARS} years against Table A-3, which the fit includes:"
    yield releases


def held_out() -> Iterator[Block]:
    stock = load_stock(STOCK)
    blind = stock.scenario("D2").replace(weights={"releases": dict.fromkeys(stock.fleets, 0)})
    model = operating_model(stock, fit_scenario(stock, blind, tolerance=1e-8).scenario)
    yield "The same for D2 when it is fitted without the releases:"
    yield _factors("D2", _recent_releases(stock, model))


def _gain(stock: Stock, scenario: str, rule: str) -> float:
    """What full retention adds to the median of average depletion."""
    procedures = [f"{rule},retention=full", rule]
    full, usual = evaluate(stock, procedures, scenarios=scenario, replicates=200).runs.values()
    return gains({scenario: full}, {scenario: usual}, Period(21, 40))[0].value


def release_readings() -> Iterator[Block]:
    stock = load_stock(STOCK)
    shares = {name: share_killed(f.release_mortality or 0) for name, f in stock.fleets.items()}
    yield """[Read as rates](discarding.md#two-readings-of-release-mortality), the release
        mortalities give the shares of Appendix D.7. The tolerance is its rounding."""
    yield [
        Agreement(f"{name}: share of releases that die", ours, theirs, ".3f", absolute=0.005)
        for (name, ours), theirs in zip(shares.items(), (0.15, 0.3, 0.8), strict=True)
    ]
    stated = stock.replace(
        fleets={name: f.replace(release_mortality=shares[name]) for name, f in stock.fleets.items()}
    )
    refitted = stated.replace(scenarios=[fit_scenario(stated, stated.scenario("D2")).scenario])
    readings = {
        "By default": (stock, "D2"),
        "`release-rates=1`": (stock, "D2:release-rates=1"),
        "Rates in the history too, fitted again": (refitted, "D2"),
    }
    found = {
        rule: [_gain(*reading, rule) for reading in readings.values()]
        for rule in ("constant-catch:catch=1500", "index:lambda2=75")
    }
    yield """What full retention adds to the spawning stock under D2, as a share of B0, in the
        median of years 21-40 over 200 replicates. A rule that follows the survey takes part of the
        gain as catch."""
    yield table(
        ["Procedure", *readings],
        ([f"`{rule}`", *(f"{gain:.3f}" for gain in row)] for rule, row in found.items()),
    )
    left = span((rates / usual for usual, rates, _ in found.values()), ".0%")
    yield Gap(f"if 80% of trawl releases die, full retention keeps {left} of its gain.")


PAPER = Paper(
    "Cox, Kronlund, Lacko and Jones (2023)",
    f"The [two-sex sablefish model](discarding.md), `{STOCK}`.",
    (
        Section("Two-sex sablefish: a replay", replay, samples=(REPORT,)),
        Section("Two-sex sablefish: Table 6", table_6),
        Section("Two-sex sablefish: releases left out of the fit", held_out),
        Section(
            "Two-sex sablefish: both readings of release mortality",
            release_readings,
            slow=True,
            variant=True,
        ),
    ),
)
