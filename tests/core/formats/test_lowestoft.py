"""Lowestoft files, as SAM, FLR and spreadsheets write them."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core import InputError
from mse_core.formats.files import read_files
from mse_core.stock.packed import unpack
from tests.support import ices_files as toy
from tests.support.ices_files import flstock, lowestoft_files, lowestoft_table, rds
from tests.support.needs import shared
from tests.support.own_files import read_paths, said

FILES = lowestoft_files()


def read(files, encoding="utf-8"):
    return read_files([(name, text.encode(encoding)) for name, text in files.items()])


def catch(reading):
    return reading.assessments[0].stated.catch


def test_the_data_keep_their_catches_survey_and_yearly_biology():
    reading = read(FILES)
    [fit] = reading.assessments
    np.testing.assert_allclose(catch(reading), toy.CATCH, rtol=1e-5)
    biomass = (toy.SURVEY * toy.WEIGHT[:, :4]).sum(axis=1)[:-1]
    [index] = fit.indices
    np.testing.assert_allclose(list(index.values.values()), biomass, rtol=1e-4)
    assert (index.name, index.timing) == ("Trawl", 0.5)
    np.testing.assert_allclose(unpack(fit.past.mortality)[:, 0], toy.M[:-1], rtol=1e-4)
    np.testing.assert_allclose(unpack(fit.past.weight)[:, 0], toy.WEIGHT[:-1], rtol=1e-4)
    assert "not its fit" in said(note for note in reading.notes if note.warning)


@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        (lambda text: text.replace("\n", "\r\n"), "utf-8-sig"),
        (lambda text: text.replace("\n", "\r").replace("Toy", "Été"), "cp1252"),
        (lambda text: text.replace(" ", "\t").replace("\n", "\t\t\n"), "utf-16"),
        (lambda text: text.replace(" ", ",").replace("\n", ",,\n"), "utf-8"),
        (lambda text: text.replace(" ", ";").replace(".", ","), "utf-8"),
        (lambda text: text.replace(".", ","), "utf-8"),
        (lambda text: re.sub(r"(?m)(?<=\d)$", "  # 7, see notes", text) + "\n\n\x1a", "utf-8"),
        (lambda text: text.replace("\n", "\n\n  "), "utf-8"),
    ],
    ids=range(8),
)
def test_other_encodings_line_ends_and_separators_give_the_same(change, encoding):
    plain, other = read(FILES), read({n: change(text) for n, text in FILES.items()}, encoding)
    assert other.assessments == plain.assessments


def test_files_are_known_by_their_codes_and_discards_join_the_landings():
    tables = {2: toy.KEPT * toy.CAUGHT, 22: (1 - toy.KEPT) * toy.CAUGHT, 3: toy.CATCH_WEIGHT}
    tables |= {23: toy.CATCH_WEIGHT, 5: toy.M, 6: toy.MATURE, 19: toy.M}
    files = {f"{code}.txt": lowestoft_table(table[:-1], code) for code, table in tables.items()}
    files["fleet.txt"] = FILES["survey.dat"]
    reading = read(files | {"index.txt": "Toy\n1\n" + "\n".join(files)})
    np.testing.assert_allclose(catch(reading), toy.CATCH, rtol=1e-5)
    assert "whether they matter: 19.txt" in said(reading.notes)


def test_with_numbers_and_f_they_are_a_fit():
    more = {"n": (toy.N, 13), "f": (toy.F, 12), "fprop": (toy.EARLY_F * toy.ONES, 7)}
    files = FILES | {
        name: lowestoft_table(table[:-1], code) for name, (table, code) in more.items()
    }
    [fit] = read(files).assessments
    np.testing.assert_allclose(fit.spawning, toy.SPAWNING, rtol=3e-4)
    assert [index.name for index in fit.indices] == ["Trawl"]


def test_beside_a_fit_they_add_its_surveys():
    reading = read_files([rds(flstock()), *((n, text.encode()) for n, text in FILES.items())])
    assert [index.name for index in reading.assessments[0].indices] == ["Trawl"]
    assert not reading.columns and "not needed: cn.dat" in said(reading.notes)


def test_one_table_may_serve_twice_and_a_negative_survey_value_is_missing():
    lines = FILES["survey.dat"].split("\n")
    lines[6] = "1 -1 -1 -1 -1"
    reading = read(FILES | {"lw.dat": FILES["cw.dat"], "survey.dat": "\n".join(lines)})
    assert min(reading.assessments[0].indices[0].values) == 1992


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"cn.dat": FILES["cn.dat"][:900].rpartition("\n")[0]}, "cn.dat ends before its 2004"),
        ({"cn.dat": FILES["cn.dat"].replace("2020", "2019", 1)}, "line 35: the rows go on"),
        ({"cw.dat": FILES["cw.dat"].replace("1 6", "1 7")}, "line 6: 1991 needs 7 values"),
        ({"cw.dat": FILES["cw.dat"].replace("0.132", "O.132")}, "line 6, 1991: 'O.132"),
        ({"nm.dat": FILES["nm.dat"].replace("\n2\n", "\n4\n")}, "layout 4"),
        ({"canum.txt": lowestoft_table(toy.CAUGHT[:-1], 25)}, "both seem to hold catch.n"),
        ({"survey.dat": FILES["survey.dat"].replace("0.4 0.6", "4 6")}, "timing"),
    ],
    ids=range(7),
)
def test_a_fault_is_named_with_its_line(changed, words):
    with pytest.raises(InputError, match=words):
        read(FILES | changed)


@settings(max_examples=150)
@given(
    st.sampled_from(sorted(FILES)),
    st.integers(0, 120),
    st.integers(0, 8),
    st.sampled_from(["", "\n", "-1", "0", "NA", "1e400", "9" * 30, " ", ",", "x", "0.5", "#"]),
)
def test_a_damaged_file_is_read_or_refused(name, place, length, new):
    text = FILES[name]
    with suppress(InputError):
        reading = read(FILES | {name: text[:place] + new + text[place + length :]})
        assert np.isfinite(catch(reading)).all()


def test_north_sea_cod_s_eleven_files():
    reading = read_paths(shared("samples/sam/nscod/*.dat"))
    folder = shared("samples/sam/nscod")[0]
    numbers, weights = (np.loadtxt(folder / name, skiprows=5) for name in ("cn.dat", "cw.dat"))
    np.testing.assert_allclose(catch(reading), (numbers * weights).sum(axis=1))
    assert [(c.name, min(c.values), c.timing) for c in reading.assessments[0].indices] == [
        ("IBTS_Q1_gam", 1983, 0.125),
        ("IBTS_Q3_gam", 1992, 0.625),
    ]
