"""A workshop as one readable JSON file. It holds no code, key or cookie."""

import hashlib
import json
import re
from collections.abc import Mapping
from typing import Any

from pydantic_core import to_jsonable_python

from mse_app.workshop.document import Workshop
from mse_app.workshop.layouts import LAYOUTS, format_of, from_stored, stored
from mse_core.formats.text.nesting import check_json
from mse_core.messages import InputError

KIND = "mse-workshop"
VERSION = max(LAYOUTS)

_NUMBERS = re.compile(r"\[(\n *(?:[-+.\de]+|null),?)+\n *\]")


def write_file(workshop: Workshop, choices: Mapping[str, Any]) -> bytes:
    """`choices` are those on the screen, such as the seed: the numbers depend on them too."""
    data, version = to_jsonable_python(stored(workshop)), format_of(workshop)
    content = {"choices": dict(sorted(choices.items())), "workshop": data}
    whole = {"kind": KIND, "version": version, "checksum": _checksum(content), **content}
    text = json.dumps(whole, ensure_ascii=False, indent=1)
    # A series of numbers reads better on one line.
    text = _NUMBERS.sub(lambda series: re.sub(r"\n *", "", series[0]).replace(",", ", "), text)
    return f"{text}\n".encode(errors="replace")


def read_file(name: str, content: bytes) -> tuple[Workshop, dict[str, Any]]:
    check_json(name, content)
    try:
        whole = json.loads(content)
    except json.JSONDecodeError as error:
        raise InputError(
            "{file} is damaged at line {line}, or is not a workshop file.",
            file=name,
            line=error.lineno,
        ) from None
    except ValueError:
        whole = None
    is_ours = isinstance(whole, dict) and whole.get("kind") == KIND
    if not (is_ours and isinstance(whole.get("version"), int)):
        raise InputError("{file} is not a workshop file.", file=name)
    if whole["version"] > VERSION:
        raise InputError(
            "{file} is from a newer version of MSE Workshop (format {found}; this one reads up "
            "to {known}). Update the program to open it.",
            file=name,
            found=whole["version"],
            known=VERSION,
        )
    parts = {part: whole.get(part) for part in ("choices", "workshop")}
    if whole.get("checksum", _checksum(parts)) != _checksum(parts):
        raise InputError(
            "{file} has changed since it was saved, and may be damaged. If you edited it on "
            "purpose, delete its checksum line.",
            file=name,
        )
    try:
        workshop = from_stored(parts["workshop"])
        workshop.check_whole()
    except InputError as error:
        raise InputError("{file} is damaged: {cause}", file=name, cause=error) from None
    return workshop, parts["choices"] if isinstance(parts["choices"], dict) else {}


def _checksum(content: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
