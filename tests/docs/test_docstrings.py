"""Each public name is documented with its arguments, and with an example that runs."""

import dataclasses
import doctest
import inspect
import re
import shutil
import warnings

import pytest

import mse_core
from mse_core.procedure.kinds import KINDS
from tests.support.processes import ROOT

PUBLIC = {name: getattr(mse_core, name) for name in mse_core.__all__}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    shutil.copy(ROOT / "tests/support/files/fishery.csv", tmp_path)
    monkeypatch.chdir(tmp_path)
    text, said, kinds = inspect.getdoc(PUBLIC[name]), [], dict(KINDS)
    example = doctest.DocTestParser().get_doctest(
        text, {"mse_core": mse_core} | PUBLIC, name, None, 0
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mse_core.AdviceWarning)
        failed, tried = doctest.DocTestRunner(verbose=False).run(example, out=said.append)
    for added in KINDS.keys() - kinds.keys():
        del KINDS[added]
    assert tried and not failed, "".join(said)


@pytest.mark.parametrize("name", PUBLIC)
def test_every_argument_is_explained(name):
    public = PUBLIC[name]
    if inspect.isfunction(public) or (dataclasses.is_dataclass(public) and name != "Run"):
        explained = re.findall(r"^    \**(\w+): ", inspect.getdoc(public), re.M)
        assert explained == [n for n in inspect.signature(public).parameters if n[0] != "_"]
