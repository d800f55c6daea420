"""One statistic against another, pooled or by scenario (Figure 10 of Cox et al. 2010)."""

import textwrap
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress, pairwise

import numpy as np

from mse_app.figures.parts import marks
from mse_app.figures.parts.labels import Label, Labeller, Point
from mse_app.figures.parts.results import Entry, Pool, Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec, two_row_columns
from mse_app.figures.parts.spread import Spread, error_bars
from mse_app.figures.parts.style import CAUTION, GHOST, MET, MUTED, see_through
from mse_app.figures.parts.text import joined, plain, shortened, wrap
from mse_app.grid_words import is_cell
from mse_app.i18n import _
from mse_app.wording import measure_label, scale, scenario_text, with_unit
from mse_core.operating.model import operating_model
from mse_core.performance.pooling import Measure, quantiles
from mse_core.performance.score import undominated

_FRONTIER = {
    "line": {"color": "rgba(85,98,111,0.3)", "width": 7},
    "marker": {"color": MUTED, "size": 7},
}
_MET_INK = "#14602e"
_QUIET = "#3d4955"
# As a share of the value in the middle of an axis
_LEAST_SPAN = 0.25
_MOST_KEYS = 14


@dataclass(frozen=True)
class Subject:
    """The rule that a chart is about, by its entry's id, and what it is called there.

    `trail` is [step][panel]. `nudged` is the same rule with its main slider a little higher.
    `start` is the id of the rule that it sets out from.
    """

    id: str
    label: str
    trail: Sequence[Sequence[Point]] = ()
    nudged: Results | None = None
    start: str = ""


@dataclass(frozen=True)
class Tradeoff:
    """What is plotted. Each of `pools` has a panel.

    `met` says, by id, whether a rule reaches every objective's threshold. The axes also hold the
    `reach` of the sliders, whose rules are not drawn, but for the ids in `unheld`. Of the `swept`
    rules, those that no other beats are drawn as the frontier. Bars hold the middle `share` of
    futures.
    """

    results: Results
    measures: tuple[Measure, Measure]
    pools: Sequence[Pool]
    subject: Subject | None = None
    met: Mapping[str, bool] = field(default_factory=dict)
    reach: Results | None = None
    swept: Results | None = None
    share: float = 0
    same_scale: bool = True
    unheld: Collection[str] = ()

    def point(self, results: Results, entry_id: str, pool: Pool) -> Point:
        runs = results.runs[entry_id]
        x, y = (m.typical(runs, pool.weights) * scale(m.statistic.unit) for m in self.measures)
        return x, y

    def points(self, results: Results | None, pool: Pool) -> dict[Entry, Point]:
        return {e: self.point(results, e.id, pool) for e in results.drawable} if results else {}

    def held(self, pool: Pool) -> list[Point]:
        return [p for e, p in self.points(self.reach, pool).items() if e.id not in self.unheld]

    def worst(self, results: Results, entry_id: str, pool: Pool) -> Pool:
        """The scenario that is worst for the stock or, if no axis shows that, for the first."""
        measure = self.measures[self.stock_axis or 0]
        return Pool.of(pool.scenario(measure.worst(results.runs[entry_id], pool.weights)[0]))

    def frontier(self, pool: Pool) -> dict[Entry, Point]:
        """The swept rules that no other beats, from left to right."""
        points = self.points(self.swept, pool)
        table = np.array(list(points.values())).reshape(-1, 2)
        free = undominated(table, [m.statistic.higher_is_better for m in self.measures])
        return dict(sorted(compress(points.items(), free), key=lambda item: item[1]))

    @property
    def stock_axis(self) -> int | None:
        units = [measure.statistic.unit for measure in self.measures]
        return units.index("unfished") if "unfished" in units else None


def tradeoff_figure(
    plot: Tradeoff, canvas: Canvas, framing: marks.Framing = marks.tight_span
) -> Figure:
    results, alone = plot.results, len(plot.pools) == 1
    stock = results.stock
    x_title, y_title = (
        with_unit(stock, measure_label(stock, m), m.statistic.unit) for m in plot.measures
    )
    sheet = FigureSheet(
        canvas,
        [plot.pools[0].marked(y_title)] if alone else [pool.title for pool in plot.pools],
        keys=_keys(plot, canvas),
        columns=two_row_columns(len(plot.pools)),
        x_title=x_title,
        y_title="" if alone else y_title,
        gutter=3.2,
        foot=1.6,
        least_height=9 if canvas.narrow or canvas.printed else 5,
        shared_y=plot.same_scale,
        narrow_columns=2,
    )
    panels = [_Panel(sheet, place, plot) for place in range(len(plot.pools))]
    for panel in panels:
        among = [point for p in (panels if plot.same_scale else [panel]) for point in p.extent]
        name = "" if plot.same_scale else panel.place
        held = [_widened(values) if plot.reach else values for values in _columns(among)]
        across, up = (framing(f"{a}{name}", v, False) for a, v in zip("xy", held, strict=True))
        panel.draw(across, up)
    marks.overlay_note(sheet, results.note or (plot.swept.note if plot.swept else ""))
    return sheet.figure()


