"""What other programs' files mean, and that nothing in them is passed over in silence."""

import csv
import io
import math

import numpy as np
import pytest

from mse_core import InputError, evaluate
from mse_core.formats.files import read_files
from mse_core.importing.build import StockRequest, build_stock
from mse_core.importing.draft import draft_stock
from mse_core.importing.series import yearly_series
from mse_core.importing.settings import settle
from mse_core.importing.stated import for_sampler
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.past import replay
from mse_core.stock.doubts import stock_doubts
from mse_core.stock.schedules import Schedules
from tests.support.needs import shared
from tests.support.own_files import FILES, read_edited, read_own, read_paths, read_text, said

OPENMSE = (FILES / "openmse.csv").read_text()
AWATEA = (FILES / "awatea.txt").read_text()
REPORT = (FILES / "iscam.rep").read_text()
DATA = (FILES / "iscam.dat").read_text()
EXTRA_INDEX = "Index 1,9,8,NA,7,6,5,5,4,4,4\n"
AGES = np.arange(1, 7)


def warned(reading_or_built):
    return said(note for note in reading_or_built.notes if note.warning)


def drafted(reading, **values):
    notes = list(reading.notes)
    return draft_stock(reading, settle(reading, values), "made up", "t", notes).stock, notes


def seen_by(stock, index):
    return Schedules.of(stock).selectivity[stock.indices[index].gear][0]


def with_report(blocks, report=REPORT):
    text = report + "".join(
        f"{name}\n" + "".join(" ".join(map(str, row)) + "\n" for row in np.atleast_2d(rows))
        for name, rows in blocks.items()
    )
    return read_files([("iscam.dat", DATA.encode()), ("iscam.rep", text.encode())])


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("openmse.csv", "M,0.25", "Tag returns,4,5\nM,0.25"),
        ("openmse.csv", "Units,kg", "Units,kg\nTag returns,4"),
        ("awatea.txt", "#Maturity ogive", "#Tag returns (by year)\n4 5\n#Maturity ogive"),
        ("awatea.txt", "1 2011 1 1 1 1\n", "1 2011 1 1 1 1\n#Tag returns\n4 5\n"),
        ("iscam.dat", "10 # catches", "4 5 # Tag returns\n10 # catches"),
        ("iscam.dat", "20 # effective size", "20 # effective size\n7 # Tag returns"),
        ("iscam.dat", "# eof", "# Tag returns\n4 5\n# eof"),
        ("iscam.dat", "999\n", "999\n# Tag returns\n4 5\n"),
        ("iscam-early.dat", "# eof", "# Tag returns\n4 5\n# eof"),
        ("iscam.rep", "sbt\n", "Tag_returns\n4 5\nsbt\n"),
        ("iscam.rep", "sbt\n", "Tag_returns 4 5\nsbt\n"),
    ],
)
def test_a_block_that_nobody_has_heard_of_is_named(name, old, new):
    others = ["iscam.dat"] * (name == "iscam.rep")
    usual, reading = read_own(name, *others), read_edited(name, old, new, *others)
    assert "not known" not in said(usual.notes)
    unknown = [note.text() for note in reading.notes if note.warning and "not known" in note.text()]
    assert len(unknown) == 1
    assert "Tag returns" in unknown[0].replace("_", " ")
    assert reading.found == usual.found


@pytest.mark.parametrize(
    ("name", "old", "new", "named"),
    [
        ("openmse.csv", "M,0.25", ",3,9\nM,0.25", "matter: #6"),
        ("openmse.csv", "M,0.25,", "M,0.25,0.3", "matter: M: 0.3"),
        ("openmse.csv", "M,0.25", "Effort,1,2,3\nM,0.25", "change the results: Effort"),
        ("iscam.rep", "tau\n", "m\n0.3\ntau\n", "matter: m (#10)"),
        ("iscam.dat", "2014 8.6 2 1 1 0 1", "2014 8.6 2 1 1 0 0", "Index 1, 2014"),
        ("iscam.dat", "2014 8.6 2", "2014 8.6 1", "also has rows of Gear 1"),
        ("iscam.dat", "2019 1 1 1 0 9", "-2019 1 1 1 0 9", "age_comps, 2019"),
        (
            "iscam.dat",
            "1 0 # alloc",
            "0.6 0.4 # alloc",
            "as 60/40%. Here it is split as in 2020: 100/0",
        ),
        (
            "iscam.dat",
            "-99\n",
            "2\n2011 1 1 1 0 1 2 3 4 5 6\n2012 1 1 1 0 3 6 9 12 15 18\n",
            "50% to 150%",
        ),
        (
            "awatea.txt",
            "#S fullest",
            "#Plus scale\n-1 0 2 0 0 1 0.5\n#S fullest",
            "results: Plus scale",
        ),
        (
            "awatea.txt",
            "#S fullest",
            "#Plus scale\n-1 0 2 0 0 1 1\n#S fullest",
            "model: Number of years with survey C@A data; Plus scale",
        ),
        (
            "awatea.txt",
            "#Catch by",
            "#Ageing error matrix\n0.8 0.2\n0.2 0.8\n#Catch by",
            "ageing error is not used",
        ),
    ],
)
def test_rows_and_switches_that_are_left_out_are_named(name, old, new, named):
    others = ["iscam.dat"] * (name == "iscam.rep")
    assert named in said(read_edited(name, old, new, *others).notes)


