"""Ports, the addresses that are printed, and the limits of Windows, which is imitated."""

import errno
import socket
from types import SimpleNamespace

import pytest
from support import servers

from dsge_widgets.serving import CommandError, network


def test_a_port_in_use_is_an_error_if_asked_for_and_else_passed_over(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        with pytest.raises(CommandError, match=f"Port {port} is in use"):
            network.bind("127.0.0.1", port)
        free = servers.free_port()
        monkeypatch.setattr(network, "USUAL_PORTS", [port, free])
        (bound,) = network.bind("127.0.0.1", None)
        with bound:
            assert bound.getsockname()[1] == free


def test_a_port_that_windows_reserves_is_passed_over(monkeypatch):
    def bind_sockets(port, host):
        if port == 8866:
            raise PermissionError(errno.EACCES, "Permission denied")
        return [port]

    monkeypatch.setattr(network, "bind_sockets", bind_sockets)
    monkeypatch.setattr(network, "sys", SimpleNamespace(platform="linux"))
    with pytest.raises(CommandError, match="Permission denied"):
        network.bind("127.0.0.1", None)
    network.sys.platform = "win32"
    assert network.bind("127.0.0.1", None) == [8867]
    with pytest.raises(CommandError, match="in use or reserved"):
        network.bind("127.0.0.1", 8866)


def test_windows_takes_no_more_visitors_than_it_has_sockets_for(monkeypatch, capsys):
    monkeypatch.setattr(network, "sys", SimpleNamespace(platform="win32", stderr=None))
    assert network.make_room(30) == 30 and not capsys.readouterr().out
    assert network.make_room(100) == 40 and "40 open pages" in capsys.readouterr().out


def test_all_interfaces_are_announced_by_number_and_then_by_name(monkeypatch):
    numbers = {"lo": "127.0.0.1", "wifi": "192.0.2.7", "self": "169.254.1.1", "down": "192.0.2.8"}
    machine = SimpleNamespace(
        net_if_stats=lambda: {name: SimpleNamespace(isup=name != "down") for name in numbers},
        net_if_addrs=lambda: {
            name: [SimpleNamespace(family=socket.AF_INET, address=number)]
            for name, number in numbers.items()
        },
    )
    monkeypatch.setattr(network, "psutil", machine)
    name = socket.gethostname()
    assert network.addresses("0.0.0.0", 80) == ["http://192.0.2.7:80/", f"http://{name}:80/"]
    assert network.addresses("::1", 80) == ["http://[::1]:80/"]
