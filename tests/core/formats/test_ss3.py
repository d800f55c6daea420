"""However a Report.sso is saved it reads the same, and however it is damaged it is refused."""

import gzip
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core import InputError
from mse_core.formats.files import read_files, read_paths
from mse_core.formats.ss3 import lines
from mse_core.importing.build import StockRequest, build_stock
from tests.support.replayed import built_from, said
from tests.support.ss3_report import model


def read(content):
    raw = content if isinstance(content, bytes) else content.encode()
    return read_files([("Report.sso", raw)])


@pytest.fixture(scope="module")
def text():
    return model().text


@pytest.fixture(scope="module")
def plain(text):
    return read(text)


SAVED = {
    "windows": lambda text: text.replace("\n", "\r\n").encode(),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "doubled ends": lambda text: text.replace("\n", "\r\r\n").encode(),
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "latin-1 comment": lambda text: text.replace("KeyWords", "#C Grün").encode("latin-1"),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "indented": lambda text: text.replace("\n", " \n ").rstrip(" ").encode(),
    "no last end": lambda text: text.rstrip().encode(),
    "three-digit exponents": lambda text: re.sub(r"e([-+])(\d\d)\b", r"e\g<1>0\2", text).encode(),
    "fleet as one word": lambda text: text.replace("\n3 SURVEY 2", "\n3_SURVEY _ 2").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip of utf-16": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_way_a_report_is_saved_changes_nothing(text, plain, way):
    assert read(SAVED[way](text)) == plain


def test_a_folder_stands_for_its_report_and_names_it(text, plain, tmp_path):
    (folder := tmp_path / "base").mkdir()
    with pytest.raises(InputError, match=r"holds no Report\.sso"):
        read_paths([folder])
    (folder / "Report.sso.gz").write_bytes(gzip.compress(text.encode()))
    (folder / "data.ss").write_text("#V3.30.23\n1 2 3\n")
    found = read_paths([folder])
    assert (found.title, found.files) == ("base", ("base Report.sso.gz",))
    assert found.assessments[0].numbers == plain.assessments[0].numbers
    with pytest.raises(InputError, match="is the same as"):
        read_paths([folder, folder / "Report.sso.gz"])


def test_a_report_over_the_limit_for_tables_is_streamed(text, plain, tmp_path):
    filler = "FIT_LEN_COMPS\n" + ("1 " + "0.0123456 " * 100 + "\n") * 60_000
    (path := tmp_path / "big.sso").write_text(text.replace("\nAGE_SELEX", f"\n{filler}\nAGE_SELEX"))
    assert path.stat().st_size > 60e6
    assert read_paths([path]).assessments[0].past == plain.assessments[0].past


@given(st.floats(0.001, 0.99), st.booleans(), st.booleans())
def test_a_report_that_is_cut_short_is_refused(text, share, at_a_line, packed):
    raw = gzip.compress(text.encode(), 1) if packed else text.encode()
    cut = raw[: int(share * len(raw))]
    if at_a_line and not packed:
        cut = cut[: cut.rindex(b"\n") + 1]
    with pytest.raises(InputError, match=r"cut short|has no section|is neither text"):
        read(cut)


JUNK = ["_", "-1.#IND", "nan", "inf", "-5", "0", "1e300", "99999", "2.5", "x", "", "²", "1 1"]


@settings(max_examples=150)
@given(st.data())
def test_a_damaged_report_is_read_or_refused_and_nothing_crashes(data):
    options = data.draw(st.sampled_from([{}, {"version": "3.24", "areas": 4, "seasons": 2}]))
    rows = [line.split() for line in model(**options).text.splitlines()]
    # Most lines are of the long tables, so those near the headings are drawn as often.
    starts = [at for at, row in enumerate(rows) if not row]
    for _ in range(data.draw(st.integers(1, 3))):
        near = st.builds(sum, st.tuples(st.sampled_from(starts), st.integers(1, 9)))
        row = rows[min(data.draw(near | st.integers(0, len(rows))), len(rows) - 1)]
        if row and data.draw(st.integers(0, 4)):
            row[data.draw(st.integers(0, len(row) - 1))] = data.draw(st.sampled_from(JUNK))
        else:
            row.clear()
    try:
        built = build_stock(StockRequest(reading=read("\n".join(map(" ".join, rows)) + "\n")))
    except InputError as error:
        assert str(error)
    else:
        assert built.stock.scenarios[0].replay


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"#V3.30.23\n" + b"1 2 3 # a value\n" * 50, "is not its Report.sso"),
        (b"#V3.21d\nDEFINITIONS\n", "Only 3.24 and 3.30"),
        (b"#V3.30.23\n" + b"x" * 10**6, "not laid out as"),
        (b"#V3.30.23\n" + b"\n" * 10**7, "not laid out as"),
        (b"#V3.30.23\n" + (b"1 " * 500 + b"\n") * 30_000, "unpacks to over 100 times"),
    ],
    ids=["data file", "old", "one line", "empty lines", "bomb"],
)
def test_what_is_no_report_is_refused_by_name(content, message):
    with pytest.raises(InputError, match=message):
        read(gzip.compress(content))


def test_a_report_over_the_limit_is_refused(text, monkeypatch):
    monkeypatch.setattr(lines, "MAX_BYTES", 6 * 10**6)
    with pytest.raises(InputError, match="holds over 6 MB"):
        read(text + ("1 " * 500 + "\n") * 7000)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("NUMBERS_AT_AGE", "NUMBERS", "has no section NUMBERS_AT_AGE"),
        ("SR_autocorr", "Herm_Infl_age", "fish that change sex"),
        ("\n1 1 1 1 1 1 1 2010 1 2010 B", "\n1 1 1 1 1 1 1 2010 1 2010 M", "NUMBERS_AT_AGE is inc"),
        ("dead 1 2010 1 XX TIME", "dead 1 2010 1 XX TIME 5", "does not have a value for each age"),
    ],
)
def test_what_cannot_be_replayed_is_refused_by_name(text, old, new, message):
    assert old in text
    with pytest.raises(InputError, match=message):
        read(text.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 # SR_Function", "8 # SR_Function", "curve, Shepherd, is not supported"),
        ("SR_BH_steep 0.7", "SR_BH_steep 0.4", "through a regime or a parameter that changes"),
        ("_calculate_FMSY", "_set_Fmsy=Fspr", "reports a proxy as its MSY"),
        ("\n2 1 -1 1", "\n2 2 -1 1", "the bycatch of LINE counts"),
        ("3 0.01 1 0 SURVEY", "3 0.01 2 0 SURVEY", "no bearing on this model: INDEX_2: SURVEY"),
        ("Spawn_month", "Retro_year: 2017\nSpawn_month", "is a retrospective run"),
        ("Num=0/Bio=1", "Units", "could change the results: INDEX_2"),
        (" SSB_MSY ", " SSB_other ", "of its last three years"),
    ],
)
def test_what_is_not_represented_is_announced(text, old, new, message):
    assert old in text
    assert message in said(built_from(text.replace(old, new)).stock.notes)


def test_a_figure_that_differs_from_the_files_is_a_caution_that_stays(text):
    stock = built_from(re.sub(r"SSB_MSY \S+", "SSB_MSY 999", text)).stock
    assert stock.cautions == ("unlike-assessment",)
    assert "its own is 999. They should agree within 3%" in said(stock.notes)
    assert built_from(text).stock.cautions == ()
