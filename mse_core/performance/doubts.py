"""What must be said beside simulated results, wherever they are shown."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from mse_core.messages import N_
from mse_core.numerics.arrays import Mask
from mse_core.run import Run
from mse_core.stock.note import Note, remark, warning
from mse_core.stock.stress.recruitment import TAPER

BELOW_RECORD = N_(
    "Too hopeful: in up to {percent}% of futures the stock falls below its lowest size on "
    "record, yet young fish keep arriving as before."
)
# For commands and scripts. The dashboard has a button.
TAPER_ADVICE = (
    f"To let recruits taper below the record low, add {TAPER.name}=1 to the scenario, as in "
    f"{{name}}:{TAPER.name}=1."
)
RUINOUS = N_(
    "In up to {percent}% of futures the stock gets so thin that a catch costs over ten times as "
    "much as today. Read such a loss as ruin, and not as an amount."
)
_RUINOUS_EFFORT = 10
_RARE = 0.01
PEAK_BIAS = N_("With {count} futures, risk 3 tends to be too high. Report it from {enough}.")
PEAK_FUTURES = 1000
# A pooled probability misleads when a scenario's own is this much worse.
_WIDE_GAP = 0.1
# Smaller gaps vanish in rounding.
VISIBLE_GAP = 0.005


def below_record(run: Run) -> Mask:
    """The futures that ever reach a stock size at which their recruits are unfounded."""
    # A steady stock sits at its own record low, give or take rounding.
    return np.asarray((run.spawning_biomass < (1 - 1e-9) * run.unsupported_below).any(axis=0))


def share_below_record(run: Run) -> float:
    """The share of futures that are `below_record`."""
    return float(below_record(run).mean())


def below_record_notes(share: float) -> list[Note]:
    """The warning for a share of futures that are `below_record`, if any are."""
    return [warning(BELOW_RECORD, percent=math.ceil(round(100 * share, 6)))] if share else []


def share_ruinous(run: Run) -> float:
    """The share of futures whose costs say more about `max_harvest_rate` than about the fishery."""
    if all(fleet.cost_share is None for fleet in run.economics.fleets.values()):
        return 0
    today = run.todays_landings[-1]
    # In tonnes at today's catch rate. A larger quota from a sound stock needs more effort too.
    effort = (run.fleet_effort * today).sum(axis=1)
    usual = np.maximum(run.landings.sum(axis=1), today.sum(axis=0))
    return float((effort > _RUINOUS_EFFORT * usual).any(axis=0).mean())


def doubts_of(runs: Iterable[Run]) -> list[Note]:
    """For the runs of one procedure, in one scenario each. The worst of them speaks."""
    runs = list(runs)
    notes = list(runs[0].doubts) if runs else []
    if (ruinous := max(map(share_ruinous, runs), default=0)) >= _RARE:
        notes.append(warning(RUINOUS, percent=round(100 * ruinous)))
    return notes + below_record_notes(max(map(share_below_record, runs), default=0))


def pooling_note(what: str, pooled: float, worst: float, scenario: str) -> list[Note]:
    """The worst scenario's probability beside a pooled one, for commands and scripts."""
    if (gap := abs(pooled - worst)) < VISIBLE_GAP:
        return []
    template = "{what} is {pooled} over all scenarios, but {worst} in the worst, {scenario}."
    say = warning if gap >= _WIDE_GAP else remark
    figures = {"pooled": f"{pooled:.3g}", "worst": f"{worst:.3g}"}
    return [say(template, what=what, scenario=scenario, **figures)]


def spelt_out(doubts: Iterable[tuple[str, Note]], scenario: str) -> list[Note]:
    """Each doubt after the name of what it is about, and then the remedy, if there is one."""
    doubts = list(dict.fromkeys(doubts))
    notes = [warning("{name}: {doubt}", name=name, doubt=note.text()) for name, note in doubts]
    if any(note.template == BELOW_RECORD for _name, note in doubts):
        notes.append(warning(TAPER_ADVICE, name=scenario.partition(":")[0]))
    return notes


def doubts_by_procedure(runs: Mapping[tuple[str, str], Run]) -> list[Note]:
    """Spelt out, for runs by scenario and procedure."""
    doubts = [
        (procedure, note)
        for procedure in dict.fromkeys(procedure for _scenario, procedure in runs)
        for note in doubts_of(run for key, run in runs.items() if key[1] == procedure)
    ]
    return spelt_out(doubts, max(runs, key=lambda key: share_below_record(runs[key]))[0])
