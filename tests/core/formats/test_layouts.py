"""Life history in any order of columns, and the switches in an assessment's files."""

import numpy as np
import pytest

from mse_core import InputError
from mse_core.fitting.posterior.data import make_problem, weighted_stock
from mse_core.fitting.posterior.problem import Sampling
from mse_core.importing.build import StockRequest, build_stock
from mse_core.importing.sampled import prior_source, sample_stock, scales_recruitment
from tests.support.own_files import FILES, read_edited, read_own, read_paths, read_text, said


@pytest.mark.parametrize(
    "text",
    [
        "value,name\n0.25,M\n0.75,steepness\n",
        "Parameter,Unit,Value\nM,per year,0.25\nsteepness,,0.75\n",
        "Paramètre;Symbole;Valeur;Source\nMortalité naturelle;M;0,25;MPO\nh;h;0,75;MPO\n",
        "Parameter,Lower,Estimate,Upper\nM,0.2,0.25,0.3\nh,0.6,0.75,0.9\n",
        '"value"\n"M" 0.25\n"h" 0.75\n',
        "M,0.25,per year\nh,0.75\n",
    ],
)
def test_life_history_is_read_from_the_column_of_values(text):
    assert read_text(text).found == {"natural_mortality": 0.25, "steepness": 0.75}


def test_a_unit_is_not_taken_for_the_name_of_a_field():
    reading = read_text("name,unit,value\nDepth,m,2\nh,,0.75\n")
    assert reading.found == {"steepness": 0.75}
    assert "'Depth' is not a known setting" in said(reading.notes)


def test_life_history_without_a_value_is_left_to_its_default():
    assert read_text("value,name\n,M\n0.75,h\n").found == {"steepness": 0.75}


@pytest.mark.parametrize("switch", [0, 1])
def test_awateas_switch_scales_recruitment_unless_it_is_overruled(switch):
    block = f"#Force exponentiated deviates to average 1 (0=no; 1=yes)\n{switch}\n#Use W@A"
    reading, notes = read_edited("awatea.txt", "#Use W@A", block, "ages.csv"), []
    assert scales_recruitment(reading, Sampling(), notes) is bool(switch)
    assert scales_recruitment(reading, Sampling(scaled_recruitment=not switch), notes) != switch
    assert not notes


def test_scaling_is_announced_only_for_an_awatea_file_without_the_switch():
    notes = []
    assert not scales_recruitment(read_own("fishery.csv"), Sampling(), notes)
    assert not notes
    assert scales_recruitment(read_own("awatea.txt"), Sampling(), notes)
    assert "--unscaled-recruitment" in said(notes)


def test_the_posterior_pools_the_young_at_awateas_start_age():
    def ages_of(reading):
        source = prior_source(StockRequest(reading=reading))
        problem = make_problem(weighted_stock(source), source, scaled_recruitment=True)
        return problem.ages["seine"], said(source.notes)

    whole, _ = ages_of(read_own("awatea.txt"))
    pooled, told = ages_of(read_edited("awatea.txt", "1 2015 12 1 6", "1 2015 12 3 6"))
    assert pooled.ages.tolist() == [3, 4, 5, 6] * 2
    assert pooled.classes[0, :, 0].tolist() == [1, 1, 1, 0, 0, 0]
    assert pooled.proportions[:, 0] == pytest.approx([0.1, 0.2])
    assert np.sum(whole.proportions * (whole.ages > 3)) == pytest.approx(
        np.sum(pooled.proportions * (pooled.ages > 3))
    )
    assert "age 3 is taken to include all younger fish" in told


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (["awatea.txt"], "are held at"),
        (["awatea.txt"], "has two sexes"),
        (["iscam.dat", "iscam.rep"], "Recruitment is fitted again"),
    ],
)
def test_only_the_usual_fit_says_how_it_uses_the_files(names, words):
    request = StockRequest(reading=read_own(*names))
    assert words in said(build_stock(request).notes)
    assert words not in said(prior_source(request).notes)


def test_a_rebuilding_file_has_no_posterior():
    reading = read_paths([FILES.with_name("hamel-2005-rebuild.dat")])
    with pytest.raises(InputError, match="describes the whole stock"):
        sample_stock(StockRequest(reading=reading))
