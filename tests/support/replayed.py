"""Stocks that replay the made-up Stock Synthesis model."""

from functools import cache

from mse_core.formats.files import read_files
from mse_core.importing.build import StockRequest, build_stock
from tests.support.ss3_report import model


def built_from(*texts, **values):
    files = [(f"run{n} Report.sso", text.encode()) for n, text in enumerate(texts, 1)]
    return build_stock(StockRequest(reading=read_files(files), values=values))


@cache
def replayed(**options):
    return built_from(model(**options).text).stock


def said(notes):
    return " ".join(note.text() for note in notes)
