"""What a posterior says about a stock, and whether its chains can be trusted."""

import numpy as np

from mse_core.equations.priors import FLAT
from mse_core.fitting.diagnostics import Diagnostics, SeriesFit
from mse_core.fitting.posterior.keys import B0, DEPLETION, R0, column_name
from mse_core.fitting.posterior.problem import Mixing, Posterior, PosteriorProblem
from mse_core.messages import N_, Nn_
from mse_core.numerics.arrays import Array, ratio
from mse_core.operating.model import model_of_replicates
from mse_core.record import Record
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, remark, warning

# For each measure: where a warning starts, and where the stock is marked as not converged
R_HAT = (1.01, 1.05)
EFFECTIVE_SIZE = (400, 100)
DIVERGENT_SHARE = (0.01, 0.05)
# The size is undetermined if one draw in twenty is this many times the median.
_LARGER = 3
# An index is flagged when it misses by this many of its SDs, as a root mean square.
_POOR_INDEX = 2
# The share of draws in which the catches may run into the cap before that is pointed out
_CAPPED = 0.05


class PosteriorReport(Record):
    """`iterations` counts those of all chains after the warm-up, and `draws` those in the stock.

    `percentiles` are the 5th, 50th and 95th among the stock's draws. In their names, "now" is the
    start of the year after the last catch. `age_weights` are Francis's W_g.
    """

    iterations: int
    draws: int
    divergences: int
    mixing: dict[str, Mixing]
    percentiles: dict[str, tuple[float, float, float]]
    age_weights: dict[str, float]

    @property
    def worst(self) -> Mixing:
        """The poorest value of each measure, over all the quantities."""
        return Mixing.worst(self.mixing.values())

    @property
    def converged(self) -> bool:
        """Whether no measure of the sampling is bad enough to mark the stock with a caution."""
        mixed = self.worst.r_hat <= R_HAT[1] and self.worst.ess >= EFFECTIVE_SIZE[1]
        return mixed and self.divergences <= DIVERGENT_SHARE[1] * self.iterations


def report_on(stock: Stock, posterior: Posterior) -> PosteriorReport:
    """The summary of a `posterior` whose draws `stock` already carries."""
    draws = stock.scenarios[0].draws
    assert draws
    values = _quantities(stock, draws.count)
    values |= {n: np.array(v) for n, v in draws.columns.items() if not n.startswith("deviation_")}
    return PosteriorReport(
        iterations=len(posterior.values[B0]),
        draws=draws.count,
        divergences=posterior.divergences,
        mixing={column_name(key): mixing for key, mixing in posterior.mixing.items()},
        percentiles={n: np.quantile(v, (0.05, 0.5, 0.95)).tolist() for n, v in values.items()},
        age_weights=posterior.age_weights,
    )


def _quantities(stock: Stock, count: int) -> dict[str, Array]:
    """Those of Edwards et al. (2012), Table 1, from the operating model itself."""
    model = model_of_replicates(stock, stock.scenarios[0], range(count))
    dynamics, landings, b0 = model.dynamics, stock.landings, model.dynamics.b0 * np.ones(count)
    msy, bmsy, umsy = model.msy.catch, model.msy.spawning_biomass, model.msy.harvest_rate
    now, _ = dynamics.step(model.numbers[-1], landings[-1], np.ones(count))
    biomass = dynamics.schedules.spawning_biomass(now)
    vulnerable = np.array([dynamics.exploitable_biomass(numbers) for numbers in model.numbers])
    rates = ratio(landings.sum(axis=1), vulnerable)
    v0, v_now = (dynamics.exploitable_biomass(n) for n in (dynamics.unfished_numbers(), now))
    v_msy = ratio(msy, umsy)
    return {
        "b0": b0,
        "v0": v0,
        "b_now": biomass,
        "v_now": v_now,
        "b_now/b0": biomass / b0,
        "v_now/v0": v_now / v0,
        "u_last": rates[-1],
        "u_max": rates.max(axis=0),
        "bmsy": bmsy,
        "bmsy/b0": bmsy / b0,
        "b_now/bmsy": ratio(biomass, bmsy),
        "msy": msy,
        "umsy": umsy,
        "u_last/umsy": ratio(rates[-1], umsy),
        "vmsy": v_msy,
        "vmsy/v0": v_msy / v0,
    }


