"""Reads and writes records by a stated layout, so that a file's format is apart from the models.

A `StoredTable` lists what is stored: the name, order and default of each field. A record only has
to show those names as attributes, and to take them in `Record.parse`.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from mse_core.record import Record, field_fault

RecordT = TypeVar("RecordT", bound=Record)
NEEDED: Any = ...


class StoredTable:
    """The fields of a table, in order. Each is `NEEDED`, a default, or a `StoredPart`.

    Where a table may take several forms, `mark` is the field that tells this one from the rest.
    """

    def __init__(self, mark: str = "", /, **fields: object) -> None:
        self.mark = mark
        self.parts = {name: part for name, part in fields.items() if isinstance(part, StoredPart)}
        self.defaults = fields | {name: part.default for name, part in self.parts.items()}

    def extended(self, **fields: object) -> "StoredTable":
        """A later format's table, with these fields changed or added at the end."""
        return StoredTable(self.mark, **(self.defaults | self.parts | fields))

    def write(self, record: object, *, defaults: bool = True) -> dict[str, Any]:
        """The record as plain data. Without `defaults`, fields that have theirs are left out."""
        data = {}
        for name, default in self.defaults.items():
            value = getattr(record, name)
            if value is not None and (part := self.parts.get(name)):
                value = part.each(value, lambda form, one, _: form.write(one, defaults=defaults))
            if defaults or value != default:
                data[name] = float(value) if isinstance(default, float) else value
        return data

    def read(self, model: type[RecordT], data: object) -> RecordT:
        """The record that plain data describe. An `InputError` names the stored field at fault."""
        strays: list[tuple[str, object]] = []
        record = model.parse(self._completed(data, "", strays))
        # The model speaks first, so that a misspelt field is reported as the one that is missing.
        for place, value in strays:
            raise field_fault(place, value, "Extra inputs are not permitted")
        return record

    def _completed(self, data: object, place: str, strays: list[tuple[str, object]]) -> object:
        if not isinstance(data, dict):
            return data
        strays += [(place + name, data[name]) for name in data if name not in self.defaults]
        data = {name: d for name, d in self.defaults.items() if d is not NEEDED} | data
        for name in (name for name in self.parts if name in data):

            def complete(form: StoredTable, one: object, key: str, name: str = name) -> object:
                return form._completed(one, f"{place}{name}.{key}", strays)

            data[name] = self.parts[name].each(data[name], complete)
        return data


@dataclass(frozen=True)
class StoredPart:
    """A field that holds a table or, with `many`, a `tuple` or a `dict` of them.

    Each table has the first of the `forms` whose mark it bears, or else the last.
    """

    forms: StoredTable | tuple[StoredTable, ...]
    default: object = NEEDED
    many: type | None = None

    def each(self, value: Any, convert: Callable[[StoredTable, Any, str], object]) -> object:
        """Convert each table, given its form and its key. What has the wrong shape is left."""
        if self.many is None:
            return convert(self._form(value), value, "")
        if self.many is dict and isinstance(value, Mapping):
            return {key: convert(self._form(one), one, f"{key}.") for key, one in value.items()}
        if self.many is tuple and isinstance(value, list | tuple):
            tables = (convert(self._form(one), one, f"{i}.") for i, one in enumerate(value))
            return type(value)(tables)
        return value

    def _form(self, table: object) -> StoredTable:
        if isinstance(self.forms, StoredTable):
            return self.forms
        names = table if isinstance(table, dict) else dir(table)
        return next((form for form in self.forms if form.mark in names), self.forms[-1])


def without(table: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    """A written table, less some of its fields."""
    return {name: value for name, value in table.items() if name not in names}
