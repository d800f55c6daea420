"""Opens a stock's folder that was uploaded, as its files or as a zip of them."""

import io
import re
import tempfile
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath

from mse_app.limits import MAX_REQUEST_BYTES
from mse_core.fitting.stale import open_stock
from mse_core.formats.folder.later_table import LATER_FILE, load_later
from mse_core.formats.folder.load import DESCRIPTION_FILE
from mse_core.messages import InputError
from mse_core.stock.description import Stock
from mse_core.stock.later import LaterYears


def uploaded_stock(files: Mapping[str, bytes]) -> tuple[Stock, LaterYears | None] | None:
    """With its later years, if it has any. None, if these are not the files of a stock's folder."""
    found: dict[str, bytes] = {}
    for name, content in files.items():
        found |= _unpacked(name, content) if name.lower().endswith(".zip") else {name: content}
    # Only plain names are written, so that nothing can land outside the folder.
    plain = {PureWindowsPath(name).name: content for name, content in found.items()}
    plain = {n: c for n, c in plain.items() if re.fullmatch(r"[a-z_]{1,40}\.(csv|toml)", n)}
    if DESCRIPTION_FILE not in plain:
        for name in (name for name in files if name.lower().endswith(".zip")):
            raise InputError(
                "{file} holds no stock.toml. Unpack it, and choose the files.", file=name
            )
        return None
    with tempfile.TemporaryDirectory() as folder:
        for name, content in plain.items():
            (Path(folder) / name).write_bytes(content)
        stock, later = open_stock(Path(folder)), Path(folder) / LATER_FILE
        return stock, load_later(stock, later)[0] if later.exists() else None


def _unpacked(name: str, content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if len(members) < 100 and sum(m.file_size for m in members) < 2 * MAX_REQUEST_BYTES:
                return {m.filename: archive.open(m).read(m.file_size) for m in members}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError):
        raise InputError("{file} is damaged, or is not a zip file.", file=name) from None
    raise InputError("{file} unpacks to too much to be a stock.", file=name)
