"""Stress tests: ways in which the future can differ from what a scenario says."""

from mse_core.messages import N_
from mse_core.parameter import Parameter

# Recruitment in a failed year, as a share of what it would have been
FAILED_RECRUITMENT = 0.1
RELEASE_RATES = "release-rates"

TAPER = Parameter(
    "recruit-taper",
    N_("Fewer young fish below the record low"),
    N_("Below this share of the lowest stock on record, young fish fall in step with spawners."),
    default=1,
    bounds=(0, 5),
    slider=(0, 2, 0.05),
    unit="%",
)

_ALL = (
    Parameter(
        "noisy-survey",
        N_("A noisier survey"),
        N_("The survey's error, as a log-scale SD. It starts at what the real survey has shown."),
        default=0.5,
        bounds=(0, 3),
        slider=(0, 1, 0.01),
    ),
    Parameter(
        "survey-creep",
        N_("The survey gets better at catching fish"),
        N_("Each year it catches this much more from the same stock, and nobody notices."),
        default=0.02,
        bounds=(-0.2, 0.2),
        slider=(0, 0.05, 0.005),
        unit="%",
    ),
    Parameter(
        "failed-recruitment",
        N_("Years of failed recruitment"),
        N_("For this many years from now, only a tenth of the usual young fish arrive."),
        default=5,
        bounds=(0, 100),
        slider=(0, 20, 1),
        form="whole",
    ),
    TAPER,
    Parameter(
        "recruitment-shift",
        N_("A lasting change in young fish"),
        N_("From now on, the number of young fish changes by this much. Zones stay put."),
        default=-0.25,
        bounds=(-0.99, 5),
        slider=(-0.75, 0.25, 0.05),
        unit="%",
    ),
    Parameter(
        "autocorrelation",
        N_("Good and bad years come in runs"),
        N_("How much of one year's luck in recruitment carries over to the next."),
        default=0.6,
        bounds=(0, 0.95),
        slider=(0, 0.9, 0.05),
        unit="%",
    ),
    Parameter(
        "higher-mortality",
        N_("More fish die of natural causes"),
        N_("Natural mortality rises by this much from now on. Zones stay where they were."),
        default=0.25,
        bounds=(-0.9, 5),
        slider=(0, 1, 0.05),
        unit="%",
    ),
    Parameter(
        "depensation",
        N_("More fish die when the stock is small"),
        N_(
            "Natural mortality rises as the stock shrinks, by up to this much when it is nearly "
            "gone. Zones stay where they were."
        ),
        default=0.25,
        bounds=(0, 5),
        slider=(0, 1, 0.05),
        unit="%",
    ),
    Parameter(
        "overage",
        N_("Catch goes over the quota"),
        N_("This much more than the quota is caught each year. It is all reported."),
        default=0.1,
        bounds=(-1, 5),
        slider=(0, 0.5, 0.01),
        unit="%",
    ),
    Parameter(
        "missed-surveys",
        N_("Surveys are missed"),
        N_("The chance that a year has no survey, and no ages from one."),
        default=0.33,
        bounds=(0, 1),
        slider=(0, 0.9, 0.01),
        unit="%",
    ),
    Parameter(
        RELEASE_RATES,
        N_("More released fish survive"),
        N_(
            "From now on, each fleet's release mortality is read as a yearly rate, and not as the "
            "deaths for each fish released. The history and the zones stay as they were."
        ),
        default=1,
        bounds=(0, 1),
        slider=(0, 1, 1),
        form="whole",
    ),
)
STRESSES = {stress.name: stress for stress in _ALL}
