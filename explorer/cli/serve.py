"""Start the dashboard."""

import argparse
import errno
import os
import socket

from engine.toolkit import InputError, whole_number
from explorer.cli.terminal import tell
from explorer.compiling import compile_everything
from explorer.limits import MEANINGS, Limits, parse_limit, variable_for


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=int, default=5006, help="default: 5006")
    add("--show", action="store_true", help="open a browser tab")
    add(
        "--classroom",
        nargs="?",
        const="",
        metavar="HOST",
        help="let anyone on the network in, and print the address to hand out; "
        "HOST is this machine's public name, if it has one",
    )
    for limit, meaning in MEANINGS.items():
        default = Limits._field_defaults[limit]
        add(f"--{limit.replace('_', '-')}", metavar="N", help=f"{meaning} (default: {default:g})")


def run(options: argparse.Namespace) -> None:
    port = whole_number("--port", options.port, 1, 65535)
    for limit in Limits._fields:
        if (text := getattr(options, limit)) is not None:
            os.environ[variable_for(limit)] = str(parse_limit(f"--{limit.replace('_', '-')}", text))
    import panel as pn  # the other commands start seconds sooner without it

    from explorer.dashboard import Explorer
    from explorer.service import shared_service

    shared_service()
    classroom = options.classroom is not None
    hosts = public_hosts(options.classroom) if classroom else []
    try:
        server = pn.serve(
            {"app": lambda: Explorer().page()},
            port=port,
            address="0.0.0.0" if classroom else "127.0.0.1",
            websocket_origin=allowed_origins(hosts, port),
            title="Polar explorer",
            show=options.show,
            start=False,
            verbose=False,
        )
    except OSError as error:
        cause = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
        raise InputError(f"cannot listen on port {port}: {cause}; try another --port") from None
    if classroom:
        tell("Preparing the engine. The first time, this takes about a minute.")
        compile_everything()
    print(f"Open http://localhost:{port}/app", flush=True)
    for host in hosts:
        print(f"Hand out http://{host}:{port}/app", flush=True)
    server.start()
    server.io_loop.start()


def allowed_origins(hosts: list[str], port: int) -> list[str]:
    """Pages that may open a session. Without a port is how they look behind a proxy."""
    direct = [f"{host}:{port}" for host in ("localhost", "127.0.0.1", *hosts)]
    return [origin.lower() for origin in (*direct, *hosts)]


def public_hosts(name: str) -> list[str]:
    """The given name, or else this machine's addresses on its networks."""
    import psutil

    if name:
        if not name.replace(".", "").replace("-", "").isalnum():
            raise InputError(f"--classroom takes a host name or address alone, not {name!r}")
        return [name]
    up = [interface for interface, state in psutil.net_if_stats().items() if state.isup]
    return [
        entry.address
        for interface, entries in psutil.net_if_addrs().items()
        for entry in entries
        if interface in up and entry.family == socket.AF_INET and entry.address[:4] != "127."
    ] or [socket.gethostname()]
