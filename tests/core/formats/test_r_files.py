"""R's files as data: every kind of object is stepped over or read, and bad files are refused."""

import bz2
import gzip
import lzma
import struct
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from mse_core import InputError
from mse_core.formats.r import file as r_file
from mse_core.formats.r.file import is_r_file, read_objects
from mse_core.formats.r.writer import Tagged, rds_bytes
from tests.support.real_r import R_FILES, rscript

PACKED = (R_FILES / "oddments.rda").read_bytes()
PLAIN = lzma.decompress(PACKED)


def stream(*integers, then=b""):
    return b"X\n" + struct.pack(f">{3 + len(integers)}i", 2, 0x40202, 0x20300, *integers) + then


def check_oddments(raw):
    assert is_r_file(raw)
    [found] = read_objects("f", raw).values()
    assert found["last"].number() == 42 and len(list(found["long"].items())) == 2000
    assert found["years"].texts() == ["2001", "2002", "2003"]
    assert found["words"].texts() == ["été", "", "ø"]
    for name, values in {"counts": [1], "flags": [1], "sorted": [1, 2]}.items():
        np.testing.assert_array_equal(found[name].numbers(), [*values, np.nan])
    table = found["table"]
    assert table.numbers().tolist() == [[0.5, 1.5, 2.5], [1, 2, 3]]
    assert (table.labels(0), table.labels(1)) == (["1", "2"], [])
    assert table.attribute("units").text() == "kg"
    assert not found["absent"]["too"] and not found["compiled"].numbers().size


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_data_are_read_from_among_compiled_functions_and_other_oddments(pack):
    check_oddments(pack(PLAIN))


@pytest.mark.slow
def test_every_format_that_r_writes_is_read(tmp_path):
    rscript("oddments.R", tmp_path)
    paths = list(tmp_path.iterdir())
    assert len(paths) == 33
    for path in paths:
        check_oddments(path.read_bytes())


def test_rdata_is_loaded_only_for_an_r_file():
    code = "import sys, mse_core.formats.registry as r; r.formats(); exit('rdata' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def sequence(count):
    """1:count, which R holds by its ends."""
    name = struct.pack(">2i", 0x40009, 14) + b"compact_intseq"
    state = struct.pack(">3i3di", 254, 14, 3, count, 1, 1, 254)
    return stream(238, 2, 1, then=name + state)


@pytest.mark.parametrize(
    ("raw", "words"),
    [
        (PACKED[:-30], "cut short"),
        (PLAIN[:-30], "cut short"),
        (stream(14, 2**31 - 1), "cut short"),
        (stream(16, 1, 9, 2**31 - 1), "cut short"),
        (stream(14, -1, 1, 0), "holds too much"),
        (stream(19, 2**31 - 1), "holds too much"),
        (stream(16, 2**31 - 1), "holds too much"),
        (stream(21, 1, 254, 10**9, *[243, 0] * 300_000), "holds too much"),
        (sequence(1e12), "holds too much"),
        (stream(*[19, 1] * 5000, 254), "nested too deeply"),
        (stream(21, 1, 254, 1, *[6, 254] * 5000), "nested too deeply"),
        (stream(99), "cut short or damaged"),
        (gzip.compress(b"year,catch\n"), "not a file that R saved"),
    ],
    ids=range(13),
)
def test_a_bad_file_is_refused_with_its_cause(raw, words):
    with pytest.raises(InputError, match=f"^f .*{words}"):
        read_objects("f", raw)


def test_a_short_sequence_is_written_out():
    assert read_objects("f", sequence(3))[""].numbers().tolist() == [1, 2, 3]


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_unpacking_stops_at_the_limit(pack, monkeypatch):
    monkeypatch.setattr(r_file, "MAX_UNPACKED_BYTES", 10**6)
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        read_objects("f", pack(stream(14, 200_000, then=bytes(1_600_000))))


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(0, 4000), st.integers(0, 255)), min_size=1, max_size=3))
def test_damage_gives_an_answer_or_a_refusal(changes):
    raw = bytearray(PLAIN)
    for place, byte in changes:
        raw[place] = byte
    try:
        found = read_objects("f", bytes(raw))
    except InputError as error:
        assert str(error).startswith("f ")
    else:
        for _, item in (pair for value in found.values() for pair in value.items()):
            assert item.numbers().dtype == float and isinstance(item.text(), str)


@given(
    arrays(float, array_shapes(max_dims=5, max_side=3)),
    st.lists(st.text(st.characters(codec="utf-8", exclude_characters="\0")), max_size=4),
)
def test_what_is_written_reads_back(numbers, texts):
    written = {"a": Tagged(numbers, {"units": "t"}), "b": [tuple(texts)]}
    found = read_objects("f", rds_bytes(written))[""]
    np.testing.assert_array_equal(found["a"].numbers(), numbers, strict=True)
    assert [item.texts() for _, item in found["b"].items()] == [texts]
