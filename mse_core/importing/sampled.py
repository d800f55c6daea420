"""From a request to a stock that carries draws from its posterior, one for each replicate."""

import importlib.util
import sys

from mse_core.fitting.diagnostics import series_fits, with_cautions
from mse_core.fitting.free import fit_freely
from mse_core.fitting.posterior.data import make_problem, male_growth, weighted_stock
from mse_core.fitting.posterior.draws import with_draws
from mse_core.fitting.posterior.priors import PriorSource
from mse_core.fitting.posterior.problem import Sampling
from mse_core.fitting.posterior.report import PosteriorReport, diagnose, doubts, report_on
from mse_core.formats.reading import Reading
from mse_core.importing.build import BuiltStock, Progress, StockRequest, with_additions
from mse_core.importing.draft import draft_stock
from mse_core.importing.given import TAKES_NO_SETTINGS
from mse_core.importing.procedures import with_future
from mse_core.importing.settings import settle
from mse_core.importing.stated import beside_ours, for_sampler
from mse_core.messages import N_, InputError
from mse_core.numerics.least_squares import Check, no_check
from mse_core.stock.note import Note, remark

USUAL_SAMPLING = Sampling()


class SampledStock(BuiltStock):
    """In `diagnostics`, B0 and depletion are medians, with their 95% credible intervals."""

    posterior: PosteriorReport


def sample_stock(
    request: StockRequest,
    sampling: Sampling = USUAL_SAMPLING,
    check: Check = no_check,
    progress: Progress = lambda share: None,
) -> SampledStock:
    """The same request and sampling always give the same stock.

    `check` may raise, to stop the work. `progress` is given the share that is done, from 0 to 1.
    """
    return with_additions(request, lambda plain: _sample(plain, sampling, check, progress))


def _sample(
    request: StockRequest, sampling: Sampling, check: Check, progress: Progress
) -> SampledStock:
    reading = _reading_of(request)
    if not all(map(importlib.util.find_spec, ("numpyro", "jax"))):
        raise InputError(
            "Sampling the posterior needs NumPyro. Run: {python} -m pip install numpyro",
            python=sys.executable,
        )
    progress(0)
    # JAX is optional, and takes seconds to load.
    from mse_core.fitting.posterior.sample import sample_posterior

    source = prior_source(request, check)
    stock, notes = weighted_stock(source), source.notes
    scaled = scales_recruitment(reading, sampling, notes)
    problem = make_problem(stock, source, scaled_recruitment=scaled)
    posterior = sample_posterior(problem, sampling, check, progress)

    stock = with_draws(stock, problem, posterior, male_growth(source))
    report = report_on(stock, posterior)
    fits = series_fits(stock, stock.scenarios[0])
    diagnostics = diagnose(problem, posterior, report, fits)
    stock = with_cautions(
        stock, notes, size_determined=diagnostics.size_determined, converged=diagnostics.converged
    )
    stock = with_future(stock, fits, notes)
    notes += doubts(stock, posterior, report) + beside_ours(reading, stock)
    return SampledStock(
        stock=stock,
        diagnostics=diagnostics,
        values=source.values,
        notes=tuple(notes),
        posterior=report,
    )


def prior_source(request: StockRequest, check: Check = no_check) -> PriorSource:
    """The draft of the stock, and the usual fit, from which the search for the mode starts."""
    reading = _reading_of(request)
    settings = settle(reading, request.values)
    notes = [*reading.notes, *settings.notes]
    reading = for_sampler(reading, notes)
    draft = draft_stock(reading, settings, *request.labels(reading), notes)
    fit = fit_freely(draft, hold_depletion="depletion" in settings.values, check=check)
    return PriorSource(reading, settings.values, settings.given, settings.typed, draft, fit, notes)


def scales_recruitment(reading: Reading, sampling: Sampling, notes: list[Note]) -> bool:
    """As the person says, or else as the file does."""
    for said in (sampling.scaled_recruitment, reading.scaled_recruitment):
        if said is not None:
            return said
    if reading.priors:
        template = N_(
            "Past recruitment is scaled to average that of the stock-recruit curve. If the file "
            "switches that off, use --unscaled-recruitment."
        )
        notes.append(remark(template))
    return bool(reading.priors)


def _reading_of(request: StockRequest) -> Reading:
    if request.reading is None:
        raise InputError("A sketch has no data, so it has no posterior. Give files to import.")
    if request.like is not None:
        raise InputError(
            "--posterior estimates the biology that --like would borrow. Use one or the other."
        )
    if stock := request.reading.stock:
        raise InputError(TAKES_NO_SETTINGS, file=stock.source)
    for assessment in request.reading.assessments:
        raise InputError(TAKES_NO_SETTINGS, file=assessment.file)
    return request.reading
