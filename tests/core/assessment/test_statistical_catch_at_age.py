"""The full assessment, against a plain version of its equations and against known stocks."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq, minimize, minimize_scalar

from mse_core import InputError, evaluate, load_stock
from mse_core.assessment.observations import Observations, assumptions_of
from mse_core.assessment.statistical_catch_at_age.fit import ScaAssessment
from mse_core.loop import simulate
from mse_core.performance.errors import relative_errors
from mse_core.performance.period import Period
from mse_core.procedure.limits import Reason
from mse_core.procedure.procedure import parse_procedure
from tests.support.recording import simulate_watched

# Rock Sole (Forrest et al. 2018, Tables 1 and A1)
AGE = np.arange(1, 13)
WEIGHT = 6.6e-6 * (46.44 + (7.62 - 46.44) * np.exp(-0.21 * (AGE - 1))) ** 3.18 / 1000


def curve(age_50, age_95):
    return 1 / (1 + np.exp(-np.log(19) * (AGE - age_50) / (age_95 - age_50)))


SPAWN = WEIGHT * curve(5.6, 8.0)


class Plain:
    """Tables A2 to A4 for one stock, or for a column of stocks, with no code of the product."""

    def __init__(self, b0, h, m, fishery, survey):
        self.b0, self.h, self.m, self.fishery, self.survey = b0, h, m, fishery, survey
        self.r0 = b0 / total(self.per_recruit(0) * SPAWN)
        self.a, self.b = 4 * h * self.r0 / (b0 * (1 - h)), (5 * h - 1) / (b0 * (1 - h))

    def per_recruit(self, f):
        alive = np.exp(-self.m - self.fishery * f)
        numbers = np.cumprod(alive, axis=-1) / alive
        return np.where(AGE == 12, numbers / (1 - alive), numbers)

    def recruits(self, numbers):
        return self.a * total(numbers * SPAWN) / (1 + self.b * total(numbers * SPAWN))

    def catch(self, numbers, f):
        z = self.m + self.fishery * f
        return total(self.fishery * f / z * (1 - np.exp(-z)) * numbers * WEIGHT)

    def step(self, numbers, f, recruits):
        left = numbers * np.exp(-self.m - self.fishery * f)
        return np.concatenate([recruits, left[..., :-2], total(left[..., -2:])], axis=-1)

    def equilibrium(self, f):
        each = self.per_recruit(f)
        recruits = (self.a * (each @ SPAWN) - 1) / (self.b * (each @ SPAWN))
        return (recruits * (each @ SPAWN))[0], (recruits * self.catch(each, f))[0]

    def at_msy(self):
        search = {"bounds": (0, 2), "options": {"xatol": 1e-8}}
        f = minimize_scalar(lambda f: -self.equilibrium(f)[1], **search).x
        return f, self.equilibrium(f)[0]

    def at_spr(self, spr):
        f = brentq(lambda f: self.per_recruit(f) @ SPAWN * self.r0[0] / self.b0 - spr, 0, 3)
        return f, self.equilibrium(f)[0]


def total(values):
    return values.sum(axis=-1, keepdims=True)


def fished(truth, noise, recruitment_sd, replicates=1):
    """Thirty years of fishing down and rebuilding: the assumptions, data and true numbers."""
    rng, rates = np.random.default_rng(1), np.interp(range(30), [0, 14, 20, 29], [0.1, 1, 0.1, 0.2])
    numbers = [truth.r0 * truth.per_recruit(0)]
    for f in rates:
        multiplier = np.exp(rng.normal(0, recruitment_sd) - recruitment_sd**2 / 2)
        numbers.append(truth.step(numbers[-1], f, multiplier * truth.recruits(numbers[-1])))
    past = np.array(numbers[:-1])

    def noisy(values):
        return values[..., None] * np.exp(rng.normal(0, noise, (*values.shape, replicates)))

    known = assumptions_of(load_stock("rock-sole"))
    curves = {known.fleet_gears[0]: truth.fishery, known.survey_gear: truth.survey}
    ages = {name: noisy(past * curves[s.gear]) for name, s in known.age_sampling.items()}
    data = Observations(
        known.history.first_year,
        truth.catch(past, rates[:, None])[..., None] * np.ones(replicates),
        {known.management.survey: noisy(past @ (truth.survey * WEIGHT))},
        {name: sample / sample.sum(axis=1, keepdims=True) for name, sample in ages.items()},
    )
    variance = noise**2 + recruitment_sd**2
    known = replace(
        known,
        history=replace(
            data,
            catch=data.catch[..., :1],
            indices={name: values[..., :1] for name, values in data.indices.items()},
            ages={name: values[..., :1] for name, values in data.ages.items()},
        ),
        management=known.management.replace(size_prior=None),
        priors=known.priors.replace(survey_share=noise**2 / variance, total_variance=variance),
    )
    return known, data, np.array(numbers), rates


def plain_posterior(theta, known, data, column):
    """Table A5 as documented, for rows of (log B0, h, M, a50 and a95 twice, log recruits)."""
    log_b0, h, m, *selection = theta[:, :7].T[..., None]
    stock = Plain(np.exp(log_b0), h, m, curve(*selection[:2]), curve(*selection[2:]))
    numbers, z, omega, value = stock.r0 * stock.per_recruit(0), [], [], 0
    for year, catch in enumerate(data.catch[:, 0, column]):
        index = data.indices[known.management.survey][year, column]
        z.append(np.log(index / total(numbers * stock.survey * WEIGHT)))
        for name, series in known.age_sampling.items():
            u = numbers * (stock.survey if series.gear == known.survey_gear else stock.fishery)
            p = data.ages[name][year, :, column]
            misfit = 100 * (p - u / total(u)) ** 2 / (2 * (p * (1 - p) + 0.1 / 12))
            value = value - total(np.log(np.exp(-misfit) + 0.01))
        f = catch / total(numbers * stock.fishery * WEIGHT)
        for _ in range(14):
            f = f * (catch / stock.catch(numbers, f)) ** 1.25
        born = stock.recruits(numbers)
        if year < len(data.catch) - 1:
            omega.append(theta[:, [7 + year]] - np.log(born))
            born = np.exp(theta[:, [7 + year]])
        numbers = stock.step(numbers, f, born)
    z, omega, rho = np.hstack(z), np.hstack(omega), known.priors.survey_share
    omega = omega + (total(omega**2) / 29 - (total(omega) / 29) ** 2) / 2
    log_q = z.mean(axis=1, keepdims=True)
    squares = total((z - log_q) ** 2) / rho + total(omega**2) / (1 - rho)
    value = value + (30 + 29 + 2) / 2 * np.log(squares + 2 * known.priors.total_variance)
    value = value - 42.05 * np.log(h - 0.2) - 8.9 * np.log(1 - h)
    value = value + (m - 0.25) ** 2 / (2 * 0.15**2) + log_q**2 / 2
    for a50, a95, (b50, b95) in ((*selection[:2], (5.7, 7.7)), (*selection[2:], (4.8, 7.0))):
        value = value + ((a50 - b50) / (0.5 + b50 / 4)) ** 2 / 2
        value = value + (np.log((a95 - a50) / (b95 - b50)) / 0.5) ** 2 / 2
    return value[:, 0], total(numbers * SPAWN)[:, 0]


def test_each_replicate_of_a_batch_matches_a_plain_scipy_fit():
    truth = Plain(19330, 0.86, 0.22, curve(5.4, 7.7), curve(4.8, 7.2))
    known, data, numbers, _ = fished(truth, 0.2, 0.3, replicates=12)
    estimate = ScaAssessment(known)(data)
    assert estimate.converged.all()
    start = np.array([np.log(19330), 0.86, 0.22, 5.4, 7.7, 4.8, 7.2, *np.log(numbers[1:-1, 0])])
    scale = np.array([0.01, 0.01, 0.002, *[0.02] * 33])
    for column in (3, 11):

        def objective(y, column=column):
            theta = start + scale * (y + 1e-30j * np.eye(len(y)))
            value, _ = plain_posterior(theta, known, data, column)
            return value[0].real, value.imag / 1e-30

        best = minimize(objective, 0 * start, jac=True, method="BFGS", options={"gtol": 1e-5})
        assert np.abs(best.jac).max() < 1e-3
        theta = start + scale * best.x
        [spawning] = plain_posterior(theta[None], known, data, column)[1]
        found = estimate.state
        ours = [a[column] for a in (found.b0, found.steepness, found.mortality, found.spawning)]
        assert ours == pytest.approx([np.exp(theta[0]), *theta[1:3], spawning], rel=5e-4)


def test_nearly_noise_free_data_give_back_the_truth_and_its_control_points():
    # Far from the priors, which expect a steepness of 0.85 and an M of 0.25
    truth = Plain(12000, 0.6, 0.17, curve(5.0, 7.4), curve(4.1, 6.0))
    known, data, numbers, rates = fished(truth, 0.002, 0.002)
    found = ScaAssessment(known)(data).state
    ours = np.concatenate([found.b0, found.steepness, found.mortality, found.spawning])
    assert ours == pytest.approx([12000, 0.6, 0.17, numbers[-1] @ SPAWN], rel=0.01)
    np.testing.assert_allclose(found.past_spawning[:, 0], numbers[:-1] @ SPAWN, rtol=0.01)
    np.testing.assert_allclose(found.past_fishing[:, 0], rates, rtol=0.01)
    assert np.concatenate(found.at_msy()) == pytest.approx(truth.at_msy(), rel=0.01)
    assert np.concatenate(found.at_spr(0.4)) == pytest.approx(truth.at_spr(0.4), rel=0.01)
    assert found.catch_at(np.array([0.3])) == pytest.approx(truth.catch(numbers[-1], 0.3), rel=0.01)


def test_precise_surveys_in_the_loop_give_back_the_operating_model():
    stock = load_stock("rock-sole")
    stock = stock.replace(
        indices={name: index.replace(sd=0.002) for name, index in stock.indices.items()},
        ages={name: series.replace(sd=0.002) for name, series in stock.ages.items()},
        defaults=stock.defaults | {"prior.survey_share": 1e-3, "prior.sample_size": 2000},
    )
    run = evaluate(stock, "spr", scenarios="LowM", replicates=4, years=20).runs["LowM", "spr"]
    errors = {error.name: error.values for error in relative_errors(run, Period(15, 20))}
    for name in ("mortality", "rate", "spawning"):
        assert np.abs(errors[name]).max() < 0.02, name


@pytest.mark.parametrize("name", ["pacific-cod", "rock-sole", "sablefish-2006"])
@pytest.mark.parametrize("too_small", [False, True])
def test_the_gradient_is_the_numerical_one(name, too_small):
    known = assumptions_of(load_stock(name))
    assessment = ScaAssessment(known)
    objective = assessment.objective(known.history.through(known.history.last_year, lag=1))
    x = assessment.start(objective)
    x += np.random.default_rng(0).normal(0, 0.02, x.shape)
    objective(x)
    while too_small and objective.cohorts.fishing.max() < 3.05:
        x[objective.model.recruits] -= 0.01
        objective(x)
    gradient = objective(x)[1][:, 0]
    steps = 1e-7 * np.hstack([np.eye(len(x)), -np.eye(len(x))])
    above, below = objective.select(np.zeros(2 * len(x), int))(x + steps)[0].reshape(2, -1)
    np.testing.assert_allclose(gradient, (above - below) / 2e-7, atol=1e-4 * np.abs(gradient).max())


@pytest.mark.parametrize("name", ["pacific-cod", "rock-sole"])
def test_the_limit_is_within_half_a_percent_of_a_tight_fit(name):
    stock = load_stock(name)
    procedure = parse_procedure(stock, "msy")
    tight, limits = ScaAssessment(assumptions_of(stock), tightening=100), []

    def both(estimator, observations):
        estimate, exact = estimator(observations), tight(observations)
        assert estimate.converged.all() and exact.converged.all()
        limits.append([e.state.catch_at(e.state.at_msy()[0]) for e in (estimate, exact)])
        return estimate

    simulate_watched(stock, stock.scenarios, procedure, both, replicates=range(5), years=8, seed=1)
    np.testing.assert_allclose(*np.swapaxes(limits, 0, 1), rtol=0.005)


def test_a_failed_fit_keeps_the_last_limit_and_harms_no_other_fit():
    stock = load_stock("rock-sole")
    procedure = parse_procedure(stock, "msy")
    settings = {"replicates": range(3), "years": 6, "seed": 1}

    def spoil(estimator, observations):
        if observations.last_year == stock.last_year + 2:
            observations = replace(observations, catch=observations.catch * [1, np.nan, 1])
        return estimator(observations)

    [run] = simulate_watched(stock, stock.scenarios[:1], procedure, spoil, **settings)
    [usual] = simulate(stock, stock.scenarios[:1], procedure, **settings)
    assert np.argwhere(run.reason == Reason.FAILED_FIT).tolist() == [[2, 1]]
    assert (run.limit[:4, 1] == run.limit[0, 1]).all() and run.limit[4, 1] != run.limit[0, 1]
    np.testing.assert_allclose(run.limit[:, ::2], usual.limit[:, ::2], rtol=1e-6)
    assert all(np.isfinite(values).all() for values in run.arrays().values())
    assert {len(error.values) for error in relative_errors(run, Period(3, 4))} == {2}


@pytest.mark.parametrize(
    ("name", "value"), [("prior.mortality", -1), ("prior.start", "late"), ("prior.mortalty", 0.2)]
)
def test_a_bad_prior_is_refused_by_name(stock, name, value):
    with pytest.raises(InputError, match=name):
        assumptions_of(stock.replace(defaults={name: value}))
