import pytest
from playwright.sync_api import sync_playwright

from tests.support import chromium
from tests.support.dashboard import PROJECTOR, Dashboard
from tests.support.needs import need


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        need(chromium.find(playwright), "Chromium")
        yield chromium.launch(playwright)


@pytest.fixture
def visit(browser, server):
    """Makes new people, each with a browser of their own. None may meet a console error."""
    boards = []

    def new(size=PROJECTOR, **options):
        boards.append(Dashboard(browser, server.url, size, **options))
        return boards[-1]

    yield new
    for board in boards:
        board.context.close()
        assert [error for error in board.errors if "status of 4" not in error] == []
        assert all(url.startswith((server.url, "blob:", "data:")) for url in board.requests)


@pytest.fixture
def board(visit):
    return visit()
