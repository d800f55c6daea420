"""The base of every validated description: immutable, hashable and exact in JSON."""

import hashlib
from collections.abc import Callable, Generator
from functools import cache, cached_property
from typing import Any, Generic, Self, TypeVar

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, ValidationError, model_validator

from mse_core.messages import InputError

T = TypeVar("T")


def _stop_at_first_fault(schema: object) -> None:
    """Only one fault is reported, and a list of millions of them would take gigabytes."""
    if isinstance(schema, dict):
        if schema.get("type") == "tuple":
            schema["fail_fast"] = True
        schema = [part for key, part in schema.items() if key not in ("default", "metadata")]
    for part in schema if isinstance(schema, list | tuple) else ():
        _stop_at_first_fault(part)


class Record(BaseModel):
    """Checked when it is made, and never changed. It takes no unknown field and no infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @cached_property
    def digest(self) -> str:
        """A hash of the whole content."""
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        """Caches compare whole stocks, which are quicker to tell by digests that they have."""
        mine = vars(self).get("digest")
        same = type(other) is type(self) and mine and mine == vars(other).get("digest")
        return bool(same) or super().__eq__(other)

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        """The fields alone. Pydantic's own would include a `digest` that has been worked out."""
        yield from ((name, getattr(self, name)) for name in type(self).model_fields)

    def __init_subclass__(cls, **options: Any) -> None:
        # Without this, pydantic gives each frozen subclass a hash that fails on dict fields.
        cls.__hash__ = Record.__hash__  # type: ignore[method-assign]
        super().__init_subclass__(**options)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> Any:
        schema = handler(source)
        _stop_at_first_fault(schema)
        return schema

    def replace(self, **changes: object) -> Self:
        """A validated copy with some fields changed."""
        return self.parse(dict(iter(self)) | changes)

    @classmethod
    def parse(cls, data: object) -> Self:
        """Validate outside data, reporting the first fault as an `InputError`."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            fault = error.errors()[0]
        cause = fault.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            raise cause
        field = ".".join(map(str, fault["loc"])) or cls.__name__
        if fault["type"] == "missing":
            raise InputError("{field} is missing.", field=field)
        raise field_fault(field, fault["input"], fault["msg"])


class FlatName(Generic[T]):
    """Another name for the field at `place`, which is `GROUP.FIELD`, in a `GroupedRecord`."""

    def __init__(self, place: str) -> None:
        self.group, self.field = place.split(".")

    def __get__(self, record: object, _owner: type) -> T:
        value: T = getattr(getattr(record, self.group), self.field)
        return value


class GroupedRecord(Record):
    """A record whose groups' fields can be read and given by their `FlatName`s as well.

    A fault in such a field is reported under its flat name, which is the one that people write.
    """

    model_config = ConfigDict(ignored_types=(FlatName,))

    @classmethod
    @cache
    def flat_names(cls) -> dict[str, tuple[str, str]]:
        """The group and the field that each stands for."""
        return {n: (v.group, v.field) for n, v in vars(cls).items() if isinstance(v, FlatName)}

    @model_validator(mode="wrap")
    @classmethod
    def _group(cls, data: object, validate: Callable[[object], Self]) -> Self:
        if not isinstance(data, dict):
            return validate(data)
        grouped = dict(data)
        for name, (group, field) in cls.flat_names().items():
            if not isinstance(given := grouped.setdefault(group, {}), dict | Record):
                stray: Any = {"type": "extra_forbidden", "loc": (group,), "input": given}
                raise ValidationError.from_exception_data(cls.__name__, [stray])
            if name in data:
                grouped[group] = dict(given) | {field: grouped.pop(name)}
        try:
            return validate(grouped)
        except ValidationError as error:
            fault: Any = error.errors()[0]
        for name, place in cls.flat_names().items():
            if fault["loc"][:2] == place:
                fault["loc"] = (name, *fault["loc"][2:])
        raise ValidationError.from_exception_data(cls.__name__, [fault])


def field_fault(field: str, value: object, reason: str) -> InputError:
    """The error for a value that a field cannot take. `field` is its dotted place."""
    shown = repr(value)[:80]
    return InputError("{field} is {value}. {reason}.", field=field, value=shown, reason=reason)
