"""What people wait for, and the tasks that compute it."""

import time
from dataclasses import dataclass, field
from enum import Enum, auto

from mse_app.compute.job import Job
from mse_core.messages import InputError


class Urgency(Enum):
    PROJECTOR = auto()
    USUAL = auto()
    # Nobody has asked for it yet.
    GUESS = auto()


@dataclass(eq=False)
class Order:
    """All that one screen or one command is waiting for, and what has arrived.

    `underway` is the share done of a long task, which has no parts to count. Each of `requests`
    holds the tasks behind one call for jobs. A screen calls first for what it needs most.
    """

    client: str
    urgency: Urgency = Urgency.USUAL
    results: dict[str, bytes] = field(default_factory=dict)
    waiting: set[str] = field(default_factory=set)
    years_by_part: dict[str, int] = field(default_factory=dict)
    requests: list[list["Task"]] = field(default_factory=list)
    error: InputError | None = None
    released: bool = False
    underway: float = 0.0

    @property
    def settled(self) -> bool:
        return self.released or self.error is not None or not self.waiting

    @property
    def progress(self) -> tuple[float, int]:
        done = len(self.results) + self.underway * bool(self.waiting)
        return done, len(self.results) + len(self.waiting)


@dataclass(eq=False)
class Batch:
    """Tasks that were queued together. It outlasts the orders, which each drawing renews."""

    served_at: float


@dataclass(eq=False)
class Task:
    """`seconds` is how long it should take. A `first` one gives its request a first figure."""

    job: Job
    seconds: float
    serial: int
    batch: Batch
    first: bool = False
    orders: set[Order] = field(default_factory=set)
    attempts: int = 0
    advanced_at: float = 0.0

    @property
    def guessed(self) -> bool:
        return all(order.urgency is Urgency.GUESS for order in self.orders.copy())

    def advanced(self, share: float = 0.0) -> None:
        self.advanced_at = time.monotonic()
        for order in self.orders.copy() if share else ():
            order.underway = min(share, 0.99)
