"""The posterior's likelihood, priors, sampler and diagnostics, each against an outside truth."""

import importlib.util
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import cumulative_trapezoid
from scipy.special import logsumexp

from mse_core.equations.priors import FLAT, Beta, Lognormal, Normal
from mse_core.fitting.posterior.data import make_problem, male_growth, weighted_stock
from mse_core.fitting.posterior.draws import kept_draws, with_draws
from mse_core.fitting.posterior.keys import B0, CURVE, DEPLETION, MORTALITY, R0, STEEPNESS
from mse_core.fitting.posterior.priors import half_gaussian
from mse_core.fitting.posterior.problem import (
    AgeData,
    IndexData,
    Mixing,
    ModelParameter,
    Posterior,
    PosteriorProblem,
    Sampling,
)
from mse_core.fitting.posterior.report import PosteriorReport, sampling_notes
from mse_core.formats.files import read_files
from mse_core.importing.build import StockRequest
from mse_core.importing.draft import draft_stock
from mse_core.importing.sampled import prior_source
from mse_core.importing.settings import settle
from mse_core.messages import InputError
from mse_core.operating.model import model_of_replicates
from mse_core.stock.history import Fleet
from mse_core.stock.note import Note
from mse_core.stock.selectivity import HalfGaussian
from tests.support.needs import need, shared

if importlib.util.find_spec("numpyro"):
    import jax

    from mse_core.fitting.posterior import chains, convergence, density, mode


@pytest.fixture(autouse=True)
def _library():
    """These tests run each function a few times, so optimising it would take most of theirs."""
    need(importlib.util.find_spec("numpyro"), "NumPyro")
    jax.config.update("jax_disable_most_optimizations", True)
    yield
    jax.config.update("jax_disable_most_optimizations", False)


@pytest.fixture(scope="module")
def perch():
    [path] = shared("samples/awatea/pop-3CD-20.txt")
    return prior_source(StockRequest(reading=read_files([(path.name, path.read_bytes())])))


def near_start(problem, count):
    noise = np.random.default_rng(5).normal(size=(count, problem.unknowns))
    return density.start(problem) + noise * np.where(np.arange(problem.unknowns) < 10, 0.2, 0.7)


def printed_objective(reading, v, epsilon, weights, scaled):
    """Tables B.2 to B.4 of the paper, from the file's own numbers, with each log q summed out."""
    a, g = np.arange(1, 31), {name: np.array(x)[:, None] for name, x in reading.by_sex.items()}
    length = g["asymptotic_length"] * (
        1 - np.exp(-g["growth_rate"] * (a - g["age_at_zero_length"]))
    )
    w, r0, h = g["weight_coefficient"] * length ** g["weight_exponent"], v[R0] / 1000, v[STEEPNESS]
    m = np.array([[v[MORTALITY, "female"]], [v[MORTALITY, "male"]]])
    trawl, synoptic = ([v[what, gear] for what in CURVE] for gear in ("trawl", "wcvi_synoptic"))
    curves = {"Trawl": trawl, "WCVI_synoptic": synoptic}
    curves |= dict.fromkeys(("Triennial", "GB Reed"), (13.3, 0.22, 3.3))
    s = {
        name: np.array(
            [np.where(a > top, 1, np.exp(-((a - top) ** 2) / np.exp(lv))) for top in (mu, mu + d)]
        )
        for name, (mu, d, lv) in curves.items()
    }
    n = 0.5 * r0 * np.exp(-m * (a - 1))
    n[:, -1:] /= 1 - np.exp(-m)
    b0, middle = w[0] * reading.maturity @ n[0], {}
    multipliers = np.exp(epsilon) / (np.exp(epsilon).mean() if scaled else np.exp(0.9**2 / 2))
    for (year, catch), factor in zip(
        reading.column("Trawl").values.items(), [*multipliers, 1], strict=True
    ):
        b = w[0] * reading.maturity @ n[0]
        u = s["Trawl"] * catch / (np.exp(-m / 2) * w * s["Trawl"] * n).sum()
        assert u.max() < 0.8
        middle[year], left = np.exp(-m / 2) * (1 - u / 2) * n, np.exp(-m) * (1 - u) * n
        n = np.roll(left, 1, axis=1)
        n[:, -1] += left[:, -1]
        n[:, 0] = 0.5 * factor * 4 * h * r0 * b / ((1 - h) * b0 + (5 * h - 1) * b)

    total = stats.norm.logpdf(epsilon, 0, 0.9).sum() + stats.beta.logpdf(h, 4.574, 2.212)
    total += stats.norm.logpdf(m, 0.07, 0.007).sum()
    total += stats.norm.logpdf(trawl, (10.5, 0, 1.52), (3.15, 0.3, 0.456)).sum()
    total += stats.norm.logpdf(synoptic, (13.3, 0.22, 3.3), (4, 0.066, 1)).sum()
    log_q = np.linspace(-12, 5, 2000)
    for index in reading.having("index"):
        cv, each = reading.column(f"{index.name} CV").values, 0
        for year, value in index.values.items():
            expected = log_q + np.log((middle[year] * w * s[index.name]).sum())
            each += stats.norm.logpdf(np.log(value), expected, math.hypot(cv[year], 0.2))
        total += logsumexp(each)
    for table in reading.ages:
        for female, male in zip(table.samples[::2], table.samples[1::2], strict=True):
            p, fitted = np.array([female.values, male.values]), middle[male.year] * s[table.name]
            p, fitted = p / p.sum(), fitted / fitted.sum()
            size = male.size * weights[table.name.lower()]
            total += np.log(
                np.exp(-((p - fitted) ** 2) * size / (2 * (p * (1 - p) + 1 / 600))) + 0.01
            ).sum()
    return -total


