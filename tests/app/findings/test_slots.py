"""Findings reach the screen and the downloads."""

import io

import numpy as np
from openpyxl import load_workbook

from mse_core import evaluate
from tests.app.findings.made import said
from tests.support.client import Client


def test_a_table_has_the_same_finding_on_screen_and_in_a_spreadsheet(server):
    client = Client(server.url).keep_only("p4")
    client.view |= {"replicates": "25", "scenarios": ["S1"]}
    assert client.open("/fleets").settle()["error"] == ""
    found = evaluate("sablefish-2006", "index:lambda2=240", scenarios="S1", replicates=25)
    [run] = found.runs.values()
    catch = np.median(run.catch[20:].mean(axis=0))
    finding = f"Landings, 2027–2046: typically {catch:,.0f} t a year"
    assert said(client.text("finding-fleet-outcomes")) == finding

    book = load_workbook(io.BytesIO(client.call("/api/file/table", "fleet-outcomes.xlsx").content))
    words = [said(str(cell.value)) for cell in book.active["A"]]
    assert f"What each rule means for the fleet · {finding}" in words
