"""Fitted stock-recruit curves, against textbook forms that are written out here."""

import numpy as np
import pytest
from scipy.optimize import brentq, least_squares

from mse_core import InputError
from mse_core.equations.recruitment import Curve
from mse_core.formats.assessment import Assessment, FleetAtAge, YearlySchedules
from mse_core.importing.curves import curves_for, fit_curves

TEXTBOOK = {
    "beverton-holt": lambda s, a, b: a * s / (1 + s / b),
    "ricker": lambda s, a, b: a * s * np.exp(-s / b),
    "hockey-stick": lambda s, a, b: a * np.minimum(s, b),
}
PER_RECRUIT = 0.8


def made_up(name, years, sd=0.4, rho=0.0, seed=3):
    """Recruits that average the curve with a = 6 and b = 300."""
    rng = np.random.default_rng(seed)
    spawning, deviations = rng.uniform(30, 1200, years), rng.normal(0, sd, years)
    for year in range(1, years):
        deviations[year] = rho * deviations[year - 1] + np.sqrt(1 - rho**2) * deviations[year]
    return spawning, TEXTBOOK[name](spawning, 6, 300) * np.exp(deviations - sd**2 / 2)


@pytest.mark.parametrize("name", TEXTBOOK)
def test_a_long_series_gives_back_its_curve_and_rules_out_the_others(name):
    best, *others = fit_curves(*made_up(name, 4000, rho=0.5), PER_RECRUIT)
    assert best.name == name and best.allowed and not any(fit.allowed for fit in others)
    assert (best.curve.sd, best.curve.autocorrelation) == pytest.approx((0.4, 0.5), abs=0.02)
    b0 = brentq(lambda s: TEXTBOOK[name](s, 6, 300) * PER_RECRUIT - s, 1, 1e5)
    assert best.curve.r0 * PER_RECRUIT == pytest.approx(b0, rel=0.03)
    sizes = np.array([50.0, 200, 600, 1100])
    ours = Curve(name).recruits(sizes / (best.curve.r0 * PER_RECRUIT), best.curve.steepness)
    np.testing.assert_allclose(best.curve.r0 * ours, TEXTBOOK[name](sizes, 6, 300), rtol=0.04)


def test_each_fit_is_that_of_a_plain_least_squares():
    spawning, recruits = made_up("beverton-holt", 40)
    for fit in fit_curves(spawning, recruits, PER_RECRUIT):
        form = TEXTBOOK[fit.name]

        def residuals(logs, form=form):
            return np.log(recruits / form(spawning, *np.exp(logs)))

        tries = [least_squares(residuals, np.log([3, b])) for b in (100, 200, 400, 800)]
        plain = min(tries, key=lambda found: found.cost)
        assert fit.sd == pytest.approx(np.sqrt(2 * plain.cost / 38), rel=1e-5)
        mean = form(spawning, *np.exp(plain.x)) * np.exp(fit.sd**2 / 2)
        np.testing.assert_allclose(fit.shape.recruits(spawning), mean, rtol=2e-3)


def test_the_true_form_is_nearly_always_allowed_with_runs_of_good_and_bad_years():
    allowed = [
        fit.allowed
        for name in TEXTBOOK
        for seed in range(30)
        for fit in fit_curves(*made_up(name, 40, 0.6, 0.6, seed), PER_RECRUIT)
        if fit.name == name
    ]
    assert np.mean(allowed) > 0.9


def assessment(spawning, recruits):
    """Fish of age 2 weigh 1 kg and spawn. Those of age 1 were spawned a year before."""
    numbers = np.column_stack([np.r_[1, recruits], np.r_[spawning, 1]])[:, np.newaxis]
    ones = np.ones(numbers.shape)
    fleet = FleetAtAge(name="All", fishing=0.3 * ones, weight=ones)
    past = YearlySchedules(
        mortality=0.8 * ones, weight=ones, spawning_output=ones * [0, 1], fleets=(fleet,)
    )
    return Assessment(file="f", program="p", first_year=1, first_age=1, numbers=numbers, past=past)


def said(notes):
    return " ".join(note.text() for note in notes)


def test_recruits_that_never_level_off_leave_only_the_hockey_stick():
    spawning, notes = np.linspace(100, 900, 30), []
    [curve] = curves_for(assessment(spawning, 0.02 * spawning**1.9), None, notes)
    assert curve.name == "hockey-stick" and said(notes).count("where it levels off") == 2


def test_a_chosen_curve_is_used_with_a_warning_if_the_data_are_against_it():
    made, notes = assessment(*made_up("ricker", 200, 0.2)), []
    assert [c.name for c in curves_for(made, None, notes)] == ["ricker"]
    assert said(notes).count("fits clearly worse") == 2
    assert [c.name for c in curves_for(made, "hockey-stick", notes)] == ["hockey-stick"]
    assert "do not support the hockey-stick" in said(n for n in notes if n.warning)


def test_level_recruits_put_the_bend_at_the_smallest_stock_and_warn_of_the_other_curve():
    spawning, notes = np.linspace(100, 900, 30), []
    made = assessment(spawning, np.linspace(1100, 1000, 30) * np.tile([1.4, 0.7], 15))
    stick = next(c for c in curves_for(made, None, notes) if c.name == "hockey-stick")
    bend = 0.2 / stick.steepness * stick.r0 * made.unfished_per_recruit()
    assert bend == pytest.approx(100, rel=1e-3) and "hardly ever fall" in said(notes)


@pytest.mark.parametrize(
    ("years", "per_spawner", "words"), [(4, 5, "at least 5 years"), (20, 0.5, "replace itself")]
)
def test_data_that_give_no_curve_are_refused(years, per_spawner, words):
    spawning = np.linspace(100, 900, years)
    with pytest.raises(InputError, match=words):
        curves_for(assessment(spawning, per_spawner * spawning), None, [])


@pytest.mark.parametrize("share", [0.5, 1])
def test_a_recent_run_of_poor_recruits_is_a_warning(share):
    spawning, recruits = made_up("beverton-holt", 400, 0.02)
    recruits[-10:] *= share
    curves_for(assessment(spawning, recruits), None, notes := [])
    flagged = [note.values["percent"] for note in notes if "last 10 years" in note.text()]
    # The poor years pull the curve down a little.
    assert flagged == ([pytest.approx(50, abs=2)] if share < 1 else [])
