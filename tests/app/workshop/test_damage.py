"""A damaged database: it is named and kept, and all that can be saved is saved."""

import contextlib
import json
import re
import shutil
import sqlite3
from pathlib import Path

import pytest

from mse_app.i18n import error_text
from mse_app.limits import UnavailableError
from mse_app.workshop import storage
from mse_app.workshop.database import Database
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import FacilitatorNote
from mse_app.workshop.schema import BACKUP, FILE
from mse_core.messages import InputError
from tests.support.client import Client
from tests.support.processes import Server, command, until

PAGE = 4096
LEADS = ("a", "b", "c")


@pytest.fixture(scope="module")
def fresh(stock):
    return Workshop.start(stock)


@pytest.fixture
def opened(fresh):
    return lambda folder: contextlib.closing(Database(folder, fresh))


def note(database, person, text):
    database.change(
        person,
        lambda w, _seat: w.put(FacilitatorNote(serial=w.next_serial(FacilitatorNote), text=text)),
    )


def held(database):
    """All that each person has."""
    seats = {person: database.seat(person) for person in (*LEADS, "ann")}
    return {
        person: (seat.code, seat.name, seat.facilitator, database.document(seat).notes)
        for person, seat in seats.items()
    }


@pytest.fixture(scope="module")
def sound(tmp_path_factory, fresh):
    folder = tmp_path_factory.mktemp("sound")
    with contextlib.closing(Database(folder, fresh)) as database:
        for person in LEADS:
            note(database, person, f"By {person}")
        database.share("b")
        database.join("ann", database.seat("b").code, "Ann")
        return folder, held(database)


