"""Another stock's biology, scenarios and procedure defaults, around a history of one's own."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mse_core.fitting.free import DraftStock
from mse_core.formats.form import IMPORT_FORM, ages_at_50_and_95
from mse_core.formats.reading import Reading
from mse_core.importing.draft import draft_stock
from mse_core.importing.settings import CompletedForm, parse_form, settle
from mse_core.importing.stated import lost_by_borrowing
from mse_core.messages import N_, InputError, Nn_, joined
from mse_core.stock.description import Stock
from mse_core.stock.economics import NO_ECONOMICS
from mse_core.stock.history import AgeSeries, Index
from mse_core.stock.note import Note, remark, warning
from mse_core.stock.schedules import Schedules
from mse_core.stock.selectivity import AgeCurve

# The fields of the import form that describe the history, not the fish
HISTORY_FIELDS = ("depletion", "initial_depletion", "process_error")
# Fish that a gear catches under this share of would only distort their year class.
_BARELY_CAUGHT = 0.05
# How closely an assessment's estimates of biomass are followed, as a log-scale SD
_ESTIMATE_SD = 0.1
_TONNES = {"t", "mt", "tonne", "tonnes"}


def draft_like(
    like: Stock,
    reading: Reading,
    entered: Mapping[str, object],
    title: str,
    unit: str,
    notes: list[Note],
) -> tuple[DraftStock, dict[str, Any], bool]:
    """The stock `like` around the reading's series, not yet fitted.

    `entered` may hold only the `HISTORY_FIELDS`. With the draft come those fields as they were
    used, and whether depletion is held; if it is not, each scenario's is still to be fitted.
    """
    settings = _settings(like, reading, entered)
    told: list[Note] = []
    draft = draft_stock(reading.replace(gears={}), settings, title, unit, told)
    notes += [note for note in told if note.warning]
    own, values = draft.stock, settings.values
    if own.unit != like.unit and not {own.unit, like.unit} <= _TONNES:
        raise InputError(
            "The catches are in {unit}, but the size of {like} is in {expected}. Convert them, "
            "or give the unit if they are the same.",
            unit=own.unit,
            like=like.name,
            expected=like.unit,
        )
    start = like.initial_depletion if own.first_year == like.first_year else 1
    start = values["initial_depletion"] if "initial_depletion" in settings.given else start
    # A status belongs to its year, and that of a sketch is only a summary of another fit.
    held = "depletion" in values or (own.last_year == like.last_year and not like.outline)
    on_gears = _on_its_gears(own, like, {c.name for c in reading.columns if c.fishery_dependent})
    series = on_gears | {"releases": on_gears["fleets"]}
    same_start = own.first_year == like.first_year and own.last_year >= like.last_year
    scenarios = [
        scenario.replace(
            depletion=values.get("depletion", scenario.state.depletion),
            hyperstable=[name for name in scenario.observation.hyperstable if name in own.indices],
            weights={
                data: {name: w for name, w in weights.items() if name in series[data]}
                for data, weights in scenario.conditioning.weights
            },
            deviations=None,
            summary=None,
            published={},
        )
        for scenario in like.scenarios
    ]
    stock = like.replace(
        **own.model_dump(include={"name", "title", "source", "first_year", "last_year"}),
        **on_gears,
        fitting=like.fitting if same_start else like.fitting.replace(first_deviation=None),
        management=like.management.replace(
            **own.management.model_dump(include={"survey", "catch_rate", "first_year"}),
            other_surveys=(),
            simulated_past=like.management.simulated_past and reading.survey is None,
        ),
        initial_depletion=start,
        scenarios=scenarios,
        illustrative=False,
        outline=None,
        cautions=(),
        lengths=like.lengths.replace(values=()),
    ).with_parts(economics=NO_ECONOMICS)
    if not stock.management.simulated_past:
        # A prior on catchability holds only for the survey that it was made for.
        kept = {k: v for k, v in like.defaults.items() if not k.startswith("prior.catchability")}
        stock = stock.replace(defaults=kept)
    notes += _announcements(stock, like, held) + lost_by_borrowing(reading, stock, like.name)
    if reading.spawning_biomass:
        stock = _with_estimates(stock, reading.spawning_biomass)
        notes.append(remark(N_("The history follows the assessment's own estimates of biomass.")))
    used = values | {"initial_depletion": stock.initial_depletion}
    history = {name: used[name] for name in HISTORY_FIELDS if name in used}
    return DraftStock(stock, {}, {}, draft.tuned), history, held


def sampled_like(stock: Stock, like: Stock) -> Stock:
    """The stock with the other's survey and age sampling beside its own series, which stop.

    The new series are placeholders until their past is simulated.
    """
    indices = {name: i.replace(sd=None) for name, i in stock.indices.items() if not i.made_up}
    ages = {name: series.replace(sd=None) for name, series in stock.ages.items()}
    survey = _unused(like.management.survey, indices)
    indices[survey] = like.indices[like.management.survey].replace(
        values=[1] * len(stock.years), errors=None, made_up=True
    )
    main = max(stock.fleets, key=lambda name: stock.fleets[name].landings[::-1])
    for name, series in like.ages.items():
        if series.sd is not None:
            ages[_unused(name, ages)] = series.replace(
                fleet=series.fleet and main, samples={}, sizes={}, made_up=True
            )
    management = stock.management.replace(
        survey=survey, catch_rate=survey, first_year=stock.first_year
    )
    return stock.replace(indices=indices, ages=ages, management=management)


def _with_estimates(stock: Stock, estimates: Mapping[int, float]) -> Stock:
    """An assessment may rest on data and priors that are not read, and its biomass carries them."""
    curve = stock.biology.maturity
    if not isinstance(curve, AgeCurve):
        half, most = ages_at_50_and_95(list(curve.share(stock.biology.ages)))
        curve = AgeCurve(age_50=half, age_95=most)
    gear = _unused("spawners", stock.gears)
    index = Index(
        label=N_("The assessment's spawning biomass"),
        unit=stock.unit,
        gear=gear,
        values=tuple(map(estimates.get, stock.years)),
        process_error=_ESTIMATE_SD,
        absolute=True,
    )
    indices = stock.indices | {_unused("assessed_biomass", stock.indices): index}
    return stock.replace(gears=stock.gears | {gear: curve}, indices=indices)


def _unused(name: str, taken: Mapping[str, object]) -> str:
    return _unused(f"{name}_2", taken) if name in taken else name


def _settings(like: Stock, reading: Reading, entered: Mapping[str, object]) -> CompletedForm:
    """The files' own life history is set aside. The draft needs only enough to lay out ages."""
    if others := sorted(parse_form(IMPORT_FORM, entered).keys() - set(HISTORY_FIELDS)):
        named = {parameter.name: parameter.mention for parameter in IMPORT_FORM}
        raise InputError(
            "{name} comes from {like}, and cannot be set as well. Allowed: {allowed}.",
            name=named[others[0]],
            like=like.name,
            allowed=joined(named.get(name, name) for name in HISTORY_FIELDS),
        )
    biology = like.biology
    found = {name: v for name, v in reading.found.items() if name == "initial_depletion"}
    if reading.stated and reading.stated.initial_depletion:
        # The history follows the file's own count of biomass, so it must start by that count.
        found["initial_depletion"] = reading.stated.initial_depletion
    found |= {
        "max_age": biology.max_age,
        "natural_mortality": biology.natural_mortality,
        "maturity_50": round(ages_at_50_and_95(list(biology.maturity.share(biology.ages)))[0], 2),
        "b0": like.scenarios[0].stock_recruit.b0,
    }
    return settle(reading.replace(found=found), entered)


