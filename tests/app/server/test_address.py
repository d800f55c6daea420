"""The address that the QR code gives."""

import ipaddress

import flask
import pytest

from mse_app import settings
from mse_app.features.room.invitation import invitation
from mse_app.server import address
from mse_app.workshop.database import Seat
from mse_core import InputError


@pytest.fixture
def shown(monkeypatch, tmp_path):
    """The invitation, on a machine with one address, for a browser that asked for some host."""
    marker = tmp_path / ".dockerenv"
    monkeypatch.setattr(address, "_CONTAINER_FILES", [marker])
    monkeypatch.setattr(address.platform, "release", lambda: "6.1.0")
    for name in (*address._CONTAINER_VARIABLES, "MSE_WORKSHOP_URL", "MSE_WORKSHOP_ADDRESS"):
        monkeypatch.delenv(name, raising=False)

    def show(asked, own, *, container=False, listening="0.0.0.0"):
        if container:
            marker.touch()
        monkeypatch.setattr(address, "_own", lambda: [ipaddress.IPv4Address(own)])
        app = flask.Flask("test")
        app.config["HOST"] = listening
        with app.test_request_context(base_url=f"http://{asked}:8050"):
            return str(invitation(Seat(code="ABCDEF")))

    return show


@pytest.mark.parametrize("asked", ["127.0.0.1", "localhost", "mse.localhost", "0.0.0.0", "[::1]"])
def test_a_laptop_gives_its_own_address(shown, asked):
    assert "192.168.1.20:8050/room" in shown(asked, "192.168.1.20")


@pytest.mark.parametrize("asked", ["127.0.0.1", "localhost", "0.0.0.0", "172.17.0.2"])
def test_a_container_never_gives_its_private_address(shown, asked):
    text = shown(asked, "172.17.0.2", container=True)
    assert "runs in a container" in text and "MSE_WORKSHOP_ADDRESS" in text
    assert "172.17" not in text and "Img" not in text


@pytest.mark.parametrize("sign", ["container", "KUBERNETES_SERVICE_HOST", "WSL"])
def test_other_containers_are_known_too(shown, monkeypatch, sign):
    if sign == "WSL":
        monkeypatch.setattr(address.platform, "release", lambda: "6.6.87-microsoft-standard-WSL2")
    else:
        monkeypatch.setenv(sign, "yes")
    assert "runs in a container" in shown("localhost", "10.0.2.100")


def test_an_address_that_is_known_to_work_is_given(shown, monkeypatch):
    assert "172.20.1.5:8050/room" in shown("172.20.1.5", "172.20.1.5")
    assert "172.20.1.5:8050/room" in shown("172.20.1.5", "172.17.0.2", container=True)
    monkeypatch.setenv("MSE_WORKSHOP_ADDRESS", "192.168.1.20:80")
    assert "192.168.1.20:80/room" in shown("localhost", "172.17.0.2", container=True)
    # Naming the address must not make the server trust forwarded headers.
    assert settings.public_url() is None
    monkeypatch.setenv("MSE_WORKSHOP_ADDRESS", "192.168.1.20/room")
    with pytest.raises(InputError, match="MSE_WORKSHOP_ADDRESS"):
        settings.room_url()


def test_a_server_on_loopback_says_how_to_open_it(shown):
    assert "--host 0.0.0.0" in shown("localhost", "192.168.1.20", listening="127.0.0.1")
