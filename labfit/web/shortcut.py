"""A desktop shortcut that opens the page on a folder, with no terminal."""

import os
import plistlib
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable
from itertools import count
from pathlib import Path

from labfit.errors import LabfitError

ICON = Path(__file__).with_name("static") / "icon.svg"
EXECUTABLE = 0o755

# The values come in the environment, so that no name can be taken for code. WScript.Shell cannot save under a name
# outside the system's code page, so the link is renamed afterwards.
WINDOWS_SCRIPT = """
$ErrorActionPreference = 'Stop'
$made = Join-Path $env:LABFIT_DESKTOP 'labfit-new-shortcut.lnk'
$link = (New-Object -ComObject WScript.Shell).CreateShortcut($made)
$link.TargetPath = $env:LABFIT_PROGRAM
$link.Arguments = $env:LABFIT_ARGUMENTS
$link.Save()
Move-Item -LiteralPath $made -Destination $env:LABFIT_LINK
"""
WINDOWS_DESKTOP = "[Console]::OutputEncoding = [Text.Encoding]::UTF8; [Environment]::GetFolderPath('Desktop')"


def make_shortcut(folder: Path, desktop: Path | None = None, system: str = sys.platform) -> Path:
    """Returns the shortcut's path. Nothing on the desktop is replaced."""
    command = [sys.executable, "-m", "labfit", "serve", str(folder.resolve())]
    suffix, write = _KINDS.get(system, _KINDS["linux"])
    try:
        desktop = desktop or _desktop(system)
        desktop.mkdir(parents=True, exist_ok=True)
        path = _free_path(desktop, f"labfit {folder.resolve().name}".strip(), suffix)
        write(path, command)
    except OSError as error:
        raise LabfitError(f"The shortcut could not be made: {error.strerror} ({error.filename}).") from error
    except subprocess.CalledProcessError as error:
        raise LabfitError(f"The shortcut could not be made: {error.stderr.strip()}") from error
    return path


def _desktop(system: str) -> Path:
    """OneDrive moves the desktop, and Linux translates its name."""
    if system == "win32":
        return Path(_powershell(WINDOWS_DESKTOP, {}))
    if system != "darwin" and shutil.which("xdg-user-dir"):
        named = Path(subprocess.check_output(["xdg-user-dir", "DESKTOP"], text=True, stderr=subprocess.PIPE).strip())
        if named != Path.home():
            return named
    return Path.home() / "Desktop"


def _free_path(desktop: Path, name: str, suffix: str) -> Path:
    path = desktop / f"{name}{suffix}"
    numbers = count(2)
    while os.path.lexists(path):
        path = desktop / f"{name} ({next(numbers)}){suffix}"
    return path


def _write_link(path: Path, command: list[str]) -> None:
    program = Path(command[0])
    windowless = program.with_name("pythonw.exe")
    if windowless.exists():
        program = windowless
    values = {
        "LABFIT_DESKTOP": str(path.parent),
        "LABFIT_LINK": str(path),
        "LABFIT_PROGRAM": str(program),
        "LABFIT_ARGUMENTS": subprocess.list2cmdline(command[1:]),
    }
    _powershell(WINDOWS_SCRIPT, values)


def _powershell(script: str, values: dict[str, str]) -> str:
    command = ["powershell", "-NoProfile", "-NonInteractive", "-Command", script]
    done = subprocess.run(
        command, env=os.environ | values, capture_output=True, encoding="utf-8", errors="replace", check=True
    )
    return done.stdout.strip()


def _write_application(path: Path, command: list[str]) -> None:
    """The script ends at once, since macOS will not start an application again while it runs."""
    script = path / "Contents" / "MacOS" / "labfit"
    script.parent.mkdir(parents=True)
    script.write_text(f"#!/bin/sh\nnohup {shlex.join(command)} >/dev/null 2>&1 &\n", encoding="utf-8")
    script.chmod(EXECUTABLE)
    about = {"CFBundleExecutable": "labfit", "CFBundleName": path.stem, "CFBundlePackageType": "APPL"}
    (path / "Contents" / "Info.plist").write_bytes(plistlib.dumps(about))


def _write_desktop_entry(path: Path, command: list[str]) -> None:
    entries = {
        "Type": "Application",
        "Name": path.stem,
        "Exec": " ".join(map(_desktop_argument, command)),
        "Icon": str(ICON),
        "Terminal": "false",
    }
    lines = [f"{key}={_desktop_text(value)}\n" for key, value in entries.items()]
    path.write_text("".join(["[Desktop Entry]\n", *lines]), encoding="utf-8")
    path.chmod(EXECUTABLE)


def _desktop_argument(text: str) -> str:
    """Quoted as the Desktop Entry Specification asks of the key Exec."""
    escaped = re.sub(r'(["`$\\])', r"\\\1", text).replace("%", "%%")
    return f'"{escaped}"'


def _desktop_text(text: str) -> str:
    return text.replace("\\", "\\\\").replace("\n", "\\n")


_KINDS: dict[str, tuple[str, Callable[[Path, list[str]], None]]] = {
    "win32": (".lnk", _write_link),
    "darwin": (".app", _write_application),
    "linux": (".desktop", _write_desktop_entry),
}
