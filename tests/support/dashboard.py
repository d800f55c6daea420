"""Drives the dashboard in a browser, as a person would."""

from playwright.sync_api import expect

PROJECTOR = {"width": 1280, "height": 720}
PHONE = {"width": 390, "height": 800}
PATIENCE_MS = 150_000
FEW = {"replicates": "25", "advice.replicates": "25"}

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

    def tab(self, name):
        return self.after(self.page.get_by_role("link", name=name, exact=True).click)

    def every_page(self):
        """Go to each tab and each part of it, giving its name on arrival."""
        for tab in self.page.locator("header nav a").all_inner_texts():
            self.tab(tab)
            yield tab
            for part in self.page.locator(".parts a").all_inner_texts()[1:]:
                self.tab(part)
                yield part

    def press(self, name, exact=True):
        return self.after(self.page.get_by_role("button", name=name, exact=exact).click)

    def pick(self, label, option):
        self.page.locator(f".field:has(> label:text-is('{label}')) .mantine-Input-input").click()
        return self.after(self.page.get_by_role("option", name=option, exact=True).click)

    def toggle(self, label):
        return self.after(self.page.locator("label").filter(has_text=label).last.click)

    def drag(self, choice, share):
        """Drag a slider's thumb to a share of its length, and let go."""
        self.hold(choice, share)
        return self.after(self.page.mouse.up)

    def hold(self, choice, share):
        slider = self.page.locator(f"[data-choice='{choice}']")
        slider.get_by_role("slider").hover()
        track = slider.locator(".mantine-Slider-trackContainer").bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(track["x"] + share * track["width"], track["y"] + 8, steps=3)
        self.page.wait_for_timeout(60)

    def box(self, choice):
        return self.page.locator(f"[data-choice='{choice}'] .number input")

    def type(self, choice, value):
        return self.after(lambda: self.box(choice).fill(str(value)))

    def slot(self, name):
        return self.page.locator(f"[data-slot='{name}']")

    def traces(self, chart):
        return self.slot(chart).locator(".js-plotly-plot").evaluate("plot => plot.data")

    def medians(self, chart):
        return [trace["y"] for trace in self.traces(chart) if trace.get("meta") == "median"]

    def download(self, button):
        """The name and the content of the file that a button gives."""
        with self.page.expect_download() as arrival:
            self.page.get_by_role("button", name=button, exact=True).click()
        return arrival.value.suggested_filename, arrival.value.path().read_bytes()

    def upload(self, button, *paths):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name=button, exact=True).click()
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

    def rows(self, table):
        return [row.split("\t") for row in self.slot(table).locator("tbody tr").all_inner_texts()]

    @property
    def alert(self):
        return self.page.locator("#alert")

    @property
    def notice(self):
        return self.page.locator("#notice")
