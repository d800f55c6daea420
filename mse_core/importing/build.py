"""From a request to a conditioned stock, with its diagnostics and what its owner should know."""

import math

import numpy as np

from mse_core.conditioning.diagnostics import SeriesFit, series_fits
from mse_core.conditioning.fit import MOST_LUCK, Fitted, fit_scenario, luck_needed
from mse_core.conditioning.free import FreeFit, fit_freely, with_fitted_depletion
from mse_core.conditioning.likelihood import history_fit
from mse_core.conditioning.problem import PENALISED_SHARE, size_for
from mse_core.conditioning.solver import Check, no_check
from mse_core.formats.reading import Reading
from mse_core.importing.draft import draft_stock
from mse_core.importing.future import with_procedures, with_sampling, with_size_prior
from mse_core.importing.given import given_stock
from mse_core.importing.grid import corners
from mse_core.importing.like import HISTORY_FIELDS, draft_like, sampled_like
from mse_core.importing.settings import Settings, settle
from mse_core.importing.simulated import with_simulated_past
from mse_core.importing.sketch import sketched_reading
from mse_core.messages import N_, InputError, unknown
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.model import operating_model
from mse_core.record import Record
from mse_core.stock.description import Stock
from mse_core.stock.folder import builtin_stocks, load_stock
from mse_core.stock.note import CAUTIONS, Note, remark, warning

_SOME_LUCK = 2.5
# A scenario is flagged when its objective is this much above the best one's.
_POOR_FIT = 8
# A present size is flagged when the top of its range is this many times the bottom.
_WIDE_RANGE = 3


class StockRequest(Record):
    """`values` fills `IMPORT_FORM`; without a `reading` it fills `SKETCH_FORM`.

    `like` is a stock, or a built-in one's name, that lends its biology, scenarios and procedure
    defaults. `values` may then hold only the `HISTORY_FIELDS`.
    """

    reading: Reading | None = None
    like: Stock | str | None = None
    values: dict[str, float | str | None] = {}
    title: str = ""
    unit: str = ""


class Diagnostics(Record):
    """Of the first scenario. Ranges are approximate 95% intervals, given the life history, and
    are absent for a value that was held. `misfits` is each scenario's negative log posterior
    above the lowest.
    """

    converged: bool
    size_determined: bool
    b0: float
    b0_range: tuple[float, float] | None
    depletion: float
    depletion_range: tuple[float, float] | None
    highest_harvest_rate: float
    series: tuple[SeriesFit, ...]
    misfits: dict[str, float]


class BuiltStock(Record):
    """`values` holds every field of the form as it was used. Warnings come first in `notes`."""

    stock: Stock
    diagnostics: Diagnostics
    values: dict[str, float | str]
    notes: tuple[Note, ...]


def build_stock(request: StockRequest, check: Check = no_check) -> BuiltStock:
    """The same request always gives the same stock. `check` may raise, to stop the work."""
    if request.reading and (request.reading.stock or request.reading.draws):
        return _build_given(request, request.reading)
    if request.like is not None:
        return _build_like(request, request.like, check)
    settings = settle(request.reading, request.values)
    reading = request.reading or sketched_reading(settings.values)
    notes = [*reading.notes, *settings.notes]
    title, unit = request.title.strip() or reading.title, request.unit.strip() or reading.unit
    draft = draft_stock(reading, settings, title[:200], unit[:40], notes)
    held = "depletion" in settings.values
    free = fit_freely(
        draft.stock,
        draft.stock.scenarios[0],
        draft.gears,
        draft.tuned,
        hold_depletion=held,
        check=check,
    )
    for name, (half, most) in free.gear_ages.items():
        template = N_("Fitted to age samples: {gear} catches 50% at age {half}, and 95% at {most}.")
        notes.append(remark(template, gear=draft.labels[name], half=half, most=most))

    fitted = _fit_scenarios(free, settings, notes, check)
    stock = free.stock.replace(scenarios=[fit.scenario for fit in fitted])
    diagnostics = _diagnose(stock, free, fitted)
    stock = _with_cautions(stock, diagnostics, notes)
    if request.reading is None:
        stock = stock.replace(illustrative=True, source=N_("A sketch, with no data"))
    stock = with_procedures(with_size_prior(with_sampling(stock, list(diagnostics.series), notes)))
    return BuiltStock(
        stock=stock,
        diagnostics=diagnostics,
        values=settings.values,
        notes=tuple(sorted(notes, key=lambda note: not note.warning)),
    )


