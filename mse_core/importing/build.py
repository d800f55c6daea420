"""From a request to a conditioned stock, with its diagnostics and what its owner should know."""

import math
from collections.abc import Callable
from typing import TypeVar

from pydantic import field_validator

from mse_core.fitting.diagnostics import Diagnostics, diagnose, series_fits, with_warnings
from mse_core.fitting.fit import MAX_ANOMALY, fit_scenario, recruitment_anomaly
from mse_core.fitting.free import fit_freely, with_fitted_depletion
from mse_core.fitting.grid import fit_grid
from mse_core.fitting.simulated import with_simulated_past
from mse_core.formats.folder.load import builtin_stocks, load_stock
from mse_core.formats.reading import Reading
from mse_core.importing.additions import Additions
from mse_core.importing.anchoring import with_priors
from mse_core.importing.comparison import comparisons
from mse_core.importing.draft import draft_stock
from mse_core.importing.future_sampling import with_sampling
from mse_core.importing.given import TAKES_NO_SETTINGS, given_stock
from mse_core.importing.like import draft_like, sampled_like
from mse_core.importing.procedures import (
    with_future,
    with_procedures,
    without_doubtful_procedures,
)
from mse_core.importing.replayed import replayed_stock
from mse_core.importing.settings import settle
from mse_core.importing.sketch import sketched_reading
from mse_core.importing.stated import beside_ours
from mse_core.messages import N_, InputError, unknown
from mse_core.numerics.least_squares import Check, no_check
from mse_core.operating.model import operating_model
from mse_core.record import Record
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, remark, warning

# A present size is flagged when the top of its range is this many times the bottom.
_WIDE_RANGE = 3
# Roughly the share of the work that is done when the first fit ends
_FIRST_FIT = 0.3

Progress = Callable[[float], None]


class StockRequest(Record):
    """What to make a stock from. `values` fills `IMPORT_FORM`, or without a reading `SKETCH_FORM`.

    `like` is a stock, or a built-in one's name, that lends its biology, scenarios and procedure
    defaults. `values` may then hold only the `HISTORY_FIELDS`.
    """

    reading: Reading | None = None
    like: Stock | str | None = None
    values: dict[str, float | str | None] = {}
    title: str = ""
    unit: str = ""

    def labels(self, otherwise: Reading | Stock) -> tuple[str, str]:
        """The stock's title and unit."""
        title, unit = self.title.strip() or otherwise.title, self.unit.strip() or otherwise.unit
        return title[:200], unit[:40]


class BuiltStock(Record):
    """A stock and how it fits. `values` is the form as it was used. `notes` has warnings first."""

    stock: Stock
    diagnostics: Diagnostics
    values: dict[str, float | str]
    notes: tuple[Note, ...]

    @field_validator("notes")
    @classmethod
    def _warnings_first(cls, notes: tuple[Note, ...]) -> tuple[Note, ...]:
        return tuple(sorted(notes, key=lambda note: not note.warning))


Built = TypeVar("Built", bound=BuiltStock)


def build_stock(
    request: StockRequest, check: Check = no_check, progress: Progress = lambda _: None
) -> BuiltStock:
    """A stock that is ready to evaluate, and always the same for the same request.

    `check` may raise, to stop the work. `progress` is given the share that is done after each fit.
    """
    return with_additions(request, lambda plain: _build(plain, check, progress))


def with_additions(request: StockRequest, build: Callable[[StockRequest], Built]) -> Built:
    """Build from all else in a request, and then give the stock its `Additions`."""
    like = request.like is not None
    additions, reading, values = Additions.taken_from(request.reading, request.values, like=like)
    built = build(request.replace(reading=reading, values=values))
    stock, notes = additions.added_to(built.stock, built.diagnostics.series)
    return built.replace(stock=stock, notes=(*built.notes, *notes))


def _build(request: StockRequest, check: Check, progress: Progress) -> BuiltStock:
    if request.reading and request.reading.assessments:
        return _build_replayed(request, request.reading)
    if request.reading and (request.reading.stock or request.reading.draws):
        return _build_given(request, request.reading)
    if request.like is not None:
        return _build_like(request, request.like, check, progress)
    settings = settle(request.reading, request.values)
    reading = request.reading or sketched_reading(settings.values)
    notes = [*reading.notes, *reading.fit_notes, *settings.notes]
    progress(0)
    draft = draft_stock(reading, settings, *request.labels(reading), notes)
    free = fit_freely(draft, hold_depletion="depletion" in settings.values, check=check)
    for name, (half, most) in free.gear_ages.items():
        template = N_("Fitted to age samples: {gear} catches 50% at age {half}, and 95% at {most}.")
        notes.append(remark(template, gear=draft.labels[name], half=half, most=most))

    fitted = fit_grid(free, settings.values, notes, check, lambda done: progress(_share(done)))
    stock = free.stock.replace(scenarios=[fit.scenario for fit in fitted])
    diagnostics = diagnose(stock, free, fitted)
    stock = with_warnings(stock, diagnostics, notes)
    notes += beside_ours(reading, stock)
    if request.reading is None:
        stock = stock.replace(illustrative=True, source=N_("A sketch, with no data"))
    stock = with_future(stock, list(diagnostics.series), notes)
    return BuiltStock(stock=stock, diagnostics=diagnostics, values=settings.values, notes=(*notes,))