def spoilings(content):
    for start in range(0, len(content), PAGE):
        yield f"page-{start // PAGE + 1}", content[:start] + bytes(PAGE) + content[start + PAGE :]
    for cut in (1, 100, PAGE, len(content) // 2, len(content)):
        yield f"cut-{cut}", content[:-cut]


def spoilt(sound, tmp_path, *, backup):
    for name, content in spoilings((sound[0] / FILE).read_bytes()):
        (folder := tmp_path / name).mkdir()
        (folder / FILE).write_bytes(content)
        if backup:
            shutil.copy(sound[0] / BACKUP, folder)
        yield folder, content


def test_with_a_backup_nothing_is_lost_and_the_file_is_kept(sound, opened, tmp_path):
    for folder, content in spoilt(sound, tmp_path, backup=True):
        with opened(folder) as database:
            assert held(database) == sound[1], folder.name
            note(database, "b", "It goes on")
            if account := database.damage:
                assert (folder / account.kept_in / FILE).read_bytes() == content
                assert account.whole + len(account.restored) == 3 and not account.lost
            # Only a page that holds nothing can be lost unnoticed.
            assert account or folder.name.startswith("page")


def test_with_no_backup_the_whole_ones_open_and_any_loss_is_told(sound, opened, tmp_path):
    for folder, _content in spoilt(sound, tmp_path, backup=False):
        with opened(folder) as database:
            found, account = held(database), database.damage
            gone = [person for person in LEADS if found[person][-1] != sound[1][person][-1]]
            assert all(found[person][-1] == () for person in gone), folder.name
            if gone:
                assert account.lost in (len(gone), None), folder.name
                assert "open a saved file" in " ".join(account.sentences())
            if folder.name in ("page-1", "cut-1", "cut-100"):
                assert len(gone) <= (folder.name != "page-1")
            note(database, "newcomer", "It goes on")


def test_damage_under_an_open_database_is_found_and_mended(sound, opened, tmp_path):
    for name, content in list(spoilings((sound[0] / FILE).read_bytes()))[::2]:
        folder = shutil.copytree(sound[0], tmp_path / name)
        with opened(folder) as database:
            (folder / FILE).write_bytes(content)
            try:
                note(database, "a", "Later")
            except UnavailableError as error:
                assert "was not done" in str(error)
                note(database, "a", "Later")
            expected = held(database)
            assert expected | {"a": None} == sound[1] | {"a": None}, name
        with opened(folder) as database:
            assert held(database) == expected, name
            assert [one.text for one in expected["a"][-1]] == ["By a", "Later"]


def test_a_file_deleted_under_an_open_database_loses_nothing(sound, opened, tmp_path):
    folder = shutil.copytree(sound[0], tmp_path / "home")
    with opened(folder) as database:
        note(database, "a", "Before")
        (folder / FILE).unlink()
        note(database, "a", "After")
    with opened(folder) as database:
        assert [one.text for one in held(database)["a"][-1]] == ["By a", "Before", "After"]
        assert "was missing" in database.damage.sentences()[0]


def test_an_old_copy_put_back_is_used_and_the_newer_backup_is_kept(sound, opened, tmp_path):
    folder = shutil.copytree(sound[0], tmp_path / "home")
    with opened(folder) as database:
        note(database, "a", "Newer")
    shutil.copy(sound[0] / FILE, folder)
    with opened(folder) as database:
        assert held(database) == sound[1]
        assert b"Newer" in (folder / database.damage.kept_in / BACKUP).read_bytes()


def test_a_server_backs_up_by_itself_and_says_what_it_restored(tmp_path):
    with Server(tmp_path) as server:
        lead = Client(server.url)
        ann = Client(server.url).join(lead.share(), "Ann")
        lead.do("save-note", "new", note_text="Agreed")
        until(lambda: b"Agreed" in (tmp_path / BACKUP).read_bytes())
        server.process.terminate()
        server.process.wait()
        damaged = (tmp_path / FILE).read_bytes()[:-100]
        (tmp_path / FILE).write_bytes(damaged)
        ran = command(tmp_path, "key", "X")
        assert ran.returncode == 2 and "its end was cut off" in ran.stderr
        assert (tmp_path / FILE).read_bytes() == damaged

        server.start()
        assert json.loads(lead.saved())["workshop"]["notes"][0]["text"] == "Agreed"
        assert ann.news()["workshop"] == lead.news()["workshop"]
        [kept] = tmp_path.glob("damaged-*")
        lead.open("/room").draw()
        for said in (lead.text("banners"), server.log.read_text()):
            assert "its end was cut off" in said and kept.name in said
        lead.do("seen-damage", kept.name).draw()
        assert "damaged" not in lead.text("banners")

        with (tmp_path / FILE).open("r+b") as file:
            file.write(bytes(PAGE))
        until(lambda: lead.draw() and "damaged" in lead.text("banners"))
        assert json.loads(lead.saved())["workshop"]["notes"][0]["text"] == "Agreed"
        ann.open("/room").draw()
        assert ann.text("banners") == ""

        server.process.terminate()
        server.process.wait()
        (tmp_path / FILE).write_bytes(b"")
        server.start()
        assert lead.draw() and "Restored from the backup of" in lead.text("banners")
        assert ann.draw() and "This workshop was restored" in ann.text("banners")
        assert json.loads(lead.saved())["workshop"]["notes"][0]["text"] == "Agreed"
    assert "Traceback" not in server.log.read_text()


def test_no_statement_needs_a_recent_sqlite():
    later = r"RETURNING|ON CONFLICT|VACUUM INTO|\bSTRICT\b|DROP COLUMN|\bOVER \(|\bIIF\(|->>"
    for file in Path(storage.__file__).parent.glob("*.py"):
        assert not re.findall(later, re.sub(r"#.*", "", file.read_text("utf-8"))), file.name


def test_each_failure_names_its_own_cause(opened, tmp_path, monkeypatch):
    def refusal(database):
        with pytest.raises(InputError) as caught:
            note(database, "a", "x")
        return error_text(caught.value)

    with opened(tmp_path) as database:
        run = database._storage.run
        run("PRAGMA busy_timeout = 0")
        with contextlib.closing(sqlite3.connect(tmp_path / FILE)) as other:
            other.execute("BEGIN IMMEDIATE")
            assert "locked" in refusal(database)
        run("PRAGMA query_only = ON")
        assert "permissions" in refusal(database)
        run("PRAGMA query_only = OFF")
        run("PRAGMA max_page_count = 1")
        assert "disk" in refusal(database)
        with pytest.raises(InputError, match=f"syntax error.*SQLite {sqlite3.sqlite_version}"):
            run("A STATEMENT OF A LATER VERSION")
        assert database.damage is None
    monkeypatch.setattr(storage.sqlite3, "sqlite_version_info", (3, 8, 0))
    with pytest.raises(InputError, match=r"needs 3\.9\.2 or later"):
        opened(tmp_path)
