"""The note on what a lever gains under each reading of the release mortalities."""

from collections.abc import Mapping

from mse_app.cli.output import compute, note
from mse_app.compute.jobs.simulation import Simulation
from mse_app.compute.queue import JobQueue
from mse_app.wording import release_warnings
from mse_core.advice import release_readings as readings
from mse_core.performance.period import Period
from mse_core.procedure.procedure import parse_procedure
from mse_core.stock.stress.release_rates import RELEASE_RATES


def note_both_readings(
    queue: JobQueue, done: Mapping[str, Simulation], results: Mapping[str, bytes], period: Period
) -> None:
    """For those of the `done` simulations, by procedure, whose worth depends on the reading."""
    known, warned, switch = dict(results), False, f"{RELEASE_RATES.name}=1"
    for text, job in done.items():
        procedure = parse_procedure(job.stock, job.procedure)
        if not readings.depends_on_reading(job.stock, procedure):
            continue
        if not warned:
            note(" ".join(["Warning:", *release_warnings(job.stock, job.scenarios)]))
            note(
                f"The scenario setting {switch} takes the rates. What the levers change "
                f"in years {period}, in the median of all scenarios' futures:"
            )
            warned = True
        pair, changes = (procedure, readings.without_levers(procedure)), []
        for scenarios in readings.both_readings(job.scenarios):
            work = [job.replace(scenarios=scenarios, procedure=str(one)) for one in pair]
            known |= compute(queue, [w for w in work if set(w.keys) - known.keys()], quiet=True)
            changes.append(readings.gains(work[0].runs(known), work[1].runs(known), period))
        for statistic, usual, rates in zip(readings.COMPARED, *changes, strict=True):
            form = "+z,.0f" if abs(usual.value) >= 100 else "+z.3g"
            note(
                f"  {text}: {statistic.name} {usual.value:{form}} by default, "
                f"{rates.value:{form}} with {switch}"
            )