def _build_given(request: StockRequest, reading: Reading) -> BuiltStock:
    notes = list(reading.notes)
    stock = given_stock(reading, notes)
    if request.like is not None or any(v not in (None, "") for v in request.values.values()):
        raise InputError(
            "{file} describes the whole stock, so it takes no other settings.", file=stock.source
        )
    title, unit = request.title.strip() or stock.title, request.unit.strip() or stock.unit
    model = operating_model(stock, stock.scenarios[0])
    diagnostics = Diagnostics(
        converged=True,
        size_determined=True,
        b0=model.scenario.b0,
        b0_range=None,
        depletion=model.scenario.depletion,
        depletion_range=None,
        highest_harvest_rate=-math.expm1(-model.fishing_mortality.max()),
        series=(),
        misfits={model.scenario.name: 0},
    )
    return BuiltStock(
        stock=stock.replace(title=title[:200], unit=unit[:40]),
        diagnostics=diagnostics,
        values={},
        notes=tuple(sorted(notes, key=lambda note: not note.warning)),
    )


def _build_like(request: StockRequest, like: Stock | str, check: Check) -> BuiltStock:
    if isinstance(like, str):
        # A request may come over the network, so a name is never taken for a folder.
        if like not in builtin_stocks():
            raise unknown("stock", like, builtin_stocks())
        like = load_stock(like)
    if (reading := request.reading) is None:
        raise InputError("A stock like {like} needs files that hold its history.", like=like.name)
    if not like.has_history:
        raise InputError(
            "{like} has no fitted history to lend. Import the files without it.", like=like.name
        )
    notes = [note for note in reading.notes if note.warning]
    title, unit = request.title.strip() or reading.title, request.unit.strip() or reading.unit
    likeness = draft_like(like, reading, request.values, title[:200], unit[:40], notes)
    stock, held = likeness.draft.stock, likeness.held
    # The first scenario settles the weights of the data, so that all are judged alike.
    free = fit_freely(
        stock, stock.scenarios[0], {}, likeness.draft.tuned, hold_depletion=held, check=check
    )
    stock, fitted = free.stock, []
    for scenario in stock.scenarios:
        if not held:
            scenario = with_fitted_depletion(stock, scenario, check)
        fit = fit_scenario(stock, scenario, check)
        if not fit.possible or luck_needed(stock, fit, check, free_size=True) > MOST_LUCK:
            raise InputError(
                "{files}: these data cannot have come from scenario {name} of {like}, whose "
                "unfished size is {b0} {unit}. Check the unit, or import them on their own.",
                files=stock.source,
                name=scenario.name,
                like=like.name,
                b0=f"{scenario.b0:.6g}",
                unit=like.unit,
            )
        fitted.append(fit)
    stock = stock.replace(scenarios=[fit.scenario for fit in fitted])
    diagnostics = _diagnose(stock, free, fitted)
    diagnostics = diagnostics.replace(converged=all(fit.converged for fit in fitted))
    low, high = diagnostics.depletion_range or (1, 1)
    if high > _WIDE_RANGE * low:
        template = N_(
            "These data leave the present size anywhere from {low}% to {high}% of unfished. If "
            "you know it, give it (depletion), or add the assessment's report."
        )
        notes.append(warning(template, low=round(100 * low), high=round(100 * high)))
    stock = _with_cautions(stock, diagnostics, notes)
    if stock.management.simulated_past:
        stock = with_simulated_past(sampled_like(stock, like))
    else:
        stock = with_sampling(stock, list(diagnostics.series), notes)
    values = likeness.settings.values | {"initial_depletion": stock.initial_depletion}
    return BuiltStock(
        stock=stock,
        diagnostics=diagnostics,
        values={name: values[name] for name in HISTORY_FIELDS if name in values},
        notes=tuple(sorted(notes, key=lambda note: not note.warning)),
    )


def _with_cautions(stock: Stock, diagnostics: Diagnostics, notes: list[Note]) -> Stock:
    has_data = bool(stock.ages) or not any(index.made_up for index in stock.indices.values())
    doubts = {
        "size-undetermined": has_data and not diagnostics.size_determined,
        "not-converged": not diagnostics.converged,
        "made-up-survey": stock.indices[stock.management.survey].made_up,
        "simulated-past": stock.management.simulated_past,
    }
    cautions = [key for key, applies in doubts.items() if applies]
    notes[:] = [warning(CAUTIONS[key]) for key in cautions] + notes + _doubts(stock, diagnostics)
    return stock.replace(cautions=cautions)


