"""The commands that read a person's own files."""

from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from mse_app.cli.output import note, print_table, progress, tell
from mse_core.fitting.diagnostics import Diagnostics
from mse_core.fitting.posterior.problem import Sampling
from mse_core.fitting.posterior.report import PosteriorReport
from mse_core.fitting.schaefer import fit_schaefer
from mse_core.formats.files import read_paths
from mse_core.formats.folder.load import load_stock
from mse_core.formats.folder.save import check_destination, write_new_file, write_stock
from mse_core.formats.form import IMPORT_FORM
from mse_core.formats.reading import BOUND_ROLES, ERROR_ROLES, Reading
from mse_core.formats.registry import program_names
from mse_core.formats.tables.template import template_csv, template_xlsx
from mse_core.importing.additions import ZONE_SETTINGS
from mse_core.importing.build import StockRequest, build_stock
from mse_core.importing.comparison import QUANTITIES, comparisons, has_assessment
from mse_core.importing.sampled import SampledStock, sample_stock
from mse_core.importing.series import with_candidates, yearly_series
from mse_core.importing.sketch import SKETCH
from mse_core.messages import InputError
from mse_core.names import listed
from mse_core.stock.description import Stock
from mse_core.stock.economics import ECONOMIC_SETTINGS

CatchColumns = Annotated[
    list[str] | None, Option("--catch-column", help="Repeatable. Default: from the headings.")
]
IndexColumns = Annotated[
    list[str] | None, Option("--index-column", help="Repeatable. Default: from the headings.")
]
Pick = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="The stock to read, or STOCK:ASSESSMENT, in a table or an R file of several.",
    ),
]
Decimal = Annotated[
    str | None, Option(help="point or comma, for a table whose numbers do not show which.")
]
_ROLE_LABELS = {
    **{role: f"Read as {role}" for role in ("catch", "index", *ERROR_ROLES)},
    **{role: f"Read as {role} bound" for role in BOUND_ROLES},
    "length": "Read as mean length",
    "ignore": "Left out",
    "unsure": "Not sure",
}
*_PROGRAMS, _LAST = program_names(tables=False)
_FILES = f"Tables, or {', '.join(_PROGRAMS)} or {_LAST} files."
_SETTINGS = (
    f"Repeatable. NAME=VALUE, for: {', '.join(p.name for p in IMPORT_FORM)}. "
    f"For the zones: {', '.join(ZONE_SETTINGS)}. A basis is bmsy, b0 or biomass. "
    f"For every fleet's money: {', '.join(ECONOMIC_SETTINGS)}. "
    f"A sketch takes the life history and: {', '.join(p.name for p in SKETCH)}. "
    "A replayed assessment takes recruitment_curve: beverton-holt, ricker or hockey-stick."
)


def _sampling_option(name: str) -> object:
    field = Sampling.model_fields[name]
    return Option(help=f"With --posterior: {field.description} Default: {field.default}.")


def fit(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Catches and indices.")],
    catch_column: CatchColumns = None,
    index_column: IndexColumns = None,
    decimal: Decimal = None,
    pick: Pick = None,
) -> None:
    """Fit a Schaefer model with observation error, starting at K."""
    reading = read_paths(files, catch_column, index_column, decimal, pick, as_data=True)
    _tell_columns(reading, weighted=False)
    series = yearly_series(reading, weighted=False)
    catch = [sum(year) for year in zip(*(values for _, values in series.catches), strict=True)]
    try:
        result = fit_schaefer(catch, [index.values for index in series.indices])
    except InputError as error:
        tell(series.notes)
        raise with_candidates(error, reading) from None
    tell([*reading.notes, *series.notes, *result.notes])
    print_table(("quantity", "value"), result.model_dump(exclude={"notes"}).items())


