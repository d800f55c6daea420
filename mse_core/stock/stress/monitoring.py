"""Plans for collecting data. They change the future as stress tests do, but are chosen."""

from mse_core.messages import N_
from mse_core.stock.stress.departure import Departure, Stress

SURVEY_ERROR = Stress(
    "survey-error",
    N_("Survey error, against today's"),
    N_("Half the error takes about four times as many sets or tows."),
    default=1,
    bounds=(0, 10),
    slider=(0, 3, 0.05),
    unit="%",
    effect=lambda factor, _year: Departure(survey_error=factor),
    monitoring=True,
)
SURVEY_INTERVAL = Stress(
    "survey-interval",
    N_("Years between surveys"),
    N_("They are counted from the last year of the history."),
    default=1,
    bounds=(1, 10),
    slider=(1, 5, 1),
    form="whole",
    effect=lambda years, _year: Departure(survey_interval=int(years)),
    settled_by_data=True,
    monitoring=True,
)
NO_AGES = Stress(
    "no-ages",
    N_("No fish are aged"),
    N_("Neither the survey nor the fleets give age samples."),
    default=1,
    bounds=(0, 1),
    slider=(0, 1, 1),
    form="whole",
    effect=lambda on, _year: Departure(no_ages=bool(on)),
    monitoring=True,
)
