"""Machine code is kept, shared and never stale, and numba is imported only by those who fit."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mse_core
from mse_core.assessment import warming
from mse_core.numerics import kernel_cache
from mse_core.numerics.kernel_cache import Entry, holds, obtain

ROOT = Path(mse_core.__file__).parent.parent
ENTRY = Entry("example", "1")
KERNEL = """
from mse_core.numerics.compiled import kernel
from toy.callee import scaled

@kernel
def twice(x: float) -> float:
    return 2 * scaled(x)
"""
CALLEE = "FACTOR = 3\ndef scaled(x):\n    return FACTOR * x\n"
ASK = """
import sys
from toy.caller import twice
print(twice.is_warm, 'numba' in sys.modules)
"""
CALL = """
from toy.caller import twice
from mse_core.numerics import compiler
build, built = compiler.build, []
compiler.build = lambda *given: built.append(1) or build(*given)
print(twice(1), len(built))
"""


def start(script, folder):
    env = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(folder.parent / "cache")}
    command = [sys.executable, "-B", "-c", script]
    return subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.PIPE, text=True)


def said(process):
    output = process.communicate()[0].strip()
    assert process.returncode == 0
    return output


def test_a_kernel_is_compiled_once_for_each_version_of_all_that_it_uses(tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    (first / "toy").mkdir(parents=True)
    (first / "toy" / "caller.py").write_text(KERNEL)
    (first / "toy" / "callee.py").write_text(CALLEE)
    assert said(start(ASK, first)) == "False False"
    together = [start(CALL, first) for _ in range(2)]
    assert sorted(map(said, together)) == ["6.0 0", "6.0 1"]

    shutil.copytree(first, second, copy_function=shutil.copy)
    assert said(start(ASK, second)) == "True False"
    (second / "toy" / "callee.py").write_text(CALLEE.replace("* x", "+ x"))
    assert said(start(ASK, second)) == "False False"
    (second / "toy" / "callee.py").write_text(CALLEE.replace("3", "4"))
    assert said(start(CALL, second)) == "8.0 1"


@pytest.fixture
def folders(tmp_path, monkeypatch):
    places = [tmp_path / "package" / "kernels", tmp_path / "user" / "kernels"]
    monkeypatch.setattr(kernel_cache, "folders", lambda: places)
    return places


def obtained(entry=ENTRY):
    return obtain(entry, bytes.decode, lambda: ("built", b"stored"))


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-1], lambda b: b[:-1] + b"?"])
def test_a_damaged_cache_is_rebuilt(folders, damage):
    assert [obtained(), obtained()] == ["built", "stored"]
    for folder in folders:
        ENTRY.path(folder).write_bytes(damage(ENTRY.path(folder).read_bytes()))
        (folder / "example.lock").write_bytes(b"not a database" * 99)
    assert not holds(ENTRY)
    assert [obtained(), obtained()] == ["built", "stored"]


@pytest.mark.parametrize(("blocked", "then"), [(1, "stored"), (2, "built")])
def test_folders_that_cannot_be_written_are_passed_over(folders, blocked, then):
    for folder in folders[:blocked]:
        # Unlike permissions, this stops root too.
        folder.parent.write_text("a file in the folder's way")
    assert [obtained(), obtained()] == ["built", then]


def test_code_for_another_processor_is_replaced(folders):
    obtained()
    assert obtain(ENTRY, lambda _: None, lambda: ("again", b"ours")) == "again"
    assert obtained() == "ours"


def test_old_versions_do_not_pile_up(folders):
    for version in range(12):
        obtained(Entry("example", str(version)))
    assert len(list(folders[0].glob("*.bin"))) == 8


def test_warming_knows_every_kernel():
    declared = {
        node.name
        for path in (ROOT / "mse_core").rglob("*.py")
        if "@kernel" in (source := path.read_text("utf-8"))
        for node in ast.parse(source).body
        if "kernel" in map(ast.unparse, getattr(node, "decorator_list", ()))
    }
    assert {kernel.function.__name__ for kernel in warming.kernels()} == declared


def test_only_a_fit_imports_numba(tmp_path):
    script = """
import sys
import mse_core, mse_app.cli, mse_app.server.application
from mse_app.compute.job import code_digest
from mse_core.assessment.warming import is_warm
code_digest(), is_warm()
mse_core.evaluate('sablefish-2006', 'index', replicates=2, years=3)
mse_core.evaluate('pacific-cod', 'msy:assessment=shortcut', replicates=2, years=3)
print({'numba', 'llvmlite'} & set(sys.modules))
"""
    assert said(start(script, tmp_path)) == "set()"