def _on_its_gears(own: Stock, like: Stock, rates: set[str]) -> dict[str, Any]:
    """A series takes after its namesake, or else after the main fishery or the survey."""
    by_size = sorted(like.fleets.values(), key=lambda fleet: -sum(fleet.landings))
    fishery = next((f for f in by_size if f.gear == like.management.gear), by_size[0])
    survey = like.indices[like.management.survey]
    catch_rate = like.indices[like.management.catch_rate].replace(gear=fishery.gear)
    fleets = {}
    for name, fleet in own.fleets.items():
        model = like.fleets.get(name, fishery)
        fleets[name] = fleet.replace(gear=model.gear, release_mortality=model.release_mortality)
    indices = {}
    for name, index in own.indices.items():
        usual = like.indices.get(name, catch_rate if index.label in rates else survey)
        indices[name] = index.replace(gear=usual.gear, timing=usual.timing)
    ages, selectivity = {}, Schedules.of(like).selectivity
    for name, series in own.ages.items():
        source = catch_rate.replace(gear=fleets[series.fleet].gear) if series.fleet else survey
        sampled = like.ages.get(name, source)
        gear = sampled.gear
        youngest = int(np.argmax(selectivity[gear][0] >= _BARELY_CAUGHT)) + 1
        if trimmed := _from_age(series.replace(gear=gear, timing=sampled.timing), youngest):
            ages[name] = trimmed
    return {"fleets": fleets, "indices": indices, "ages": ages}


def _from_age(series: AgeSeries, youngest: int) -> AgeSeries | None:
    skip = max(youngest - series.first_age, 0)
    older = {year: sample[skip:] for year, sample in series.samples.items()}
    samples = {year: sample for year, sample in older.items() if len(sample) > 1 and any(sample)}
    sizes = {year: series.sizes[year] for year in samples}
    trimmed = series.replace(first_age=series.first_age + skip, samples=samples, sizes=sizes)
    return trimmed if samples else None


def _announcements(stock: Stock, like: Stock, held: bool) -> list[Note]:
    template = N_(
        "Biology, selectivity, scenarios and procedure defaults are those of {like}, and amounts "
        "are in {unit}. The stock starts {year} at {percent}% of unfished."
    )
    year, percent = stock.first_year, 100.0 * stock.initial_depletion
    notes = [remark(template, like=like.name, unit=like.unit, year=year, percent=percent)]
    if (years := stock.defaults.get("max_change_years", "none")) != "none":
        template = Nn_(
            "As in {like}, the limit on the quota's yearly change ends after {count} year, and "
            "the quota can then jump. To keep the limit, set max_change_years=none.",
            "As in {like}, the limit on the quota's yearly change ends after {count} years, and "
            "the quota can then jump. To keep the limit, set max_change_years=none.",
            years,
        )
        notes.append(warning(template, like=like.name, count=years))
    for gear in stock.gears:
        groups = (stock.fleets, stock.indices, stock.ages)
        labels = dict.fromkeys(s.label for g in groups for s in g.values() if s.gear == gear)
        if labels:
            template = N_("These get the selectivity of {gear}: {columns}.")
            notes.append(remark(template, gear=gear, columns=", ".join(labels)))
    if not held:
        notes.append(remark(N_("The stock's present size is fitted afresh in each scenario.")))
    if not stock.management.simulated_past:
        template = N_(
            "Procedures will read {column}. The defaults of the survey rule suit it only if it "
            "is on the same scale as the survey of {like}."
        )
        column = stock.indices[stock.management.survey].label
        notes.append(warning(template, column=column, like=like.name))
    return notes
