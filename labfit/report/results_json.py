"""results.json, format 1: strict JSON, all in SI, and the same for the same input."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from labfit import __version__
from labfit.records.decisions import Comparison
from labfit.records.findings import FORMAT, Findings, Reduced
from labfit.records.fits import Fit, Parameter
from labfit.records.ledger import SheetLedger
from labfit.records.problems import Notice, Problem
from labfit.records.sizings import Sizing
from labfit.report.names import figure_paths
from labfit.report.text.story import Story

__all__ = ["FORMAT", "to_json", "to_text"]

# The fields of each record that are written as they are. Programs rely on them: add, but never remove or rename.
DATASET = ("id", "kind", "file", "where", "sample", "named", "notes")
FACT = ("value", "unit", "source")
FIT = ("id", "model", "kind", "sample", "material", "subset", "datasets", "recommended", "rival", "verdict")
FIT_DETAILS = (
    *("statistics", "equation", "method", "flow_model", "ranges", "covariance", "points"),
    *("repeats_of", "shifts", "total_covariance"),
)
PARAMETER = ("value", "unit", "stderr", "ci95", "fixed", "total95", "budget")
PUBLISHED = ("published", "source", "differs")
SIZING = ("name", "job", "given", "verdict", "rows", "spread", "notes")
QUESTION = ("key", "prompt", "example", "column", "choices")
LEDGER_ENTRY = ("use", "note", "cells", "count")


def to_json(findings: Findings) -> dict[str, Any]:
    """Plain dicts, lists, numbers and text. What is not finite is None."""
    story = Story(findings)
    index = story.index
    paths: dict[int | None, str] = dict(enumerate(figure_paths(story.charts)))
    path = paths.get  # None for what has no figure
    return {
        "format": FORMAT,
        "version": __version__,
        "settings": _plain(findings.settings),
        "inputs": [{"file": file, "sha256": digest} for file, digest in findings.inputs.items()],
        "datasets": [_dataset(dataset, path(index.of_dataset(dataset.id))) for dataset in findings.datasets],
        "fits": [_fit(fit, path(index.of_fit(fit))) for fit in findings.fits],
        "problems": [_problem(problem) for problem in findings.problems],
        "skipped": [_problem(problem) for problem in findings.skipped],
        "decisions": _plain(findings.decisions),
        "baseline": findings.baseline and _baseline(findings.baseline),
        "sizings": [_sizing(*pair) for pair in zip(findings.sizings, map(path, story.sizing_figures), strict=True)],
        "figures": [
            {"number": number, "title": story.charts[place].title, "figure": paths[place]}
            for place, number in story.figure_numbers.items()
        ],
        "ledger": [_ledger(sheet) for sheet in findings.ledger],
    }


def to_text(findings: Findings) -> str:
    """One record a line: readable and easy to diff, and several times faster to write than indented JSON."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    members = []
    for key, value in to_json(findings).items():
        if value and isinstance(value, list):
            members.append(f' "{key}": [\n  ' + ",\n  ".join(map(encode, value)) + "\n ]")
        else:
            members.append(f' "{key}": {encode(value)}')
    # A file name that is not valid Unicode holds lone surrogates, which UTF-8 cannot; as \udcxx they are still JSON.
    return ("{\n" + ",\n".join(members) + "\n}\n").encode("utf-8", "backslashreplace").decode()


def _fields(record: object, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: _plain(getattr(record, name)) for name in names}


def _dataset(dataset: Reduced, figure: str | None) -> dict[str, Any]:
    facts = {key: _fields(fact, FACT) for key, fact in dataset.facts.items()}
    found = {
        "facts": facts,
        "derived": _parameters(dataset.derived),
        "figure": figure,
        "points": _plain(dataset.points),
    }
    return _fields(dataset, DATASET) | found


def _fit(fit: Fit, figure: str | None) -> dict[str, Any]:
    return {
        **_fields(fit, FIT),
        "parameters": _parameters(fit.parameters),
        "derived": _parameters(fit.derived),
        "warnings": _notices(fit.warnings),
        **_fields(fit, FIT_DETAILS),
        "figure": figure,
    }


def _parameters(parameters: Mapping[str, Parameter]) -> dict[str, Any]:
    records = {}
    for name, parameter in parameters.items():
        records[name] = _fields(parameter, PARAMETER)
        if parameter.published is not None:
            records[name] |= _fields(parameter, PUBLISHED)
        if parameter.note:
            records[name]["note"] = parameter.note
    return records


def _notices(notices: list[Notice]) -> list[dict[str, Any]]:
    return [{"code": notice.code, "message": notice.message, "handled": notice.handled} for notice in notices]


def _problem(problem: Problem) -> dict[str, Any]:
    record = _fields(problem, ("file", "where", "message"))
    if problem.question is not None:
        record["question"] = _fields(problem.question, QUESTION)
    return record


def _baseline(comparison: Comparison) -> dict[str, Any]:
    changes = [_plain(change) | {"moved": bool(change.moved)} for change in comparison.changes]
    return _fields(comparison, ("file", "new", "missing")) | {"changes": changes}


def _sizing(sizing: Sizing, figure: str | None) -> dict[str, Any]:
    return _fields(sizing, SIZING) | {"warnings": _notices(sizing.warnings), "figure": figure}


def _ledger(sheet: SheetLedger) -> dict[str, Any]:
    entries = [_fields(entry, LEDGER_ENTRY) for entry in sheet.entries]
    return {"file": sheet.file, "sheet": sheet.sheet, "entries": entries}


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        if math.isfinite(value):
            return float(value)
        return None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind == "f" and np.isfinite(value).all():
            return value.tolist()
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return _plain(vars(value))
