"""Whether fewer recruits and a biased assessment explain the cod rows of Forrest et al. (2018)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from mse_core.operating.dynamics import Dynamics
from mse_core.operating.equilibrium import steady_state
from validation.forrest_runs import (
    COD,
    SOLE,
    against_table_c1,
    errors,
    real_stock,
    results,
    table_c1,
)
from validation.markdown import span, table
from validation.paper import Block

BIAS = 0.15
# Table C2: the long-term median errors in the cod survey's catchability, in percent
Q_ERRORS = (-12.61, -9.09, -19.86, -14.95, -17.55, -10.15, -11.39, -26.23, -13.24, -17.57)


def implied_share(dynamics: Dynamics, depletion: float, catch: float) -> float:
    """The multiple of the curve's recruits with which an equilibrium has that biomass and catch."""
    rates = np.linspace(0.9, 0, 200)

    def surplus(share: float) -> float:
        states = steady_state(replace(dynamics, r0=share * dynamics.r0), rates)
        found = np.interp(depletion * dynamics.b0, states.spawning_biomass, states.catch)
        return float(found - catch)

    return float(brentq(surplus, 0.3, 2, xtol=1e-4))


def _dynamics(name: str, scenario: str) -> Dynamics:
    return Dynamics.of(real_stock(name), real_stock(name).scenario(scenario))


def _implied(name: str, rows: pd.DataFrame) -> list[float]:
    figures = zip(rows.index, rows["b_b0"], rows["long_catch"], strict=True)
    return [implied_share(_dynamics(name, key[0]), *found) for key, *found in figures]


def _correction(name: str) -> float:
    """The factor of A.2.14 that makes recruitment average the curve."""
    return float(_dynamics(name, "Base").recruitment_multiplier(np.zeros(1))[0])


def fewer_recruits() -> Iterator[Block]:
    share, implied = _correction(COD), _implied(COD, table_c1(COD))
    control = np.mean(_implied(COD, results(COD)))
    yield f"""**The paper's cod seem to have had fewer recruits than A.2.14 gives.** Taken as an
        equilibrium, each row's biomass and long-term catch imply a mean recruitment. The ten rows
        give {span(implied, ".2f")} times ours, with a mean of {np.mean(implied):.3f}. Applying the
        bias correction `exp(-sigma_R^2 / 2)` a second time would give {share:.3f}. The method is
        rougher than that match: on our own rows it gives {control:.2f}, where 1 is true."""
    seen = np.median([1 / (1 + error / 100) - 1 for error in Q_ERRORS])
    cut, shortcut = f"recruitment-shift={share - 1:.3f}", "assessment=shortcut"
    biased = f"{shortcut},bias={BIAS}"
    trials = {
        "Neither": results(COD, shortcut),
        "Bias": results(COD, biased),
        "Fewer recruits": results(COD, shortcut, cut),
        "Both": results(COD, biased, cut),
    }
    yield f"""Its assessment also put the stock too high: the errors in catchability of Table C2
        amount to {seen:+.0%} of biomass in the median. We try both causes with the shortcut
        assessment, as the scenario setting `{cut}` and the procedure setting `bias={BIAS}`."""
    rows = [
        [label, span(errors(COD, found, "long_catch"), "+z.0%"), *_means(found)]
        for label, found in trials.items()
    ]
    header = ["Trial", "Long-term catch is off by", "Mean B / B0", "Mean chance under 0.4 BMSY"]
    yield table(header, [*rows, ["Table C1", "", *_means(table_c1(COD))]])
    yield "With both, against the limits of the section above:"
    missed = {"long_catch mean", "below_lrp worst", "b_b0 mean", "b_b0 worst"}
    yield against_table_c1(COD, trials["Both"], missed, ("b_b0", "below_lrp", "long_catch"))
    scenario, rule = errors(COD, trials["Both"], "below_lrp").abs().nlargest(1).index[0]
    yield f"""So the two together are **a likely cause, and not a proven one**. Fewer recruits close
        most of the gap in catch, which the bias alone does not. Much of the risk comes back, but
        only with both. Its worst row is `{rule}` in {scenario}, where the shortcut lacks the full
        assessment's error in F40. The paper states no second correction, so our default follows
        A.2.14. Nor would one explain Rock Sole: its rows imply
        {np.mean(_implied(SOLE, table_c1(SOLE))):.2f} of our recruits, where a second correction
        gives {_correction(SOLE):.2f}."""


def _means(rows: pd.DataFrame) -> list[str]:
    return [f"{rows[column].mean():.2f}" for column in ("b_b0", "below_lrp")]
