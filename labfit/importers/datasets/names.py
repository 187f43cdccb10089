"""Each dataset's sample and id."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import PurePosixPath


@dataclass
class Naming:
    file: str
    own: str  # the name that the layout gives it, if any
    sample: str
    stated: bool


def lengthen_shared(namings: list[Naming]) -> None:
    """Only a stated name joins datasets, so any other that two files share gets its file's path."""
    for with_suffix in (False, True):
        files = defaultdict(set)
        for naming in namings:
            files[naming.sample].add(naming.file)
        for naming in namings:
            if not naming.stated and len(files[naming.sample]) > 1:
                path = PurePosixPath(naming.file)
                naming.sample = f"{path if with_suffix else path.with_suffix('')} {naming.own}".strip()


def make_ids(namings: list[Naming]) -> list[str]:
    """The file's name, with the sample's and a count where it takes them to tell its datasets apart."""
    in_file = Counter(naming.file for naming in namings)
    bases = []
    for naming in namings:
        name = naming.sample if naming.stated else naming.own
        bases.append(f"{naming.file}#{name}" if name and in_file[naming.file] > 1 else naming.file)
    counts, numbered = Counter(bases), Counter[str]()
    ids = []
    for base in bases:
        identity = base
        while counts[base] > 1 and identity in counts:  # a sample may itself be named "A#1"
            numbered[base] += 1
            identity = f"{base}#{numbered[base]}"
        ids.append(identity)
    return ids
