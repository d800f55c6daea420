"""Years that go without a survey, at random."""

from mse_core.messages import N_
from mse_core.stock.stress.departure import SURVEY, Departure, Stress

MISSED_SURVEYS = Stress(
    "missed-surveys",
    N_("Surveys are missed"),
    N_("The chance that a year has no survey, and no ages from one."),
    default=0.33,
    bounds=(0, 1),
    slider=(0, 0.9, 0.01),
    unit="%",
    effect=lambda probability, _year: Departure(missed_survey=probability),
    settled_by_data=True,
    group=SURVEY,
    condition=N_("up to {strength} of surveys are missed"),
    amount=N_("{strength} of years"),
)
