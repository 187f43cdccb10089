"""`labfit serve`"""

import argparse
import logging
import os
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from labfit.errors import LabfitError

HOST = "127.0.0.1"
USUAL_PORT = 8765


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help=f"{USUAL_PORT} if it is free; 0 takes any free port")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(options: argparse.Namespace) -> int:
    from werkzeug.serving import make_server

    from labfit.web.app import create_app
    from labfit.web.workspace import Workspace

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    # Closing the terminal or ending the process removes the uploads, as Ctrl-C does.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    workspaces: dict[str, Workspace] = {}
    with (
        _listen(options.port) as listener,
        tempfile.TemporaryDirectory(prefix="labfit-", ignore_cleanup_errors=True) as folder,
    ):
        port = listener.getsockname()[1]
        server = make_server(HOST, port, create_app(Path(folder), workspaces), threaded=True, fd=listener.fileno())
        address = f"http://{HOST}:{port}/"
        with suppress(KeyboardInterrupt):
            print(f"labfit is at {address}\nCtrl-C stops it, and removes the uploaded files.", flush=True)
            if not options.no_browser and _has_screen():
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            server.serve_forever()
        for space in list(workspaces.values()):
            space.close()
    return 0


def _listen(port: int | None) -> socket.socket:
    if port is not None and not 0 <= port <= 65535:
        raise LabfitError("--port must be from 0 to 65535.")
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        raise LabfitError(
            f"Port {port} cannot be used: {os.strerror(error.errno or 0)}. Give another --port."
        ) from None


def _has_screen() -> bool:
    """With none, Python would start a text browser in this terminal."""
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
