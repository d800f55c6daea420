"""The command that puts procedures into words."""

from typing import Annotated

from typer import Option

from mse_app.cli import options
from mse_app.cli.output import print_table
from mse_app.findings.plan_text import plan_text, source_text
from mse_app.i18n import LANGUAGES, _, error_text, speaking
from mse_core.formats.folder.load import DEFAULT_STOCK
from mse_core.messages import check_name
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.procedure import parse_procedure, unavailable


def describe(
    stock_name: options.StockName = DEFAULT_STOCK,
    procedure: Annotated[
        str | None, Option(help="KIND or KIND:name=value,... Default: list the kinds.")
    ] = None,
    language: Annotated[str, Option(help=" or ".join(LANGUAGES) + ".")] = "en",
) -> None:
    """Print a procedure as one paragraph, or list the kinds and what the stock lacks for each."""
    check_name("--language", language, LANGUAGES)
    stock = options.opened(stock_name)
    parsed = None if procedure is None else parse_procedure(stock, procedure)
    with speaking(language):
        if parsed:
            print(*filter(None, (plan_text(stock, parsed), source_text(parsed.kind))), sep="\n\n")
            return
        lacks = {name: unavailable(stock, kind) for name, kind in KINDS.items()}
        rows = [
            (name, _(KINDS[name].title), source_text(KINDS[name]), error_text(why) if why else "")
            for name, why in lacks.items()
        ]
    print_table(("kind", "title", "source", "needs"), rows)