@pytest.mark.parametrize("scaled", [True, False])
def test_the_objective_is_the_printed_one_but_for_a_constant(perch, scaled):
    problem = make_problem(weighted_stock(perch), perch, scaled_recruitment=scaled)
    weights, points = {"trawl": 1.7, "wcvi_synoptic": 0.8}, near_start(problem, 4)
    points[:, 0] += 0.5
    both = jax.jit(lambda x: (density.objective(problem, x, weights), density.unpack(problem, x)))
    ours, printed = [], []
    for x in points:
        objective, (values, past) = jax.tree.map(np.asarray, both(x))
        ours.append(objective)
        printed.append(printed_objective(perch.reading, values, past.deviations, weights, scaled))
    assert np.ptp(ours) > 5
    assert np.diff(ours) == pytest.approx(np.diff(printed), abs=1e-6)


def test_the_operating_model_replays_every_draw_as_the_sampler_saw_it(perch):
    """With a second fleet, a fished start, and stocks too small for some of the catches."""
    stock = weighted_stock(perch)
    landings = [0.2 * catch for catch in stock.fleets["trawl"].landings]
    second = Fleet(label="Second", gear="triennial", landings=landings)
    stock = stock.replace(fleets=stock.fleets | {"second": second}, initial_depletion=0.9)
    problem = make_problem(stock, perch, scaled_recruitment=True)
    points = near_start(problem, 12)
    points[:, 0] += np.linspace(-0.8, 0.8, 12)
    values, past = jax.jit(jax.vmap(lambda x: density.unpack(problem, x)))(points)
    values |= {B0: past.b0, DEPLETION: past.spawning_biomass[:, -1] / past.b0}
    assert past.wanted.max(axis=1).min() < 0.5 < 1 < past.wanted.max()
    posterior = Posterior(
        values=jax.tree.map(np.asarray, values),
        multipliers=np.asarray(past.multipliers).T,
        highest_rate=np.asarray(past.wanted).max(axis=1),
        age_weights=dict.fromkeys(problem.ages, 1.0),
        index_misses={},
        mixing={},
        divergences=0,
    )
    built = with_draws(stock, problem, posterior, male_growth(perch))
    model = model_of_replicates(built, built.scenarios[0], range(12))
    rows = kept_draws(12, 80)
    # The draws are stored rounded.
    shares = np.asarray(past.spawning_biomass / past.b0[:, None])[rows].T
    assert model.spawning_by_draw / model.dynamics.b0 == pytest.approx(shares, abs=2e-4)
    numbers = np.moveaxis(np.asarray(past.numbers)[rows], 0, -1)
    assert np.abs(model.numbers - numbers).max() < 1e-4 * numbers.max()


def test_a_value_that_was_typed_overrules_the_files_prior(perch):
    stated = perch.parameters(("female", "male"))
    assert stated[MORTALITY, "male"] == ModelParameter(0.07, Normal(0.07, 0.007), 0.01, 0.12)
    assert stated["full_age", "triennial"] == ModelParameter(13.3)
    values = perch.values | {MORTALITY: 0.1}
    typed = replace(perch, values=values, typed={MORTALITY})
    assert typed.parameters(("female", "male"))[MORTALITY, "male"].prior == Lognormal(0.1, 0.2)


