"""The files of openMSE, Awatea and iSCAM."""

import math

import pytest

from mse_core import InputError
from mse_core.importing.series import yearly_series
from tests.support.own_files import (
    CATCH,
    SURVEY,
    index_values,
    read_edited,
    read_own,
    said,
    total_catch,
)

SURVEYED = (10.4, None, None, 8.6, None, 6.1, None, 4.4, None, 4.6)


def test_openmse():
    reading = read_own("openmse.csv")
    assert (reading.title, reading.unit) == ("Made-up drum", "kg")
    assert (total_catch(reading), index_values(reading)) == (CATCH, [SURVEY])
    assert set(yearly_series(reading).indices[0].errors) == {0.2, None}
    assert 80 * (1 - math.exp(-0.3 * (reading.found["maturity_50"] + 0.2))) == pytest.approx(
        50, 1e-4
    )
    assert (reading.ages[0].first_age, reading.ages[0].last_age) == (1, 6)


def test_openmse_counts_from_age_0_when_it_has_one_class_more_than_its_oldest_age():
    assert read_edited("openmse.csv", "Maximum age,6", "Maximum age,5").ages[0].first_age == 0


def test_awatea():
    reading = read_own("awatea.txt")
    assert (total_catch(reading), index_values(reading)) == (CATCH, [SURVEYED])
    assert "switches Logbook CPUE off" in said(reading.notes)
    # The means of a normal prior and of a beta(6, 2) one
    assert (reading.found["natural_mortality"], reading.found["steepness"]) == (0.25, 0.75)
    assert reading.maturity == (0, 0.1, 0.5, 0.9, 1, 1)
    survey = reading.gears["Acoustic"]
    assert survey.held
    assert math.exp(-((survey.age_50 - 3) ** 2)) == pytest.approx(0.5)
    (ages,) = reading.ages
    assert [(s.year, s.sex, s.values[-1]) for s in ages.samples[:2]] == [
        (2015, "female", 0.2),
        (2015, "male", 0.18),
    ]


@pytest.mark.parametrize("name", ["iscam.dat", "iscam-early.dat"])
def test_both_layouts_of_iscam_data(name):
    reading = read_own(name)
    assert (total_catch(reading), index_values(reading)) == (CATCH, [SURVEYED])
    errors = yearly_series(reading).indices[0].errors
    assert (errors[0], errors[5], errors[9]) == pytest.approx((0.2, 0.1, 0.4))
    assert (reading.found["growth_rate"], reading.found["maturity_50"]) == (0.3, 3)
    assert reading.ages[0].first_age == 2
    assert reading.ages[0].samples[1].values == (9, 30, 27, 15, 19)


def test_an_iscam_report_gives_size_status_and_selectivity():
    reading = read_own("iscam.rep", "iscam.dat")
    assert (reading.found["b0"], reading.found["depletion"]) == (14000, 5600 / 14000)
    assert [gear.age_50 for gear in reading.gears.values()] == pytest.approx([3, 2], 1e-5)
    with pytest.raises(InputError, match=r"iscam\.rep: give one iSCAM data file"):
        read_own("iscam.rep")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("openmse.csv", ",990,400", ",990", "line 3, Catch: found 9 values where 10"),
        ("openmse.csv", "M,0.25", "M,25", "line 6, M: '25' must be from"),
        ("openmse.csv", "Year,", "Yaer,", "has no table of years"),
        ("awatea.txt", " 990 400", " 990", "line 90, Catch by .*: found 9 values where 10"),
        ("awatea.txt", "0.9 1 1", "0.9 1 1 1", "line 88, Maturity ogive: found 7 values where 6"),
        ("awatea.txt", "points\n5", "points\n4", "line 103: .* more rows than the 4 declared"),
        ("awatea.txt", "1 2016", "1 2014", "line 101: the year 2014 is repeated"),
        ("awatea.txt", "#Maturity ogive", "#", "has no line '#Maturity ogive'"),
        ("iscam.dat", "1 # narea", "2 # narea", "has several areas"),
        ("iscam.dat", "2013 1 1 1 0 1", "2013 1 1 1 0 2", "line 24: this catch is in numbers"),
        ("iscam.dat", " 22 45", " 22", "line 47, age_comps: found 9 values where 10"),
        ("iscam.dat", "999\n", "", "does not end with"),
        ("iscam.rep", " 2011 ", " 2010 2011 ", "covers 2010 to 2020, but iscam.dat covers 2011"),
        ("iscam.rep", " 5600 6000", "", "line 22, sbt: found 9 values where 11"),
    ],
)
def test_the_shape_is_checked(name, old, new, message):
    others = ["iscam.dat"] if name == "iscam.rep" else []
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        yearly_series(read_edited(name, old, new, *others))
