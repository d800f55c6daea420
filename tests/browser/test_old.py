"""The oldest browsers that are promised work, and older ones are told."""

import re

from playwright.sync_api import expect

from tests.support.client import Client
from tests.support.dashboard import PHONE

# What Safari 15.4, Chrome 108 or Firefox 101 lacks, by MDN's compatibility data
WITHOUT_LATER_FEATURES = """
const lacking = [
  [AbortSignal, /^(timeout|any)$/], [URL, /^(canParse|parse)$/], [Response, /^json$/],
  [Object, /^groupBy$/], [Map, /^groupBy$/], [Promise, /^(withResolvers|try)$/],
  [Array, /^fromAsync$/], [Array.prototype, /^(to(Sorted|Reversed|Spliced)|with|findLast.*)$/],
  [String.prototype, /WellFormed$/], [Set.prototype, /^(union|intersection|difference|is.*)$/],
  [Element.prototype, /^(aria.*|role|checkVisibility)$/], [HTMLElement.prototype, /opover|^inert$/],
  [window, /IdleCallback$|^(scheduler|CompressionStream|OffscreenCanvas)$/],
];
for (const [owner, names] of lacking) {
  for (const name of Object.getOwnPropertyNames(owner)) if (names.test(name)) delete owner[name];
}
window.RegExp = new Proxy(RegExp, {
  construct(Real, parts) {
    if (/\\(\\?<[=!]/.test(parts[0])) throw new SyntaxError("invalid group specifier name");
    return new Real(...parts);
  },
});
"""


def test_a_phone_without_later_features_gets_news_votes_and_reads_terms(visit, server):
    lead, phone = Client(server.url), visit(PHONE)
    phone.context.add_init_script(WITHOUT_LATER_FEATURES)
    phone.open(f"/room?code={lead.share()}", replicates="1", scenarios=["S1"])
    phone.page.get_by_label("Your name").fill("Ann")
    assert phone.page.evaluate("AbortSignal.timeout") is None
    phone.press("Join")
    lead.do("open-poll")
    phone.tab("A poll is open: vote now").after(phone.page.locator(".ballot button").first.tap)
    expect(phone.slot("ballot")).to_contain_text("1 person has voted")
    phone.tab("Try")
    assert phone.traces("tradeoff")
    phone.reveal(phone.named("button", "Explain the terms in Trade-offs")).tap()
    expect(phone.page.locator("dialog[aria-label] dt").first).to_be_visible()
    assert phone.page.locator("#old-browser").is_hidden()


def test_an_older_browser_is_told_in_its_language_with_no_script(visit):
    def with_an_unknown_unit(route):
        answer = route.fetch()
        route.fulfill(response=answer, body=answer.text().replace("1dvh", "1xyz"))

    phone = visit(PHONE, java_script_enabled=False, locale="fr-CA")
    phone.page.route(f"{phone.url}/room", with_an_unknown_unit)
    phone.page.goto(f"{phone.url}/room")
    assert phone.page.locator("#old-browser").is_visible()
    assert re.search(r"15\.4.*108.*101", phone.page.inner_text("#old-browser"))
    assert phone.page.get_attribute("#old-browser", "lang") == "fr"
    assert "JavaScript" in phone.page.text_content("noscript")