@pytest.mark.parametrize(
    ("change", "message"), [({"shape": 7}, "type 7"), ({"sd": 0}, "no value"), ({"low": 2}, "2")]
)
def test_a_faulty_prior_is_refused_by_name(perch, change, message):
    faulty = {"steepness": [perch.reading.priors["steepness"][0].replace(**change)]}
    reading = perch.reading.replace(priors=perch.reading.priors | faulty)
    with pytest.raises(InputError, match=f"steepness.*{message}"):
        replace(perch, reading=reading).parameters(("female", "male"))


def unfished(**changes):
    """Three years of a stock that has only what a test gives it."""
    held = {R0: 1000, STEEPNESS: 0.7, (MORTALITY, "both"): 0.2}
    parameters = {key: ModelParameter(value) for key, value in held.items()} | changes.pop(
        "parameters"
    )
    ones = np.ones((1, 4))
    changes["held_gears"] = {"net": ones}
    return PosteriorProblem(
        ("both",), ones, ones, np.zeros((3, 1)), ("net",), parameters, 0.6, 0.8, **changes
    )


@pytest.mark.parametrize(
    ("parameter", "truth"),
    [
        (ModelParameter(0.5, FLAT, 0.2, 0.9), stats.uniform()),
        (ModelParameter(0.5, Normal(0.7, 0.2), 0.2, 0.9), stats.norm(0.7, 0.2)),
        (ModelParameter(0.5, Lognormal(0.5, 0.4), 0.2, 0.9), stats.lognorm(0.4, scale=0.5)),
        (ModelParameter(0.5, Beta(4.6, 2.2), 0.2, 1), stats.beta(4.6, 2.2)),
    ],
)
def test_without_data_the_sampler_sees_the_prior(parameter, truth):
    problem = unfished(parameters={STEEPNESS: parameter}, scaled_recruitment=True)
    logits = np.linspace(-14, 14, 3001)
    both = jax.vmap(lambda x: (density.potential(problem, x, {}), density.unpack(problem, x)[0]))
    potential, values = jax.jit(both)(np.pad(logits[:, None], ((0, 0), (0, 2))))
    mass = cumulative_trapezoid(np.exp(-np.asarray(potential)), logits, initial=0)
    low, high = truth.cdf([parameter.low, parameter.high])
    expected = (truth.cdf(values[STEEPNESS]) - low) / (high - low)
    assert mass / mass[-1] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    "q", [ModelParameter(0, FLAT, -8, -7.5), ModelParameter(0, Normal(-7, 0.3), -9, -6)]
)
def test_catchability_is_integrated_out_within_its_bounds(q):
    index = IndexData("net", np.arange(2), np.array([2.0, 3.0]), np.array([0.2, 0.4]), q)
    problem = unfished(parameters={R0: ModelParameter(1000, FLAT, 1, 1e5)}, indices={"i": index})
    points = np.pad(np.linspace(-6, -3, 5)[:, None], ((0, 0), (0, 2)))
    both = jax.vmap(lambda x: (density.objective(problem, x, {}), density.unpack(problem, x)[1]))
    ours, past = jax.jit(both)(points)
    edges = np.linspace(q.low, q.high, 20_001)
    log_q, truth = (edges[1:] + edges[:-1])[:, None] / 2, []
    for biomass in np.asarray(past.mid_year)[:, :2].sum(axis=(2, 3)):
        each = stats.norm.logpdf(np.log(index.values), log_q + np.log(biomass), index.sds).sum(1)
        if q.prior != FLAT:
            each += stats.norm.logpdf(log_q[:, 0], q.prior.mean, q.prior.sd)
        truth.append(-logsumexp(each))
    assert np.diff(ours) == pytest.approx(np.diff(truth), abs=1e-4)


def test_measuring_recruits_from_r0_has_a_jacobian_of_1():
    problem = replace(unfished(parameters={}), landings=np.full((6, 1), 1500.0))
    slopes = jax.jit(jax.jacfwd(lambda x: density.unpack(problem, x)[1].deviations / 0.6))
    matrix = np.asarray(slopes(np.linspace(-1, 1, 5)))
    assert np.abs(matrix - np.eye(5)).max() > 0.01
    assert np.linalg.det(matrix) == pytest.approx(1)


