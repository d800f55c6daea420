"""Where things are kept, and what the environment asks for."""

import os
import re
from pathlib import Path

import platformdirs

from mse_core.messages import InputError, check_range

_PACKAGE = Path(__file__).resolve().parent
# A wheel packs `pages` and `assets` inside this package; a checkout has them beside it.
_INSTALLED = (_PACKAGE / "pages").is_dir()
ROOT = _PACKAGE if _INSTALLED else _PACKAGE.parent

MAX_JOBS = 256


def cache_folder() -> Path:
    """For results that can be computed again."""
    if home := _home():
        return home / "cache"
    return (
        platformdirs.user_cache_path("mse-workshop") if _INSTALLED else ROOT / "cache"
    ) / "results"


def data_folder() -> Path:
    """For people's own work."""
    return _home() or (platformdirs.user_data_path("mse-workshop") if _INSTALLED else ROOT / "data")


def procedures_folder() -> Path:
    """For Python files that add procedures."""
    return data_folder() / "procedures"


def redis_url() -> str | None:
    return os.environ.get("MSE_WORKSHOP_REDIS") or None


def public_url() -> str | None:
    """The address of a proxy in front of the server, which is then trusted to name the client."""
    url = os.environ.get("MSE_WORKSHOP_URL", "").rstrip("/")
    if url and not re.fullmatch(r"https?://[^/?#\s]+", url):
        raise InputError(
            "MSE_WORKSHOP_URL is '{value}', but must be like https://HOST, with no path.", value=url
        )
    return url or None


def room_url() -> str | None:
    """Where the room reaches the server, with no proxy between, if it cannot see that itself."""
    url = os.environ.get("MSE_WORKSHOP_ADDRESS", "").rstrip("/")
    if url and not re.fullmatch(r"(https?://)?[^/?#\s]+", url):
        raise InputError(
            "MSE_WORKSHOP_ADDRESS is '{value}', but must be like 192.168.1.20:8050, with no path.",
            value=url,
        )
    return (url if "://" in url else f"http://{url}") if url else None


def jobs() -> int:
    """How many slow simulations run at once on this machine."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _whole_number("MSE_WORKSHOP_JOBS", min(usable or 1, 8), MAX_JOBS)


def works_ahead() -> bool:
    """Whether idle cores compute what may be asked for next. That drains a battery."""
    text = os.environ.get("MSE_WORKSHOP_AHEAD") or "1"
    if text not in ("0", "1"):
        raise InputError("MSE_WORKSHOP_AHEAD is '{value}', but must be 0 or 1.", value=text)
    return text == "1"


def store_bytes() -> int:
    return _whole_number("MSE_WORKSHOP_CACHE_MB", 2000, 10_000_000) * 1_000_000


def _home() -> Path | None:
    home = os.environ.get("MSE_WORKSHOP_HOME")
    return Path(home).expanduser().resolve() if home else None


def _whole_number(name: str, default: int, most: int) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal():
        raise InputError("{field} is {value}, but must be a whole number.", field=name, value=text)
    check_range(name, int(text), 1, most)
    return int(text)