@pytest.mark.parametrize(
    "pattern",
    [
        "tables/Cobia.csv",
        "tables/Data_*.xlsx",
        "tables/Data_ORH7A.csv",
        "iscam/*",
        "iscam-herring/*",
        "awatea/pop*",
        "awatea/ROL*",
    ],
)
def test_every_block_of_a_real_file_is_known(pattern):
    told = said(read_paths(shared(f"samples/{pattern}")).notes)
    assert "no bearing" in told
    assert "not known" not in told


# openMSE


@pytest.mark.parametrize(
    "order", [range(10, -1, -1), [*range(1, 11), 0], [4, 9, 1, 0, 10, 2, 7, 3, 8, 6, 5]]
)
def test_the_columns_of_openmse_may_come_in_any_order(order):
    assert moved(OPENMSE, order).replace(notes=()) == read_own("openmse.csv").replace(notes=())


def moved(text, order):
    rows = [row + [""] * len(order) for row in csv.reader(io.StringIO(text))]
    return read_text("\n".join(",".join(row[i] for i in order) for row in rows), "openmse.csv")


def test_a_list_that_is_longer_than_the_years_is_put_back_or_refused():
    shares = tuple(age / 20 for age in range(1, 15))
    text = OPENMSE.partition("CAA")[0].replace("age,6", "age,14") + EXTRA_INDEX
    text += "Vuln Index 1," + ",".join(map(str, shares))
    for order in (range(14, -1, -1), [*range(1, 15), 0], [0, 2, 1, *range(3, 15)]):
        assert moved(text, order).column("Index 1").vulnerability == shares
    with pytest.raises(InputError, match="Vuln Index 1: the columns have been moved"):
        moved(text, [0, 13, *range(1, 13), 14])


@pytest.mark.parametrize("year", ["2012.0", "2.012E+03"])
def test_a_year_that_is_written_otherwise_moves_no_column(year):
    assert read_edited("openmse.csv", ",2012,", f",{year},") == read_own("openmse.csv")


def test_the_year_2000_with_a_thousands_mark_is_not_the_year_2():
    reading = read_text("year;catch\n1.999;4,5\n2.000;5,5\n2.001;6,5\n", "catch.csv")
    assert reading.column("catch").values == {1999: 4.5, 2000: 5.5, 2001: 6.5}


@pytest.mark.parametrize("place", [0, 1, 11])
def test_a_column_of_remarks_is_left_out_by_name(place):
    rows = [row + [""] * 11 for row in csv.reader(io.StringIO(OPENMSE))]
    text = "\n".join(",".join([*row[:place], "checked", *row[place:11]]) for row in rows)
    reading = read_text(text, "openmse.csv")
    assert reading.replace(notes=()) == read_own("openmse.csv").replace(notes=())
    assert "matter: checked, checked" in warned(reading)


def test_years_that_run_backwards_leave_the_lists_by_age_alone():
    lines = OPENMSE.split("\n")
    for row in (1, 2, 3):
        name, *values = lines[row].split(",")
        lines[row] = ",".join([name, *values[::-1]])
    assert read_text("\n".join(lines), "openmse.csv") == read_own("openmse.csv")


@pytest.mark.parametrize("first", ["", "0.7,"])
@pytest.mark.parametrize(("kind", "units"), [(1, 1), (2, 1), (3, 1), (1, 0), (2, 0)])
def test_an_index_sees_its_vulnerability_times_its_part_of_the_stock(first, kind, units):
    shares = np.array([0.1, 0.4, 1, 1, 0.5, 0.2])
    rows = f"Vuln Index 1,{first}{','.join(map(str, shares))}\nAddIndType,{kind}\nAddIunits,{units}"
    reading = read_text(OPENMSE + EXTRA_INDEX + "Vuln CAA,0,0.5,1,1,1,1\n" + rows)
    stock, notes = drafted(reading)
    length = 80 * (1 - np.exp(-0.3 * (AGES + 0.2)))
    mature = 1 / (1 + 19 ** (-(length - 50) / 15))
    wanted = shares * {1: 1, 2: mature, 3: np.array([0, 0.5, 1, 1, 1, 1])}[kind]
    wanted = wanted / (1 if units else length**3)
    np.testing.assert_allclose(seen_by(stock, "index_1"), wanted / wanted.max(), atol=1e-4)
    assert "fitted as an index of biomass" not in said(notes)


