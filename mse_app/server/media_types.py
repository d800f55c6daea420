"""Makes the type of a served file the same on every machine.

Python lets the Windows registry, or a mime.types file, overrule its own table. Where that calls a
script or a style sheet "text/plain", browsers refuse it and every page is blank.
"""

import mimetypes

_OFFICE = "application/vnd.openxmlformats-officedocument"
# What some supported versions of Python lack, or name in an older way
_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".map": "application/json",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
    ".toml": "application/toml",
    ".docx": f"{_OFFICE}.wordprocessingml.document",
    ".xlsx": f"{_OFFICE}.spreadsheetml.sheet",
}


def use_standard_types() -> None:
    # A new MimeTypes holds Python's own table alone.
    for extension, name in (mimetypes.MimeTypes().types_map[True] | _TYPES).items():
        mimetypes.add_type(name, extension)
