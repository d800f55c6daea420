"""How many files this process may hold open. Sockets and pipes count, and macOS starts at 256."""

import sys

# macOS refuses more than this, even where its hard limit reads "unlimited".
_WANTED = 10_240


def allow_open_files() -> int:
    """Raise the limit as far as is useful and permitted, and give it."""
    if sys.platform == "win32":
        return _WANTED
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return _WANTED
    wanted = _WANTED if hard == resource.RLIM_INFINITY else min(_WANTED, hard)
    while wanted > soft:
        try:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
        except (OSError, ValueError):
            wanted //= 2
        else:
            return wanted
    return soft