def _widened(values: list[float]) -> list[float]:
    """Where a slider hardly moves a figure, a tight axis would make noise look like a trade-off."""
    middle = (min(values) + max(values)) / 2
    return [*values, (1 - _LEAST_SPAN / 2) * middle, (1 + _LEAST_SPAN / 2) * middle]


def _keys(plot: Tradeoff, canvas: Canvas) -> list[tuple[str, Spec]]:
    """One panel has its names on the marks. A crowded picture has a key too, having no hover."""
    keys = [(_("Frontier: click a point to try it"), _FRONTIER)] if plot.swept else []
    entries = plot.results.entries
    unclear = len(entries) > _MOST_KEYS or any(shortened(e.name) != e.name for e in entries)
    if len(plot.pools) == 1 and not (canvas.title and unclear):
        return keys
    others = [e for e in entries if not (plot.subject and e.id == plot.subject.id)]
    if canvas.printed:
        keys += [entry.key(canvas.font * 0.8) for entry in others]
    if len(plot.pools) > 1:
        quiet = _("Other rules")
        keys += (
            [] if canvas.printed else [(quiet, {"marker": {"color": MUTED, "symbol": "square"}})]
        )
        today = _("Stock in {year}", year=plot.results.stock.last_year)
        if plot.stock_axis is not None:
            keys += [marks.line_key(today, MUTED, "dash", 1.5)]
            keys += marks.zone_keys() if any(pool.only for pool in plot.pools) else []
    return keys


