"""The second reading of release mortality, which `advice.release_readings` sets out."""

from mse_core.messages import N_
from mse_core.stock.stress.departure import FISHERY, Departure, Stress

RELEASE_RATES = Stress(
    "release-rates",
    N_("More released fish survive"),
    N_(
        "From now on, each fleet's release mortality is read as a yearly rate, and not as the "
        "deaths for each fish released. The history and the zones stay as they were."
    ),
    default=1,
    bounds=(0, 1),
    slider=(0, 1, 1),
    form="whole",
    effect=lambda on, _year: Departure(release_rates=bool(on)),
    needs_releases=True,
    group=FISHERY,
)
