"""However a table is saved it reads the same, and however a file is damaged nothing crashes."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from mse_core import InputError
from mse_core.formats.files import read_files
from mse_core.formats.reading import Reading
from mse_core.formats.tables.template import template_xlsx
from mse_core.importing.series import yearly_series
from tests.support.own_files import FILES, index_values, total_catch

AMOUNTS = st.integers(1, 10**9).map(lambda hundredths: hundredths / 100)
HEADERS = [("Year", "Catch", "CPUE"), ("Année", "Débarquements (t)", "Indice d'abondance")]
# Delimiter, decimal mark and thousands separator
STYLES = [
    (",", ".", ""),
    (",", ".", ","),
    (",", ",", ""),
    (";", ",", ""),
    (";", ",", "."),
    (";", ",", "\xa0"),
    (";", ".", "'"),
    ("\t", ".", ""),
    ("\t", ",", " "),
    ("|", ".", ""),
]


@st.composite
def fisheries(draw):
    """The first year, catches and an index, and the grid of cells that a person made of them."""
    count, first = draw(st.integers(5, 25)), draw(st.integers(1900, 2000))
    catch = draw(st.lists(AMOUNTS, min_size=count, max_size=count))
    index = [draw(AMOUNTS if i in (1, 3) else AMOUNTS | st.none()) for i in range(count)]
    rows = draw(st.permutations(list(zip(range(first, first + count), catch, index, strict=True))))
    case = draw(st.sampled_from([str, str.upper, str.lower]))
    grid = [list(map(case, draw(st.sampled_from(HEADERS)))), *map(list, rows)]
    if draw(st.booleans()):
        grid = [list(row) for row in zip(*grid, strict=True)]
    else:
        order = draw(st.permutations(range(3)))
        grid = [[row[i] for i in order] for row in grid]
    if draw(st.booleans()):
        grid = [["", *row] for row in grid]
    if draw(st.booleans()):
        grid.insert(draw(st.integers(1, len(grid))), [])
    if draw(st.booleans()):
        grid = [["Pêche côtière, zone 4"], [], *grid]
    return first, catch, tuple(index), grid


def assert_read(raw, first, catch, index):
    reading = read_files([("data", raw)])
    assert yearly_series(reading).years.start == first
    assert (total_catch(reading), index_values(reading)) == (catch, [index])


@settings(max_examples=120)
@given(
    fisheries(),
    st.sampled_from(STYLES),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850"]),
    st.sampled_from(["", "NA", "n/a", "NaN", "#N/A", "-", "NULL", "n.d."]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_any_way_of_saving_text_reads_the_same(fishery, style, encoding, missing, newline):
    *truth, grid = fishery
    delimiter, decimal, thousands = style

    def written(cell):
        if isinstance(cell, float):
            return f"{cell:,.2f}".translate({ord(","): thousands, ord("."): decimal})
        return missing if cell is None else cell

    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=newline)
    writer.writerows(map(written, row) for row in grid)
    assert_read(text.getvalue().encode(encoding), *truth)


@settings(max_examples=25)
@given(fisheries())
def test_a_workbook_reads_the_same(fishery):
    *truth, grid = fishery
    book, content = Workbook(), io.BytesIO()
    for row in grid:
        book.active.append(row)
    book.save(content)
    assert_read(content.getvalue(), *truth)


ORIGINALS = {p.name: p.read_bytes() for p in sorted(FILES.iterdir())} | {
    "book.xlsx": template_xlsx()
}
DAMAGE = [b"", b"\n", b" ", b",", b"#", b'"', b"-", b"0", b"9999", b"1e99", b"nan", b"\xff", b"{x}"]


@pytest.mark.parametrize("name", ORIGINALS)
@settings(max_examples=60)
@given(random=st.randoms(use_true_random=False))
def test_a_damaged_file_is_read_or_refused_with_a_message(name, random):
    raw = bytearray(ORIGINALS[name])
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(raw) + 1)
        raw[start : start + random.choice([0, 1, 4, 30])] = random.choice(DAMAGE)
    partners = {"iscam.rep": "iscam.dat", "ages.csv": "fishery.csv"}
    others = [(n, ORIGINALS[n]) for n in [partners.get(name)] if n]
    try:
        reading = read_files([(name, bytes(raw)), *others])
        assert Reading.model_validate_json(reading.model_dump_json()) == reading
        assert min(total_catch(reading)) >= 0
    except InputError as error:
        assert name in str(error)
