"""Spawning biomass as a share of unfished (Cox et al. 2010, Table 3)."""

from mse_core.messages import N_
from mse_core.numerics.arrays import ratio
from mse_core.operating.equilibrium import CONSERVATION_LIMIT
from mse_core.performance.score import SHARE
from mse_core.performance.statistic import RISKS, STOCK, Statistic

AVG_DEPLETION = Statistic(
    "avg_depletion",
    N_("Average stock size"),
    N_("Stock size"),
    N_("Mean spawning biomass over the period, as a share of unfished."),
    "unfished",
    lambda run, rows: run.depletion[rows].mean(axis=0),
    group=STOCK,
)
FINAL_DEPLETION = Statistic(
    "final_depletion",
    N_("Final stock size"),
    N_("Final stock size"),
    N_("Spawning biomass at the start of the period's last year, as a share of unfished."),
    "unfished",
    lambda run, rows: run.depletion[rows][-1],
    group=STOCK,
)
DYNAMIC_DEPLETION = Statistic(
    "dynamic_depletion",
    N_("Stock size against no fishing"),
    N_("Stock left by fishing"),
    N_(
        "Mean spawning biomass over the period, as a share of what the same future would hold if "
        "fishing stopped now. It shows the fishery's doing, apart from the sea's."
    ),
    "%",
    lambda run, rows: ratio(run.spawning_biomass, run.unfished_biomass)[rows].mean(axis=0),
    group=STOCK,
)
P_CONS = Statistic(
    "p_cons",
    N_("Years above the conservation limit"),
    N_("Safe years"),
    N_("The share of years with spawning biomass above 20% of unfished (Pcons)."),
    "%",
    lambda run, rows: (run.depletion[rows] > CONSERVATION_LIMIT).mean(axis=0),
    share_of_years=True,
    limits=SHARE,
    group=RISKS,
)
