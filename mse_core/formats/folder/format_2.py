"""A stock as format 2 stores it: format 1, replayed assessments, mean lengths, zones and prices.

Every other stock is still written as format 1, so that older versions open it. Reading one needs
no migration but the defaults of the added fields.
"""

from mse_core.formats.folder import format_1
from mse_core.formats.folder.stored import NEEDED, StoredPart, StoredTable

_FLEET = StoredTable(name=NEEDED, fishing=NEEDED, weight=NEEDED, landed=None)
_SCHEDULES = StoredTable(
    mortality=NEEDED,
    weight=NEEDED,
    spawning_output=NEEDED,
    natural_before_spawning=None,
    fishing_before_spawning=None,
    fleets=StoredPart(_FLEET, many=tuple),
)
_STATED = StoredTable(
    spawning=(),
    recruits=(),
    catch=(),
    b0=None,
    msy=None,
    landed_msy=None,
    bmsy=None,
    forecast=StoredPart(StoredTable(catches=NEEDED, recruits=NEEDED, spawning=NEEDED), None),
)
_REPLAY = StoredTable(
    file=NEEDED,
    program=NEEDED,
    numbers=NEEDED,
    following=NEEDED,
    past=StoredPart(_SCHEDULES),
    future=StoredPart(_SCHEDULES),
    curve="beverton-holt",
    curve_is_fitted=False,
    power=1.0,
    r0=NEEDED,
    curve_b0=NEEDED,
    female_share=0.5,
    size_sd=0.0,
    folded=False,
    msy_rate=None,
    forecasting=StoredPart(_SCHEDULES, None),
    stated=StoredPart(_STATED, {}),
)
NOTE = StoredTable(template=NEEDED, values={}, warning=False, parameter=None)
_LENGTHS = StoredTable(
    first_capture=None,
    sd=0.05,
    values=(),
    asymptotic_length=None,
    growth_rate=None,
    age_at_zero_length=0.0,
)
_ZONES = StoredTable(limit=0.4, limit_basis="bmsy", target=0.8, target_basis="bmsy")
_PRICES = StoredTable(price=NEEDED, cost_share=None, undersized_price=None, grade_prices=())
_ECONOMICS = StoredTable(
    currency="", discount_rate=0.05, grades=(), fleets=StoredPart(_PRICES, {}, dict), entered_by=""
)

SCENARIO = format_1.SCENARIO.extended(replay=StoredPart(_REPLAY, None))
STOCK = format_1.STOCK.extended(
    indices=StoredPart(format_1.INDEX.extended(in_numbers=False), many=dict),
    scenarios=StoredPart(SCENARIO, many=tuple),
    spawning_unit="",
    notes=StoredPart(NOTE, (), tuple),
    lengths=StoredPart(_LENGTHS, {}),
    zones=StoredPart(_ZONES, {}),
    economics=StoredPart(_ECONOMICS, {}),
)
# By a stock's `format`
LAYOUTS = {1: format_1.STOCK, 2: STOCK}
