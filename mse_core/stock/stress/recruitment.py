"""Stress tests of future recruitment."""

from mse_core.messages import N_
from mse_core.stock.stress.departure import SEA, Departure, Stress

FAILED_RECRUITMENT = Stress(
    "failed-recruitment",
    N_("Years of failed recruitment"),
    N_("For this many years from now, only a tenth of the usual young fish arrive."),
    default=5,
    bounds=(0, 100),
    slider=(0, 20, 1),
    form="whole",
    effect=lambda years, year: Departure(recruitment=0.1 if year <= years else 1),
    group=SEA,
    condition=N_("young fish fail for up to {strength}"),
    timing="years",
    harm=N_("Hardly any young fish"),
)
TAPER = Stress(
    "recruit-taper",
    N_("Fewer young fish below the record low"),
    N_("Below this share of the lowest stock on record, young fish fall in step with spawners."),
    default=1,
    bounds=(0, 5),
    slider=(0, 2, 0.05),
    unit="%",
    effect=lambda share, _year: Departure(taper=share),
    group=SEA,
    condition=N_("young fish dwindle once the stock is under {strength} of its record low"),
    harm=N_("Young fish dwindle in a small stock"),
    amount=N_("{strength} of the record low"),
)
RECRUITMENT_SHIFT = Stress(
    "recruitment-shift",
    N_("A lasting change in young fish"),
    N_("From now on, the number of young fish changes by this much. Zones stay put."),
    default=-0.25,
    bounds=(-0.99, 5),
    slider=(-0.75, 0.25, 0.05),
    unit="%",
    effect=lambda change, _year: Departure(recruitment=1 + change),
    group=SEA,
    condition=N_("the number of young fish falls by up to {strength}"),
    harm=N_("Fewer young fish, for good"),
)
RECRUITMENT_TREND = Stress(
    "recruitment-trend",
    N_("A steady drift in young fish"),
    N_("Each year, the number of young fish changes by this much again. Zones stay put."),
    default=-0.01,
    bounds=(-0.5, 0.1),
    slider=(-0.05, 0.02, 0.005),
    unit="%",
    effect=lambda change, year: Departure(recruitment=(1 + change) ** year),
    group=SEA,
    condition=N_("the number of young fish falls by up to {strength}"),
    timing="yearly",
    harm=N_("Fewer young fish every year"),
)
AUTOCORRELATION = Stress(
    "autocorrelation",
    N_("Good and bad years come in runs"),
    N_("How much of one year's luck in recruitment carries over to the next."),
    default=0.6,
    bounds=(0, 0.95),
    slider=(0, 0.9, 0.05),
    unit="%",
    effect=lambda gamma, _year: Departure(autocorrelation=gamma),
    group=SEA,
    condition=N_("up to {strength} of a good or bad year carries over to the next"),
    amount=N_("{strength} carried over"),
)