def test_francis_weights_recover_the_true_sample_size():
    shares = np.tile([0.1, 0.3, 0.25, 0.2, 0.15], (3000, 1))
    seen = np.random.default_rng(2).multinomial(30, shares) / 30
    ages = AgeData("net", None, seen, np.full(3000, 200.0), None, np.arange(1.0, 6), 5)
    assert 200 * mode.age_weight(ages, shares) == pytest.approx(30, rel=0.08)
    too_few = replace(ages, proportions=seen[:2], sizes=ages.sizes[:2])
    assert mode.age_weight(too_few, shares[:2]) == 1


def test_a_half_gaussian_passes_through_the_ages_given():
    full_age, log_variance = half_gaussian(4, 7)
    curve = HalfGaussian(full_age=full_age, log_variance=log_variance)
    assert curve.share(np.array([4.0, 7.0])) == pytest.approx([0.5, 0.95])


@pytest.mark.slow
def test_chains_sample_a_known_density():
    # The logs of two gamma variables, from a poor guess at where they lie
    run = chains.run_chains(
        lambda x: (jax.numpy.exp(x) - np.array([2, 9]) * x).sum(),
        np.zeros(2),
        np.array([[1, 0.5], [0, 2]]),
        Sampling(chains=2, warmup=100, iterations=1000, seed=3),
        report=lambda share: None,
    )
    for shape, values in zip((2, 9), np.exp(run.x).reshape(-1, 2).T, strict=True):
        assert stats.kstest(values, stats.gamma(shape).cdf).statistic < 0.06
    assert not np.array_equal(*run.x)


def test_ages_that_start_abruptly_are_taken_to_pool_the_young(perch):
    def without_young(sample):
        return sample.replace(values=(0,) * 11 + (sum(sample.values[:12]), *sample.values[12:]))

    first, *others = perch.reading.ages
    reading = perch.reading.replace(
        ages=[first.replace(samples=map(without_young, first.samples)), *others]
    )
    draft = draft_stock(reading, settle(reading, {}), "", "t", [])
    source = replace(perch, reading=reading, draft=draft, notes=[])
    ages = make_problem(weighted_stock(source), source, scaled_recruitment=True).ages
    assert ages["trawl"].classes[0, :, 0].tolist() == [1] * 12 + [0] * 18
    assert np.array_equal(ages["wcvi_synoptic"].classes.reshape(60, 60), np.eye(60))
    assert "Trawl: age 12 is taken to include all younger fish." in map(Note.text, source.notes)


def test_effective_size_is_that_of_an_autoregression():
    values = np.random.default_rng(1).normal(size=(4, 5000, 2))
    for i in range(1, 5000):
        values[:, i, 1] += 0.8 * values[:, i - 1, 1]
    independent, sticky = convergence.mixing_of(values)
    assert [independent.ess_bulk, independent.ess_tail] == pytest.approx([20_000] * 2, rel=0.15)
    assert sticky.ess_bulk == pytest.approx(20_000 * 0.2 / 1.8, rel=0.15)
    assert max(independent.r_hat, sticky.r_hat) < 1.01


def test_r_hat_notices_chains_that_differ_drift_or_stick():
    values = np.random.default_rng(1).normal(size=(4, 500, 4))
    values[0, :, 0] += 1
    values[0, :, 1] *= 4
    values[..., 2] += np.linspace(0, 2, 500)
    values[..., 3] = 1
    assert min(one.r_hat for one in convergence.mixing_of(values)) > 1.05


@pytest.mark.parametrize(
    ("change", "divergences", "words", "converged"),
    [
        ({}, 3, None, True),
        ({"r_hat": 1.02}, 0, "disagree about steepness", True),
        ({"r_hat": 1.2}, 0, "R-hat is 1.2", False),
        ({"ess_tail": 60}, 0, "steepness are worth only 60", False),
        ({}, 60, "on 2% of its paths", True),
        ({}, 600, "on 20% of its paths", False),
    ],
)
def test_each_poor_measure_gets_its_own_warning(change, divergences, words, converged):
    good = Mixing(r_hat=1.002, ess_bulk=2000, ess_tail=1500)
    report = PosteriorReport(
        iterations=3000,
        draws=1000,
        divergences=divergences,
        mixing={"b0": good, "steepness": good.replace(**change)},
        percentiles={},
        age_weights={},
    )
    warnings = [note.text() for note in sampling_notes(report) if note.warning]
    assert [words in text for text in warnings] == ([True] if words else [])
    assert report.converged == converged


def test_the_kept_draws_come_from_every_chain_and_fit_in_a_stock():
    rows = kept_draws(4000, 80)
    assert len(set(rows)) == 1000
    assert np.bincount(rows[:200] % 4).min() > 30
    assert len(kept_draws(4000, 320)) * 321 <= 270_000
