"""Tables that are packed as text."""

import base64
import zlib

import numpy as np
import pytest

from mse_core.messages import InputError
from mse_core.stock.packed import pack, unpack


def test_values_come_back_to_a_hundredth_of_a_percent_and_pack_the_same_again():
    values = np.exp(np.random.default_rng(1).uniform(-30, 30, (7, 2, 9)))
    values[2, 1, :4] = 0
    assert unpack(pack(values)) == pytest.approx(values, rel=5.1e-5, abs=0)
    assert pack(unpack(pack(values))) == pack(values)


def test_a_table_of_rates_times_a_selectivity_takes_under_a_byte_a_value():
    rates = np.random.default_rng(1).uniform(0.1, 1, (100, 1, 1))
    assert len(pack(rates * np.linspace(0.1, 1, 60).reshape(1, 2, 30))) < 6000


@pytest.mark.parametrize("value", [-1, np.nan, np.inf])
def test_what_is_no_amount_is_refused(value):
    with pytest.raises(InputError, match="negative or missing"):
        pack(np.full((1, 1, 3), value))


def test_damaged_text_is_refused():
    good, bomb = pack(np.ones((2, 1, 3))), base64.b64encode(zlib.compress(bytes(10**7))).decode()
    for text in ("", good[:-12], "3" + good[1:], "-2 -1" + good[3:], f"2 1 3 {bomb}", "2 1 3 é"):
        with pytest.raises(InputError, match="damaged"):
            unpack(text)
