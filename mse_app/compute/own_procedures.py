"""Loads the procedures that users have written, in every process that needs them."""

import hashlib
import traceback
from functools import cache

from mse_app import settings
from mse_core.messages import InputError


@cache
def load_own_procedures() -> str:
    """Runs each Python file in the user's `procedures` folder once. Returns a digest of them."""
    digest = hashlib.sha256()
    for path in sorted(settings.procedures_folder().glob("*.py")):
        try:
            source = path.read_bytes()
            # The very bytes that are run go into the digest, which an import could not promise.
            exec(compile(source, path, "exec"), {"__name__": path.stem, "__file__": str(path)})
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == str(path)]
            raise InputError(
                "Cannot load the procedures in {file}, line {line}: {error}",
                file=path,
                line=lines[-1] if lines else getattr(error, "lineno", 1),
                error=f"{type(error).__name__}: {error}",
            ) from error
        digest.update(source.replace(b"\r\n", b"\n"))
    return digest.hexdigest()
