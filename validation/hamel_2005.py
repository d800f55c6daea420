"""Hamel (2005): the rebuilding of Pacific Ocean Perch."""

from collections.abc import Iterator
from math import nan

import numpy as np

from mse_core import evaluate, rebuilding
from mse_core.advice.rebuilding import Outlook
from mse_core.api import ADVICE_REPLICATES
from validation.checks import Agreement, Bound
from validation.markdown import span
from validation.paper import Block, Paper, Section
from validation.sources import printed

STOCK = "pop-us-2005"
# By their columns in Appendix 4(b)
STRATEGIES = {
    "spr_696": "constant-spr:spr=0.696",
    "forty_ten": "forty-ten",
    "abc": "constant-spr",
    "series_2003": "catch-series",
}
# The percent of futures that SPR 0.696 rebuilds by each year
CHANCES = {2026: 27.9, 2042: 70.1, 2048: 78.1}
# Each solved case's year and probability, and its printed SPR and first catch
SOLVED = {2: (2026, 0.5, 0.783, 230.2), 4: (2042, 0.7, 0.696, 356.5), 6: (2048, 0.7, 0.673, 394.2)}


def _chances(
    name: str, outlook: Outlook, percents: dict[int, float], points: float | None
) -> Iterator[Agreement]:
    for year, percent in percents.items():
        ours = 100 * outlook.probability(year)
        yield Agreement(f"{name}: rebuilt by {year}, %", ours, percent, ".1f", absolute=points)


def _t_target(name: str, outlook: Outlook, year: float) -> Agreement:
    # Counted from the first year, or its error would be a share of two thousand years.
    start = outlook.first_year
    ours = (outlook.t_target or nan) - start
    return Agreement(f"{name}: Ttarget, years after {start}", ours, year - start, ".1f")


def table_4() -> Iterator[Block]:
    analysis = rebuilding(STOCK)
    clock = analysis.clock()
    (run,) = evaluate(STOCK, "no-fishing", replicates=25, years=1).runs.values()
    by_replicate = run.spawning_biomass[list(run.years).index(2007)]
    furthest = max(by_replicate, key=lambda output: abs(output - 9147))
    found = dict(zip(STRATEGIES, analysis.outlooks(list(STRATEGIES.values()), 2050), strict=True))
    plans = {case: analysis.plan(by, chance) for case, (by, chance, *_) in SOLVED.items()}
    agreed = "/".join(f"{catch:.1f}" for catch in plans[4].catch)
    (case_8,) = analysis.outlooks([f"catch-series:agreed={agreed}"], 2042)
    in_force, case_7 = found["spr_696"], found["series_2003"]

    rows = [
        Agreement("Spawning output in 2007, t", furthest, 9147, relative=0.002),
        Agreement("Tmin, years", clock.t_min or nan, 19, ".1f", absolute=1),
        Agreement("Generation time, years", clock.generation_time, 29, ".1f", absolute=1),
        Agreement("Tmax", clock.t_max or nan, 2048, ".0f", absolute=0),
        Agreement("SPR 0.696: F", in_force.f or nan, 0.0231, ".4f", relative=0.02),
        Agreement("SPR 0.696: first catch, t", in_force.first_catch, 356.4, ".1f", relative=0.02),
        *_chances("SPR 0.696", in_force, CHANCES, 6),
        _t_target("SPR 0.696", in_force, 2032.6),
    ]
    for case, (by, chance, spr, catch) in SOLVED.items():
        name, plan = f"Case {case}, {chance:.0%} by {by}", plans[case]
        rows += [
            Agreement(f"{name}: SPR", plan.spr or nan, spr, ".3f", absolute=0.015),
            Agreement(f"{name}: first catch, t", plan.first_catch, catch, ".1f"),
        ]
    yield f"""Best-estimate (MPD) results, with {ADVICE_REPLICATES:,} replicates. The posterior
        draws are not public, so Table 3 cannot be checked. Cases 1, 3 and 5 fish at SPR 0.696. Case
        7 takes the catches of the 2003 plan, and case 8 the median catches of case 4."""
    yield [
        *rows,
        *_chances("Case 7", case_7, {2042: 57.6}, 6),
        _t_target("Case 7", case_7, 2037.5),
        *_chances("Case 8", case_8, {2042: 67.9}, 6),
        _t_target("Case 8", case_8, 2032.3),
        *_chances("40-10 rule", found["forty_ten"], {2026: 4.4, 2042: 14.2, 2048: 17.9}, 4),
        *_chances("ABC rule", found["abc"], {2026: 0.7}, None),
    ]

    catches = printed("hamel-2005-catches")
    yield f"""The largest error in the median catches of Appendix 4(b), over the years
        {span(catches["year"], "d")}:"""
    series = {f"`{STRATEGIES[key]}`": (outlook, catches[key]) for key, outlook in found.items()}
    series["Case 4"] = plans[4], catches["probability_70"]
    yield [
        Bound(name, np.abs(ours.catch[: len(theirs)] / theirs.to_numpy() - 1).max(), 0.04, ".1%")
        for name, (ours, theirs) in series.items()
    ]


def sampling_error() -> Iterator[Block]:
    replicates, seeds = 20_000, range(1, 11)
    (many,) = rebuilding(STOCK, replicates=replicates).outlooks([STRATEGIES["spr_696"]], 2048)
    yield f"""With {replicates:,} replicates. The tolerance is two standard errors of the paper's
        own 1,000. We have not found why our F at a given SPR is lower."""
    yield [
        row
        for year, p in CHANCES.items()
        for row in _chances(
            "SPR 0.696", many, {year: p}, round(2 * (p * (100 - p) / 1e3) ** 0.5, 1)
        )
    ]
    plans = [rebuilding(STOCK, seed=seed).plan(*SOLVED[2][:2]) for seed in seeds]
    spr, catch = np.std([(plan.spr or nan, plan.first_catch) for plan in plans], axis=0, ddof=1)
    yield f"""Over {len(seeds)} seeds of {ADVICE_REPLICATES:,} replicates, the SPR of case 2 has an
        SD of {spr:.3f}, and its first catch one of {catch:.0f} t."""


PAPER = Paper(
    "Hamel (2005)",
    f"A [rebuilding analysis](rebuilding.md) of Pacific Ocean Perch, `{STOCK}`.",
    (
        Section("Rebuilding: Tables 2 and 4", table_4),
        Section("Rebuilding: sampling error", sampling_error, slow=True),
    ),
)
