"""Stress tests of the survey's precision and catchability."""

from mse_core.messages import N_
from mse_core.stock.stress.departure import SURVEY, Departure, Stress

NOISY_SURVEY = Stress(
    "noisy-survey",
    N_("A noisier survey"),
    N_("The survey's error, as a log-scale SD. It starts at what the real survey has shown."),
    default=0.5,
    bounds=(0, 3),
    slider=(0, 1, 0.01),
    effect=lambda sd, _year: Departure(survey_sd=sd),
    group=SURVEY,
    condition=N_("the survey's error grows to as much as {strength}"),
)
SURVEY_CREEP = Stress(
    "survey-creep",
    N_("The survey gets better at catching fish"),
    N_("Each year it catches this much more from the same stock, and nobody notices."),
    default=0.02,
    bounds=(-0.2, 0.2),
    slider=(0, 0.05, 0.005),
    unit="%",
    effect=lambda rise, year: Departure(catchability=(1 + rise) ** year),
    group=SURVEY,
    condition=N_("the survey drifts too high by up to {strength}"),
    timing="yearly",
    harm=N_("The survey drifts too high"),
)
