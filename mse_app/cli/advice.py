"""The `rebuild` and `decision-table` commands."""

from collections.abc import Iterable
from functools import partial
from typing import Annotated

from typer import Option

from mse_app.cli import options
from mse_app.cli.output import command_queue, compute, note, print_table, tell
from mse_app.compute.jobs.advice import RebuildingJob, through_queue
from mse_core.advice import decision
from mse_core.advice.delay import delays, hardest_rung, ladder
from mse_core.advice.rebuilding import spr_strategy
from mse_core.advice.recovery import PROBABILITY, RECOVERY, TARGET
from mse_core.advice.release_readings import one_reading_warnings
from mse_core.api import ADVICE_REPLICATES, DEFAULT_SEED
from mse_core.fitting.variant import parse_scenarios, vary
from mse_core.formats.folder.load import DEFAULT_STOCK
from mse_core.messages import InputError, check_range, plain_number, unknown
from mse_core.performance.doubts import pooling_note
from mse_core.performance.period import MAX_YEARS
from mse_core.procedure.procedure import parse_procedure
from mse_core.procedure.rules.catch_series import CATCHES
from mse_core.procedure.rules.forty_ten import FORTY_TEN
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, warning
from mse_core.stock.scenario import RECRUITMENT

_TABLES = ("summary", "years", "delay")


def rebuild(
    stock_name: options.StockName = DEFAULT_STOCK,
    by: Annotated[
        int | None, options.whole_number("by", 1, 9999, "The year to rebuild by. Default: Tmax.")
    ] = None,
    spr: Annotated[float | None, Option(help="Fish at this SPR, from 0.05 to 1.")] = None,
    probability: Annotated[
        float | None, Option(help="Find the SPR that rebuilds with this probability.")
    ] = None,
    forty_ten: Annotated[bool, Option("--forty-ten", help="Follow the 40-10 rule.")] = False,
    procedure: Annotated[
        str | None, Option(help="Any other strategy, such as catch-series:agreed=450/460.")
    ] = None,
    agreed: Annotated[str, Option(help="Catches already set for the first years: 447/447.")] = "",
    recovery: Annotated[str | None, Option(help=" or ".join(RECOVERY.choices))] = None,
    target: Annotated[float | None, Option(help="The rebuilt size, as a share of B0.")] = None,
    recruitment: Annotated[str | None, Option(help=", ".join(RECRUITMENT.choices))] = None,
    table: Annotated[str, Option(help=f"What to print: {', '.join(_TABLES)}.")] = "summary",
    scenario: options.Scenarios = None,
    replicates: options.Replicates = ADVICE_REPLICATES,
    seed: options.Seed = DEFAULT_SEED,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
) -> None:
    """Print the time allowed for rebuilding, and what a strategy achieves in it."""
    stock = options.opened(stock_name)
    strategy = _strategy(stock, spr, probability, forty_ten, procedure)
    if table not in _TABLES:
        raise unknown("table", table, _TABLES)
    if table == "delay" and probability is None:
        raise InputError("--table delay needs --probability.")
    changes = {} if recruitment is None else {RECRUITMENT.name: recruitment}
    given = ((RECOVERY, recovery), (TARGET, target))
    terms = stock.rebuilding.replace(**{p.name: p.parse(v) for p, v in given if v is not None})
    quotas = CATCHES.parse(agreed)
    base = RebuildingJob(
        stock=stock,
        scenarios=tuple(vary(stock, s, changes) for s in parse_scenarios(stock, scenario or ())),
        replicates=replicates,
        seed=seed,
        terms=terms,
        agreed=quotas if isinstance(quotas, tuple) else (),
    )
    with command_queue(jobs, no_cache) as queue:
        results_of = partial(compute, queue, quiet=True)
        if (by := by or base.clock(results_of([base])).t_max) is None:
            raise InputError("Even with no fishing this stock does not rebuild. Give --by YEAR.")
        if probability is not None and table == "delay":
            rungs = [base.for_outlook(text, by) for text in ladder(terms)]
            results = results_of(rungs)
            outlooks = [rung.outlook(results) for rung in rungs]
            found = delays(outlooks, probability)
            _tell(len(base.scenarios), hardest_rung(outlooks, found).spelt_out(by))
            rows = [(d.by, d.spr, d.first_catch, d.gain) for d in found]
            print_table(("by", "spr", "first_catch", "gain"), rows)
            return
        job = base.for_outlook(strategy, by, until_rebuilt=True)
        job = job if probability is None else base.for_plan(by, probability)
        results = results_of([job, base])
    clock, outlook = base.clock(results), job.outlook(results)
    _tell(len(base.scenarios), outlook.spelt_out(by))
    tell(one_reading_warnings(stock, base.scenarios, [procedure] if procedure else []))
    if table == "years":
        series = (outlook.years, outlook.chance, outlook.catch, outlook.depletion)
        print_table(("year", "probability", "catch", "depletion"), zip(*series, strict=True))
        return
    note(f"t_min counts from {clock.declared}. first_catch is for {outlook.first_catch_year}.")
    if outlook.t_target is None:
        note(f"The chance of rebuilding does not reach 50% by {outlook.years[-1]}.")
    values = {
        "t_min": clock.t_min,
        "generation_time": clock.generation_time,
        "t_max": clock.t_max,
        "spr": outlook.spr,
        "f": outlook.f,
        "first_catch": outlook.first_catch,
        "probability": outlook.probability(by),
        "t_target": outlook.t_target,
    }
    print_table(("quantity", "value"), values.items())