def test_an_index_in_numbers_on_a_fitted_gear_says_what_that_costs():
    stock, notes = drafted(read_text(OPENMSE + EXTRA_INDEX + "AddIndType,3\nAddIunits,0"))
    assert stock.indices["index_1"].gear == stock.management.gear
    assert "may look healthier" in said(notes)


def test_a_list_by_age_that_is_too_short_is_announced_and_one_too_long_refused():
    reading = read_text(OPENMSE + EXTRA_INDEX + "Vuln Index 1,0,0.5,1")
    assert "Vuln Index 1 does not have a value for each age" in warned(reading)
    assert list(seen_by(drafted(reading)[0], "index_1")) == [0, 0.5, 1, 1, 1, 1]
    assert "CAA does not have" in warned(read_edited("openmse.csv", "age,6", "age,9"))
    with pytest.raises(InputError, match="8 ages in Vuln Index 1, but a maximum age of 6"):
        read_text(OPENMSE + EXTRA_INDEX + "Vuln Index 1" + ",1" * 8)
    with pytest.raises(InputError, match="AddIndType: '4' must be from 1 to 3"):
        read_text(OPENMSE + EXTRA_INDEX + "AddIndType,4")


def test_orange_roughy_is_caught_from_age_30_and_its_stated_status_is_shown():
    built = build_stock(StockRequest(reading=read_paths(shared("samples/tables/Data_ORH7A.csv"))))
    for curve in Schedules.of(built.stock).selectivity.values():
        assert list(curve[0]) == [0] * 29 + [1] * 71
    ours = f"{100 * built.diagnostics.depletion:g}"
    assert f"at 47% of unfished. Here it is at {ours}%" in said(built.notes)
    assert "all that it allows" in said(built.notes)
    assert built.diagnostics.b0_range is None
    assert "selectivity_50 was not given" not in said(built.notes)
    run = evaluate(built.stock, built.stock.procedures[1], scenarios="Base", replicates=2, years=3)
    assert all(one.catch[-1].min() > 0 for one in run.runs.values())


def test_orange_roughy_comes_near_its_stated_status_if_it_matures_as_it_is_caught():
    reading = read_paths(shared("samples/tables/Data_ORH7A.csv"))
    assert "give 29.5 as maturity_50" in said(drafted(reading)[1])
    built = build_stock(StockRequest(reading=reading, values={"maturity_50": 29.5}))
    assert "never fished" not in said(built.notes)
    # The file gives its 0.47 a CV of 0.2.
    assert built.diagnostics.depletion == pytest.approx(0.47, rel=0.2)


# iSCAM


def made_up_fit(share, rates):
    """A report whose spawners are counted after that share of the year's deaths."""
    numbers = np.outer(np.linspace(3000, 1500, 10), 0.7**AGES)
    weights = np.tile(AGES * 1.0, (10, 1))
    fishing, natural = np.outer(np.linspace(0.1, 0.6, 10), AGES > 2), np.outer(rates, np.ones(6))
    spawning = (numbers * weights * np.exp(-share * (fishing + natural))).sum(axis=1)
    blocks = {"sbt": spawning, "N": numbers, "fec": weights, "F": fishing, "M_tot": natural}
    return with_report(blocks, REPORT.partition("sbt")[0]), (numbers * weights).sum(axis=1)


@pytest.mark.parametrize("share", [0, 0.35, 1])
def test_a_report_is_put_at_the_start_of_the_year_with_its_mean_mortality(share):
    reading, at_start = made_up_fit(share, np.linspace(0.25, 0.55, 10))
    b0 = 14000 * math.exp(share * 0.4)
    wanted = {"natural_mortality": 0.4, "b0": b0, "depletion": at_start[-1] / b0}
    assert {name: reading.found[name] for name in wanted} == pytest.approx(wanted, 1e-3)
    assert "the mean of 0.4; the first year's is 0.25" in warned(reading)


def test_a_report_that_does_not_show_when_it_counts_says_what_is_at_stake():
    assert "by up to 28%" in warned(read_own("iscam.rep", "iscam.dat"))


