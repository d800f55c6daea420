"""The commands, and the ones among them that start something."""

from importlib.metadata import version
from typing import Annotated

import typer
from typer import Argument, Option

from mse_app import settings
from mse_app.cli import advice, check, describing, importing, science, survey, tuning
from mse_app.cli.breaking import breaking_points
from mse_app.cli.grid import grid
from mse_app.cli.livelihoods import livelihoods
from mse_app.cli.options import Jobs, whole_number
from mse_app.workshop.database import open_database
from mse_core.messages import InputError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def _top(
    show_version: Annotated[bool, Option("--version", help="Show the version.")] = False,
) -> None:
    """Fisheries management strategy evaluation. With no command, it serves the dashboard."""
    if show_version:
        print(version("mse-workshop"))
        raise typer.Exit


@app.command()
def serve(
    host: Annotated[str, Option(help="0.0.0.0 opens it to the network.")] = "127.0.0.1",
    port: Annotated[int, whole_number("port", 1, 65535, "The port to listen on.")] = 8050,
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open a browser.")] = False,
) -> None:
    """Serve the dashboard."""
    from mse_app.server.serve import serve_dashboard

    serve_dashboard(host, port, open_browser=not no_browser)


@app.command()
def worker(
    redis: Annotated[str | None, Option(help="Default: MSE_WORKSHOP_REDIS.")] = None,
    jobs: Jobs = None,
) -> None:
    """Compute for dashboards and commands on other machines, as a Celery worker."""
    from mse_app.compute.worker import serve_as_worker

    if not (url := redis or settings.redis_url()):
        raise InputError("--redis is missing. Give a URL such as redis://HOST:6379/0.")
    serve_as_worker(url, jobs or settings.jobs())


@app.command()
def key(code: Annotated[str, Argument(help="The workshop's code.")]) -> None:
    """Print a new facilitator's key for a shared workshop. Its old facilitators lose that role."""
    print(open_database(keeper=False).new_key(code))


_SCIENCE = (
    science.run,
    science.assess,
    science.reference_points,
    science.history,
    science.condition,
)
for _command in (*_SCIENCE, advice.rebuild, advice.decision_table, check.check, tuning.tune):
    app.command()(_command)
app.command()(livelihoods)
app.command()(breaking_points)
app.command()(grid)
app.command()(survey.survey_worth)
app.command()(describing.describe)
app.command()(importing.fit)
app.command("import")(importing.import_)
app.command()(importing.template)
