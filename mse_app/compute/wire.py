"""How a task travels to a worker and its answer comes back: JSON and bytes, never pickles."""

import io
import json
import logging
from collections import deque
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, TypeAlias

from pydantic import Field, TypeAdapter

from mse_app.compute.job import Checkpoint, Job
from mse_app.compute.jobs.advice import RebuildingJob
from mse_app.compute.jobs.fitting import Building, Conditioning
from mse_app.compute.jobs.measuring import Measuring
from mse_app.compute.jobs.simulation import Simulation
from mse_app.compute.jobs.today import Deciding, Locating
from mse_app.compute.own_procedures import load_own_procedures
from mse_core.messages import N_, Amount, InputError, Phrase, Worded
from mse_core.stock.description import Stock

logger = logging.getLogger(__name__)

IsWanted: TypeAlias = Callable[[], bool]
# Takes the share of a task that is done
OnProgress: TypeAlias = Callable[[float], None]

_AnyJob: TypeAlias = (
    Simulation | Measuring | Conditioning | Building | RebuildingJob | Deciding | Locating
)
_JOB: TypeAdapter[Job] = TypeAdapter(Annotated[_AnyJob, Field(discriminator="job")])


class CancelledError(Exception):
    """Nobody wants the task any more."""


class WorkerLostError(Exception):
    """The worker died before it answered."""


def answer(task: bytes, check: Checkpoint) -> bytes:
    """Compute a task that was sent as JSON. A failure is an answer too."""
    try:
        load_own_procedures()
        parts = _read_task(task).compute(check)
    except CancelledError:
        return _pack({"cancelled": True})
    except InputError as error:
        return _refusal(error)
    except Exception as error:
        logger.exception("A task failed")
        template = N_("The computation failed ({error}). The server's log has the details.")
        return _refusal(InputError(template, error=type(error).__name__))
    return _pack({"sizes": [len(part) for part in parts]}, *parts)


def _read_task(task: bytes) -> Job:
    """A room sends the same stock again and again, and checking it can cost more than the task."""
    for known in tuple(_RECENT):
        if task.startswith(known.opening):
            return known.job(task)
    job = _JOB.validate_json(task)
    if isinstance(job, Simulation) and task.startswith((known := _Known.of(job.stock)).opening):
        _RECENT.appendleft(known)
    return job


class _Known(NamedTuple):
    """A stock, the `opening` of any task that starts with it, and its scenarios as JSON."""

    stock: Stock
    opening: bytes
    scenarios: list[bytes]

    @classmethod
    def of(cls, stock: Stock) -> "_Known":
        opening = b'{"stock":%b,' % stock.model_dump_json().encode()
        return cls(stock, opening, [one.model_dump_json().encode() for one in stock.scenarios])

    def job(self, task: bytes) -> Job:
        rest = b"{" + task[len(self.opening) :]
        # Only a `Simulation`, of whatever subclass, has that field.
        # Inside a string the quotes would be escaped, so only the things themselves can match.
        if b'"first_block":' not in rest:
            return _JOB.validate_json(task)
        for place, text in enumerate(self.scenarios):
            rest = rest.replace(text, b"%d" % place)
        fields, own = json.loads(rest), self.stock.scenarios
        scenarios = [own[one] if isinstance(one, int) else one for one in fields["scenarios"]]
        return _JOB.validate_python(fields | {"stock": self.stock, "scenarios": scenarios})


_RECENT: deque[_Known] = deque(maxlen=8)


def _refusal(error: InputError) -> bytes:
    return _pack({"error": error.template, "values": _sent(error.values)})


def _sent(value: object) -> object:
    """JSON would make plain text of the values that a screen has its own words for."""
    match value:
        case dict():
            return {name: _sent(item) for name, item in value.items()}
        case Amount():
            return ["amount", value, value.unit]
        case Phrase():
            return ["phrase", value.template, _sent(value.words)]
        case Worded() | InputError():
            return ["worded", str(value), _sent(value.template), _sent(value.values)]
    return value if isinstance(value, int | float) else str(value)


def _received(value: Any) -> Any:
    match value:
        case dict():
            return {name: _received(item) for name, item in value.items()}
        case ["amount", text, unit]:
            return Amount(text, unit)
        case ["phrase", template, words]:
            return Phrase(template, **_received(words))
        case ["worded", text, template, values]:
            return Worded(text, _received(template), **_received(values))
    return value


def read_answer(message: bytes) -> list[bytes]:
    """The parts of a result. Raises what the worker raised."""
    stream = io.BytesIO(message)
    header = json.loads(stream.readline())
    if "cancelled" in header:
        raise CancelledError
    if "error" in header:
        raise InputError(header["error"], **_received(header["values"]))
    return [stream.read(size) for size in header["sizes"]]


def _pack(header: dict[str, object], *parts: bytes) -> bytes:
    return b"".join([json.dumps(header, default=str).encode(), b"\n", *parts])
