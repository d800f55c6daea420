"""The model-free estimator: a moving average of the survey."""

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.assessment.observations import Observations
from mse_core.numerics.arrays import ratio


def survey_mean(observations: Observations, survey: str, window: int) -> Estimate:
    """I*_T of Cox et al. (2010), eq. 1. It fails if the window holds no survey at all."""
    stop = len(observations.catch) - observations.lag
    recent = observations.indices[survey][max(stop - window, 0) : max(stop, 0)]
    count = (~np.isnan(recent)).sum(axis=0)
    none = np.zeros(observations.replicates)
    return Estimate(none, none, ratio(np.nansum(recent, axis=0), count), count > 0)
