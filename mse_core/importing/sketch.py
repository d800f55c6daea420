"""A fishery without data: its catches are drawn from a rough account of the past."""

import numpy as np

from mse_core.formats.form import LIFE_HISTORY, form_field
from mse_core.formats.reading import Column, Reading
from mse_core.messages import N_
from mse_core.numerics.rounding import significant
from mse_core.parameter import Parameter, Values

SKETCH = (
    form_field(
        "depletion",
        N_("Stock size now, % of unfished"),
        N_("Your best guess. Scenarios try a lower and a higher one."),
        (0.02, 0.95, 0.01),
        default=0.4,
        unit="%",
    ),
    form_field(
        "recent_catch",
        N_("Yearly catch now"),
        N_("It sets the scale of every tonnage."),
        (1e-6, 1e9, 1),
        default=1000,
        unit="stock",
    ),
    form_field(
        "years_fished",
        N_("Years since fishing began"),
        N_("The stock was unfished before then."),
        (5, 150, 1),
        default=40,
        form="whole",
    ),
    Parameter(
        "course",
        N_("How the catch has gone"),
        N_("The rough shape is enough."),
        default="levelled",
        form="choice",
        choices={
            "steady": N_("About the same throughout"),
            "rising": N_("Rising all along"),
            "levelled": N_("Rose, then levelled off halfway"),
            "peaked": N_("Rose to a peak halfway, then fell"),
        },
    ),
    form_field(
        "peak",
        N_("Catch at its peak, as a multiple of today's"),
        N_("At 2, the catch has halved since its peak."),
        (1, 100, 0.5),
        default=2,
        needs=("course", "peaked"),
    ),
    form_field(
        "last_year",
        N_("Last year with a catch"),
        N_("Simulated quotas start in the year after."),
        (1900, 2200, 1),
        default=2025,
        form="whole",
    ),
)
SKETCH_FORM = SKETCH + LIFE_HISTORY


def sketched_reading(values: Values) -> Reading:
    """A made-up catch series, of the course and size that the values of `SKETCH_FORM` give."""
    count, last = int(values["years_fished"]), int(values["last_year"])
    start, halfway = {
        "steady": (1, 1),
        "rising": (0, 0.5),
        "levelled": (0, 1),
        "peaked": (0, values["peak"]),
    }[values["course"]]
    shape = np.interp(np.arange(1, count + 1), [0, count // 2, count], [start, halfway, 1])
    catches = (significant(share * values["recent_catch"], 6) for share in shape)
    by_year = dict(enumerate(catches, last - count + 1))
    column = Column(name=N_("Illustrative catch"), file="", role="catch", values=by_year)
    return Reading(title=N_("Sketched stock"), columns=(column,))
