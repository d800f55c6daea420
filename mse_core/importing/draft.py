"""A stock with all its data in place, before anything is fitted."""

import re
from collections.abc import Iterable

import numpy as np

from mse_core.fitting.free import DraftStock
from mse_core.fitting.weights import FIRST_INDEX_SD
from mse_core.formats.form import make_biology
from mse_core.formats.reading import Reading
from mse_core.formats.tables.headings import is_survey
from mse_core.importing.gears import as_selectivity, assign_gears
from mse_core.importing.series import IndexSeries, with_candidates, yearly_series
from mse_core.importing.settings import CompletedForm
from mse_core.messages import N_, InputError
from mse_core.names import slug
from mse_core.stock.at_age import AtAge
from mse_core.stock.description import Management, Stock
from mse_core.stock.doubts import unmatched_list
from mse_core.stock.history import Fleet, Index
from mse_core.stock.note import Note, remark
from mse_core.stock.scenario import Scenario

MADE_UP_YEARS = 15
INDEX_UNIT = N_("index")
# A series that ended longer ago than this is taken to have stopped.
RECENT_YEARS = 5
# Assessments in the loop look back no further for age samples.
_AGE_YEARS = 30
_UNIT = re.compile(r"[(\[]\s*((?:[\d' ]+ ?)?(?:[km]?t|kg|lbs?|tonnes?|tons?))\s*[)\]]", re.I)


def draft_stock(
    reading: Reading, settings: CompletedForm, title: str, unit: str, notes: list[Note]
) -> DraftStock:
    """The reading's series and the form's biology as a stock with one scenario, not yet fitted.

    Without an index it gets a made-up survey. What the person should know is added to `notes`.
    """
    series, values = yearly_series(reading), settings.values
    years, biology = series.years, make_biology(values, settings.ogive)
    notes += _outgrown_lists(reading, settings)
    if settings.ogive:
        biology = make_biology(values, AtAge(values=settings.ogive).at(biology.ages).tolist())
    if reading.relative_mortality:
        by_age = AtAge(values=reading.relative_mortality).at(biology.ages)
        biology = biology.replace(relative_mortality=AtAge(values=tuple(by_age)))
    notes += series.notes
    columns = [column for column, _ in series.catches] + [i.column for i in series.indices]
    gears = assign_gears(reading, columns, years, settings, notes)
    if not (series.indices or gears.ages or {"depletion", "b0"} & values.keys()):
        template = N_(
            "{files}: no column holds an index, so nothing shows where the stock stands. Say "
            "which does (--index-column), or give the stock's size in the last year (depletion)."
        )
        raise with_candidates(reading.error(template), reading)
    key, gear_key = unique_keys(c.name for c in columns), unique_keys(gears.curves, "gear")
    gear_of = {name: gear_key[gear] for name, gear in gears.of.items()}
    fleets = {
        key[column.name]: Fleet(label=column.name, gear=gear_of[column.name], landings=landings)
        for column, landings in series.catches
    }
    main = max(fleets.values(), key=lambda fleet: fleet.landings[::-1])

    indices, tuned = {}, set()
    for one in series.indices:
        name, error = one.column.name, one.column.process_error
        if error is None and (error := values.get("process_error")) is None:
            tuned.add(key[name])
        if error == 0 and not one.errors:
            raise InputError("{column} has no errors, so process_error cannot be 0.", column=name)
        indices[key[name]] = Index(
            label=name,
            unit=INDEX_UNIT,
            gear=gear_of[name],
            values=one.values,
            errors=one.errors,
            process_error=FIRST_INDEX_SD if error is None else error,
            timing=one.column.timing or 0,
        )
    if series.indices:
        chosen = _survey(reading, series.indices, notes)
        rates = [i for i in series.indices if i.column.fishery_dependent]
        survey, catch_rate = (key[i.column.name] for i in (chosen, _likeliest(rates or [chosen])))
    else:
        survey = catch_rate = "survey"
        ones = tuple(1.0 if year in years[-MADE_UP_YEARS:] else None for year in years)
        indices[survey] = Index(
            label=N_("Made-up survey"), unit=INDEX_UNIT, gear=main.gear, values=ones, made_up=True
        )
    indices[survey] = indices[survey].replace(sd=FIRST_INDEX_SD)

    ages = {}
    for position, samples in enumerate(gears.ages):
        gear = gear_key[samples.gear]
        own = [name for name, fleet in fleets.items() if fleet.gear == gear]
        fleet = max(own, key=lambda name: fleets[name].landings[::-1], default=None)
        if (name := slug(samples.label, "ages")) in ages:
            name += f"_{position}"
        ages[name] = samples.replace(gear=gear, fleet=fleet)
    sampled = [year for a in ages.values() for year in a.samples if year in years[-_AGE_YEARS:]]
    surveyed = [year for year, value in zip(years, indices[survey].values, strict=True) if value]
    management = Management(
        gear=main.gear,
        survey=survey,
        catch_rate=catch_rate,
        first_year=min(surveyed + sampled),
        periods=("1-5", "6-10", "11-20", "21-40"),
    )
    powered = [key[i.column.name] for i in series.indices if i.column.fitted_power]
    if reading.max_harvest_rate:
        management = management.replace(max_harvest_rate=reading.max_harvest_rate)
    curves = {gear_key[name]: curve for name, curve in gears.curves.items()}
    description = {
        "format": 1,
        "name": slug(title, "stock", "-"),
        "title": title,
        "source": ", ".join(reading.files),
        "unit": unit or _unit(fleets.values(), notes),
        "first_year": years[0],
        "last_year": years[-1],
        "initial_depletion": values.get("initial_depletion", 1),
        "bias_ramp": True,
        "catch_timing": reading.catch_timing or "start",
        "biology": biology,
        "gears": {gear: as_selectivity(curve, biology) for gear, curve in curves.items()},
        "fleets": fleets,
        "indices": indices,
        "ages": ages,
        "management": management,
        "scenarios": [_base(settings).replace(hyperstable=powered)],
    }
    free = {gear: (curve.age_50, curve.age_95) for gear, curve in curves.items() if not curve.held}
    return DraftStock(Stock.parse(description), free, {k: n for n, k in gear_key.items()}, tuned)


