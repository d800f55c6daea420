"""A stock as format 1 stores it: in `stock.toml`, in a workshop file and in the database.

This is a promise to users, and never follows a change of the models. To store anything else, add
a format.
"""

from collections.abc import Collection
from typing import Any

from mse_core.formats.folder.stored import NEEDED, StoredPart, StoredTable, without


def _needs(*names: str) -> StoredTable:
    """A table with no defaults, which its first field tells from other forms."""
    return StoredTable(names[0], **dict.fromkeys(names, NEEDED))


_LISTED = StoredTable("values", first_age=1, values=NEEDED)
_LISTED_BY_SEX = StoredTable("values", first_age=1, values=NEEDED, males=())
_AGE_CURVE = StoredTable("age_95", age_50=NEEDED, age_95=NEEDED)
_GROWTH = (
    _LISTED,
    _needs("asymptotic_length", "length_at_age_1", "rate", "weight_coefficient", "weight_exponent"),
)
_MATURITY = (_AGE_CURVE, _LISTED, StoredTable(age_50=NEEDED, steepness=NEEDED, at_age=()))
_GEAR = (
    _AGE_CURVE,
    StoredTable("length_95", length_50=NEEDED, length_95=NEEDED),
    _needs("peak_length", "spread"),
    _LISTED_BY_SEX,
    StoredTable("full_age", full_age=NEEDED, log_variance=NEEDED, male_shift=0.0),
    StoredTable(
        rise_length=NEEDED, rise_slope=NEEDED, dome_width=NEEDED, fall_slope=NEEDED, size_limit=0.0
    ),
)
_BAND = _needs("from_age", "not_under", "fall_under", "fall_over")
_BIOLOGY = StoredTable(
    max_age=NEEDED,
    natural_mortality=NEEDED,
    recruitment_sd=NEEDED,
    recruitment_autocorrelation=0.0,
    growth=StoredPart(_GROWTH),
    maturity=StoredPart(_MATURITY),
    recruitment_age=1,
    relative_mortality=StoredPart(_LISTED_BY_SEX, None),
    males=StoredPart(StoredTable(natural_mortality=NEEDED, growth=StoredPart(_GROWTH)), None),
    length_cv=0.1,
    ageing_error=StoredPart(StoredTable(bands=StoredPart(_BAND, many=tuple), largest=10), None),
)
_FLEET = StoredTable(
    label=NEEDED, gear=NEEDED, landings=NEEDED, release_mortality=None, releases=None
)
INDEX = StoredTable(
    label=NEEDED,
    unit=NEEDED,
    gear=NEEDED,
    sd=None,
    values=NEEDED,
    errors=None,
    process_error=None,
    made_up=False,
    absolute=False,
    timing=0.0,
)
_AGES = StoredTable(
    label=NEEDED,
    gear=NEEDED,
    fleet=None,
    first_age=NEEDED,
    last_age=None,
    sd=None,
    samples=NEEDED,
    sizes={},
    made_up=False,
    sex="both",
    plus_group=True,
    pool_below=0.0,
    timing=0.0,
)
_MANAGEMENT = StoredTable(
    gear=NEEDED,
    survey=NEEDED,
    other_surveys=(),
    catch_rate=NEEDED,
    first_year=NEEDED,
    horizon=40,
    periods=NEEDED,
    max_harvest_rate=0.95,
    size_prior=StoredPart(_needs("biomass", "recruits", "sd"), None),
    simulated_past=False,
)
_REBUILDING = StoredTable(
    target=0.4,
    recovery="reached-by",
    declared=None,
    by=None,
    probability=0.5,
    spr=None,
    limit_spr=0.5,
)
_RECORD = StoredTable(
    first_year=NEEDED,
    recruits=NEEDED,
    spawning=NEEDED,
    unfished_years=(),
    recruit_years=(),
    per_spawner_years=(),
)
_SUMMARY = _needs("mean_f", "mean_biomass", "lowest_biomass")

SCENARIO = StoredTable(
    name=NEEDED,
    label=NEEDED,
    description="",
    steepness=NEEDED,
    b0=NEEDED,
    fit_b0=False,
    depletion=NEEDED,
    fit_depletion=False,
    natural_mortality=None,
    male_natural_mortality=None,
    scarce_mortality=None,
    recruitment_sd=None,
    recruitment_autocorrelation=None,
    gears=StoredPart(_GEAR, {}, dict),
    summary=StoredPart(_SUMMARY, None),
    hyperstable=(),
    ageing_error=True,
    weights=StoredPart(StoredTable(indices={}, ages={}, releases={}), {}),
    priors=StoredPart(_needs("mean", "sd"), {}, dict),
    deviations=None,
    published={},
    stresses={},
    numbers=(),
    declared_numbers=(),
    steady=False,
    recruitment="curve",
    record=StoredPart(_RECORD, None),
    draws=StoredPart(_needs("columns"), None),
)
STOCK = StoredTable(
    format=NEEDED,
    name=NEEDED,
    title=NEEDED,
    source=NEEDED,
    unit=NEEDED,
    first_year=NEEDED,
    last_year=NEEDED,
    illustrative=False,
    cautions=(),
    initial_depletion=1.0,
    bias_ramp=False,
    catch_timing="start",
    size_limit=0.0,
    fitting=StoredPart(StoredTable(first_deviation=None, median_curve=False, data_weight=1.0), {}),
    outline=StoredPart(_SUMMARY, None),
    biology=StoredPart(_BIOLOGY),
    gears=StoredPart(_GEAR, many=dict),
    fleets=StoredPart(_FLEET, many=dict),
    indices=StoredPart(INDEX, many=dict),
    ages=StoredPart(_AGES, {}, dict),
    management=StoredPart(_MANAGEMENT),
    rebuilding=StoredPart(_REBUILDING, {}),
    scenarios=StoredPart(SCENARIO, many=tuple),
    procedures=(),
    defaults={},
    sliders={},
)


def without_in_series(stock: dict[str, Any], names: Collection[str]) -> dict[str, Any]:
    """A written stock, less some fields of each fleet, index and age series."""
    return stock | {
        group: {name: without(series, names) for name, series in stock[group].items()}
        for group in stock.keys() & {"fleets", "indices", "ages"}
    }
