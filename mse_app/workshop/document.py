"""A workshop: a stock, and all that people have made for it."""

from typing import Any, Self, TypeVar

from mse_app.limits import MAX_ITEMS
from mse_app.workshop.items import (
    KINDS,
    Aim,
    FacilitatorNote,
    Game,
    Item,
    ItemT,
    Kept,
    Later,
    Poll,
    Proposal,
    Variant,
    present,
)
from mse_core.fitting.factorial import cell_scenarios, check_grid
from mse_core.formats.folder.later_table import builtin_later
from mse_core.messages import InputError, check_name
from mse_core.operating.model import operating_model
from mse_core.performance.objective import starting_objectives
from mse_core.performance.period import parse_period
from mse_core.procedure.procedure import parse_procedure, stored_text
from mse_core.record import Record
from mse_core.stock.description import Stock
from mse_core.stock.grid import Grid
from mse_core.stock.later import LaterYears
from mse_core.stock.scenario import Scenario

T = TypeVar("T")


class Workshop(Record):
    stock: Stock
    procedures: tuple[Kept, ...] = ()
    objectives: tuple[Aim, ...] = ()
    scenarios: tuple[Variant, ...] = ()
    notes: tuple[FacilitatorNote, ...] = ()
    later: tuple[Later, ...] = ()
    proposals: tuple[Proposal, ...] = ()
    polls: tuple[Poll, ...] = ()
    games: tuple[Game, ...] = ()
    # The id of the kept procedure that is the rule in force, if one is
    in_force: str = ""
    grid: Grid | None = None
    # The stock's scenarios and copies that are never pooled. The grid marks its own.
    robustness: tuple[str, ...] = ()

    @classmethod
    def start(cls, stock: Stock, later: LaterYears | None = None) -> Self:
        """A built-in stock brings its own later years, if it has any."""
        kept = (
            Kept(serial=i, procedure=stored_text(text)) for i, text in enumerate(stock.procedures)
        )
        # On the years that the other tabs start with, so that their figures agree.
        usual = parse_period(stock, stock.management.periods[-1])
        objectives = (
            o.replace(first=usual.first, last=usual.last) for o in starting_objectives(stock)
        )
        aims = (Aim(serial=i, objective=objective) for i, objective in enumerate(objectives))
        workshop = cls(stock=stock, procedures=tuple(kept), objectives=tuple(aims))
        later = later or builtin_later(stock)
        return workshop.with_later(later) if later else workshop

    @property
    def single_scenarios(self) -> tuple[Scenario, ...]:
        """The stock's and the copies: all but the grid's."""
        return (*self.stock.scenarios, *(copy.scenario for copy in present(self.scenarios)))

    @property
    def all_scenarios(self) -> tuple[Scenario, ...]:
        cells = cell_scenarios(self.stock, self.grid).values() if self.grid else ()
        return (*self.single_scenarios, *cells)

    @property
    def reference_names(self) -> list[str]:
        """Of the single scenarios that may be pooled."""
        return [one.name for one in self.single_scenarios if one.name not in self.robustness]

    def with_sets(self, **changes: object) -> Self:
        """With another `grid`, or other `robustness` scenarios."""
        changed = self.replace(**changes)
        changed.check_scenario_names()
        return changed

    @property
    def later_years(self) -> LaterYears | None:
        return next((item.years for item in present(self.later)), None)

    def with_later(self, later: LaterYears) -> Self:
        later.check_follows(self.stock)
        if later == self.later_years:
            return self
        return self.put(Later(serial=self.next_serial(Later), years=later))

    def next_serial(self, kind: type[Item]) -> int:
        # A proposal keeps its serial, and so its marker, when it becomes a procedure.
        items = (*self.procedures, *self.proposals) if kind is Kept else self._items(kind)
        return max((item.serial for item in items), default=-1) + 1

    def find(self, kind: type[ItemT], item_id: object) -> ItemT:
        for item in self._items(kind):
            if item.id == item_id:
                return item
        raise InputError("That is no longer in this workshop.")

    def put(self, item: Item) -> Self:
        """Add an item to the end of its list, or replace the one with its serial.

        In a list that holds only one, it takes the place of the other, which is marked as removed.
        """
        if isinstance(item, Kept) and not item.missing_kind:
            # Every page would fail on a kept procedure that cannot be made.
            parse_procedure(self.stock, item.procedure)
        by_serial = {other.serial: other for other in self._items(type(item))}
        if item.most == 1 and not item.removed:
            by_serial = {serial: other.replace(removed=True) for serial, other in by_serial.items()}
        items = tuple((by_serial | {item.serial: item}).values())
        if len(present(items)) > item.most:
            raise InputError("This list holds at most {most}. Remove one first.", most=item.most)
        if len(items) > MAX_ITEMS:
            raise InputError(
                "This list has had {most} entries, which is its limit.", most=MAX_ITEMS
            )
        changed = self.replace(**{item.group: items})
        changed.check_scenario_names()
        return changed

    def without(self, proposal: Proposal | None) -> Self:
        return self.replace(proposals=tuple(one for one in self.proposals if one != proposal))

    @property
    def members(self) -> set[str]:
        """The ids of all who have a ballot, a play or a proposal here."""
        return {proposal.member for proposal in self.proposals}.union(
            *(poll.ballots for poll in self.polls), *(game.plays for game in self.games)
        )

    def dismissing(self, member: str, lasting: str) -> Self:
        """Drop a member's ballot from the open poll, and put all else under their `lasting` id."""

        def moved(entries: dict[str, T], keep: bool = True) -> dict[str, T]:
            return {
                lasting if key == member else key: entry
                for key, entry in entries.items()
                if keep or key != member
            }

        polls = [poll.replace(ballots=moved(poll.ballots, poll.closed)) for poll in self.polls]
        games = [game.replace(plays=moved(game.plays)) for game in self.games]
        proposals = [p.replace(member=lasting) if p.member == member else p for p in self.proposals]
        return self.replace(polls=polls, games=games, proposals=proposals)

    def moved(self, aim_id: str, places: int) -> Self:
        """An objective, moved down the order. Up is negative."""
        aim, order = self.find(Aim, aim_id), present(self.objectives)
        if aim in order:
            place = order.index(aim)
            order.insert(max(place + places, 0), order.pop(place))
        return self.replace(objectives=(*order, *(a for a in self.objectives if a.removed)))

    def check_whole(self) -> None:
        """For a document from outside: what the dashboard's own actions would have ensured."""
        for kind in KINDS:
            items = self._items(kind)
            if len({item.serial for item in items}) < len(items) or len(present(items)) > kind.most:
                raise InputError(
                    "The list of {name} is too long, or repeats a serial.", name=kind.group
                )
        if self.in_force:
            self.find(Kept, self.in_force)
        options = (option for poll in self.polls for option in poll.options)
        for kept in (*self.procedures, *self.proposals, *options):
            if not kept.missing_kind:
                parse_procedure(self.stock, kept.procedure)
        for name in [game.scenario for game in self.games] + [c.base for c in self.scenarios]:
            self.stock.scenario(name)
        for version in self.later:
            version.years.check_follows(self.stock)
        for copy in self.scenarios:
            self.stock.replace(scenarios=[copy.scenario])
        if self.grid:
            check_grid(self.stock, self.grid)
        copies = (copy.scenario for copy in self.scenarios)
        known = [scenario.name for scenario in (*self.stock.scenarios, *copies)]
        for name in self.robustness:
            check_name("scenario", name, known)
        self.check_scenario_names()
        for scenario in self.all_scenarios:
            operating_model(self.stock, scenario)

    def check_scenario_names(self) -> None:
        names = [scenario.name for scenario in self.single_scenarios]
        every = [*names, *(self.grid.design.cells if self.grid else ())]
        for name in {name for name in every if every.count(name) > 1}:
            raise InputError("There is already a scenario called '{name}'.", name=name)
        for aim in present(self.objectives):
            for name in aim.objective.weighting(names).keys() - names:
                raise InputError(
                    "An objective gives weight to scenario '{name}', so the workshop needs it.",
                    name=name,
                )
            for name in aim.objective.weighting(()).keys() & self.robustness:
                raise InputError(
                    "An objective gives weight to scenario '{name}', so it cannot be a robustness "
                    "scenario. Change the objective first.",
                    name=name,
                )
        grid = self.grid
        starts = {grid.design.settings(cell)[0] for cell in grid.weights} if grid else set()
        for name in starts.intersection(self.robustness):
            raise InputError(
                "Scenario '{name}' cannot be both set apart and pooled through the grid. Set it "
                "apart in the grid too, or start the grid from another.",
                name=name,
            )
        if not (self.reference_names or (self.grid and self.grid.weights)):
            raise InputError("At least one scenario must stay in the reference set.")

    def _items(self, kind: type[ItemT]) -> tuple[ItemT, ...]:
        items: Any = getattr(self, kind.group)
        return tuple(items)