def _build_given(request: StockRequest, reading: Reading) -> BuiltStock:
    notes = list(reading.notes)
    stock = given_stock(reading, notes)
    if request.like is not None or any(v not in (None, "") for v in request.values.values()):
        raise InputError(TAKES_NO_SETTINGS, file=stock.source)
    title, unit = request.labels(stock)
    stock = stock.replace(title=title, unit=unit)
    return BuiltStock(stock=stock, diagnostics=_unfitted(stock), values={}, notes=tuple(notes))


def _build_replayed(request: StockRequest, reading: Reading) -> BuiltStock:
    if request.like is not None:
        raise InputError(TAKES_NO_SETTINGS, file=reading.assessments[0].file)
    notes = list(reading.notes)
    stock = replayed_stock(reading, request.values, *request.labels(reading), notes)
    if not all(assessment.in_years for assessment in reading.assessments):
        stock = stock.replace(cautions=["steps-not-years", *stock.cautions])
    if reading.assessments[0].made_here:
        stock = stock.replace(cautions=["cohort-analysis", *stock.cautions])
    if misses := [note for one in comparisons(stock).values() for note in one.misses()]:
        stock = stock.replace(cautions=["unlike-assessment", *stock.cautions])
    notes += [note for one in comparisons(stock).values() for note in one.remarks()]
    stock = without_doubtful_procedures(with_priors(with_procedures(stock), notes), notes)
    kept = sorted(dict.fromkeys(misses + notes), key=lambda note: not note.warning)
    stock = stock.replace(notes=[note for note in kept if note.is_plain])
    values = {name: value for name, value in request.values.items() if value}
    return BuiltStock(stock=stock, diagnostics=_unfitted(stock), values=values, notes=tuple(kept))


def _unfitted(stock: Stock) -> Diagnostics:
    """Of a stock whose present state was given."""
    base = stock.scenarios[0]
    model, now, spread = operating_model(stock, base), base.state.depletion, None
    if base.replay and base.replay.size_sd:
        factor = math.exp(1.96 * base.replay.size_sd)
        spread = now / factor, now * factor
    return Diagnostics(
        converged=True,
        size_determined=True,
        b0=base.stock_recruit.b0,
        b0_range=None,
        depletion=now,
        depletion_range=spread,
        highest_harvest_rate=-math.expm1(-model.fishing_mortality.max()),
        series=tuple(series_fits(stock, base)) if base.replay else (),
        misfits={scenario.name: 0 for scenario in stock.scenarios},
    )


def _build_like(
    request: StockRequest, like: Stock | str, check: Check, progress: Progress
) -> BuiltStock:
    if isinstance(like, str):
        # A request may come over the network, so a name is never taken for a folder.
        if like not in builtin_stocks():
            raise unknown("stock", like, builtin_stocks())
        like = load_stock(like)
    if (reading := request.reading) is None:
        raise InputError("A stock like {like} needs files that hold its history.", like=like.name)
    if not like.has_history or like.scenarios[0].replay:
        raise InputError(
            "{like} has no fitted history to lend. Import the files without it.", like=like.name
        )
    notes = list(reading.notes)
    draft, values, held = draft_like(like, reading, request.values, *request.labels(reading), notes)
    progress(0)
    # The first scenario settles the weights of the data, so that all are compared alike.
    free = fit_freely(draft, hold_depletion=held, check=check)
    stock, fitted = free.stock, []
    for done, scenario in enumerate(stock.scenarios):
        progress(_share(done / len(stock.scenarios)))
        if not held:
            scenario = with_fitted_depletion(stock, scenario, check)
        fit = fit_scenario(stock, scenario, check)
        if not fit.possible or recruitment_anomaly(stock, fit, check, free_size=True) > MAX_ANOMALY:
            template = N_(
                "{files}: these data cannot have come from scenario {name} of {like}, whose "
                "unfished size is {b0} {unit}. Check the unit, or import them on their own."
            )
            b0 = f"{scenario.stock_recruit.b0:.6g}"
            raise reading.error(template, name=scenario.name, like=like.name, b0=b0, unit=like.unit)
        fitted.append(fit)
    stock = stock.replace(scenarios=[fit.scenario for fit in fitted])
    diagnostics = diagnose(stock, free, fitted)
    diagnostics = diagnostics.replace(converged=all(fit.converged for fit in fitted))
    low, high = diagnostics.depletion_range or (1, 1)
    if high > _WIDE_RANGE * low:
        template = N_(
            "These data leave the present size anywhere from {low}% to {high}% of unfished. If "
            "you know it, give it (depletion), or add the assessment's report."
        )
        notes.append(warning(template, low=round(100 * low), high=round(100 * high)))
    stock = with_warnings(stock, diagnostics, notes)
    notes += beside_ours(reading, stock)
    if stock.management.simulated_past:
        stock = with_simulated_past(sampled_like(stock, like))
    else:
        stock = with_sampling(stock, list(diagnostics.series), notes)
    stock = without_doubtful_procedures(stock, notes)
    return BuiltStock(stock=stock, diagnostics=diagnostics, values=values, notes=tuple(notes))


def _share(done: float) -> float:
    """Of the whole work, when that share of the scenarios has been fitted."""
    return _FIRST_FIT + (1 - _FIRST_FIT) * done
