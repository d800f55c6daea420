"""Where the people in a hall can reach this server."""

import ipaddress
import socket
from urllib.parse import urlsplit

import flask
import psutil

from mse_app import settings


def room_addresses() -> list[str]:
    """The likeliest first. None, if the server listens on this machine alone."""
    request = flask.request
    if public := settings.public_url():
        return [public]
    asked = urlsplit(request.host_url)
    if not _is_loopback(asked.hostname or ""):
        return [request.host_url.rstrip("/")]
    if _is_loopback(flask.current_app.config.get("HOST", "localhost")):
        return []
    working = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        ipaddress.IPv4Address(address.address)
        for name, addresses in psutil.net_if_addrs().items()
        for address in addresses
        if name in working and address.family == socket.AF_INET
    ]
    # Routers hand out 192.168 and 10 addresses; 172 is more often a virtual network.
    order = {192: 0, 10: 1}
    found.sort(key=lambda one: (one.is_link_local, order.get(one.packed[0], 2)))
    return [f"http://{one}:{asked.port or 80}" for one in found if not one.is_loopback]


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