def decision_table(
    stock_name: options.StockName = DEFAULT_STOCK,
    catch: Annotated[
        str | None,
        Option(metavar="FROM:TO:STEP", help="TO is included. Default: the stock's own range."),
    ] = None,
    horizon: Annotated[
        int, options.whole_number("horizon", 0, MAX_YEARS - 1, "Years to look ahead.")
    ] = decision.DEFAULT_HORIZON,
    procedure: Annotated[
        list[str] | None, Option(help="Repeatable. A procedure to add as a row.")
    ] = None,
    keep: Annotated[
        float | None, Option(help="Print the largest catch that keeps this probability instead.")
    ] = None,
    scenario: options.Scenarios = None,
    replicates: options.Replicates = ADVICE_REPLICATES,
    seed: options.Seed = DEFAULT_SEED,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
) -> None:
    """Print the probability of each criterion, by constant catch and year."""
    stock = options.opened(stock_name)
    scenarios = parse_scenarios(stock, scenario or ())
    catches = decision.usual_catches(stock) if catch is None else decision.parse_catches(catch)
    check_range("keep", keep or 0, 0, 1)
    with command_queue(jobs, no_cache) as queue:
        simulate = through_queue(partial(compute, queue), replicates, seed)
        table = decision.decision_table(
            stock, scenarios, simulate, catches, horizon, procedure or ()
        )
    _tell(len(scenarios), table.notes())
    tell(one_reading_warnings(stock, scenarios, table.procedures))
    status = table.status
    note(
        f"The chance of each zone in {status.year}: Critical {status.critical:.0%}, "
        f"Cautious {status.cautious:.0%}, Healthy {status.healthy:.0%}."
    )
    scenario_name, critical = table.most_critical
    tell(pooling_note("The chance of the Critical zone", status.critical, critical, scenario_name))
    if keep is None:
        print_table(decision.COLUMNS, table.rows())
        return
    rows = [
        (c, year, table.largest_catch(c, keep, year))
        for c in table.criteria
        for year in table.years
    ]
    tell(_worst_catches(table, keep))
    print_table(("criterion", "year", "largest_catch"), rows)


def _worst_catches(table: decision.DecisionTable, keep: float) -> Iterable[Note]:
    """For each criterion in the last year, a scenario that allows less than the pooled table."""
    year = table.years[-1]

    def largest(found: decision.DecisionTable, criterion: str) -> float:
        catch = found.largest_catch(criterion, keep, year)
        return -1 if catch is None else catch

    for name in table.criteria:
        catch, scenario = min((largest(table.alone(s), name), s) for s in table.scenarios)
        if catch < largest(table, name):
            allowed = "no catch" if catch < 0 else f"at most {plain_number(catch)}"
            template = "{name} in {year}: scenario {scenario} alone allows {allowed}."
            yield warning(template, name=name, year=year, scenario=scenario, allowed=allowed)


def _strategy(
    stock: Stock, spr: float | None, probability: float | None, forty_ten: bool, text: str | None
) -> str:
    """The procedure's text. It is empty when the SPR is to be solved for."""
    if (spr is not None) + (probability is not None) + forty_ten + (text is not None) != 1:
        raise InputError("Give one of --spr, --probability, --forty-ten and --procedure.")
    if probability is not None:
        PROBABILITY.parse(probability)
        return ""
    if text is None:
        text = FORTY_TEN.name if spr is None else spr_strategy(spr)
    parse_procedure(stock, text)
    return text


def _tell(scenarios: int, notes: Iterable[Note] = ()) -> None:
    if scenarios > 1:
        note(f"The {scenarios} scenarios count equally. Use --scenario to see one alone.")
    tell(notes)
