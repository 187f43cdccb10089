"""results.json, format 1: strict JSON, all in SI, and the same for the same input."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from labfit import __version__
from labfit.records.findings import Findings, Reduced
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Problem
from labfit.report.names import Figures

FORMAT = 1


def to_json(findings: Findings) -> dict[str, Any]:
    """Plain dicts, lists, numbers and text. What is not finite is None."""
    figures = Figures(findings.charts)
    return {
        "format": FORMAT,
        "version": __version__,
        "settings": _plain(findings.settings),
        "inputs": [{"file": file, "sha256": digest} for file, digest in findings.inputs.items()],
        "datasets": [_dataset(dataset, figures) for dataset in findings.datasets],
        "fits": [_fit(fit, figures) for fit in findings.fits],
        "problems": [_problem(problem) for problem in findings.problems],
        "skipped": [_problem(problem) for problem in findings.skipped],
    }


def to_text(findings: Findings) -> str:
    """One record a line: readable and easy to diff, and several times faster to write than indented JSON."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    members = []
    for key, value in to_json(findings).items():
        listed = isinstance(value, list) and value
        text = "[\n  " + ",\n  ".join(map(encode, value)) + "\n ]" if listed else encode(value)
        members.append(f' "{key}": {text}')
    # A file name that is not valid Unicode holds lone surrogates, which UTF-8 cannot; as \udcxx they are still JSON.
    return ("{\n" + ",\n".join(members) + "\n}\n").encode("utf-8", "backslashreplace").decode()


def _dataset(dataset: Reduced, figures: Figures) -> dict[str, Any]:
    return {
        **{key: _plain(getattr(dataset, key)) for key in ("id", "kind", "file", "where", "sample", "named", "facts")},
        "derived": _parameters(dataset.derived),
        "notes": list(dataset.notes),
        "figure": figures.path(figures.of_dataset(dataset.id)),
        "points": _plain(dataset.points),
    }


def _fit(fit: Fit, figures: Figures) -> dict[str, Any]:
    names = ("id", "model", "kind", "sample", "material", "subset", "datasets", "recommended", "rival", "verdict")
    details = ("statistics", "equation", "method", "flow_model", "ranges", "covariance", "points")
    return {
        **{key: _plain(getattr(fit, key)) for key in names},
        "parameters": _parameters(fit.parameters),
        "derived": _parameters(fit.derived),
        "warnings": [{"code": notice.code, "message": notice.message} for notice in fit.warnings],
        **{key: _plain(getattr(fit, key)) for key in details},
        "figure": figures.path(figures.of_fit(fit)),
    }


def _parameters(parameters: Mapping[str, Parameter]) -> dict[str, Any]:
    records = {}
    for name, parameter in parameters.items():
        keys = ["value", "unit", "stderr", "ci95", "fixed"]
        if parameter.published is not None:
            keys += ["published", "source", "differs"]
        if parameter.note:
            keys.append("note")
        records[name] = {key: _plain(getattr(parameter, key)) for key in keys}
    return records


def _problem(problem: Problem) -> dict[str, Any]:
    record: dict[str, Any] = {"file": problem.file, "where": problem.where, "message": problem.message}
    if problem.question is not None:
        record["question"] = _plain(problem.question)
    return record


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.ndarray | np.generic):
        clean = value.dtype.kind in "biuU" or (value.dtype.kind == "f" and np.isfinite(value).all())
        return value.tolist() if clean else _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return {key: _plain(item) for key, item in (value if isinstance(value, Mapping) else vars(value)).items()}
