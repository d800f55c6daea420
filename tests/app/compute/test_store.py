import os
import shutil
import sqlite3
from pathlib import Path

import diskcache
import pytest

from mse_app.compute.store import ResultStore

VALUE = bytes(range(256)) * 400


@pytest.fixture
def folder(tmp_path):
    ResultStore(tmp_path / "cache", 10**8).save("key", VALUE)
    return tmp_path / "cache"


def reopened(folder):
    return ResultStore(folder, 10**8)


def test_results_outlive_the_process_in_a_private_folder(folder):
    assert reopened(folder).get("key") == VALUE
    assert folder.stat().st_mode & 0o777 == 0o700


@pytest.mark.parametrize(
    "damage", [lambda b: b[:-1], lambda b: b[:99] + b"x" + b[100:], lambda b: b""]
)
def test_a_corrupt_result_is_a_miss(folder, damage):
    [path] = folder.rglob("*.val")
    path.write_bytes(damage(path.read_bytes()))
    assert reopened(folder).get("key") is None


def test_a_corrupt_index_is_cleared_away(folder):
    for path in folder.glob("cache.db*"):
        path.unlink()
    (folder / "cache.db").write_bytes(b"not a database" * 1000)
    (folder / "notes.txt").write_text("somebody's own")
    store = reopened(folder)
    assert store.get("key") is None
    store.save("key", b"again")
    assert reopened(folder).get("key") == b"again" and (folder / "notes.txt").exists()


def test_a_deleted_folder_comes_back(folder):
    (store := reopened(folder)).get("other")
    shutil.rmtree(folder)
    store.save("other", VALUE)
    assert reopened(folder).get("other") == VALUE and not store.trouble


def test_a_full_disk_is_reported_and_loses_nothing_in_use(folder, monkeypatch):
    def full(*_args, **_options):
        raise sqlite3.OperationalError("database or disk is full")

    store = reopened(folder)
    monkeypatch.setattr(diskcache.Cache, "set", full)
    store.remember("new", VALUE), store.save("new", VALUE)
    assert store.trouble and store.get("new") == VALUE


def test_the_store_keeps_to_its_size(tmp_path):
    store = ResultStore(tmp_path, 2_000_000)
    for number in range(100):
        store.save(str(number), VALUE)
    assert sum(path.stat().st_size for path in tmp_path.rglob("*.val")) <= 2_000_000
    assert store.get("99") == VALUE


class Marker:
    """Unpickling this makes a folder, which shows that it happened."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (self.path,)


def test_the_store_never_unpickles(folder, tmp_path):
    with diskcache.Cache(folder) as plain:
        plain["key"] = Marker(str(marker := Path(tmp_path / "unpickled")))
        assert reopened(folder).get("key") is None and not marker.exists()
        plain["key"]
    assert marker.exists()
