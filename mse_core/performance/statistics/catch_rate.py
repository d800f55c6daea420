"""The fishery's catch per unit of effort (Cox et al. 2010, Table 3)."""

from mse_core.messages import N_
from mse_core.performance.statistic import CATCH, Statistic

AVG_CPUE = Statistic(
    "avg_cpue",
    N_("Average catch rate"),
    N_("Catch rate"),
    N_("The mean catch per unit of effort that the fishery can expect."),
    "catch_rate",
    lambda run, rows: run.catch_rate[rows].mean(axis=0),
    group=CATCH,
)
