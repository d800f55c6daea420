"""What each year of delay in rebuilding buys in catch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from mse_core.advice.rebuilding import Outlook, spr_strategy
from mse_core.stock.management import RebuildingTerms

_RUNGS = 11
# Probabilities of 0 and 1 have no probit.
_NEAREST_TO_CERTAIN = 5e-4


@dataclass(frozen=True)
class Delay:
    """The plan that rebuilds by a year. `gain` is its first catch less that of the year before."""

    by: int
    spr: float
    first_catch: float
    gain: float | None


def ladder(terms: RebuildingTerms) -> list[str]:
    """Constant SPRs from the ABC's to no fishing. Their outlooks serve any year and probability."""
    sprs = np.unique(np.linspace(terms.limit_spr, 1, _RUNGS).round(4))
    return [spr_strategy(spr) for spr in sprs]


def delays(outlooks: Sequence[Outlook], probability: float) -> list[Delay]:
    """For each year by which the stock can rebuild at all, from the outlooks of a `ladder`.

    Between two rungs, the probit of the probability is close to a straight line in SPR.
    """
    sprs = np.array([outlook.spr for outlook in outlooks], dtype=float)
    catches = [outlook.first_catch for outlook in outlooks]
    found: list[Delay] = []
    for by in outlooks[0].years:
        probabilities = np.array([outlook.probability(by) for outlook in outlooks])
        if not (met := probabilities >= probability).any():
            continue
        rung = int(met.argmax())
        spr = sprs[rung]
        if rung:
            pair = slice(rung - 1, rung + 1)
            ends = np.clip(probabilities[pair], _NEAREST_TO_CERTAIN, 1 - _NEAREST_TO_CERTAIN)
            spr = np.interp(ndtri(probability), ndtri(ends), sprs[pair])
        catch = float(np.interp(spr, sprs, catches))
        gain = catch - found[-1].first_catch if found and found[-1].by == by - 1 else None
        found.append(Delay(by, float(spr), catch, gain))
    return found


def hardest_rung(outlooks: Sequence[Outlook], found: Sequence[Delay]) -> Outlook:
    """The one nearest to the plan that fishes hardest. Its doubts cover all the plans."""
    lowest = min((delay.spr for delay in found), default=1)
    return min(outlooks, key=lambda rung: abs((rung.spr or 0) - lowest))
