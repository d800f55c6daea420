"""Drives the dashboard in a browser, as a person would."""

from contextlib import contextmanager

from playwright.sync_api import expect

PROJECTOR = {"width": 1280, "height": 720}
PHONE = {"width": 390, "height": 800}
PATIENCE_MS = 150_000
FEW = {"replicates": "25", "advice.replicates": "25"}
AHEAD = {"explore.view": "draft-ahead"}

expect.set_options(timeout=PATIENCE_MS)


class Dashboard:
    def __init__(self, browser, url, size=PROJECTOR, **options):
        self.url = url
        self.context = browser.new_context(viewport=size, has_touch=size is PHONE, **options)
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = self.context.new_page()
        self.errors, self.requests = [], []
        self.page.on("console", lambda m: m.type == "error" and self.errors.append(m.text))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))

    def open(self, path="/", **choices):
        """Open a page, with some choices already made."""
        if choices:
            self.page.goto(f"{self.url}/healthz")
            self.page.evaluate(
                "view => sessionStorage.setItem('mse-workshop-view', JSON.stringify(view))", choices
            )
        self.page.goto(self.url + path)
        return self.settled()

    def state(self, name):
        self.page.wait_for_selector(f"body[data-state={name}]", state="attached")

    def settled(self):
        self.page.wait_for_function(
            """async () => {
                for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame);
            }"""
        )
        self.page.wait_for_function(
            """() => ["ready", "stopped"].includes(document.body.dataset.state)
                && document.querySelector("#status-text")?.textContent
                && ![mse.words.offline, mse.words.silent]
                    .includes(document.querySelector("#alert").textContent)
                && !document.querySelector("[aria-busy=true]")"""
        )
        return self

    def after(self, act):
        """Do something that redraws the page, and wait for that."""
        with self.page.expect_request(lambda request: '"id":"wanted"' in (request.post_data or "")):
            act()
        return self.settled()

    def reveal(self, locator):
        """Open whatever hides something: a menu, a fold or, on a phone, the rest of the header."""
        locator.wait_for(state="attached")
        # A summary is in sight while its own menu or fold is closed.
        closed = locator.locator("xpath=ancestor-or-self::*[not(self::summary)]/parent::details")
        for fold in closed.all():
            if not fold.evaluate("fold => fold.open"):
                self._all_tabs_for(fold).locator("> summary").click()
                self.settled()
        return self._all_tabs_for(locator)

    def _all_tabs_for(self, locator):
        more = self.page.locator("[data-page]:not(.all-tabs) [data-tabs]")
        if not locator.is_visible() and more.is_visible():
            more.click()
        return locator

    @contextmanager
    def reaching(self, locator):
        """Reveal a control, and afterwards close its menu, which lies over the page."""
        yield self.reveal(locator)
        for summary in self.page.locator("details.menu[open] > summary").all():
            summary.click()

    def named(self, role, name, exact=True):
        """The control of this name that is in sight or, failing that, one that can be revealed."""
        anywhere = self.page.get_by_role(role, name=name, exact=exact, include_hidden=True)
        anywhere.first.wait_for(state="attached")
        in_sight = self.page.get_by_role(role, name=name, exact=exact)
        return in_sight if in_sight.count() else anywhere.last

    def tab(self, name):
        return self.after(self.reveal(self.named("link", name).first).click)

    def every_page(self):
        """Go to each tab and each part of it, giving its name on arrival."""
        for tab in self.page.locator("nav.tabs a").all_text_contents():
            self.tab(tab)
            yield tab
            for part in self.page.locator(".parts a").all_text_contents()[1:]:
                self.after(self.reveal(self.page.locator(f'.parts a:text-is("{part}")')).click)
                yield part

    def press(self, name, exact=True):
        with self.reaching(self.named("button", name, exact)) as button:
            return self.after(button.click)

    def show(self, segment):
        """Choose among options that are all in sight."""
        return self.after(self.page.locator(".segments").get_by_text(segment, exact=True).click)

    def pick(self, label, option):
        field = self.page.locator(f".field:has(> label:text-is('{label}')) .mantine-Input-input")
        with self.reaching(field):
            field.click()
            return self.after(self.page.get_by_role("option", name=option, exact=True).click)

    def toggle(self, label):
        labels = self.page.locator("label").filter(has_text=label)
        in_sight = labels.filter(visible=True)
        with self.reaching((in_sight if in_sight.count() else labels).last) as found:
            return self.after(found.click)

    def unfold(self, summary="Show the detail"):
        fold = self.page.locator(f'details:has(> summary:text-is("{summary}"))')
        self.reveal(fold.locator("> :not(summary)").first)
        return self

    def drag(self, choice, share):
        """Drag a slider's thumb to a share of its length, and let go."""
        self.hold(choice, share)
        return self.after(self.page.mouse.up)

    def hold(self, choice, share):
        holder = self.reveal(self.page.locator(f"[data-choice='{choice}']"))
        slider = holder.locator("xpath=ancestor-or-self::*[@class='slider']")
        thumbs = (slider.get_attribute("data-range") or choice).split("|")
        slider.get_by_role("slider").nth(thumbs.index(choice)).hover()
        track = slider.locator("[class*='Slider-trackContainer']").bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(track["x"] + share * track["width"], track["y"] + 8, steps=3)
        self.page.wait_for_timeout(60)

    def box(self, choice):
        return self.page.locator(f"[data-choice='{choice}'] .number input")

    def type(self, choice, value):
        with self.reaching(self.box(choice)) as box:
            return self.after(lambda: box.fill(str(value)))

    def slot(self, name):
        return self.page.locator(f"[data-slot='{name}']")

    def traces(self, chart):
        plot = self.reveal(self.slot(chart)).locator(".js-plotly-plot")
        return plot.evaluate("plot => plot.data")

    def medians(self, chart):
        return [trace["y"] for trace in self.traces(chart) if trace.get("meta") == "median"]

    def own_medians(self, chart="draft-ahead"):
        """Those of the rule on the sliders, by panel: through time, catch and then stock."""
        own = [trace for trace in self.traces(chart) if trace.get("legendgroup") == "draft"]
        return [trace["y"] for trace in own if trace.get("meta") == "median"]

    def heights(self, rule):
        """How high a rule lies in each panel of the trade-off plot."""
        return [t["y"][0] for t in self.marks() if t["legendgroup"] == rule]

    def marks(self):
        """The traces of the kept and proposed rules on the trade-off plot."""
        return [t for t in self.traces("tradeoff") if "legendgroup" in t and "customdata" in t]

    def download(self, button):
        """The name and the content of the file that a button gives."""
        with (
            self.reaching(self.named("button", button)) as found,
            self.page.expect_download() as arrival,
        ):
            found.click()
        return arrival.value.suggested_filename, arrival.value.path().read_bytes()

    def upload(self, button, *paths):
        found = self.reveal(self.named("button", button))
        with self.page.expect_file_chooser() as chooser:
            found.click()
        chooser.value.set_files(paths)
        return self

    def call(self, route, target="", view=None):
        """Ask the server directly, as this person."""
        body = {"target": target, "view": view or {}}
        while (answer := self.page.request.post(self.url + route, data=body)).status == 202:
            self.page.wait_for_timeout(100)
        return answer

    def act(self, name, target="", view=None):
        answer = self.call(f"/api/action/{name}", target, view)
        assert answer.ok, answer.text()

    def keep_only(self, *ids):
        """Remove the other rules, which the home page would simulate."""
        self.page.request.get(self.url)
        for kept in self.call("/api/file/workshop").json()["workshop"]["procedures"]:
            if (rule := f"p{kept['serial']}") not in ids:
                self.act("remove", rule)
        return self

    def rows(self, table):
        rows = self.reveal(self.slot(table)).locator("tbody tr")
        return [row.split("\t") for row in rows.all_inner_texts()]

    @property
    def alert(self):
        return self.page.locator("#alert")

    @property
    def notice(self):
        return self.page.locator("#notice")
