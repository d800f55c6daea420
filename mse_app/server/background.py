"""Runs Dash's background callbacks as threads that wait on the queue.

The stock manager starts a process for every request, without bound. Here the work is done by
the warm pool, and a callback only follows it.
"""

import logging
import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import flask
from cachetools import TTLCache
from dash.background_callback.managers import BaseBackgroundCallbackManager

logger = logging.getLogger(__name__)

# A poll is held open until there is news, so browsers hear at once and ask seldom.
_HOLD_SECONDS = 1.0
_ABANDONED_SECONDS = 20
_MAX_FOLLOWERS = 500


class _AbandonedError(Exception):
    pass


@dataclass
class _Follower:
    news: threading.Event = field(default_factory=threading.Event)
    progress: list[Any] | None = None
    result: Any = BaseBackgroundCallbackManager.UNDEFINED


class ThreadManager(BaseBackgroundCallbackManager):
    """A callback is stopped at its next report of progress once nobody polls for it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._followers: TTLCache[str, _Follower] = TTLCache(_MAX_FOLLOWERS, _ABANDONED_SECONDS)
        self._secret = secrets.token_bytes(32)
        super().__init__(cache_by=None)  # type: ignore[no-untyped-call]

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        return self._secret

    def build_cache_key(self, *_args: Any, **_options: Any) -> str:
        return secrets.token_hex(16)

    def make_job_fn(self, fn: Callable[..., Any], progress: bool, key: Any = None) -> Any:
        return fn

    def call_job_fn(self, key: str, job_fn: Callable[..., Any], args: Any, context: Any) -> str:
        follower = _Follower()
        with self._lock:
            self._followers[key] = follower

        def report(progress: Any) -> None:
            if not self.job_running(key):
                raise _AbandonedError
            follower.progress = [progress]
            follower.news.set()

        def run() -> None:
            try:
                follower.result = job_fn(report, *args)
            except _AbandonedError:
                pass
            except Exception:
                logger.exception("A background callback failed")
                self.terminate_job(key)
            follower.news.set()

        # The callback must know whose request it serves.
        threading.Thread(target=flask.copy_current_request_context(run), daemon=True).start()
        return key

    def get_progress(self, key: str) -> list[Any] | None:
        with self._lock:
            if (follower := self._followers.get(key)) is None:
                return None
            self._followers[key] = follower
        follower.news.wait(_HOLD_SECONDS)
        follower.news.clear()
        return follower.progress

    def result_ready(self, key: str) -> bool:
        return self.get_result(key, key) is not self.UNDEFINED

    def get_result(self, key: str, job: str | None) -> Any:
        with self._lock:
            follower = self._followers.get(key)
        return follower.result if follower else self.UNDEFINED

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}

    def job_running(self, job: str) -> bool:
        with self._lock:
            return job in self._followers

    def terminate_job(self, job: str | None) -> None:
        with self._lock:
            if follower := self._followers.pop(job or "", None):
                follower.news.set()

    def terminate_unhealthy_job(self, job: str) -> bool:
        return False
