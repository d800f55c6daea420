"""A stock in the making: what was uploaded or sketched, as the person has corrected it."""

from collections.abc import Sequence
from typing import Any

from dash import html
from werkzeug.utils import cached_property

from mse_app.compute.jobs.fitting import Building
from mse_app.features.own_stock.uploads import UPLOADS, Unpicked
from mse_app.i18n import _, ngettext, note_text, number
from mse_app.ui import widgets
from mse_app.ui.asker import Person
from mse_app.ui.results import Jobs
from mse_app.ui.slots import Children, Provided, aria
from mse_app.ui.view import View
from mse_app.wording import parameter_label, scale
from mse_app.workshop.database import Seat
from mse_core.formats.folder.load import builtin_stocks, load_stock
from mse_core.formats.form import FIRST_CAPTURE, IMPORT_FORM
from mse_core.formats.reading import BOUND_ROLES, ERROR_ROLES, ROLES, Column, Reading
from mse_core.importing.additions import LENGTH_FORM
from mse_core.importing.build import BuiltStock, StockRequest
from mse_core.importing.like import HISTORY_FIELDS
from mse_core.importing.replayed import REPLAY_FORM
from mse_core.importing.settings import settle
from mse_core.importing.sketch import SKETCH, SKETCH_FORM
from mse_core.messages import InputError
from mse_core.names import listed
from mse_core.parameter import Parameter

_ASKED_FIRST = ("natural_mortality", "maturity_50", "steepness", "depletion")
_FOR_LENGTHS = ("asymptotic_length", "growth_rate", FIRST_CAPTURE.name)
_FEW_UNUSED = 4


def _key(parameter: Parameter) -> str:
    return f"own.field.{parameter.name}"


