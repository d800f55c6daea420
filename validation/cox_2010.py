"""Cox, Kronlund and Wyeth (2010): management procedures for sablefish."""

from collections.abc import Iterator, Sequence
from functools import cache, partial

import numpy as np
import pandas as pd

from mse_core import assess, evaluate, load_stock, reference_points
from mse_core.fitting.likelihood import history_fit
from mse_core.procedure.manager import first_decision
from mse_core.procedure.procedure import parse_procedure
from validation.checks import Agreement, Bound, Claim
from validation.markdown import span, table
from validation.paper import Block, Gap, Paper, Section
from validation.sablefish_msy import variant_points
from validation.sources import printed

STOCK = "sablefish-2006"
REPLICATES = 200
KEYS = ["scenario", "years", "procedure"]
PERFORMANCE = printed("cox-2010-performance").set_index(KEYS)
# Each statistic's label and format, and the limits on a class's mean error and on any one row's
STATISTICS = {
    "avg_catch": ("Average catch", ".1%", 0.12, 0.55),
    "avg_depletion": ("Average depletion", ".3f", 0.015, 0.055),
    "aav_pct": ("AAV, points", ".1f", 2, 7),
}
# For any one estimate of a biomass, a yield or a rate
ESTIMATE = 0.05
POINTS = (("msy", "MSY, t", ",.0f"), ("bmsy", "BMSY, t", ",.0f"), ("umsy", "UMSY", ".3f"))
INDEX_SDS = {
    "survey_cpue": 0.51,
    "trap_cpue": 0.24,
    "japan_longline_cpue": 0.14,
    "tagging_biomass": 0.26,
}


def _medians(procedures: Sequence[str], scenarios: Sequence[str]) -> pd.DataFrame:
    found = evaluate(STOCK, procedures, scenarios=scenarios, replicates=REPLICATES).summary()
    return found.pivot_table(index=KEYS, columns="statistic", values="median")


@cache
def _ours() -> pd.DataFrame:
    return _medians(load_stock(STOCK).procedures, ["S1", "S4"])


def closed_loop() -> Iterator[Block]:
    errors = (_ours().loc[PERFORMANCE.index, PERFORMANCE.columns] - PERFORMANCE).abs()
    errors["avg_catch"] /= PERFORMANCE["avg_catch"]
    classes = errors.groupby([text.split(":")[0] for *_, text in errors.index], sort=False)
    yield f"""Absolute errors over {len(errors)} rows of Tables F-1 and F-4, for scenarios S1 and
        S4. Ours are medians of {REPLICATES} replicates. The paper's are medians of 50, and so carry
        more noise. S2 and S3 are not compared, nor is Pcons
        ([why](comparing.md#readings-of-the-sources)). Each cell gives the mean, then the
        largest."""
    columns = {name: about[:2] for name, about in STATISTICS.items()}
    columns["avg_cpue"] = ("Catch rate, kg per trap", ".1f")
    cells = [
        [f"`{kind}`"]
        + [f"{rows[n].mean():{form}}, {rows[n].max():{form}}" for n, (_, form) in columns.items()]
        for kind, rows in classes
    ]
    yield table(["Procedures", *(label for label, _ in columns.values())], cells)
    bounds = []
    for name, (label, form, mean, largest) in STATISTICS.items():
        bound = partial(Bound, form=form, typical=PERFORMANCE[name].median())
        bounds += [
            bound(f"{label}: mean of the worst class", classes[name].mean().max(), mean),
            # A row that we lack is NaN, which then misses.
            bound(f"{label}: worst row", errors[name].max(skipna=False), largest),
        ]
    yield bounds


def largest_cuts() -> Iterator[Block]:
    procedure = "catch-age:u_ref=0.04"
    found = evaluate(STOCK, procedure, scenarios="S1", replicates=5, years=5).summary()
    median = found.set_index("statistic")["median"]
    yield f"""Under S1, `{procedure}` cuts as far as it may in each of years 1-5. Its catch then has
        no randomness, which checks the timing and the statistics exactly."""
    yield [
        Agreement("`avg_catch`, t", median["avg_catch"], 2856, ",.2f", absolute=0.5),
        Agreement("`aav_pct`", median["aav_pct"], 16.1, ".2f", absolute=0.05),
        Agreement("`catch_p05`, t", median["catch_p05"], 2081, ",.2f", absolute=0.5),
    ]