def test_mortality_that_differs_by_age_is_used():
    rates = [0.5, 0.4, 0.3, 0.25, 0.25, 0.25]
    stock, _ = drafted(with_report({"M": [rates] * 10}))
    np.testing.assert_allclose(stock.biology.mortality()[0, :, 0], rates)


@pytest.mark.parametrize(("folder", "mortality"), [("iscam", 0.387), ("iscam-herring", 0.742)])
def test_the_unfished_size_of_a_real_report_is_what_its_recruits_would_spawn(folder, mortality):
    paths = shared(f"samples/{folder}/*")
    lines = next(path for path in paths if path.suffix == ".rep").read_text().split("\n")
    name = "fec" if "fec" in lines else "d3_wt_mat"
    weights = np.loadtxt(lines[lines.index(name) + 1 :][:58]).mean(axis=0)
    alive = np.exp(-mortality * np.arange(9))
    alive[-1] /= 1 - math.exp(-mortality)
    found = read_paths(paths).found
    assert found["natural_mortality"] == pytest.approx(mortality, abs=5e-4)
    recruits = float(lines[lines.index("ro") + 1])
    assert found["b0"] == pytest.approx(recruits * alive @ weights, rel=0.015)


def test_a_ricker_curve_keeps_its_slope_at_the_origin_and_another_is_refused():
    reading = with_report({"rectype": 2})
    h = reading.found["steepness"]
    assert 4 * h / (1 - h) == pytest.approx((5 * 0.75) ** 1.25)
    assert "Ricker" in warned(reading)
    assert with_report({"rectype": 1}).found["steepness"] == 0.75
    with pytest.raises(InputError, match="rectype 3"):
        with_report({"rectype": 3})


def test_a_dome_in_a_report_is_kept():
    stock, _ = drafted(read_edited("iscam.rep", "-0.1 0 0 0", "0 0 -1 -2", "iscam.dat"))
    wanted = np.exp([-2, -0.693147, 0, 0, -1, -2])
    np.testing.assert_allclose(seen_by(stock, "index_1_gear_2"), wanted, rtol=1e-5)


@pytest.mark.parametrize("name", ["iscam.dat", "iscam-early.dat"])
def test_a_survey_keeps_its_timing(name):
    stock, _ = drafted(read_text((FILES / name).read_text().replace(" 0.5\n", " 0.75\n"), name))
    assert (stock.catch_timing, stock.indices["index_1_gear_2"].timing) == ("continuous", 0.75)


@pytest.mark.parametrize("kind", [2, 3])
def test_the_early_layout_is_refused_if_a_catch_is_not_by_weight(kind):
    with pytest.raises(InputError, match="line 8: this catch is in numbers or roe"):
        read_edited("iscam-early.dat", "0.25 # m", f"{kind} 1 # catch_type\n0.25 # m")
    survey_only = read_edited("iscam-early.dat", "0.25 # m", f"1 {kind} # catch_type\n0.25 # m")
    assert survey_only.found == read_own("iscam-early.dat").found


def test_the_history_is_that_of_the_model_even_if_the_catches_run_on():
    shorter = read_edited("iscam.dat", "2020 #", "2019 #")
    assert max(shorter.column("Gear 1").values) == 2019
    assert "dCatchData, 2020" in warned(shorter)
    longer = read_edited("iscam.dat", "2020 #", "2021 #")
    assert longer.column("Gear 1").values[2021] == 0
    assert "taken as 0: 2021" in warned(longer)


def test_the_headings_of_age_samples_with_no_rows_are_known():
    empty = "1 # na_gears\n0 # rows\n## ivector(na_gears) of youngest age\n1\n6 # Oldest age\n999\n"
    reading = read_text(DATA.partition("1 # na_gears")[0] + empty, "iscam.dat")
    assert not reading.ages
    assert "not known" not in said(reading.notes)


def with_errors(heading, more=""):
    start, stop = DATA.index("# year index"), DATA.index("1 # na_gears")
    rows = (f"{2011 + i} {9 - i} 2 1 1 0 0.{i + 1} {more} 0.5\n" for i in range(5))
    return read_text(DATA[:start] + heading + "\n" + "".join(rows) + DATA[stop:], "iscam.dat")


def test_a_column_of_standard_errors_is_not_taken_for_weights():
    heading = "## iyr index(it) gear area group sex {} timing"
    for reading in (with_errors(heading.format("log(SE)")), with_errors("", more="0.01")):
        assert yearly_series(reading).indices[0].errors[:5] == (0.1, 0.2, 0.3, 0.4, 0.5)
    assert "look like standard errors" in warned(with_errors(heading.format("wt")))
    with pytest.raises(InputError, match="line 36: do the indices have weights or standard errors"):
        with_errors("")


