"""How wrong the assessments were (Forrest et al. 2018, eq. 3 and Figures 11 and 12)."""

from dataclasses import dataclass

import numpy as np

from mse_core.messages import N_
from mse_core.numerics.arrays import Array, ratio
from mse_core.performance.period import Period
from mse_core.run import ESTIMATED, Run

_LABELS = {
    "mortality": N_("Natural death rate (M)"),
    "steepness": N_("Ability to rebuild (steepness)"),
    "b0": N_("Unfished stock size (B0)"),
    "cutoff": N_("Where the fishery closes (cutoff)"),
    "upper": N_("Where cuts start (USR)"),
    "rate": N_("Full fishing rate (LRR)"),
    "spawning": N_("Present stock size"),
}


@dataclass(frozen=True, eq=False)
class RelativeError:
    """(estimate - truth) / truth of one quantity, as a share, by replicate."""

    name: str
    label: str
    values: Array


def relative_errors(run: Run, period: Period) -> list[RelativeError]:
    """Each replicate's median over the estimates in force during a period.

    A replicate without a successful assessment then is left out, and so is a quantity whose true
    value is 0. The list is empty for a procedure that has no control points.
    """
    estimates, truths = run.estimates[period.rows], run.truths[period.rows]
    if not estimates.size:
        return []
    assessed = estimates[:, ESTIMATED.index("b0")] > 0
    found = []
    for row, name in enumerate(ESTIMATED):
        counted = assessed & (truths[:, row] > 0)
        errors = np.where(counted, ratio(estimates[:, row], truths[:, row]) - 1, np.nan)
        if (kept := counted.any(axis=0)).any():
            found.append(RelativeError(name, _LABELS[name], np.nanmedian(errors[:, kept], axis=0)))
    return found
