"""How a task travels to a worker and its answer comes back: JSON and bytes, never pickles."""

import json
import logging
from functools import cache
from typing import Annotated

from pydantic import Field, TypeAdapter

from mse_app.compute.job import Checkpoint, Job
from mse_app.compute.jobs.advice import RebuildingJob
from mse_app.compute.jobs.fitting import Building, Conditioning
from mse_app.compute.jobs.simulation import Simulation
from mse_app.compute.jobs.today import Deciding, Locating
from mse_app.compute.own_procedures import load_own_procedures
from mse_core.messages import N_, InputError

logger = logging.getLogger(__name__)


class CancelledError(Exception):
    """Nobody wants the task any more."""


class WorkerLostError(Exception):
    """The worker died before it answered."""


@cache
def _any_job() -> TypeAdapter[Job]:
    return TypeAdapter(
        Annotated[
            Simulation | Conditioning | Building | RebuildingJob | Deciding | Locating,
            Field(discriminator="job"),
        ]
    )


def answer(task: bytes, check: Checkpoint) -> bytes:
    """Compute a task that was sent as JSON. A failure is an answer too."""
    try:
        load_own_procedures()
        parts = _any_job().validate_json(task).compute(check)
    except CancelledError:
        return _pack({"cancelled": True})
    except InputError as error:
        return refusal(error)
    except Exception as error:
        logger.exception("A task failed")
        template = N_("The computation failed ({error}). The server's log has the details.")
        return refusal(InputError(template, error=type(error).__name__))
    return _pack({"sizes": [len(part) for part in parts]}, *parts)


def refusal(error: InputError) -> bytes:
    return _pack({"error": error.template, "values": error.values})


def read_answer(message: bytes) -> list[bytes]:
    """The parts of a result. Raises what the worker raised."""
    offset = message.index(b"\n") + 1
    header = json.loads(message[:offset])
    if "cancelled" in header:
        raise CancelledError
    if "error" in header:
        raise InputError(header["error"], **header["values"])
    parts = []
    for size in header["sizes"]:
        parts.append(message[offset : offset + size])
        offset += size
    return parts


def _pack(header: dict[str, object], *parts: bytes) -> bytes:
    return b"".join([json.dumps(header, default=str).encode(), b"\n", *parts])
