"""The example campaign, which `labfit example` writes and raw_data/ holds.

Jang's five air lifts are measurements. All else is simulated, on the papers' fluids and rigs, and says so.
"""

from pathlib import Path

from labfit.errors import LabfitError
from labfit.example import air, loop_checks, loops, viscometers
from labfit.example.lab import Lab

SETTINGS = """\
# Facts that the files do not state. The nearest labfit.toml above a file applies to it.

[files."loop/M*.csv"]
pipe_diameter = "38 mm"
tap_distance = "2.5 m"

# As Jang gives them.
[files."air-lift/*"]
particle_diameter = "23.6 um"
particle_density = "2500 kg/m3"
crowding = 1.05
"""

# They draw from one random stream, so a new one goes last, or every number after it changes.
PARTS = (viscometers, loops, air, loop_checks)


def campaign_files() -> dict[str, bytes]:
    """Each file by its path in the campaign's folder."""
    lab = Lab()
    lab.text("labfit.toml", SETTINGS)
    for part in PARTS:
        part.write(lab)
    return lab.files


def write_campaign(folder: Path | str) -> list[Path]:
    """Writes the files that the folder lacks. Where it has another file of the same name, nothing is written."""
    files = {Path(folder, name): data for name, data in campaign_files().items()}
    try:
        for path, data in files.items():
            if path.exists() and (not path.is_file() or path.read_bytes() != data):
                raise LabfitError(f"{path} exists already, so nothing was written. Choose another folder.")
        for path, data in files.items():
            if not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("xb") as file:
                    file.write(data)
    except OSError as error:
        raise LabfitError(f"{error.filename} cannot be written: {error.strerror}. Choose another folder.") from None
    return list(files)
