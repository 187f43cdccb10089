"""`labfit serve`"""

import argparse
import html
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
from labfit.web.folders import KeptFolder
from labfit.web.instance import Instance, token_of

HOST = "127.0.0.1"
USUAL_PORT = 8765


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", type=Path, metavar="FOLDER", help="watch it, and keep the work there")
    parser.add_argument("--port", type=int, metavar="N", help=f"{USUAL_PORT} if it is free; 0 takes any free port")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(options: argparse.Namespace) -> int:
    try:
        return _start(options)
    except LabfitError as error:
        if sys.stderr is None or not sys.stderr.isatty():  # A shortcut has no terminal to say it in.
            _show_in_browser(str(error), options)
        raise


def _start(options: argparse.Namespace) -> int:
    if options.port is not None and not 0 <= options.port <= 65535:
        raise LabfitError("--port must be from 0 to 65535.")
    if options.folder is None:
        _serve(_listen(options.port, USUAL_PORT), None, options)
        return 0
    if not options.folder.is_dir():
        raise LabfitError(f"{options.folder} is no folder. Make it first, or check the path.")
    folder = KeptFolder(options.folder)
    instance = Instance(folder)
    if not instance.claim():
        address = f"http://{HOST}:{instance.running_port()}/tab/{token_of(folder.root)}/"
        print(f"labfit is running on this folder already, at {address}", flush=True)
        _open_browser(address, options)
        return 0
    # The port of the last start, so that a tab that was left open carries on.
    listener = _listen(options.port, instance.noted_port() or USUAL_PORT)
    instance.note_port(listener.getsockname()[1])
    _serve(listener, folder, options)
    instance.release()
    return 0


def _serve(listener: socket.socket, folder: KeptFolder | None, options: argparse.Namespace) -> None:
    from werkzeug.serving import make_server

    from labfit.web.app import create_app
    from labfit.web.workspace import Workspace

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    _stop_on_signals()
    workspaces: dict[str, Workspace] = {}
    with listener, tempfile.TemporaryDirectory(prefix="labfit-", ignore_cleanup_errors=True) as copies:
        port = listener.getsockname()[1]
        app = create_app(Path(copies), workspaces, folder)
        server = make_server(HOST, port, app, threaded=True, fd=listener.fileno())
        claimed: list[Instance] = []
        app.config.update(STOP=server.shutdown, CLAIM=lambda kept: claimed.append(_claim(kept, port)))
        address = f"http://{HOST}:{port}/"
        ending = "That removes the uploaded files."
        if folder:
            ending = f"The work is kept in {folder.root}."
        with suppress(KeyboardInterrupt):
            print(f"labfit is at {address}\nCtrl-C stops it. {ending}", flush=True)
            threading.Thread(target=_open_browser, args=(address, options), daemon=True).start()
            server.serve_forever()
        for space in list(workspaces.values()):
            space.close()


def _claim(folder: KeptFolder, port: int) -> Instance:
    """For a folder that a tab's work was moved into."""
    instance = Instance(folder)
    if instance.claim():
        instance.note_port(port)
    return instance


def _stop_on_signals() -> None:
    """Closing the terminal or ending the process tidies up, as Ctrl-C does."""
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, signal.default_int_handler)


def _listen(asked: int | None, preferred: int) -> socket.socket:
    if asked is None:
        with suppress(OSError):
            return socket.create_server((HOST, preferred))
        return socket.create_server((HOST, 0))
    try:
        return socket.create_server((HOST, asked))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise LabfitError(f"Port {asked} cannot be used: {cause}. Give another --port.") from None


def _open_browser(address: str, options: argparse.Namespace) -> None:
    if not options.no_browser and _has_screen():
        webbrowser.open(address)


def _show_in_browser(text: str, options: argparse.Namespace) -> None:
    if options.no_browser or not _has_screen():
        return
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="labfit-", suffix=".html", delete=False) as file:
        file.write(f'<!doctype html><meta charset="utf-8"><h1>labfit could not start</h1><p>{html.escape(text)}')
    webbrowser.open(Path(file.name).as_uri())


def _has_screen() -> bool:
    """With none, Python would start a text browser in this terminal."""
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