def index_rules() -> Iterator[Block]:
    rules = [text for text in PERFORMANCE.index.unique("procedure") if text.startswith("index")]
    unending = [f"{rule},max_change_years=none" for rule in rules]
    limited, periods = _medians(unending, ["S1"]), ("6-10", "11-20")
    # By period and rule
    usual, kept, theirs = (
        np.array([[rows["avg_catch"]["S1", years, text] for text in texts] for years in periods])
        for rows, texts in ((_ours(), rules), (limited, unending), (PERFORMANCE, rules))
    )
    off, left = usual / theirs - 1, kept / theirs - 1
    yield Gap(f"our sablefish catches in years 11-20 are off by {span(off[1], '+.0%')}.")
    yield """The likely main cause of the largest errors is that the paper's index runs kept the
        limit on change after year 5, although its section 5.1 says that the limit ends there. With
        the limit kept (`max_change_years=none`), cuts go on and the catch recovers later. Median
        average catch, in tonnes:"""
    cells = np.stack([usual, kept, theirs], axis=1).reshape(-1, len(rules)).T
    yield table(
        ["Procedure", *(h for y in periods for h in (f"{y}: default", "Limit kept", "Printed"))],
        ([f"`{r}`", *(f"{c:,.0f}" for c in row)] for r, row in zip(rules, cells, strict=True)),
    )
    yield [Claim("Keeping the limit brings every cell closer", (abs(left) < abs(off)).all())]
    yield f"""That leaves {span(left[0], "+.0%")} in years 6-10, and {span(left[1], "+.0%")} in
        years 11-20, which is unexplained. The same change takes the model-based rows further from
        the printed catches of years 6-10. This is an inference from the tables, so the default
        follows the paper's text."""


def assessments() -> Iterator[Block]:
    stock, found = load_stock(STOCK), assess(STOCK, "catch-age")
    rows = [
        Agreement("Catch-age: biomass in 2007, t", found["biomass"], 26_971, relative=ESTIMATE),
        Agreement("Catch-age: status", found["status"], 0.45, ".3f", absolute=0.04),
    ]
    production = "production:u_ref=0.08"
    for rho, biomass, k, status in ((0.7, 59_967, 112_016, 0.535), (0.8, 53_053, 106_351, 0.499)):
        procedure = parse_procedure(stock, f"{production},rho={rho}")
        track = first_decision(stock, procedure).estimate.track
        assert track is not None
        first, last = track[[0, -1], 0]
        rows += [
            Agreement(f"Production, `rho={rho}`: biomass in 2006, t", last, biomass),
            Agreement(f"Production, `rho={rho}`: K, t", first, k),
            Agreement(f"Production, `rho={rho}`: status", last / first, status, ".3f"),
        ]
    yield Gap(f"the production model is off by {span((r.excess for r in rows[2:]), '+.0%')}.")
    yield f"""The catch-age model is set beside Table E-3, and the production model beside Appendix
        D. That does not say which prior its fit used. We take that of `{production}`, and the
        estimates depend strongly on the choice."""
    yield rows
    low, high = (assess(STOCK, f"catch-age:u_ref={rate}")["advice"] for rate in (0.04, 0.1))
    yield f"""Our catch-age advice for 2007, before the limit on change, runs from {low:,.0f} t at
        `u_ref=0.04` to {high:,.0f} t at `u_ref=0.1`. Section 5.1 reports 1,200 to 2,000 t, without
        saying which settings that covers."""


