"""Every page works on a stock that replays an assessment."""

import json

from mse_app.workshop.document import Workshop
from mse_app.workshop.file import read_file, write_file
from tests.support.client import PAGES, Client
from tests.support.replayed import replayed


def test_every_page_draws_and_a_copy_of_a_scenario_is_kept(server):
    stock = replayed(curve=7, eggs=True, female_share=0.6)
    saved = write_file(Workshop.start(stock), {})
    client = Client(server.url).do("open-workshop", files={"mine.json": saved})
    client.view |= {"replicates": "25", "advice.replicates": "100"}
    client.do("copy-scenario", "Base").do("fit-copy", copy_depletion=0.15, copy_name="Low")
    words = {}
    for path in PAGES:
        report = client.open(path).settle()
        assert (report["error"], report["stale"]) == ("", []), path
        words[path] = json.dumps(client.shown)
    assert "B0 (units of spawning output)" in words["/scenarios"]
    assert "Landings and dead discards" in words["/scenarios"]
    assert "Deaths from release (t)" in words["/fleets"]
    assert json.loads(client.saved())["version"] == 2
    workshop, _ = read_file("saved", client.saved())
    assert workshop.stock == stock and workshop.all_scenarios[-1].depletion == 0.15