class OwnStock(Provided):
    """`own.way` is "files" or "sketch". Corrections and the form are under `own.` too."""

    person: Person
    seat: Seat
    view: View
    jobs: Jobs

    def __post_init__(self) -> None:
        way = self.view.text("own.way") if self.seat.facilitator else ""
        upload = UPLOADS.get(self.person) if way == "files" else None
        self.uploaded = upload if isinstance(upload, Reading) else None
        self.unpicked = upload if isinstance(upload, Unpicked) else None
        self.started = way == "sketch" or self.uploaded is not None
        self.assessments = self.uploaded.assessments if self.uploaded else ()

    @cached_property
    def reading(self) -> Reading | None:
        if (reading := self.uploaded) is None:
            return None
        if self.assessments:
            return reading.replace(survey=self._one_of("own.survey", list(self._indices), None))
        roles = {
            c.name: self.view.one(f"own.role.{i}", ROLES, c.role)
            for i, c in enumerate(reading.columns)
        }
        reading = reading.with_roles(roles)
        indices = [name for name, role in roles.items() if role == "index"]
        columns = [
            column.replace(of=self._one_of(f"own.of.{i}", indices, column.of))
            for i, column in enumerate(reading.columns)
        ]
        gears = [column.gear or column.name for column in reading.columns]
        ages = [
            table.replace(
                used=self.view.flag(f"own.ages.{i}", table.used),
                gear=self._one_of(f"own.gear.{i}", gears, table.gear),
            )
            for i, table in enumerate(reading.ages)
        ]
        usual = reading.survey if reading.survey in indices else None
        survey = self._one_of("own.survey", indices, usual)
        future = self.view.several("own.future", indices, []) or None
        return reading.replace(columns=columns, ages=ages, survey=survey, future_indices=future)

    @property
    def question(self) -> tuple[str, str] | None:
        """What must be answered in the list of columns before anything is fitted, and a hint."""
        if (reading := self.reading) is None:
            return None
        if unsure := [column.name for column in reading.having("unsure")]:
            hint = _("Choose below for: {columns}. Catches are added up.", columns=listed(unsure))
            return _("What are these columns?"), hint
        offered = [column for column in reading.having("ignore") if column.could_be == "index"]
        typed = self.view.choices.get("own.field.depletion")
        sized = typed or {"depletion", "b0"} & reading.found.keys()
        if not offered or reading.having("index") or reading.ages or sized or self._like:
            return None
        hint = _(
            "Choose below among: {columns}. Or give the stock size in the last year.",
            columns=listed([column.name for column in offered]),
        )
        if any(column.modelled for column in offered):
            hint += " " + _("An assessment's output is not a survey: a fit to it only echoes it.")
        return _("Which column is the index of abundance?"), hint

    @property
    def ready(self) -> bool:
        return self.started and self.question is None

    @property
    def built(self) -> BuiltStock:
        request = StockRequest(
            reading=self.reading,
            values=self._values,
            title=self.view.text("own.title"),
            unit=self.view.text("own.unit"),
            like=self._like,
        )
        job = Building(request=request)
        return job.built(self.jobs.whole(job))

    def column_controls(self) -> list[Children]:
        """A row for each column and each table of ages. Many unused columns are folded away."""
        if (reading := self.reading) is None or self.uploaded is None or self.assessments:
            return []
        indices = {column.name: column.name for column in reading.having("index")}
        rows: list[Children] = []
        folded: list[Children] = []
        # By the roles as first read, so that a row stays where it is when its role is changed.
        first = self.uploaded.columns
        unused = [c.role in ("ignore", *BOUND_ROLES) and not c.could_be for c in first]
        for i, column in enumerate(reading.columns):
            row = self._column_row(i, column, indices, asked=first[i].role == "unsure")
            (folded if unused[i] and sum(unused) > _FEW_UNUSED else rows).append(row)
        summary = html.Summary(
            ngettext("{count} other column", "{count} other columns", len(folded))
        )
        more = html.Details([summary, html.Ul(folded, className="list")], className="more")
        gears = {c.gear or c.name: c.name for c in reading.having("catch", "index")}
        for i, table in enumerate(reading.ages):
            facts = ngettext(
                "{file}: {count} age sample",
                "{file}: {count} age samples",
                len(table.samples),
                file=table.file,
            )
            controls = [
                widgets.switch(f"own.ages.{i}", _("Use"), table.used),
                self._picker(f"own.gear.{i}", _("Taken by"), gears, table.gear),
            ]
            rows.append(html.Li([html.Div([html.B(table.name), html.Small(facts)]), *controls]))
        label = _("Index that rules will read")
        survey = self._picker("own.survey", label, indices, reading.survey)
        label = _("Indices that go on too (if none is chosen, all that still run)")
        future = widgets.multi_select("own.future", label, indices, reading.future_indices or ())
        pickers = [survey, future] if len(indices) > 1 else [survey]
        listing = html.Ul(rows, className="list")
        return [listing, more if folded else None, html.Div(pickers, className="row")]

    def form_controls(self) -> tuple[list[Children], list[Children]]:
        """The few fields that matter most, and the rest."""
        try:
            usual = settle(self.reading, self._values).values
        except InputError:
            usual = {}
        naming = [
            widgets.text_box(
                f"own.{name}", label, self.view.text(f"own.{name}"), redraw=True, placeholder=hint
            )
            for name, label, hint in (
                ("title", _("Name"), self.reading.title if self.reading else _("Sketched stock")),
                ("unit", _("Unit of catch"), self.reading.unit if self.reading else ""),
            )
        ]
        if self.reading and self.assessments:
            label = _("Index that rules will read")
            survey = self._picker("own.survey", label, self._indices, self.reading.survey)
            fields = [self._field(parameter, {}) for parameter in REPLAY_FORM]
            lengths = [self._field(parameter, {}) for parameter in LENGTH_FORM]
            surveys = [survey] * (len(self._indices) > 1)
            return [naming[0], *fields], [naming[1], *surveys, *lengths]
        measured = bool(self.reading and self.reading.having("length"))
        asked = _ASKED_FIRST + _FOR_LENGTHS * measured
        first = [p for p in self._fields if p.name in asked or p in SKETCH]
        more = [self._field(p, {} if self._like else usual) for p in self._fields if p not in first]
        if self.reading:
            stocks = {name: _(load_stock(name).title) for name in builtin_stocks()}
            label, options = _("Take biology and scenarios from"), {"-": _("Nothing")} | stocks
            more.append(widgets.select("own.like", label, options, self._like or "-"))
        return [*naming, *(self._field(p, usual) for p in first)], more

    @property
    def _indices(self) -> dict[str, str]:
        """Those of the first assessment, which are the stock's."""
        return {index.name: index.name for index in self.assessments[0].indices}

    @property
    def _like(self) -> str | None:
        return self._one_of("own.like", builtin_stocks(), None) if self.reading else None

    @property
    def _fields(self) -> list[Parameter]:
        if self.assessments:
            return [*REPLAY_FORM, *LENGTH_FORM]
        if self.reading:
            lent = (*HISTORY_FIELDS, FIRST_CAPTURE.name)
            return [p for p in IMPORT_FORM if not self._like or p.name in lent]
        chosen = {p.name: self._choice(p) for p in SKETCH_FORM if p.form == "choice"}
        return [parameter for parameter in SKETCH_FORM if parameter.applies(chosen)]

    @property
    def _values(self) -> dict[str, Any]:
        return {
            p.name: self._choice(p) if p.form == "choice" else self._typed(p) for p in self._fields
        }

    def _choice(self, parameter: Parameter) -> str:
        return self.view.one(_key(parameter), parameter.choices, str(parameter.default))

    def _typed(self, parameter: Parameter) -> float | None:
        """Refuses in the words and on the scale that the form shows."""
        if self.view.choices.get(_key(parameter)) in (None, ""):
            return None
        value = self.view.number(_key(parameter), float("nan"))
        if not parameter.bounds[0] <= value <= parameter.bounds[1]:
            low, high = (number(end * scale(parameter.unit)) for end in parameter.bounds)
            facts = {"field": _(parameter.label), "low": low, "high": high}
            raise InputError("{field} must be from {low} to {high}.", **facts)
        return value

    def _field(self, parameter: Parameter, usual: dict[str, Any]) -> Children:
        choice, label = _key(parameter), parameter_label(parameter)
        if parameter.form == "choice":
            options = {name: _(text) for name, text in parameter.choices.items()}
            control = widgets.select(choice, label, options, self._choice(parameter))
        else:
            factor, default = scale(parameter.unit), usual.get(parameter.name)
            blank = "" if parameter is FIRST_CAPTURE or self.assessments else _("fitted")
            hint = blank if default is None else f"{default * factor:.4g}"
            typed = self.view.choices.get(choice)
            value = typed if isinstance(typed, int | float) else None
            control = widgets.number_box(
                choice, value, scale=factor, label=label, placeholder=hint, optional=True
            )
        return html.Div([control, html.Small(_(parameter.explanation))], className="explained")

    def _column_row(
        self, place: int, column: Column, indices: dict[str, str], *, asked: bool
    ) -> Children:
        facts = _("{file}: no values", file=column.file)
        if years := column.values:
            span = {"file": column.file, "first": min(years), "last": max(years)}
            facts = ngettext(
                "{file}: {count} value, {first}",
                "{file}: {count} values, {first}–{last}",
                len(years),
                **span,
            )
        roles = {str(role): _(text) for role, text in ROLES.items() if asked or role != "unsure"}
        described = aria(label=_("What {name} is", name=column.name))
        controls = [widgets.select(f"own.role.{place}", "", roles, column.role, **described)]
        if column.role in (*ERROR_ROLES, *BOUND_ROLES):
            controls.append(self._picker(f"own.of.{place}", _("of"), indices, column.of))
        about = [html.B(column.name), html.Small(facts)]
        if column.evidence:
            why = _("Why: {evidence}", evidence=note_text(column.evidence))
            about.append(html.Small(why, className="warning" if column.role == "unsure" else None))
        return html.Li([html.Div(about), *controls])

    def _picker(
        self, choice: str, label: str, options: dict[str, str], value: str | None
    ) -> Children:
        chosen = value if value in options else "-"
        return widgets.select(choice, label, {"-": _("Automatic")} | options, chosen)

    def _one_of(self, choice: str, options: Sequence[str], default: str | None) -> str | None:
        chosen = self.view.text(choice)
        return chosen if chosen in options else default
