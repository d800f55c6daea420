"""Presets and built rules on every page that takes a rule, and pinning one for the whole room."""

import json

import pytest

from mse_app.workshop.file import read_file
from mse_app.workshop.items import Kept
from mse_app.workshop.layouts import read_document, write_document
from mse_core import InputError, add_procedure
from mse_core.procedure.kinds import BUILT_IN
from tests.compatibility.test_format_1 import SAVED
from tests.support.client import Client

QUICK = {"replicates": "1", "scenarios": ["S1"]}
PRESETS = [name for name, kind in BUILT_IN.items() if kind.is_preset]
BUILT = ["length+steps+effort", "blend-slope+ramp+multiplier", "production+gain+f"]


@pytest.fixture
def client(server):
    client = Client(server.url)
    client.view = dict(QUICK)
    return client.keep_only("p1")


def drawn(client, path):
    assert client.open(path).settle()["error"] == "", path
    return json.dumps(client.shown, ensure_ascii=False)


@pytest.mark.parametrize("name", PRESETS + BUILT)
def test_each_has_its_picture_its_reasons_and_its_words(client, name):
    shortcut = name in ("ices-msy", "us-pacific", "us-tier-3")
    client.do("load", name + ":assessment=shortcut" * shortcut)
    client.view |= {"why.procedure": "draft", "why.year": 2007}
    page = drawn(client, "/")
    assert "The rule in words" in client.text("draft-words") and "2007" in client.text(
        "draft-quota"
    )
    assert bool(client.shown["rule"]["data"]) == (name != "constant-effort")
    source = BUILT_IN[name].source if name in BUILT_IN else None
    assert ("Unchecked against" in page) == bool(source and source.unchecked)
    drawn(client, "/why")
    assert f"The {'effort' if 'effort' in name else 'quota'} for 2007" in client.text("why-steps")


def test_a_built_rule_is_tuned(client):
    client.do("load", "mean+ramp+catch").view |= {"tune.procedure": "draft", "replicates": "25"}
    drawn(client, "/tune")
    assert "Full quota" in client.text("tune-outcome") and "meets it" in client.text("tune-outcome")


def test_why_names_all_that_the_rule_read(client):
    client.do("load", "ices-rfb").view |= {"why.procedure": "draft", "why.year": 2009}
    drawn(client, "/why")
    steps = client.text("why-steps")
    assert "The survey of 2007" in steps and "Mean length of the catch" in steps


def test_the_whole_room_compares_with_the_pinned_rule(client, server):
    member = Client(server.url).join(client.share(), "Ada")
    member.view = QUICK | {"compare": "none"}
    assert member.act("pin", "p1").status_code == 403
    client.do("load", "au-tier-4:discount=0.15").do("keep-in-force", draft_name="Plan of 2020")
    client.do("load", "au-tier-4:discount=0.15").do("keep-in-force")
    for person in (client, member):
        drawn(person, "/")
        assert person.shown["draft-compare"]["props"]["value"] == "p12"
        assert "multiplied by 85%" in person.text("draft-words")
    report = client.call("/api/file/report", "report.html").text
    assert "In force: Plan of 2020" in report and "multiplied by 85%" in report
    assert "Unchecked against the adopted rule" in report
    client.do("remove", "p12")
    assert "None is pinned" in drawn(member, "/procedures")
    assert not client.act("pin", "p12").ok
    client.do("restore", "p12")
    assert "multiplied by 85%" in drawn(member, "/procedures")


def test_the_pin_is_saved_in_format_2_and_only_while_there_is_one(client):
    saved = client.do("pin", "p1").saved()
    assert (json.loads(saved)["version"], json.loads(saved)["workshop"]["stock"]["format"]) == (
        2,
        1,
    )
    workshop, _ = read_file("w.json", saved)
    assert workshop.in_force == "p1" and read_document(write_document(workshop)) == workshop
    unpinned = json.loads(client.do("pin").saved())
    assert unpinned["version"] == 1 and "in_force" not in unpinned["workshop"]
    whole = json.loads(saved)
    del whole["checksum"]
    whole["workshop"]["in_force"] = "p99"
    with pytest.raises(InputError, match="is damaged"):
        read_file("w.json", json.dumps(whole).encode())


def test_a_released_workshop_s_own_procedure_waits_for_its_code(own_kinds):
    whole = json.loads(SAVED)
    del whole["checksum"]
    whole["workshop"]["procedures"][0]["procedure"] = "index-slope:steepness=2"
    workshop, _ = read_file("w.json", json.dumps(whole).encode())
    assert workshop.procedures[0].missing_kind == "index-slope"
    add_procedure("index-slope", "Mine")(lambda data: 1)
    assert not workshop.procedures[0].missing_kind


def test_a_kept_preset_stays_itself_where_a_user_has_its_name(client, own_kinds):
    saved = client.do("load", "index-slope:gain=2").do("keep").saved()
    add_procedure("index-slope", "Mine")(lambda data: 1)
    workshop, _ = read_file("w.json", saved)
    assert workshop.find(Kept, "p12").procedure.startswith("built-in.index-slope:gain=2,")


def test_a_worked_out_default_is_shown_short_and_a_typed_value_whole(client):
    client.view["draft.kind"] = "ices-rfb"
    page = drawn(client, "/")
    assert "57.63" in client.text("draft-words") and '"value": 57.63,' in page
    assert "Cuts back when the stock looks low, all else equal" in page
    client.view["draft.ices-rfb.target_length"] = 57.6298
    assert '"value": 57.63,' not in drawn(client, "/") and "57.6298" in client.text("draft-words")
    client.view["draft.kind"] = "au-tier-4"
    assert '"value": 13.89,' in drawn(client, "/")


def test_the_catch_age_thresholds_say_what_they_are_shares_of(client):
    client.view["draft.kind"] = "catch-age"
    drawn(client, "/")
    assert "Cut back between (% of 1992)" in client.text("draft-sliders")


def test_a_ballot_says_which_rule_is_in_force(client):
    client.do("keep-in-force", draft_name="Ours", **{"draft.index.lambda2": 99})
    drawn(client.do("open-poll", highlighted=["p1", "p12"]), "/poll")
    assert client.text("ballot").count("In force") == 1
    assert "In force: Ours" in client.text("ballot")


def test_the_axes_hold_no_setting_that_ruins_the_fishery(client):
    """At the top of this slider S1 is fished out, and yields next to nothing."""
    client.view |= {"draft.kind": "index-target", "replicates": "25"}
    drawn(client, "/")
    layout = client.shown["tradeoff"]["layout"]
    assert layout["yaxis"]["range"][0] > 500 and layout["xaxis"]["range"][0] > 0