def import_(
    context: Context,
    out: Annotated[Path, Option(metavar="FOLDER", help="Where to write the stock.")],
    files: Annotated[list[Path] | None, Argument(metavar="FILE...", help=_FILES)] = None,
    catch_column: CatchColumns = None,
    index_column: IndexColumns = None,
    survey: Annotated[str | None, Option(help="The index that procedures read.")] = None,
    future_index: Annotated[
        list[str] | None,
        Option(help="Repeatable. An index that goes on too. Default: all that are still running."),
    ] = None,
    length_column: Annotated[
        str | None, Option(help="The mean length of the catch. Default: from the headings.")
    ] = None,
    decimal: Decimal = None,
    pick: Pick = None,
    like: Annotated[
        str | None,
        Option(metavar="STOCK", help="Take its biology, scenarios and defaults; fit the history."),
    ] = None,
    sketch: Annotated[bool, Option("--sketch", help="Make a stock without data.")] = False,
    settings: Annotated[list[str] | None, Option("--set", help=_SETTINGS)] = None,
    title: Annotated[str, Option(help="Default: from the files.")] = "",
    unit: Annotated[str, Option(help="The unit of the catch. It is only a label.")] = "",
    replace: Annotated[bool, Option("--replace", help="Overwrite a stock in FOLDER.")] = False,
    posterior: Annotated[
        bool, Option("--posterior", help="Sample the posterior, for a draw in each replicate.")
    ] = False,
    chains: Annotated[int | None, _sampling_option("chains")] = None,
    warmup: Annotated[int | None, _sampling_option("warmup")] = None,
    iterations: Annotated[int | None, _sampling_option("iterations")] = None,
    seed: Annotated[int | None, _sampling_option("seed")] = None,
    scaled_recruitment: Annotated[
        bool | None,
        Option(
            "--scaled-recruitment/--unscaled-recruitment",
            help="With --posterior: make past recruitment average that of the stock-recruit "
            "curve. Default: as an Awatea file says, and otherwise not.",
        ),
    ] = None,
) -> None:
    """Make a stock from your files or from a sketch, for --stock FOLDER to open."""
    if sketch == bool(files):
        raise InputError("Give either the files to import or --sketch.")
    chosen = {n: value for n in Sampling.model_fields if (value := context.params[n]) is not None}
    if chosen and not posterior:
        raise InputError("--{name} needs --posterior.", name=next(iter(chosen)).replace("_", "-"))
    sampling = Sampling.parse(chosen)
    check_destination(out, replace=replace, keep=files or ())
    reading = None
    if files:
        reading = read_paths(files, catch_column, index_column, decimal, pick)
        reading = reading.with_future(survey, future_index or None, length_column)
        _tell_columns(reading, weighted=True)
    model, values = None if like is None else load_stock(like), _values(settings or [])
    request = StockRequest(reading=reading, like=model, values=values, title=title, unit=unit)
    build = partial(sample_stock, request, sampling) if posterior else partial(build_stock, request)
    with progress("Sampling the posterior" if posterior else "Fitting the history") as show:
        built = build(progress=show)
    write_stock(built.stock, out, replace=replace)
    tell(built.notes)
    compared = _compared(built.stock)
    note(f"Wrote {out}. Try: mse-workshop run --stock {out}")
    rows = _summary(built.diagnostics) + compared
    if isinstance(built, SampledStock):
        rows += _posterior_summary(built.posterior)
    print_table(("quantity", "value"), rows)


def template(file: Annotated[Path, Argument(help="A new .xlsx or .csv file.")]) -> None:
    """Write a file to fill in and import."""
    makers = {".xlsx": template_xlsx, ".csv": template_csv}
    if file.suffix.lower() not in makers:
        raise InputError("{file} must end in .xlsx or .csv.", file=file)
    write_new_file(file, makers[file.suffix.lower()]())


def _values(settings: list[str]) -> dict[str, float | str | None]:
    values: dict[str, float | str | None] = {}
    for setting in settings:
        name, _, value = (part.strip() for part in setting.partition("="))
        if not value or name in values:
            raise InputError("--set {setting}: write NAME=VALUE, once for a name.", setting=setting)
        values[name] = value
    return values


def _tell_columns(reading: Reading, *, weighted: bool) -> None:
    """A line for each role and piece of evidence."""
    indices = {column.name for column in reading.having("index")}
    for role, label in _ROLE_LABELS.items():
        lines = defaultdict(list)
        for column in reading.having(role):
            unused = role in (*ERROR_ROLES, *BOUND_ROLES) and not (
                weighted and column.of in indices
            )
            evidence = f" ({column.evidence.text()})" if column.evidence else ""
            lines["Left out" if unused else label, evidence].append(column.name)
        for (start, evidence), names in lines.items():
            note(f"{start}: {listed(names, 40)}{evidence}")
    if not weighted and any(c.of in indices for c in reading.having(*ERROR_ROLES, *BOUND_ROLES)):
        note("fit gives every index value the same weight. import uses errors and bounds.")
    if not weighted and reading.having("length"):
        note("fit does not use mean lengths. import keeps them, for assess and run.")


def _summary(found: Diagnostics) -> list[tuple[str, float]]:
    rows = [("b0", found.b0), *zip(("b0_low", "b0_high"), found.b0_range or (), strict=False)]
    rows.append(("depletion", found.depletion))
    rows += zip(("depletion_low", "depletion_high"), found.depletion_range or (), strict=False)
    rows += [("converged", found.converged + 0), ("size_determined", found.size_determined + 0)]
    return rows + [(f"residual_sd:{s.kind}:{s.name}", s.residual_sd) for s in found.series]


def _compared(stock: Stock) -> list[tuple[str, float]]:
    """Tell each assessment's figures beside ours, and give them as rows."""
    rows = []
    for scenario, comparison in comparisons(stock).items() if has_assessment(stock) else ():
        if comparison.figures:
            note(f"{comparison.file} beside scenario {scenario}. A series shows its worst year.")
            note(f"  {'':46}{'theirs':>12}{'ours':>12}{'differs':>9}{'within':>8}")
        for name, one in comparison.figures.items():
            label = QUANTITIES[name][0] + (f", {one.year}" if one.year else "")
            shares = f"{one.difference:+9.2%}{one.tolerance:8.0%}{'' if one.met else '  MISSED'}"
            note(f"  {label:46}{one.theirs:12.6g}{one.ours:12.6g}{shares}")
            rows += [
                (f"theirs:{scenario}:{name}", one.theirs),
                (f"ours:{scenario}:{name}", one.ours),
            ]
    return rows


def _posterior_summary(found: PosteriorReport) -> list[tuple[str, float]]:
    rows = [("draws", found.draws), ("divergences", found.divergences), *found.worst]
    for name, percentiles in found.percentiles.items():
        rows += zip((f"p05:{name}", f"median:{name}", f"p95:{name}"), percentiles, strict=True)
    for name, mixing in found.mixing.items():
        rows += [(f"{measure}:{name}", value) for measure, value in mixing]
    return rows + [(f"age_weight:{name}", weight) for name, weight in found.age_weights.items()]