def _fit_scenarios(
    free: FreeFit, settings: Settings, notes: list[Note], check: Check
) -> list[Fitted]:
    stock, scenario = free.stock, free.scenario
    if "depletion" not in settings.values:
        scenario = scenario.replace(depletion=float(f"{scenario.depletion:.3g}"))
    base = fit_scenario(stock, scenario, check)
    imposed = bool({"depletion", "b0"} & settings.values.keys())
    luck = luck_needed(stock, base, check, free_size=True) if imposed and base.possible else 0
    if not base.possible or luck > MOST_LUCK:
        raise _impossible(stock, base, settings)
    if luck > _SOME_LUCK:
        template = N_(
            "The catches alone would not have left the stock at the size given. It takes "
            "recruitment that was {luck} standard deviations from average. Check that size."
        )
        notes.append(warning(template, luck=round(luck, 1)))
    fitted = [base]
    for corner in corners(base.scenario, free.depletion_sd):
        fit = fit_scenario(stock, corner, check)
        far = fit.objective - base.objective > MOST_LUCK**2 / 2 - luck**2 / 2
        if (
            fit.possible
            and fit.converged
            and not (far and luck_needed(stock, fit, check) > MOST_LUCK)
        ):
            fitted.append(fit)
        else:
            template = N_(
                "Scenario {name}, with a steepness of {steepness} and {percent}% of unfished, "
                "could not be fitted to the history, and is left out."
            )
            percent = 100 * corner.depletion
            notes.append(
                warning(template, name=corner.name, steepness=corner.steepness, percent=percent)
            )
    return fitted


def _impossible(stock: Stock, base: Fitted, settings: Settings) -> InputError:
    scenario = base.scenario
    percent = f"{100 * scenario.depletion:.3g}"
    if "b0" in settings.values:
        needed = size_for(stock, scenario, settings.values.get("depletion", 0))
        template = N_(
            "{files}: the catches cannot have come from a stock with an unfished size (b0) of "
            "{b0}. With average recruitment it takes at least {needed}. Check the unit, or "
            "leave b0 to be fitted."
        )
        if "depletion" in settings.values:
            template = N_(
                "{files}: the catches cannot have come from a stock with an unfished size (b0) of "
                "{b0} that ends at {percent}% of it. With average recruitment it takes about "
                "{needed}. Check the unit, or leave b0 to be fitted."
            )
        return InputError(
            template,
            files=stock.source,
            b0=f"{scenario.b0:.6g}",
            percent=percent,
            needed=f"{float(f'{needed:.3g}'):.12g}",
        )
    if "depletion" in settings.values:
        return InputError(
            "These catches cannot have left the stock at {percent}% of unfished (depletion), "
            "whatever its size. Check that figure, the catches and the life history.",
            percent=percent,
        )
    return InputError(
        "{files}: no stock with this life history can both supply the catches and follow the "
        "indices. Check which column is which, and the life history.",
        files=stock.source,
    )


def _diagnose(stock: Stock, free: FreeFit, fitted: list[Fitted]) -> Diagnostics:
    def interval(value: float, sd: float) -> tuple[float, float] | None:
        factor = math.exp(1.96 * min(sd, 10))
        return (value / factor, value * factor) if sd > 0 else None

    base = stock.scenarios[0]
    history = history_fit(stock, base, np.array(base.deviations)[:, np.newaxis])
    lowest = min(fit.objective for fit in fitted)
    return Diagnostics(
        converged=free.converged and fitted[0].converged,
        size_determined=free.size_determined,
        b0=base.b0,
        b0_range=interval(base.b0, free.b0_sd),
        depletion=base.depletion,
        depletion_range=interval(base.depletion, free.depletion_sd),
        highest_harvest_rate=history.harvest_rates.max(),
        series=tuple(series_fits(stock, base)),
        misfits={fit.scenario.name: round(fit.objective - lowest, 2) for fit in fitted},
    )


def _doubts(stock: Stock, diagnostics: Diagnostics) -> list[Note]:
    notes = []
    for fit in diagnostics.series:
        # Two standard errors, and misses that are large enough to matter
        runs = fit.autocorrelation > max(2 / math.sqrt(len(fit.years)), 0.5)
        if fit.kind == "index" and runs and fit.residual_sd > 0.15:
            template = N_("The model misses {column} in the same direction for years on end.")
            notes.append(warning(template, column=fit.label))
    highest = PENALISED_SHARE * Dynamics.of(stock, stock.scenarios[0]).highest_rate
    if diagnostics.highest_harvest_rate > 0.99 * highest:
        template = N_(
            "In at least one year the fit has the fishery take {percent}% of the fish within its "
            "reach, which is all that it allows. Check the catches and the life history."
        )
        notes.append(warning(template, percent=round(100 * diagnostics.highest_harvest_rate)))
    if poor := [name for name, misfit in diagnostics.misfits.items() if misfit > _POOR_FIT]:
        template = N_("These scenarios fit the history much worse than the best one: {names}.")
        notes.append(warning(template, names=", ".join(poor)))
    return notes
