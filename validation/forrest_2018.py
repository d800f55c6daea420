"""Forrest, Holt and Kronlund (2018): reference-point rules for Pacific Cod and Rock Sole."""

from collections.abc import Collection, Iterator

import pandas as pd

from mse_core import reference_points
from mse_core.procedure.corners import Corners, true_corners
from mse_core.procedure.procedure import parse_procedure
from validation.checks import Agreement, Claim
from validation.forrest_cause import fewer_recruits
from validation.forrest_runs import (
    COD,
    COLUMNS,
    LIMITS,
    LONG,
    REPLICATES,
    SAMPLES,
    SHORT,
    SOLE,
    against_table_c1,
    errors,
    real_stock,
    results,
    table_c1,
)
from validation.markdown import span, table
from validation.paper import Block, Gap, Paper, Section

_BORROWED = """No trial set tolerances for these figures, so they are borrowed: those of the
    [sablefish closed loop](#the-closed-loop), and for the chance those of [perch from the input
    file](#perch-from-the-input-file). Errors are over the ten rows."""
_ALL = {f"{column} {measure}" for column in LIMITS for measure in ("mean", "worst")}
_COD_MISSES = _ALL - {"short_aav worst", "long_aav worst"}
_SOLE_MISSES = _ALL - {
    "below_lrp mean",
    "short_catch mean",
    "short_catch worst",
    "long_catch worst",
}


def _beside_table_c1(name: str, ours: pd.DataFrame, missed: Collection[str]) -> Iterator[Block]:
    theirs = table_c1(name)
    yield f"""From the real history, with the full assessment and {REPLICATES} replicates. Each cell
        is our median, with that of Table C1 in brackets. Biomass is that of the last year, catch is
        in tonnes, and AAV is in percent. The short term is years {SHORT}, and the long term years
        {LONG}."""
    rows = (
        [
            key[0],
            f"`{key[1]}`",
            *(f"{ours[c][key]:{f}} ({theirs[c][key]:{f}})" for c, (*_, f) in COLUMNS.items()),
        ]
        for key in ours.index
    )
    yield table(["Scenario", "Rule", *(about[2] for about in COLUMNS.values())], rows)
    yield _BORROWED
    yield against_table_c1(name, ours, missed)
    yield "Findings, which but for the first are the paper's:"


def _corners(name: str, scenario: str, rule: str) -> Corners:
    stock = real_stock(name)
    return true_corners(stock, stock.scenario(scenario), parse_procedure(stock, rule))


def equilibria() -> Iterator[Block]:
    ours = {
        name: reference_points(name).set_index(["scenario", "quantity"])["value"]
        for name in SAMPLES
    }
    shares = {(COD, "Base"): 0.365, (COD, "DM"): 0.27, (SOLE, "Base"): 0.243, (SOLE, "LowM"): 0.252}
    rows = []
    for (name, scenario), share in shares.items():
        found = ours[name][scenario, "bmsy"] / ours[name][scenario, "b0"]
        rows += [Agreement(f"`{name}`, {scenario}: BMSY / B0", found, share, ".3f", absolute=0.005)]
    fmsy = ours[SOLE]["Base", "fmsy"]
    yield "The printed BMSY / B0 is what the ratios of Table C1 imply."
    yield [*rows, Agreement(f"`{SOLE}`, Base: FMSY", fmsy, 0.59, ".3f", absolute=0.01)]