def diagnose(
    problem: PosteriorProblem, posterior: Posterior, report: PosteriorReport, fits: list[SeriesFit]
) -> Diagnostics:
    """The posterior in the terms of the usual fit."""
    b0, depletion = posterior.values[B0], posterior.values[DEPLETION]
    unbounded = np.quantile(b0, 0.95) > _LARGER * np.median(b0)
    if R0 in problem.free and problem.parameters[R0].prior == FLAT:
        # Then it is only the prior's upper bound that keeps the tail short.
        unbounded |= _LARGER * np.median(posterior.values[R0]) > problem.parameters[R0].high
    return Diagnostics(
        converged=report.converged,
        size_determined=not unbounded,
        b0=np.median(b0),
        b0_range=np.quantile(b0, (0.025, 0.975)).tolist(),
        depletion=np.median(depletion),
        depletion_range=np.quantile(depletion, (0.025, 0.975)).tolist(),
        highest_harvest_rate=np.median(posterior.highest_rate),
        series=tuple(fits),
        misfits={},
    )


def doubts(stock: Stock, posterior: Posterior, report: PosteriorReport) -> list[Note]:
    """`sampling_notes`, and warnings of indices that fit badly and catches that are cut short."""
    notes = sampling_notes(report)
    for name, miss in posterior.index_misses.items():
        if miss > _POOR_INDEX:
            template = N_(
                "The model misses {column} by {times} times its assumed error, so the ranges are "
                "too narrow. Give a larger process_error, or leave that index out."
            )
            notes.append(warning(template, column=stock.indices[name].label, times=round(miss, 1)))
    cap = stock.management.max_harvest_rate
    if (capped := float(np.mean(posterior.highest_rate > cap))) > _CAPPED:
        template = N_(
            "In {percent}% of the draws there are too few fish to supply some year's catch. Check "
            "the catches, the life history and any size that you gave."
        )
        notes.append(warning(template, percent=round(100 * capped)))
    return notes


def sampling_notes(report: PosteriorReport) -> list[Note]:
    """How the sampling went, with a warning for each measure that is poor."""
    worst, mixing = report.worst, report.mixing
    r_hat, size = round(worst.r_hat, 3), round(worst.ess)
    template = Nn_(
        "Kept {draws} draws of {iterations}. R-hat is at most {r_hat}, the effective sample size "
        "is at least {size}, and {count} path diverged.",
        "Kept {draws} draws of {iterations}. R-hat is at most {r_hat}, the effective sample size "
        "is at least {size}, and {count} paths diverged.",
        report.divergences,
    )
    counts = report.model_dump(include={"draws", "iterations"})
    notes = [remark(template, r_hat=r_hat, size=size, count=report.divergences, **counts)]
    if r_hat > R_HAT[0]:
        template = N_(
            "The sampler's chains disagree about {name}: R-hat is {r_hat}, and should be at most "
            "{limit}. Run it again with a larger --warmup and --iterations."
        )
        name = max(mixing, key=lambda name: mixing[name].r_hat)
        notes.append(warning(template, name=name, r_hat=r_hat, limit=R_HAT[0]))
    if size < EFFECTIVE_SIZE[0]:
        template = N_(
            "The draws of {name} are worth only {size} independent ones, where {limit} are wanted, "
            "so probabilities are rough. Run it again with more --iterations."
        )
        name = min(mixing, key=lambda name: mixing[name].ess)
        notes.append(warning(template, name=name, size=size, limit=EFFECTIVE_SIZE[0]))
    if report.divergences > DIVERGENT_SHARE[0] * report.iterations:
        template = N_(
            "The sampler lost its way (diverged) on {percent}% of its paths, so it may have missed "
            "some possibilities, such as a very small stock. Try a larger --warmup, and check "
            "the priors."
        )
        percent = round(100 * report.divergences / report.iterations, 1)
        notes.append(warning(template, percent=percent))
    return notes
