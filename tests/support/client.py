"""Speaks to the server as the page's script does, without a browser."""

import hashlib
import json
import re
import time

import requests

from mse_app.server.person import COOKIE
from mse_app.workshop.codes import member_id
from tests.support.processes import ROOT

PAGES = sorted(
    path
    for page in (ROOT / "pages").glob("*.py")
    for path in re.findall(r'path="(/[\w-]*)"', page.read_text("utf-8"))
)
_REDRAW_GAP_SECONDS = 0.45


class Client:
    """It asks for every slot, whole. A `frugal` one asks for as little as a browser does."""

    def __init__(self, url, frugal=False):
        self.url, self.frugal = url, frugal
        self.session = requests.Session()
        self.view, self.have, self.shown = {}, {}, {}
        self.stamp = self.received = 0
        self.reload()

    def reload(self):
        self.page = page = self.session.get(self.url, timeout=30).text
        config = json.loads(re.search(r'id="_dash-config"[^>]*>(.*?)</script>', page, re.S)[1])
        self.query = {"endId": config["end_id"]}
        callbacks = self.session.get(f"{self.url}/_dash-dependencies", timeout=30).json()
        self.outputs = {c["inputs"][0]["id"]: c["output"] for c in callbacks}

    @property
    def member(self):
        """The id by which a workshop's document knows this person."""
        return member_id(hashlib.sha256(self.session.cookies[COOKIE].encode()).hexdigest())

    def open(self, path):
        """Fetch a page's layout, to learn its slots."""
        location = [
            ("pathname", path.partition("?")[0]),
            ("search", "".join(path.partition("?")[1:])),
        ]
        layout = self._post(
            "_pages_location",
            [_prop("_pages_content", "children"), _prop("_pages_store", "data")],
            [_prop("_pages_location", name, value=value) for name, value in location],
        ).text
        self.have, self.shown, self.layout = {}, {}, json.loads(layout)["response"]
        self.slots = {
            kind: re.findall(rf'"id":\{{"{kind}":"([^"]+)"', layout) for kind in ("chart", "panel")
        }
        return self

    def draw(self, **more):
        self.stamp += 1
        wanted = {"stamp": self.stamp, "tab": "tab", "view": self.view, "have": self.have} | more
        if self.frugal:
            wanted |= {"folded": list(_folded(self.layout, self.view)), "patches": True}
        outputs = [
            [_prop({"chart": name}, "figure") for name in self.slots["chart"]],
            [_prop({"panel": name}, "children") for name in self.slots["panel"]],
            _prop("drawn", "data"),
        ]
        answer = self._post("wanted", outputs, [_prop("wanted", "data", value=wanted)]).json()
        report = answer["response"].pop("drawn")["data"]
        for slot, props in answer["response"].items():
            self.shown[next(iter(json.loads(slot).values()))] = next(iter(props.values()))
        self.have |= report["have"]
        self.seat = report["seat"]
        if self.frugal:
            self.view |= report.get("seen", {})
        return report

    def settle(self, deadline=None, each=lambda _report: None):
        """Draw, and follow the simulations, until all is drawn or the deadline has passed."""
        drawn_at, job = time.monotonic(), None
        report = self.draw(controls=list(still_panels(self.layout)) if self.frugal else [])
        if report.get("more"):
            report = self.draw()
        each(report)
        while report["follow"] and not report["error"]:
            if deadline and time.monotonic() > deadline:
                break
            if job is None:
                waiting = [_prop("waiting", "data", value=report["follow"] | {"stamp": self.stamp})]
                job = self._post("waiting", _prop("ended", "data"), waiting).json()
            time.sleep(0.03)
            handles = {"cacheKey": job["cacheKey"], "job": job["job"]}
            poll = self._post("waiting", _prop("ended", "data"), waiting, **handles)
            answer = poll.json() if poll.content else {"response": None}
            done = answer.get("progress", {}).get("progress.data", [0])[0]
            due = done > report["progress"][0] and time.monotonic() > drawn_at + _REDRAW_GAP_SECONDS
            if "response" in answer:
                job = None
            if job is None or due:
                drawn_at = time.monotonic()
                each(report := self.draw())
        return report

    def call(self, route, target="", **more):
        body = {"view": self.view, "target": target, "tab": "tab"} | more
        while (
            answer := self.session.post(self.url + route, json=body, timeout=60)
        ).status_code == 202:
            time.sleep(0.2)
        return answer

    def act(self, name, target="", files=None):
        route = f"/api/action/{name}"
        if files:
            form = {"call": json.dumps({"view": self.view, "target": target})}
            sent = [("file", item) for item in files.items()]
            answer = self.session.post(self.url + route, form, files=sent, timeout=60)
        else:
            answer = self.call(route, target)
        if answer.ok:
            forget = ("",) if answer.json()["reset"] else tuple(answer.json()["forget"])
            self.view = {k: v for k, v in self.view.items() if not k.startswith(forget)}
            self.view |= answer.json()["choose"]
        return answer

    def do(self, name, target="", files=None, **choices):
        """An action that must work. Underscores in the choices' names stand for dots."""
        self.view |= {choice.replace("_", ".", 1): value for choice, value in choices.items()}
        answer = self.act(name, target, files)
        assert answer.ok, answer.text
        return self

    def keep_only(self, *ids):
        """Remove the other rules, which the home page would simulate."""
        for kept in json.loads(self.saved())["workshop"]["procedures"]:
            if (rule := f"p{kept['serial']}") not in ids:
                self.do("remove", rule)
        return self

    def share(self):
        """Start a shared workshop, and give its code."""
        self.do("share").open("/room").draw()
        return re.search(r"Code\s+(\w{3}\s\w{3})", self.text("room"))[1]

    def join(self, code, name):
        return self.do("join", my_code=code, my_name=name)

    def news(self, query=""):
        return self.session.get(f"{self.url}/api/news{query}", timeout=30).json()

    def saved(self):
        """The workshop's file."""
        return self.call("/api/file/workshop").content

    def text(self, panel):
        """The words in a panel."""
        return " ".join(_words(self.shown[panel]))

    def _post(self, trigger, outputs, inputs, **query):
        body = {"output": self.outputs[trigger], "outputs": outputs, "inputs": inputs}
        answer = self.session.post(
            f"{self.url}/_dash-update-component",
            params=self.query | query,
            json=body | {"changedPropIds": []},
            timeout=60,
        )
        answer.raise_for_status()
        self.received += int(answer.headers.get("Content-Length", 0))
        return answer


def _prop(identity, name, **more):
    return {"id": identity, "property": name, **more}


def still_panels(node):
    """Those that the page's script takes for controls."""
    if isinstance(node, dict):
        if "data-slot" in node and "live" not in node["className"].split():
            yield node["data-slot"]
        node = list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from still_panels(child)


def _folded(node, view, hidden=False):
    """The results in a layout that are out of sight until they are opened."""
    if isinstance(node, dict):
        hidden |= node.get("type") == "Details"
        if "data-when" in node:
            hidden |= node["data-value"] != view.get(
                node["data-when"], node["data-options"].split()[0]
            )
        if hidden and "data-slot" in node and "live" in node["className"].split():
            yield node["data-slot"]
        node = list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from _folded(child, view, hidden)


def _words(node):
    if isinstance(node, str):
        yield node
    elif isinstance(node, list):
        for child in node:
            yield from _words(child)
    elif isinstance(node, dict):
        yield from _words(node["props"].get("children"))