def operating_models() -> Iterator[Block]:
    stock = load_stock(STOCK)
    fits = [history_fit(stock, s) for s in stock.scenarios]

    def furthest(data: str, name: str, sd: float, tolerance: float | None = None) -> Agreement:
        ours = [getattr(fit, data)[name].variance[0] ** 0.5 for fit in fits]
        worst, label = ours[np.argmax(np.abs(np.subtract(ours, sd)))], getattr(stock, data)[name]
        return Agreement(
            f"{label.label} ({span(ours, '.3f')})", worst, sd, ".3f", absolute=tolerance
        )

    yield """Residual SDs, with their range over S1-S4 in brackets. Ours is the furthest from
        Table C-3, whose variances for the indices are shown as SDs."""
    yield [
        *(furthest("indices", name, sd) for name, sd in INDEX_SDS.items()),
        furthest("ages", "trap", 0.66, 0.03),
        furthest("ages", "survey", 0.45, 0.03),
    ]


def equilibria() -> Iterator[Block]:
    ours = reference_points(STOCK).pivot(index="quantity", columns="scenario", values="value")
    found = {
        quantity: [
            Agreement(
                f"{s.name}: {label}",
                ours[s.name][quantity],
                s.published[quantity],
                form,
                relative=ESTIMATE,
                known_miss=quantity != "bmsy" or s.name in ("S3", "S4"),
            )
            for s in load_stock(STOCK).scenarios
        ]
        for quantity, label, form in POINTS
    }
    msy = span((row.excess for row in found["msy"]), "+.0%")
    yield Gap(f"MSY is off by {msy}. We have a candidate for the cause, and no proof.")
    yield "Against Table C-4, with the same tolerance as for the catch-age model's biomass."
    yield [row for rows in found.values() for row in rows]
    yield """The paper does not give its equilibrium calculation, so the cause is not certain.
        The zone boundaries move with BMSY, and with our UMSY `perfect` fishes harder by default
        than the paper's benchmark."""
    depletion = {"S1": 0.18, "S2": 0.3, "S3": 0.2, "S4": 0.31}
    error = np.max([abs(ours[name]["depletion"] - value) for name, value in depletion.items()])
    yield [Claim("Each depletion in 2006, which is put in, is met to five decimals", error <= 1e-5)]


def other_equilibria() -> Iterator[Block]:
    stock = load_stock(STOCK)
    variants = {
        "Ours": (True, False),
        "No size limit": (False, False),
        "Split by number": (True, True),
        "Both": (False, True),
    }
    found = {
        (label, s.name): variant_points(stock, s, size_limit=limit, by_number=by_number)
        for label, (limit, by_number) in variants.items()
        for s in stock.scenarios
    }
    yield """Two changes to the equilibrium bring MSY close to Table C-4: dropping the 55 cm size
        limit, and dividing each fleet's tonnes among ages by their vulnerable numbers, as C2.15 and
        C2.18 are printed. MSY, in tonnes:"""
    yield table(
        ["Scenario", *variants, "Printed"],
        (
            [
                s.name,
                *(f"{found[v, s.name].msy:,.0f}" for v in variants),
                f"{s.published['msy']:,.0f}",
            ]
            for s in stock.scenarios
        ),
    )
    yield "With both changes:"
    yield [
        Agreement(
            f"{s.name}: {label}",
            getattr(found["Both", s.name], quantity),
            s.published[quantity],
            form,
            relative=ESTIMATE,
        )
        for quantity, label, form in POINTS
        for s in stock.scenarios
    ]
    yield """**This is a candidate only.** It was the best of 432 variants in a trial, and among so
        many one may match by chance. S2 and S4 add little evidence, since they differ from S1 and
        S3 here only in scale. The paper's catch-age estimate [needs the split by
        biomass](operating-model.md#readings-of-the-sources), so we keep our equilibrium."""


PAPER = Paper(
    "Cox, Kronlund and Wyeth (2010)",
    "Three classes of [procedure](rules.md) for sablefish, `sablefish-2006`.",
    (
        Section("The closed loop", closed_loop, slow=True),
        Section("Index rules under S1", index_rules, slow=True, variant=True),
        Section("Five largest cuts", largest_cuts),
        Section("Assessments of the real sablefish data", assessments),
        Section("Sablefish operating models", operating_models),
        Section("Sablefish reference points", equilibria),
        Section("A candidate cause of the higher MSY", other_equilibria, variant=True),
    ),
)
