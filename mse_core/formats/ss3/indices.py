"""A report's indices of abundance, each with the selectivity that a yearly model needs."""

import numpy as np

from mse_core.formats.assessment import RECENT_YEARS, AssessedIndex
from mse_core.formats.ledger import Ledger, Unused
from mse_core.formats.ss3.curve import series
from mse_core.formats.ss3.population import START, Population
from mse_core.formats.ss3.report import Table
from mse_core.formats.ss3.surveys import is_listed, selected
from mse_core.formats.ss3.yearly import History
from mse_core.messages import N_
from mse_core.numerics.arrays import Array, ratio
from mse_core.stock.packed import pack, unpack
from mse_core.stock.replay import YearlySchedules

# The report's codes for what an index measures
_NUMBERS, _BIOMASS, _SPAWNING, _RECRUITS = 0, 1, 30, 33
_NORMAL = -1
# On the log scale, between the report's expected values and ours
_MOST_APART = 0.15
# A selectivity that was put together here must give the report's selected stock within this factor.
_FURTHEST = 1.5


def indices_of(history: History, past: YearlySchedules, ledger: Ledger) -> list[AssessedIndex]:
    """Those that the fit used, and that measure numbers, biomass, spawning output or recruits."""
    own = history.population
    values, summary = (own.report.tables.get(name) for name in ("INDEX_2", "INDEX_1"))
    if not values or not values.rows:
        return []
    if not summary or "num=0/bio=1" not in summary.columns:
        # Nothing says what they measure.
        ledger.leave(Unused.MATTERS, "INDEX_2")
        return []
    codes = (summary.numbers(name) for name in ("num=0/bio=1", "err_type"))
    kinds = dict(zip(summary.text("fleet"), zip(*codes, strict=True), strict=True))
    found = []
    for key in dict.fromkeys(values.text("fleet")):
        table, (unit, errors) = values.where("fleet", key), kinds.get(key, (np.nan, 0))
        fleet = int(table.whole("fleet")[0])
        index = None
        if unit in (_NUMBERS, _BIOMASS, _SPAWNING, _RECRUITS):
            index = _index(history, past, table, int(unit), errors == _NORMAL, ledger)
        if index:
            found.append(index)
        else:
            why = Unused.IDLE if is_listed(own, fleet) else Unused.MATTERS
            ledger.leave(why, f"INDEX_2: {own.about(fleet).name}")
    return found


def _index(
    history: History, past: YearlySchedules, table: Table, unit: int, normal: bool, ledger: Ledger
) -> AssessedIndex | None:
    own, fleet = history.population, int(table.whole("fleet")[0])
    years, seasons, seen = table.whole("yr"), table.whole("seas"), table.numbers("obs")
    used = (seen > 0) & (years >= own.years.start) & (years < own.years.stop)
    used &= (seasons >= 1) & (seasons <= own.seasons)
    if "use" in table.columns:
        used &= ~(table.numbers("use") < 0)
    if not used.any():
        return None
    season, name = int(np.bincount(seasons[used]).argmax()), own.about(fleet).name
    if (seasons[used] != season).any():
        template = N_("{file}: {name} has several seasons. Only season {season} is kept.")
        ledger.remark(template, name=name, season=season)
    used &= seasons == season
    edges = np.cumsum([0, *own.durations]) / own.durations.sum()
    began, timing = edges[season - 1], edges[season - 1 : season + 1].mean()
    if "time" in table.columns and own.durations.sum() > 0.99:
        times = (table.numbers("time") - years)[used]
        timing = float(np.median(times)) if ((times >= 0) & (times <= 1)).all() else timing
    rows = years[used] - own.years.start
    recent = np.unique(rows)[-RECENT_YEARS:]
    numbers, weight = history.numbers[history.past], unpack(past.weight)
    total = unpack(past.mortality) + past.fishing
    # The stock that the report says was selected, where that is all there is to check against
    seen_by_it = None
    if unit in (_NUMBERS, _BIOMASS) and not is_listed(own, fleet) and "vuln_bio" in table.columns:
        seen_by_it = table.numbers("vuln_bio")[used]
        unit = _what_is_measured(own, seen_by_it, rows) or unit
    if unit == _RECRUITS:
        selectivity, timing = 0 * weight[0] + (np.arange(own.ages) == 0), 0
    elif unit == _SPAWNING:
        selectivity = ratio(unpack(past.spawning_output), weight)[recent].mean(axis=0)
        timing = history.spawning.time
    else:
        if (gear := selected(own, fleet, START + recent, season - 1)) is None:
            return None
        met = gear[0] * own.numbers[START + recent, season - 1, own.about(fleet).area]
        alive = (numbers * np.exp(-began * total))[recent]
        if unit == _BIOMASS:
            met, alive = met * gear[1], alive * weight[recent]
        selectivity = ratio(own.by_sex(met).sum(axis=0), alive.sum(axis=0))
    counts = unit in (_NUMBERS, _RECRUITS)
    ours = (numbers * np.exp(-timing * total) * selectivity * (1 if counts else weight))[rows]
    if not (ours := ours.sum(axis=(1, 2))).all():
        return None
    if seen_by_it is not None and not abs(np.log(ours / seen_by_it)[-1]) < np.log(_FURTHEST):
        return None
    _check_expected(ours, table.numbers("exp")[used], name, ledger)
    errors = np.clip(np.nan_to_num(table.numbers("se"))[used] / (seen[used] if normal else 1), 0, 9)
    return AssessedIndex(
        name=name,
        values=dict(zip(years[used].tolist(), seen[used].tolist(), strict=True)),
        errors=dict(zip(years[used].tolist(), errors.round(4).tolist(), strict=True)),
        selectivity=pack(selectivity[np.newaxis]),
        timing=round(timing, 3),
        in_numbers=counts,
        fishery_dependent=fleet in own.fleets,
    )


def _what_is_measured(own: Population, selected_stock: Array, rows: Array) -> int | None:
    """In 3.24, an index of spawning output or recruits has the unit of an ordinary one."""
    for unit, label in ((_SPAWNING, "ssb"), (_RECRUITS, "recr")):
        if np.allclose(selected_stock, series(own, label)[START + rows], rtol=1e-4, atol=0):
            return unit
    return None


def _check_expected(ours: Array, theirs: Array, name: str, ledger: Ledger) -> None:
    known = theirs > 0
    if known.any() and (apart := np.log(theirs[known] / ours[known]).std()) > _MOST_APART:
        template = N_(
            "{file}: here the index {name} is proportional to the stock, with the selectivity of "
            "its last years. The assessment's own expected values differ from that by about "
            "{percent}%."
        )
        ledger.warn(template, name=name, percent=round(100 * apart))
