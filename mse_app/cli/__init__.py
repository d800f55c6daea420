"""The `mse-workshop` command."""

import sys
from typing import NoReturn

# Private: docs/python.md lists what is public.
__all__: list[str] = []


def main() -> None:
    # Imported late, because every worker process imports the command's script again.
    from mse_app.cli.commands import app
    from mse_app.compute.own_procedures import load_own_procedures
    from mse_core.messages import InputError

    arguments = sys.argv[1:]
    if not arguments or (
        arguments[0].startswith("-") and arguments[0] not in ("--help", "--version")
    ):
        arguments = ["serve", *arguments]
    try:
        load_own_procedures()
        app(arguments, prog_name="mse-workshop")
    except InputError as error:
        fail(error)


def fail(error: Exception) -> NoReturn:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)