class _Panel:
    def __init__(self, sheet: FigureSheet, place: int, plot: Tradeoff) -> None:
        self.place, self._sheet, self._plot = place, sheet, plot
        self._pool = pool = plot.pools[place]
        self._alone = len(plot.pools) == 1
        results, subject = plot.results, plot.subject
        self._spreads = {
            entry: [
                Spread.pooled(results.stock, m, results.runs[entry.id], pool.weights, plot.share)
                for m in plot.measures
            ]
            for entry in results.drawable
        }
        self._points = {entry: (x.typical, y.typical) for entry, (x, y) in self._spreads.items()}
        self._own = next((e for e in self._points if subject and e.id == subject.id), None)
        self._others = {e: point for e, point in self._points.items() if e is not self._own}
        self._frontier, self._reach = plot.frontier(pool), plot.points(plot.reach, pool)
        self.extent = [*self._frontier.values(), *plot.held(pool)]
        for x, y in self._spreads.values():
            self.extent += [(x.low, y.low), (x.high, y.high)]
        if self._own and not pool.only:
            self._worst = plot.worst(results, self._own.id, pool)
            self.extent.append(plot.point(results, self._own.id, self._worst))
            self.extent += plot.held(self._worst)

    def draw(self, across: list[float], up: list[float]) -> None:
        sheet, subject = self._sheet, self._plot.subject
        # Fewer could leave a narrow panel with one tick, and so with no scale.
        ticks = max(int(sheet.boxes[self.place].width / sheet.font / 4), 4)
        sheet.axes(self.place, {"range": across, "nticks": ticks}, {"range": up})
        labeller = Labeller(sheet, self.place, across, up)
        labeller.avoid_marks(list(self._others.values()))
        if self._alone:
            self._point_to_better(labeller)
            self._shade_met(labeller, across)
        self._mark_today(labeller, (across, up))
        self._draw_frontier()
        self._draw_others()
        if self._own and sheet.canvas.printed:
            self._draw_subject(labeller, self._own)
            self._name_others(labeller)
            return
        # The other names stay where they are while the subject passes over them. They leave it
        # room at the rule where it starts.
        starts = [e for e in self._others if subject and e.id == subject.start and self._alone]
        labeller.avoid([self._points[entry] for entry in starts], 0.8)
        labels = [label for entry in starts for label in self._subject_labels(entry)]
        kept_free = [labeller.reserve(label, insist=True) for label in labels]
        self._name_others(labeller)
        for place in kept_free:
            labeller.release(place)
        if self._own:
            self._draw_subject(labeller, self._own)

    def _point_to_better(self, labeller: Labeller) -> None:
        right, top = (measure.statistic.higher_is_better for measure in self._plot.measures)
        arrow, better = (("↙", "↖"), ("↘", "↗"))[right][top], _("better")
        labeller.corner(f"{better} {arrow}" if right else f"{arrow} {better}", right, top)

    def _shade_met(self, labeller: Labeller, across: Sequence[float]) -> None:
        met = self._plot.met
        tried = [(p[0], met[e.id]) for e, p in (self._others | self._reach).items() if e.id in met]
        band = safe_span(tried, across)
        if self._own and self._own.id in met:
            x, passes = self._points[self._own][0], met[self._own.id]
            if passes != bool(band and band[0] <= x <= band[1]):
                band = safe_span([*tried, (x, passes)], across)
        if band is None:
            return
        self._sheet.band(self.place, "x", *band, MET)
        text = _("✓ Meets the objectives")
        # Bottom up, since the top has the way to better and any note
        foot = self._sheet.layout["yaxis"]["range"][0]
        label = Label(
            text, (sum(band) / 2, foot), 1, _MET_INK, bold=True, gap=0.2, rings=1, first_way=(0, 1)
        )
        labeller.write(label, insist=True)

    def _mark_today(self, labeller: Labeller, ranges: Sequence[list[float]]) -> None:
        if (i := self._plot.stock_axis) is None:
            return
        stock, pool, axis = self._plot.results.stock, self._pool, "xy"[i]
        models = [operating_model(stock, scenario) for scenario in pool.scenarios]
        if pool.only and not self._alone:
            marks.shade_depletion_zones(self._sheet, self.place, axis, models[0], ranges[i])
        sizes = [100 * model.depletion[-1:] for model in models]
        [today] = quantiles(sizes, list(pool.weights.values()), [0.5]).tolist()
        if ranges[i][0] < today < ranges[i][1]:
            self._sheet.rule(self.place, axis, today, "dash")
            low, high = ranges[1 - i]
            edge = low + 0.05 * (high - low)
            text = _("Stock in {year}", year=stock.last_year)
            if self._alone:
                labeller.write(
                    Label(text, (edge, today) if i else (today, edge), 0.9, MUTED, gap=0.3, rings=1)
                )

    def _draw_frontier(self) -> None:
        if self._frontier:
            self._sheet.add(
                self.place,
                *_columns(list(self._frontier.values())),
                "<b>%{text}</b><br>%{x:,.3~r}; %{y:,.3~r}",
                text=[joined(wrap(entry.name, 20, 1)) for entry in self._frontier],
                customdata=[_click(entry) for entry in self._frontier],
                **_FRONTIER,
            )

    def _draw_others(self) -> None:
        for members in _classes(self._others):
            line = {"color": see_through(MUTED, 0.3), "width": 1.5}
            self._sheet.add(self.place, *_columns([self._others[e] for e in members]), line=line)
        for entry in self._others:
            size = (1.15 if entry.tag else 0.8 if self._alone else 0.6) * self._sheet.font
            self._draw_point(entry, entry.style.marker(size), opacity=1 if entry.tag else 0.7)

    def _draw_point(self, entry: Entry, marker: Spec, **look: object) -> None:
        x, y = self._spreads[entry]
        if self._plot.share:
            faint = see_through(entry.style.colour, 0.3)
            look |= {"error_x": error_bars([x], faint), "error_y": error_bars([y], faint)}
        if entry is not self._own:
            look["customdata"] = [_click(entry)]
        hover = f"{x.text}<br>{y.text}"
        entry.draw(self._sheet, self.place, [x.typical], [y.typical], hover, marker=marker, **look)

    def _name_others(self, labeller: Labeller) -> None:
        """Among many panels, only proposals are named."""
        flag = {"bgcolor": "#fff4e0", "bordercolor": CAUTION, "borderpad": 1}
        unnamed = 0
        for entry, point in sorted(self._others.items(), key=lambda item: self._turn(item[0])):
            if entry.tag:
                text = self._marked(entry, shortened(entry.tag, 16))
                unnamed += not labeller.write(Label(text, point, bold=True, rings=12, look=flag))
            elif self._alone and not self._sheet.canvas.narrow:
                text = self._marked(entry, shortened(entry.short or entry.name))
                unnamed += not labeller.write(Label(text, point, 0.93, _QUIET, gap=0.6, rings=10))
        if unnamed and self._alone:
            text = _("Rules with no room for a name: {count}", count=unnamed)
            self._sheet.label(0, plain(text), 1, 1, edge="xy", xanchor="right", yanchor="bottom")

    def _turn(self, entry: Entry) -> tuple[bool, bool]:
        """Proposals have first choice of room, and then the rules that meet the objectives."""
        return not entry.tag, not self._plot.met.get(entry.id)

    def _marked(self, entry: Entry, text: str) -> str:
        met = self._plot.met.get(entry.id) if self._alone else None
        return text if met is None else f"{'✓' if met else '✗'} {text}"

    def _draw_subject(self, labeller: Labeller, entry: Entry) -> None:
        sheet, plot, place, subject = self._sheet, self._plot, self.place, self._plot.subject
        assert subject is not None
        point, colour = self._points[entry], entry.style.colour
        trail = [step[place] for step in subject.trail]
        dots = {"color": GHOST.colour, "size": sheet.font * 0.45}
        line = {"color": GHOST.colour, "width": 2}
        sheet.add(place, *_columns([*trail, point]), line=line, marker=dots, meta="trail")
        worst = None if self._pool.only else plot.point(plot.results, entry.id, self._worst)
        if worst:
            line = {"color": colour, "width": 1.5, "dash": "dot"}
            ring = {"color": colour, "width": 3}
            marker = {"color": "white", "line": ring, "size": [0, sheet.font], "opacity": 1}
            sheet.add(place, *_columns([point, worst]), line=line, marker=marker, meta="worst")
            labeller.avoid([worst])
        for tip in plot.points(subject.nudged, self._pool).values():
            head = {"symbol": "arrow", "angleref": "previous", "size": [0, sheet.font]}
            line = {"color": colour, "width": 3}
            sheet.add(place, *_columns([point, tip]), line=line, marker=head | {"color": colour})
            labeller.avoid([tip])
        size = sheet.font * (1.6 if self._alone else 1.1)
        marker = entry.style.marker(size) | {"line": {"color": "white", "width": 2}}
        self._draw_point(entry, marker, meta="subject", name=plain(subject.label))
        labeller.avoid([point], 0.8)
        for label in self._subject_labels(entry) if self._alone or not place else ():
            labeller.write(label, insist=True)

    def _subject_labels(self, entry: Entry) -> list[Label]:
        """The subject's name and that of its worst scenario, were it this rule."""
        plot, subject = self._plot, self._plot.subject
        assert subject is not None
        pill = {"bgcolor": (self._own or entry).style.colour, "borderpad": 3}
        text, size = self._marked(entry, shortened(subject.label)), 1.15 if self._alone else 0.9
        labels = [Label(text, self._points[entry], size, "white", True, 1.1, 1, pill)]
        if not self._pool.only:
            worst = plot.worst(plot.results, entry.id, self._pool)
            title = _("Worst scenario") if plot.stock_axis is None else _("Worst for the stock")
            words = scenario_text(worst.scenarios[0])
            # A cell of the grid is known only by all of its levels.
            whole = is_cell(worst.scenarios[0])
            lines = [title, *(textwrap.wrap(words, 40) if whole else [shortened(words, 44)])]
            text = lines[0] if self._sheet.canvas.narrow or not self._alone else "\n".join(lines)
            at, backing = plot.point(plot.results, entry.id, worst), {"bgcolor": "#ffffffcc"}
            labels.append(Label(text, at, 0.9, rings=1, look=backing, first_way=(0, -1)))
        return labels


