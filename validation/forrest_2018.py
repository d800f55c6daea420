"""Forrest, Holt and Kronlund (2018): reference-point rules for Pacific Cod and Rock Sole."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
import pandas as pd

from mse_core import Stock, evaluate, reference_points
from mse_core.formats.files import read_files
from mse_core.importing.build import StockRequest, build_stock
from mse_core.operating.equilibrium import steady_state
from mse_core.operating.model import operating_model
from mse_core.performance.errors import relative_errors
from mse_core.performance.period import Period
from mse_core.performance.statistics import STATISTICS
from mse_core.procedure.corners import Corners, true_corners
from mse_core.procedure.procedure import parse_procedure
from validation.checks import Comparison, Finding
from validation.markdown import span, table
from validation.paper import Block, Gap, Paper, Section
from validation.sources import printed, sample

COD, SOLE = "pacific-cod", "rock-sole"
SAMPLES = {COD: ("iscam/Pcod.dat", "iscam/iscam.rep"), SOLE: ("awatea/ROL-5CD-08.txt",)}
RULES = ("msy", "spr", "historical", "b0-fmsy", "b0-fhist")
REPLICATES = 100
SHORT, LONG = Period(1, 17), Period(35, 50)
# Each column's statistic, period, heading and format
COLUMNS = {
    "b_b0": ("final_depletion", LONG, "B / B0", ".2f"),
    "b_bmsy": ("final_b_bmsy", LONG, "B / BMSY", ".2f"),
    "below_lrp": ("below_lrp", LONG, "Chance under 0.4 BMSY", ".2f"),
    "short_catch": ("avg_catch", SHORT, "Catch, short term", ",.0f"),
    "short_aav": ("aav_entry_pct", SHORT, "AAV, short term", ".1f"),
    "long_catch": ("avg_catch", LONG, "Catch, long term", ",.0f"),
    "long_aav": ("aav_entry_pct", LONG, "AAV, long term", ".1f"),
}


@cache
def real_stock(name: str) -> Stock:
    reading = read_files([(path.name, path.read_bytes()) for path in map(sample, SAMPLES[name])])
    return build_stock(StockRequest(reading=reading, like=name)).stock


def results(name: str, settings: str = "", rules: Sequence[str] = RULES) -> pd.DataFrame:
    """By scenario and rule: the table's columns, failed fits and long-term median errors."""
    texts = {f"{rule}:{settings}": rule for rule in rules}
    runs = evaluate(real_stock(name), list(texts), replicates=REPLICATES).runs
    rows = {}
    for (scenario, text), run in runs.items():
        row = rows[scenario, texts[text]] = {
            column: STATISTICS[statistic].typical(STATISTICS[statistic](run, period))
            for column, (statistic, period, *_) in COLUMNS.items()
        }
        row["failed"] = STATISTICS["failed_fits"](run, Period(1, LONG.last)).sum()
        row |= {error.name: float(np.median(error.values)) for error in relative_errors(run, LONG)}
    return pd.DataFrame.from_dict(rows, orient="index")


def _table_c1(name: str) -> pd.DataFrame:
    rows = printed("forrest-2018-performance")
    return rows[rows["stock"] == name].set_index(["scenario", "procedure"])


def _beside_table_c1(name: str, ours: pd.DataFrame) -> Iterator[Block]:
    theirs = _table_c1(name)
    yield f"""From the real history, with the full assessment and {REPLICATES} replicates. Each cell
        is our median, with that of Table C1 in brackets. Biomass is that of the last year, catch is
        in tonnes, and AAV is in percent. The short term is years {SHORT}, and the long term years
        {LONG}. The paper's findings follow."""
    rows = (
        [
            key[0],
            f"`{key[1]}`",
            *(f"{ours[c][key]:{f}} ({theirs[c][key]:{f}})" for c, (*_, f) in COLUMNS.items()),
        ]
        for key in ours.index
    )
    yield table(["Scenario", "Rule", *(about[2] for about in COLUMNS.values())], rows)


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
        rows += [
            Comparison(f"`{name}`, {scenario}: BMSY / B0", found, share, ".3f", absolute=0.005)
        ]
    fmsy = ours[SOLE]["Base", "fmsy"]
    yield "The printed BMSY / B0 is what the ratios of Table C1 imply."
    yield [*rows, Comparison(f"`{SOLE}`, Base: FMSY", fmsy, 0.59, ".3f", absolute=0.01)]


