"""Where the server listens, the address that visitors type, and the sites that may frame it."""

import errno
import ipaddress
import socket
import sys
from collections.abc import Sequence
from contextlib import suppress

import psutil
from tornado.netutil import bind_sockets

from . import CommandError

USUAL_PORTS = range(8866, 8886)
FILES_A_PLACE = 32
# Windows' select() takes 512 sockets, and a visitor needs about 12.
WINDOWS_PLACES = 40


def bind(host: str, port: int | None) -> list[socket.socket]:
    """Listen on the port asked for, or on the first free one of the usual ports."""
    # Windows refuses permission for a port that it has reserved, or that a program holds alone.
    taken = {errno.EADDRINUSE, *([errno.EACCES] if sys.platform == "win32" else [])}
    for candidate in USUAL_PORTS if port is None else [port]:
        try:
            return bind_sockets(candidate, host)
        except OSError as error:
            if (errno.EACCES if isinstance(error, PermissionError) else error.errno) not in taken:
                reason = error.strerror or error
                raise CommandError(
                    f"Cannot listen on {host}, port {candidate}: {reason}."
                ) from None
    busy = f"Ports {USUAL_PORTS[0]} to {USUAL_PORTS[-1]} are" if port is None else f"Port {port} is"
    raise CommandError(
        f"{busy} in use or reserved. Choose another with --port, or any free one with --port 0."
    )


def make_room(places: int) -> int:
    """Allow this process the sockets for so many visitors, and return how many it can hold."""
    if sys.platform == "win32":
        if places > WINDOWS_PLACES:
            print(
                f"Warning: Windows has sockets for {WINDOWS_PLACES} open pages, so more visitors "
                "than that will be asked to wait. For a larger class use Linux or WSL.",
                file=sys.stderr,
            )
        return min(places, WINDOWS_PLACES)
    import resource

    # The usual limits, 256 on macOS and 1024 on Linux, are short of a class.
    count = FILES_A_PLACE * (places + 2)
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft != resource.RLIM_INFINITY and soft < count:
        wanted = count if hard == resource.RLIM_INFINITY else min(count, hard)
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
    return places


def addresses(host: str, port: int) -> list[str]:
    """The addresses to give to visitors. Students often cannot resolve the machine's name."""
    hosts = [host]
    if host in ("", "0.0.0.0", "::"):
        family = socket.AF_INET6 if host == "::" else socket.AF_INET
        hosts = [*_own_numbers(family), socket.gethostname()]
    return [
        f"http://[{name}]:{port}/" if ":" in name else f"http://{name}:{port}/" for name in hosts
    ]


def framing_policy(origins: Sequence[str]) -> str:
    """The Content-Security-Policy that lets only this server and these origins frame a page."""
    return " ".join(["frame-ancestors 'self'", *origins])


def _own_numbers(family: socket.AddressFamily) -> list[str]:
    """This machine's IP addresses on the networks that are up."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    numbers = [
        ipaddress.ip_address(entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == family
    ]
    return [str(number) for number in numbers if not (number.is_loopback or number.is_link_local)]