def safe_span(tried: Sequence[tuple[float, bool]], limits: Sequence[float]) -> Point | None:
    """The stretch of an axis with the most rules that pass, and none that fails.

    It ends halfway to the nearest rule that fails, or else at the axis's `limits`.
    """
    fails = [-np.inf, *sorted(x for x, passes in tried if not passes), np.inf]
    gaps = [
        (sorted(x for x, passes in tried if passes and low < x < high), low, high)
        for low, high in pairwise(fails)
    ]
    inside, low, high = max(gaps, key=lambda gap: len(gap[0]))
    if not inside:
        return None
    return max((low + inside[0]) / 2, limits[0]), min((high + inside[-1]) / 2, limits[1])


def _classes(entries: Mapping[Entry, Point]) -> list[list[Entry]]:
    """Kept rules that differ only in their main setting, in its order."""
    classes = defaultdict(list)
    for entry in entries:
        kind, values = entry.procedure.kind, entry.procedure.values
        if kind.parameters and not entry.tag:
            classes[kind.name, *(values[p.name] for p in kind.all_parameters[1:])].append(entry)
    return [
        sorted(members, key=lambda e: e.procedure.values[e.procedure.kind.parameters[0].name] or 0)
        for members in classes.values()
        if len(members) > 1
    ]


def _click(entry: Entry) -> list[str]:
    """What a click does: an action and its target."""
    return ["load", str(entry.procedure)]


def _columns(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    return [x for x, _y in points], [y for _x, y in points]
