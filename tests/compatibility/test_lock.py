"""The pinned requirements install with no compiler, on every Python and system that we name."""

import re
import subprocess
import tomllib

import pytest
from packaging import tags
from packaging.markers import Marker
from packaging.requirements import Requirement
from packaging.utils import parse_wheel_filename
from uv import find_uv_bin

from tests.support.processes import ROOT

LOCKS = {"requirements.txt": (), "requirements-dev.txt": ("--extra", "dev")}
# sys_platform, platform_machine, and the newest Python
SYSTEMS = [
    ("linux", "x86_64", 15),
    ("linux", "aarch64", 15),
    ("win32", "AMD64", 15),
    ("darwin", "arm64", 15),
    ("darwin", "x86_64", 13),
]
GLIBC, MACOS = 28, (13, 0)


def usable_tags(system, machine, minor):
    glibcs = ["1", "2010", "2014", *(f"_2_{version}" for version in range(5, GLIBC + 1))]
    platforms = {
        "linux": [f"manylinux{glibc}_{machine}" for glibc in glibcs],
        "win32": ["win_amd64"],
        "darwin": list(tags.mac_platforms(MACOS, machine)),
    }[system]
    return {
        *tags.cpython_tags((3, minor), [f"cp3{minor}"], platforms),
        *tags.compatible_tags((3, minor), f"cp3{minor}", platforms),
    }


def markers(system, machine, minor):
    return {
        "sys_platform": system,
        "platform_system": {"linux": "Linux", "win32": "Windows", "darwin": "Darwin"}[system],
        "os_name": "nt" if system == "win32" else "posix",
        "platform_machine": machine,
        "python_version": f"3.{minor}",
        "python_full_version": f"3.{minor}.0",
    }


@pytest.mark.slow
@pytest.mark.parametrize("lock", LOCKS)
def test_the_lock_resolves_to_wheels(lock):
    """It asks the package index, once for all systems."""
    uv = (find_uv_bin(), "pip", "compile", "pyproject.toml", *LOCKS[lock], "-c", lock)
    everywhere = ("--universal", "--python-version", "3.11", "--format", "pylock.toml")
    ran = subprocess.run([*uv, *everywhere], cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    packages = tomllib.loads(ran.stdout)["packages"]
    pins = [Requirement(line) for line in (ROOT / lock).read_text().splitlines()]
    targets = [(*system, minor) for *system, newest in SYSTEMS for minor in range(11, newest + 1)]
    without_wheel = []
    for target in targets:
        there, usable = markers(*target), usable_tags(*target)
        needed = [p for p in packages if "marker" not in p or Marker(p["marker"]).evaluate(there)]
        pinned = {
            f"{p.name}{p.specifier}" for p in pins if not p.marker or p.marker.evaluate(there)
        }
        assert {f"{p['name']}=={p['version']}" for p in needed} == pinned, target
        for package in needed:
            files = [w.get("name") or w["url"].split("/")[-1] for w in package.get("wheels", ())]
            if not any(usable & parse_wheel_filename(file)[3] for file in files):
                without_wheel.append((package["name"], *target))
    assert without_wheel == []


def test_the_locks_agree_and_hold_nothing_but_pins():
    plain, dev = ((ROOT / lock).read_text().splitlines() for lock in LOCKS)
    assert {line.partition(" ;")[0] for line in plain} < {line.partition(" ;")[0] for line in dev}
    for line in plain + dev:
        assert re.fullmatch(r"[\w-]+==[\w.]+( ; [^/\\@]+)?", line)