def _outgrown_lists(reading: Reading, settings: CompletedForm) -> list[Note]:
    """The readers compare their lists with the file's own ages, which the person may overrule."""
    oldest = int(settings.values["max_age"])
    if oldest == reading.found.get("max_age"):
        return []
    lists = {"maturity": settings.ogive, "M": reading.relative_mortality}
    lists |= {name: curve.at_age for name, curve in reading.gears.items()}
    lists |= {column.name: column.vulnerability for column in reading.having("index")}
    return [
        note
        for name, values in lists.items()
        for note in unmatched_list(name, range(1, len(values) + 1), range(1, oldest + 1))
    ]


def _base(settings: CompletedForm) -> Scenario:
    """B0 and depletion are placeholders until the fit, unless they were given."""
    values = settings.values
    return Scenario(
        name="Base",
        label=N_("The middle view"),
        description=N_("The life history and present size that were given or fitted."),
        steepness=values["steepness"],
        b0=values.get("b0", 1),
        fit_b0="b0" not in values,
        depletion=values.get("depletion", 1),
    )


def unique_keys(names: Iterable[str], fallback: str = "series") -> dict[str, str]:
    """A different short name for each, for files and commands."""
    keys: dict[str, str] = {}
    for name in names:
        key = slug(name, fallback)
        while key in keys.values():
            key += f"_{len(keys)}"
        keys[name] = key
    return keys


def _likeliest(indices: list[IndexSeries]) -> IndexSeries:
    """The one most likely to go on: still running, independent of the fishery, and long."""
    seen = {i.column.name: np.flatnonzero([v is not None for v in i.values]) for i in indices}
    latest = max(rows[-1] for rows in seen.values())

    def merit(index: IndexSeries) -> tuple[int, ...]:
        column, rows = index.column, seen[index.column.name]
        running = latest - rows[-1] < RECENT_YEARS
        return running, not column.fishery_dependent, is_survey(column.name), rows[-1], len(rows)

    return max(indices, key=merit)


def _survey(reading: Reading, indices: list[IndexSeries], notes: list[Note]) -> IndexSeries:
    if reading.survey is None:
        chosen = _likeliest(indices)
        if len(indices) > 1:
            template = N_("{column} is the index that procedures will read. You can pick another.")
            notes.append(remark(template, column=chosen.column.name))
        return chosen
    name = reading.column(reading.survey).name
    for index in indices:
        if index.column.name == name:
            return index
    raise InputError("{column} is not a usable index, so it cannot be the survey.", column=name)


def _unit(fleets: Iterable[Fleet], notes: list[Note]) -> str:
    units = {match[1].lower(): f.label for f in fleets if (match := _UNIT.search(f.label))}
    if len(units) > 1:
        first, second, *_ = units.values()
        raise InputError(
            "{first} and {second} seem to be in different units. Convert one, or give the unit "
            "if they are the same.",
            first=first,
            second=second,
        )
    if not units:
        template = N_("The unit of the catch was not given, so amounts are labelled as tonnes.")
        notes.append(remark(template))
    return next(iter(units), "t")