def cod() -> Iterator[Block]:
    ours, theirs = results(COD), table_c1(COD)
    yield from _beside_table_c1(COD, ours, _COD_MISSES)
    findings = [Claim("No fit fails", ours["failed"].sum() == 0)]
    for name in ("Base", "DM"):
        left, aav = ours["b_b0"][name], ours["long_aav"][name]
        findings += [
            Claim(f"{name}: `historical` leaves the most fish", left.idxmax() == "historical"),
            Claim(f"{name}: it leaves more than `msy`", left["historical"] > left["msy"]),
            Claim(f"{name}: it has the least steady catch", aav.idxmax() == "historical"),
            Claim(f"{name}: `spr` leaves the least fish", left.idxmin() == "spr"),
        ]
    f40 = ours["rate"]["DM", "spr"]
    yield [*findings, Claim(f"DM: F40 is put over 30% too high (here {f40:.0%})", f40 > 0.3)]
    one, other = (_corners(COD, "Base", rule) for rule in ("historical", "b0-fhist"))
    yield f"""In DM, `spr` leaves the least only because the assessment ignores depensation, as the
        paper explains. In Base, `historical` and `b0-fhist` are all but level: they have the same
        LRR and nearly the same USR
        ({one.upper:,.0f} and {other.upper:,.0f} t). They differ mainly in the cutoff
        ({one.cutoff:,.0f} and {other.cutoff:,.0f} t), which a well-assessed stock seldom reaches.
        Our long-term median error in spawning biomass is {span(ours["spawning"], "+z.0%")}, where
        the paper's assessment overestimated cod throughout."""
    yield Gap(
        f"""long-term catches are off by {span(errors(COD, ours, "long_catch"), "+.0%")}, and the
        chance of ending under 0.4 BMSY is at most {ours["below_lrp"].max():.2f}, against the
        paper's {theirs["below_lrp"].max():.2f}. We have a likely cause."""
    )


def rock_sole() -> Iterator[Block]:
    ours, theirs = results(SOLE), table_c1(SOLE)
    yield from _beside_table_c1(SOLE, ours, _SOLE_MISSES)
    findings = [Claim("No fit fails", ours["failed"].sum() == 0)]
    for name in ("Base", "LowM"):
        left, status, aav = (ours[column][name] for column in ("b_b0", "b_bmsy", "long_aav"))
        findings += [
            Claim(
                f"{name}: `msy` leaves the least fish",
                left.idxmin() == "msy",
                known_miss=name == "LowM",
            ),
            Claim(
                f"{name}: `msy` and `spr` leave less than the rest",
                set(left.nsmallest(2).index) == {"msy", "spr"},
            ),
            Claim(
                f"{name}: both rules with historical F end over 1.5 BMSY",
                status[["historical", "b0-fhist"]].min() > 1.5,
            ),
            Claim(f"{name}: `b0-fhist` has the steadiest catch", aav.idxmin() == "b0-fhist"),
        ]
    yield findings
    fmsy, f30 = (_corners(SOLE, "LowM", rule).rate for rule in ("msy", "spr"))
    yield f"""In LowM, FMSY ({fmsy:.3f}) is only {fmsy / f30 - 1:.0%} above F30 ({f30:.3f}), and our
        assessment's error in FMSY is {ours["rate"]["LowM", "msy"]:+.0%}, which closes the gap. The
        paper's put steepness 4% too high there (Table C2), which widens it."""
    yield f"""**Our assessment is less biased.** Its long-term median error in spawning biomass is
        {span(ours["spawning"], "+z.0%")}. The paper's overestimated Rock Sole under `msy` and
        `spr`, and the stock then often crashed. Here it does not, so those two rules catch more.
        Read our low risks as those of an assessment whose model is right."""
    yield Gap(
        f"""long-term catches are off by {span(errors(SOLE, ours, "long_catch"), "+.0%")}, and the
        chance of ending under 0.4 BMSY is at most {ours["below_lrp"].max():.2f}, against the
        paper's {theirs["below_lrp"].max():.2f}."""
    )


def perfect_information() -> Iterator[Block]:
    left = results(SOLE, "assessment=perfect")["b_b0"]
    yield [
        Claim(f"{name}: `msy` leaves the least fish", left[name].idxmin() == "msy")
        for name in ("Base", "LowM")
    ]


PAPER = Paper(
    "Forrest, Holt and Kronlund (2018)",
    "Five [rules with control points](rules.md#rules-with-control-points), on two stocks.",
    (
        Section("Cod and Rock Sole reference points", equilibria),
        Section("Pacific Cod", cod, slow=True, samples=SAMPLES[COD]),
        Section(
            "A likely cause of the cod misses",
            fewer_recruits,
            slow=True,
            samples=(*SAMPLES[COD], *SAMPLES[SOLE]),
            variant=True,
        ),
        Section("Rock Sole", rock_sole, slow=True, samples=SAMPLES[SOLE]),
        Section(
            "Rock Sole with perfect information",
            perfect_information,
            samples=SAMPLES[SOLE],
            variant=True,
        ),
    ),
)
