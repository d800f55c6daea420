"""The model-free estimator: a moving average of the survey."""

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.assessment.observations import Observations


def survey_mean(observations: Observations, survey: str, window: int) -> Estimate:
    """I*_T of Cox et al. (2010), eq. 1. It fails if the window holds no survey at all."""
    stop = len(observations.catch) - observations.lag
    recent = observations.indices[survey][max(stop - window, 0) : max(stop, 0)]
    seen = ~np.isnan(recent)
    total, count = recent.sum(axis=0, where=seen), seen.sum(axis=0)
    none = np.zeros(observations.replicates)
    return Estimate(none, none, total / np.maximum(count, 1), count > 0)
