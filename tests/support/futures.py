"""Steps a `Future` by hand."""

import numpy as np


def unfished(future):
    """Its present year, with no catch."""
    return future.fished(np.zeros(future.numbers.shape[-1]))


def rest(future):
    future.move_on(unfished(future))
