"""Where the people in a hall can reach this server."""

import ipaddress
import os
import platform
import socket
from pathlib import Path
from urllib.parse import urlsplit

import flask
import psutil

from mse_app import settings

# Left by Docker, Podman and systemd; then set by most other engines, and by Kubernetes
_CONTAINER_FILES = ("/.dockerenv", "/run/.containerenv", "/run/systemd/container")
_CONTAINER_VARIABLES = ("container", "KUBERNETES_SERVICE_HOST")
# Where Docker, WSL and Podman put their private networks
_ENGINE_NETWORKS = (ipaddress.ip_network("172.16.0.0/12"), ipaddress.ip_network("10.88.0.0/15"))


def room_addresses() -> list[str]:
    """The likeliest first. None, if the server listens on this machine alone or cannot tell."""
    request = flask.request
    if named := settings.public_url() or settings.room_url():
        return [named]
    asked = urlsplit(request.host_url)
    if not _is_local(asked.hostname or ""):
        return [request.host_url.rstrip("/")]
    if not _listens_widely() or in_container():
        return []
    # Routers hand out 192.168 and 10 addresses; 172 is more often a virtual network.
    order = {192: 0, 10: 1}
    found = sorted(_own(), key=lambda one: (one.is_link_local, order.get(one.packed[0], 2)))
    return [f"http://{one}:{asked.port or 80}" for one in found if not one.is_loopback]


def hidden_by_container() -> bool:
    """Whether the room may well reach the server, but by an address that it cannot see."""
    return _listens_widely() and in_container()


def in_container() -> bool:
    """WSL 2 counts, since it too has a private network."""
    return (
        any(os.environ.get(name) for name in _CONTAINER_VARIABLES)
        or any(Path(name).exists() for name in _CONTAINER_FILES)
        or "microsoft-standard" in platform.release()
    )


def _own() -> list[ipaddress.IPv4Address]:
    working = {name for name, state in psutil.net_if_stats().items() if state.isup}
    return [
        ipaddress.IPv4Address(address.address)
        for name, addresses in psutil.net_if_addrs().items()
        for address in addresses
        if name in working and address.family == socket.AF_INET
    ]


def _listens_widely() -> bool:
    host = flask.current_app.config.get("HOST", "localhost")
    try:
        return not ipaddress.ip_address(host).is_loopback
    except ValueError:
        return bool(host != "localhost")


def _is_local(host: str) -> bool:
    """Whether a name leads to the server only from the computer that it runs on."""
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.rpartition(".")[2] == "localhost"
    if any(address in network for network in _ENGINE_NETWORKS):
        return in_container() and address in _own()
    return address.is_loopback or address.is_unspecified