# Awatea

WITH_CPUE = AWATEA.replace("likelihood Type\n0", "likelihood Type\n3").replace(
    "2012 1 0.5", "2012 0.5 0.5"
)


def test_awatea_takes_catch_and_indices_at_mid_year():
    stock, _ = drafted(read_own("awatea.txt"), b0=20_000)
    dynamics = Dynamics.of(stock, stock.scenarios[0])
    past = replay(stock, dynamics, np.zeros((9, 1)))
    selectivity, weight = dynamics.schedules.selectivity["seine"][0], dynamics.schedules.weight[0]
    # Edwards et al. (2012), B.11, B.12 and B.14
    middle = past.numbers[0, 0, :, 0] * math.exp(-0.25 / 2)
    rate = 1280.5 / (middle @ (selectivity * weight))
    surveyed = past.numbers_at(stock.indices["acoustic"].timing)[0, 0, :, 0]
    np.testing.assert_allclose(surveyed, middle * (1 - rate * selectivity / 2), rtol=rate**2 / 6)


def test_a_likelihood_type_of_minus_one_switches_a_series_off():
    text = AWATEA.replace("Type\n0", "Type\n-1").replace("type\n0", "type\n-1")
    assert read_text(text, "awatea.txt") == read_own("awatea.txt")
    assert not read_edited("awatea.txt", "type\n12", "type\n-1").ages


def test_older_fish_get_the_second_mortality():
    blocks = "#AgeM2 (start age)\n{0} {0}\n#M2 (2nd M)\n" + "-3 0.01 0.9 0 0 0 0.4\n" * 2
    reading = read_text(AWATEA + blocks.format(5), "awatea.txt")
    rates = drafted(reading)[0].biology.mortality()[0, :, 0]
    np.testing.assert_allclose(rates, [0.25] * 4 + [0.4] * 2)
    assert not read_text(AWATEA + blocks.format(100), "awatea.txt").relative_mortality
    notes = []
    assert not for_sampler(reading, notes).relative_mortality
    assert "1.6 times the rate" in said(notes)


def test_a_power_on_catch_rates_is_undone_if_fixed_and_fitted_if_not():
    block = "#LogBetaCPUE (CPUE POW)\n{} -2 2 1 0 1 " + f"{math.log(0.5)}\n"
    index = drafted(read_text(WITH_CPUE + block.format(-2), "awatea.txt"))[0].indices[
        "logbook_cpue"
    ]
    assert index.values[:2] + index.errors[:2] == pytest.approx((1, 0.25, 1, 1))
    stock, _ = drafted(read_text(WITH_CPUE + block.format(2), "awatea.txt"))
    assert stock.scenarios[0].hyperstable == ("logbook_cpue",)


def test_switches_that_tie_maturity_and_selectivity_are_followed():
    forced = read_text(AWATEA + "#Which surveys have selectivity forced equal to maturity\n1\n")
    assert list(seen_by(drafted(forced)[0], "acoustic")) == [0, 0.1, 0.5, 0.9, 1, 1]
    tied = read_text(AWATEA + "#Set maturity to commercial selectivity\n1\n")
    assert tied.maturity == pytest.approx(np.exp(-(np.minimum(AGES - 4.5, 0) ** 2) / math.e))
    assert not read_text(AWATEA + "#Commercial Selectivity Type (1 or 2)\n2\n").gears


def test_a_right_limb_and_a_fixed_catchability_are_announced():
    dome = read_edited("awatea.txt", "-1 -5 20 0 0 1 20", "-1 -5 20 0 0 1 1")
    assert f"catching {100 * math.exp(-(1.5**2) / math.e):.0f}% of the oldest" in said(
        dome.fit_notes
    )
    known = read_edited("awatea.txt", "Survey\n1 -10", "Survey\n-1 -10")
    assert "log q (Acoustic)" in said(known.fit_notes)


def test_lists_that_a_larger_maximum_age_outgrows_are_announced_once():
    assert "lists ages" not in said(drafted(read_own("awatea.txt"))[1])
    stock, notes = drafted(read_own("awatea.txt"), max_age=9)
    assert "maturity lists ages 1 to 6, but the model has ages 1 to 9" in said(notes)
    assert stock.biology.maturity.at_age == (0, 0.1, 0.5, 0.9, 1, 1, 1, 1, 1)
    assert not stock_doubts(stock)
