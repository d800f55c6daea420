"""Lets `pybabel extract` find the texts in TOML files. See babel.toml."""

import tomllib
from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO


def toml_texts(
    file: BinaryIO, _keywords: object, _tags: object, options: Mapping[str, Any]
) -> Iterator[tuple[int, None, str, list[str]]]:
    """Each string, at any depth, that stands under one of the mapping's `keys`."""

    def texts(key: str, value: object) -> Iterator[str]:
        if isinstance(value, dict):
            yield from (text for item in value.items() for text in texts(*item))
        elif isinstance(value, list):
            yield from (text for item in value for text in texts(key, item))
        elif isinstance(value, str) and value and key in options["keys"]:
            yield value

    return ((1, None, text, []) for text in texts("", tomllib.load(file)))
