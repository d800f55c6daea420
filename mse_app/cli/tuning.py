"""The `tune` command."""

from collections.abc import Sequence
from typing import Annotated

from typer import Option

from mse_app.cli import grid, options
from mse_app.cli.output import command_queue, compute, note, print_table, tell
from mse_app.cli.simulating import note_prices
from mse_app.compute.jobs.simulation import Simulation, fresh_seed
from mse_app.wording import release_warnings
from mse_core.advice.release_readings import depends_on_reading
from mse_core.api import DEFAULT_REPLICATES, DEFAULT_SEED
from mse_core.formats.folder.load import DEFAULT_STOCK
from mse_core.messages import InputError, plain_number
from mse_core.performance.doubts import PEAK_BIAS, PEAK_FUTURES, doubts_by_procedure, pooling_note
from mse_core.performance.objective import Objective, Verdict
from mse_core.performance.period import parse_period
from mse_core.performance.statistic import MONEY
from mse_core.performance.tuning import Tuning
from mse_core.procedure.procedure import Procedure, parse_procedure
from mse_core.stock.note import Note, warning
from mse_core.stock.stress.release_rates import RELEASE_RATES


def tune(
    procedure: Annotated[list[str], Option(help="KIND or KIND:name=value,...")],
    parameter: Annotated[str, Option(help="The parameter to tune.")],
    statistic: Annotated[str, Option(help="The statistic whose mean must meet the target.")],
    target: Annotated[float, Option(help="In the statistic's unit.")],
    stock_name: options.StockName = DEFAULT_STOCK,
    scenario: options.Scenarios = None,
    years: Annotated[list[str] | None, Option(help="Default: the stock's last period.")] = None,
    low: Annotated[float | None, Option(help="Default: the slider's lowest value.")] = None,
    high: Annotated[float | None, Option(help="Default: the slider's highest value.")] = None,
    replicates: options.Replicates = DEFAULT_REPLICATES,
    seed: options.Seed = DEFAULT_SEED,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
    factor: grid.Factors = None,
    robustness: grid.Robustness = None,
) -> None:
    """Find the value of a parameter at which a statistic's mean just meets a target."""
    stock = options.opened(stock_name)
    period = parse_period(stock, _single("years", years or stock.management.periods[-1:]))
    span = {"first": period.first, "last": period.last}
    objective = Objective.parse({"statistic": statistic, "threshold": target, "mean": True} | span)
    start = parse_procedure(stock, _single("procedure", procedure))
    tuning = Tuning(stock, start, parameter, fineness=100, low=low, high=high)
    doubts: dict[Procedure, list[Note]] = {}

    with command_queue(jobs, no_cache) as queue:
        sets = grid.sets(queue, stock, scenario or (), factor or None, robustness or ())
        scenarios, weights, apart = sets.reference, sets.weights, sets.robustness
        common = {"stock": stock, "scenarios": scenarios, "years": period.last}

        def evaluate(procedures: Sequence[Procedure], seed: int = seed) -> list[Verdict]:
            futures = {"seed": seed, "replicates": replicates}
            work = [Simulation.parse(common | futures | {"procedure": str(p)}) for p in procedures]
            results = compute(queue, work, quiet=True)
            verdicts = []
            for tried, job in zip(procedures, work, strict=True):
                runs = job.runs(results)
                setting = f"{parameter}={plain_number(tried.values[parameter])}"
                verdicts.append(objective.verdict(objective.score_runs(runs, weights)))
                note(f"{setting} gives {verdicts[-1].score.value:.5g}")
                doubts.setdefault(
                    tried, doubts_by_procedure({(sets.text(n), setting): runs[n] for n in runs})
                )
            return verdicts

        if (value := tuning.solve(evaluate)) is None:
            # The range in the error rests on these runs too.
            gravest = max(doubts.values(), key=len)
            tell(gravest)
            raise _no_crossing(tuning, statistic, target)
        note(f"The same on fresh futures, with seed {fresh_seed(seed)}:")
        evaluate([tuning.at(value)], fresh_seed(seed))
        if apart:
            asked = {"scenarios": apart, "seed": seed, "replicates": replicates}
            job = Simulation.parse(common | asked | {"procedure": str(tuning.at(value))})
            runs = job.runs(compute(queue, [job], quiet=True))
            for name in runs:
                verdict = objective.verdict(objective.score_runs(runs, [name]))
                result = f"{verdict.score.value:.5g}, which {'meets' if verdict.met else 'misses'}"
                note(f"Robustness, not pooled: {sets.text(name)} gives {result} the target.")
    if depends_on_reading(stock, tuning.at(value)):
        note(" ".join(["Warning:", *release_warnings(stock, scenarios)]))
        switch = RELEASE_RATES.name
        note(f"Tune under both readings: the scenario setting {switch}=1 takes the rates.")
    achieved, risk = tuning.tried[value].score.value, tuning.tried[value].score.risk
    if risk and risk.scenario:
        tell(pooling_note(f"The mean {statistic}", risk.mean, risk.worst, sets.text(risk.scenario)))
    if (margin := tuning.tried[value].score.margin) is not None:
        note(f"The Monte Carlo error (95%) of the {statistic} achieved is {margin:.2g}.")
    if objective.measure.peak_year and replicates < PEAK_FUTURES:
        tell([warning(PEAK_BIAS, count=replicates, enough=PEAK_FUTURES)])
    if objective.measure.group == MONEY:
        note_prices(stock)
    tell(doubts[tuning.at(value)])
    print_table(("parameter", "value", "achieved"), [(parameter, value, achieved)])


def _single(field: str, given: Sequence[str]) -> str:
    if len(given) > 1:
        raise InputError(
            "{field} is given {count} times, but tune takes one.", field=field, count=len(given)
        )
    return given[0]


def _no_crossing(tuning: Tuning, statistic: str, target: float) -> InputError:
    scores = [verdict.score.value for verdict in tuning.tried.values()]
    return InputError(
        "No value of {parameter} from {low} to {high} just meets the target of {target}: over "
        "that range the mean {statistic} runs from {least} to {most}. "
        "Change --target, or widen the range with --low and --high.",
        parameter=tuning.parameter.name,
        low=plain_number(tuning.limits[0]),
        high=plain_number(tuning.limits[1]),
        target=plain_number(target),
        statistic=statistic,
        least=f"{min(scores):.4g}",
        most=f"{max(scores):.4g}",
    )
