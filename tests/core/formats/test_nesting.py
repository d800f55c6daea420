"""A small file must not be able to exhaust the server, and a sound one must never be refused."""

import json
import shutil
import tracemalloc

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

from mse_app.workshop.file import read_file
from mse_core import InputError, load_stock
from mse_core.formats.folder.load import BUILTIN
from mse_core.formats.text.nesting import check_json, check_toml
from mse_core.stock.scenario import Scenario

DOTTED = ".".join("a" * 30_000)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        pytest.param(f"{DOTTED} = 1", "line 2: a key may have at most 10", id="key"),
        pytest.param(DOTTED, "at most 10 dotted parts", id="key-without-value"),
        pytest.param(f"[{DOTTED}]", "at most 10 dotted parts", id="heading"),
        pytest.param(f"x = {{{DOTTED} = 1}}", "at most 10 dotted parts", id="inline"),
        pytest.param(" . ".join(['"=,"'] * 30_000) + "=1", "at most 10 dotted", id="quoted"),
        pytest.param(f"x = '''\"'''\n{DOTTED} = 1", "line 3", id="after-quotes"),
        pytest.param(f'"{"k" * 5000}" = 1', "at most 1000 characters", id="long-key"),
        pytest.param(f"x = {'9' * 5000}", "at most 1000 characters", id="long-number"),
        pytest.param("x = " + "[" * 100_000 + "]" * 100_000, "more than 16 deep", id="arrays"),
        pytest.param("x = " + '["]",#]\n' * 900, "more than 16 deep", id="false-ends"),
        pytest.param("x = " + "{a=" * 900, "more than 16 deep", id="tables"),
        pytest.param("k.b.c.d.e.f.g.h.i.j=1\n" * 30_000, "more than 200000 keys", id="many"),
    ],
)
def test_a_stock_of_an_absurd_shape_is_refused(tmp_path, line, said):
    path = shutil.copytree(BUILTIN / "rock-sole", tmp_path / "stock") / "stock.toml"
    path.write_text(f"\n{line}\n{path.read_text()}")
    with pytest.raises(InputError, match=said):
        load_stock(path.parent)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("depth", [17, 900, 100_000])
def test_a_deeply_nested_workshop_file_is_refused(depth, encoding):
    nested = '["]\\\\",' * depth + "0" + "]" * depth
    text = f'{{"kind": "mse-workshop", "version": 1, "choices": {{"x": {nested}}}}}'
    with pytest.raises(InputError, match=r"w\.json nests lists or tables more than 16 deep"):
        read_file("w.json", text.encode(encoding))


AWKWARD = st.text("[]{}.\"'\\#=,:\n a", max_size=60) | st.just("[" * 40 + "." * 40 + "x" * 2000)


@given(st.dictionaries(AWKWARD.map(lambda key: key[:60]), AWKWARD), st.booleans())
def test_what_people_write_in_their_texts_does_not_count(texts, multiline):
    data = {"texts": texts, "numbers": [[0.5] * 40] * 40, "list": list(texts.values())}
    toml = tomli_w.dumps(data, multiline_strings=multiline) + "# " + "[." * 40 + "\n"
    check_toml("a", toml)
    check_json("a", json.dumps(data).encode())
    with pytest.raises(InputError):
        check_toml("a", toml + "x = " + "[" * 17)


def test_a_long_list_of_faults_costs_no_more_than_its_first():
    scenario = {"name": "S", "label": "", "steepness": 0.7, "b0": 1, "depletion": 0.5}
    scenario["deviations"] = ["x"] * 100_000
    tracemalloc.start()
    with pytest.raises(InputError, match=r"deviations\.0 is 'x'"):
        Scenario.parse(scenario)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2_000_000
