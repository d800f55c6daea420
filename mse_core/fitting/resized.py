"""A replayed scenario with another present size, for asking what if the assessment is wrong."""

import numpy as np

from mse_core.equations.catch import average_alive
from mse_core.messages import Amount, InputError
from mse_core.numerics.arrays import Array, ratio
from mse_core.stock.packed import unpack
from mse_core.stock.replay import Replay, YearlySchedules
from mse_core.stock.scenario import Scenario

# An assessment is surest of the distant past, so the change fades out over this many years.
FADING_YEARS = 10
_HIGHEST_RATE = 5


def resized(scenario: Scenario, depletion: float) -> Replay:
    """Its numbers at all ages scaled to end at that share of B0, and F to give the same catches."""
    assert scenario.replay
    replay, wanted = scenario.replay, depletion * scenario.stock_recruit.b0
    numbers, past, factor = unpack(replay.numbers), replay.past, 1.0
    ago = np.arange(len(numbers))[::-1, np.newaxis, np.newaxis]
    scaled, changed = numbers, past
    # Fishing that comes before spawning makes the output change by more than the numbers do.
    for _ in range(8):
        factor *= wanted / (scaled * changed.spawning_per_fish())[-1].sum()
        scaled = numbers * factor ** np.maximum(1 - ago / FADING_YEARS, 0)
        if (fishing := _same_catch(past, numbers, scaled)) is None:
            raise InputError(
                "At {percent}% of unfished, scenario {name} could not have supplied its catches.",
                percent=Amount(f"{100 * depletion:g}"),
                name=scenario.name,
            )
        changed = past.replace(fleets=[past.fleets[0].replace(fishing=fishing)])
    following = unpack(replay.following) * factor
    following[..., 1:] *= np.exp(past.fishing - changed.fishing)[-1:, :, :-1]
    return replay.replace(numbers=scaled, following=following, past=changed)


def _same_catch(past: YearlySchedules, numbers: Array, scaled: Array) -> Array | None:
    """The F, in each year's own pattern, or None if no F is high enough."""
    mortality, weight = unpack(past.mortality), unpack(past.fleets[0].weight)

    def catch(alive: Array, fishing: Array) -> Array:
        caught = alive * weight * fishing * average_alive(mortality + fishing)
        return np.array(caught.sum(axis=(1, 2), keepdims=True))

    wanted, fishing = catch(numbers, past.fishing), past.fishing
    for _ in range(300):
        step = ratio(wanted, catch(scaled, fishing))
        fishing = fishing * step
        if fishing.max() > max(_HIGHEST_RATE, 1.01 * past.fishing.max()):
            return None
        if np.allclose(step[wanted > 0], 1, rtol=1e-6):
            break
    return fishing
