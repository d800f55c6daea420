"""Pairs each field that a format stores with the field of the model that holds it."""

from typing import Annotated, get_args

from pydantic import TypeAdapter

from mse_core.formats.folder.stored import NEEDED
from mse_core.record import Record

_BOUNDS = {
    "exclusiveMinimum": "above {:g}",
    "minimum": "at least {:g}",
    "exclusiveMaximum": "below {:g}",
    "maximum": "at most {:g}",
    "minLength": "at least {}",
    "maxLength": "at most {} characters",
    "minItems": "{} or more",
    "maxItems": "at most {}",
}
_WORDS = {"integer": "whole number", "string": "text", "boolean": "true or false"}


def fields_of(model):
    """A model's fields, by the names under which they are stored."""
    flat = {place: name for name, place in getattr(model, "flat_names", dict)().items()}
    groups = {group for group, _ in flat}
    return {name: field for name, field in model.model_fields.items() if name not in groups} | {
        flat.get((group, name), f"{group}.{name}"): field
        for group in groups
        for name, field in model.model_fields[group].annotation.model_fields.items()
    }


def models_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return [annotation]
    return [model for part in get_args(annotation) for model in models_in(part)]


def tables(layout, model, place="", whole=True):
    """Each table's place, layout and model, from the top down.

    The two must hold the same names. Unless the layout is `whole`, a model may have more.
    """
    yield place, layout, model
    for name, part in layout.parts.items():
        forms = part.forms if isinstance(part.forms, tuple) else [part.forms]
        models = models_in(fields_of(model)[name].annotation)
        inner = f"{place}.{name}".lstrip(".") + {None: "", tuple: "[]", dict: ".NAME"}[part.many]
        by_fields = {frozenset(fields_of(one)): one for one in models}
        if (
            not whole
            and len(models) == 1
            and forms[0].defaults.keys() <= fields_of(models[0]).keys()
        ):
            by_fields = {frozenset(forms[0].defaults): models[0]}
        assert by_fields.keys() == {frozenset(form.defaults) for form in forms}, inner
        for form in forms:
            yield from tables(form, by_fields[frozenset(form.defaults)], inner, whole)


def allowed(field):
    """The values that a field takes, in words. It must hold no table."""
    kind = Annotated[field.annotation, *field.metadata, None]
    return _in_words(TypeAdapter(kind).json_schema())


def _in_words(schema, s=""):
    """`s` makes it plural."""
    if "anyOf" in schema:
        return " or ".join(_in_words(one, s) for one in schema["anyOf"] if one["type"] != "null")
    if choices := schema.get("enum", [schema["const"]] if "const" in schema else []):
        return " or ".join(f"`{choice}`" for choice in choices)
    if "prefixItems" in schema:
        return f"list{s} of {len(schema['prefixItems'])} {_in_words(schema['prefixItems'][0], 's')}"
    if schema["type"] == "object":
        return f"table{s} of {_in_words(schema['additionalProperties'], 's')}"
    bounds = " and ".join(text.format(schema[k]) for k, text in _BOUNDS.items() if k in schema)
    if schema["type"] == "array":
        return " ".join(filter(None, [f"list{s} of", bounds, _in_words(schema["items"], "s")]))
    return _WORDS.get(schema["type"], schema["type"]) + s + (bounds and f", {bounds}")


def listing(layout, model, whole=True):
    """A line for each stored field, with its default and what its model lets it hold."""
    assert not whole or fields_of(model).keys() == layout.defaults.keys()
    seen = set()
    for place, table, holder in tables(layout, model, whole=whole):
        yield f"[{place}] {' '.join(table.defaults)}"
        for name, default in table.defaults.items() if (table, holder) not in seen else ():
            kind = "table" if name in table.parts else allowed(fields_of(holder)[name])
            yield f"    {name}: {kind}" + ("" if default is NEEDED else f" = {default!r}")
        seen.add((table, holder))