def cod() -> Iterator[Block]:
    ours, theirs = results(COD), _table_c1(COD)
    yield from _beside_table_c1(COD, ours)
    findings = [Finding("No fit fails", ours["failed"].sum() == 0)]
    for name in ("Base", "DM"):
        left, aav = ours["b_b0"][name], ours["long_aav"][name]
        findings += [
            Finding(f"{name}: `historical` leaves the most fish", left.idxmax() == "historical"),
            Finding(f"{name}: it leaves more than `msy`", left["historical"] > left["msy"]),
            Finding(f"{name}: it has the least steady catch", aav.idxmax() == "historical"),
            Finding(f"{name}: `spr` leaves the least fish", left.idxmin() == "spr"),
        ]
    f40 = ours["rate"]["DM", "spr"]
    yield [*findings, Finding(f"DM: F40 is put over 30% too high (here {f40:.0%})", f40 > 0.3)]
    one, other = (_corners(COD, "Base", rule) for rule in ("historical", "b0-fhist"))
    yield f"""In DM, `spr` leaves the least only because the assessment ignores depensation, as the
        paper explains. In Base, `historical` and `b0-fhist` are all but level: they have the same
        LRR and nearly the same USR
        ({one.upper:,.0f} and {other.upper:,.0f} t). They differ mainly in the cutoff
        ({one.cutoff:,.0f} and {other.cutoff:,.0f} t), which a well-assessed stock seldom reaches.
        Our long-term median error in spawning biomass is {span(ours["spawning"], "+z.0%")}, where
        the paper's assessment overestimated cod throughout."""
    excess = span(ours["long_catch"] / theirs["long_catch"] - 1, "+.0%")
    yield Gap(f"long-term catches are off by {excess}, and our risks are lower.")
    yield _low_cod_catches(theirs["b_b0"]["Base", "msy"], theirs["long_catch"]["Base", "msy"])


def _low_cod_catches(depletion: float, catch: float) -> str:
    stock, biased = real_stock(COD), "assessment=shortcut,bias=0.25"
    model = operating_model(stock, stock.scenario("Base"))
    b0, top = model.reference_points.b0, 2 * model.reference_points.umsy
    states = steady_state(model.dynamics, np.linspace(top, 0, 400))
    spr = np.interp(depletion * b0, states.spawning_biomass, states.spr)
    share = np.exp(-(stock.biology.recruitment_sd**2) / 2)
    # With only a share of the recruits, the same biomass needs that much more spawning from each.
    usual, cut = (
        depletion * b0 * np.interp(needed, states.spr, states.catch / states.spawning_biomass)
        for needed in (spr, spr / share)
    )
    found = results(COD, biased, ["msy"])
    return f"""**The printed cod catches are low for the printed parameters.** At equilibrium at
        {depletion} of B0, the Base stock yields {usual:,.0f} t, where Table C1 has {catch:,.0f} t.
        An overestimated stock does not explain that: `msy:{biased}` ends at
        {found["b_b0"]["Base", "msy"]:.2f} of B0, but still catches
        {found["long_catch"]["Base", "msy"]:,.0f} t. Multiplying recruitment by
        `exp(-sigma_R^2 / 2)`, a cut of {1 - share:.0%}, brings that equilibrium yield to
        {cut:,.0f} t. So the paper's projections may have had fewer recruits than A.2.14 gives. We
        could not confirm this, and follow the equation."""


def rock_sole() -> Iterator[Block]:
    ours, theirs = results(SOLE), _table_c1(SOLE)
    yield from _beside_table_c1(SOLE, ours)
    findings = [Finding("No fit fails", ours["failed"].sum() == 0)]
    for name in ("Base", "LowM"):
        left, status, aav = (ours[column][name] for column in ("b_b0", "b_bmsy", "long_aav"))
        findings += [
            Finding(
                f"{name}: `msy` leaves the least fish",
                left.idxmin() == "msy",
                known_miss=name == "LowM",
            ),
            Finding(
                f"{name}: `msy` and `spr` leave less than the rest",
                set(left.nsmallest(2).index) == {"msy", "spr"},
            ),
            Finding(
                f"{name}: both rules with historical F end over 1.5 BMSY",
                status[["historical", "b0-fhist"]].min() > 1.5,
            ),
            Finding(f"{name}: `b0-fhist` has the steadiest catch", aav.idxmin() == "b0-fhist"),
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
        f"""the chance of ending under 0.4 BMSY is at most {ours["below_lrp"].max():.2f}, against
        the paper's {theirs["below_lrp"].max():.2f}."""
    )


def perfect_information() -> Iterator[Block]:
    left = results(SOLE, "assessment=perfect")["b_b0"]
    yield [
        Finding(f"{name}: `msy` leaves the least fish", left[name].idxmin() == "msy")
        for name in ("Base", "LowM")
    ]


PAPER = Paper(
    "Forrest, Holt and Kronlund (2018)",
    "Five [rules with estimated control points](reference-rules.md), on two stocks.",
    (
        Section("Cod and Rock Sole reference points", equilibria),
        Section("Pacific Cod", cod, slow=True, samples=SAMPLES[COD]),
        Section("Rock Sole", rock_sole, slow=True, samples=SAMPLES[SOLE]),
        Section("Rock Sole with perfect information", perfect_information, samples=SAMPLES[SOLE]),
    ),
)
