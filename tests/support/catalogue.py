"""Finds every text that people can see. Run as a script, it brings the French file up to date.

New texts are added with no translation, and those no longer used are dropped.
"""

import ast

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from mse_app.i18n import LOCALES
from mse_core import builtin_stocks, load_stock
from tests.support.processes import ROOT

FRENCH = LOCALES / "fr.po"
_MARKERS = "_ N_ InputError UnavailableError ForbiddenError TooManyGuessesError"
_HEADER = "# The French of MSE Workshop. It is model-made, and no translator has reviewed it."


def source_files():
    return [
        p for top in ("pages", "mse_app", "mse_core") for p in sorted((ROOT / top).rglob("*.py"))
    ]


def texts():
    """Each text, with the first file that uses it."""
    found = {}
    for path in source_files():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            marked = isinstance(node, ast.Call) and getattr(node.func, "id", "") in _MARKERS.split()
            # The command line speaks English only.
            if marked and isinstance(node.args[0], ast.Constant) and "cli" not in path.parts:
                found.setdefault(node.args[0].value, path.relative_to(ROOT).as_posix())
    for name in builtin_stocks():
        stock = load_stock(name)
        series = (*stock.fleets.values(), *stock.indices.values(), *stock.ages.values())
        words = [stock.title, stock.source, stock.unit, *(one.label for one in series)]
        words += [index.unit for index in stock.indices.values()]
        words += [text for s in stock.scenarios for text in (s.label, s.description)]
        found |= {text: name for text in words if text and text not in found}
    return found


def translations():
    with FRENCH.open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.id}


def save(french):
    catalogue = Catalog("fr", project="MSE Workshop", header_comment=_HEADER, fuzzy=False)
    for text, place in texts().items():
        catalogue.add(text, french.get(text, ""), [(place, None)]).flags.clear()
    with FRENCH.open("wb") as file:
        file.write(
            f'{_HEADER}\nmsgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'.encode()
        )
        write_po(file, catalogue, width=None, omit_header=True)


if __name__ == "__main__":
    save(translations() if FRENCH.exists() else {})
    print(f"{list(translations().values()).count('')} texts have no translation")
