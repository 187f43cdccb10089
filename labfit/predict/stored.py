"""The fits of an earlier run, as results.json holds them."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from labfit.errors import LabfitError
from labfit.records.findings import Findings
from labfit.records.inputs import FloatArray, Notice
from labfit.report.results_json import FORMAT, to_json

Results = str | os.PathLike[str] | Findings
Ranges = dict[str, tuple[float, float]]
_FACTS = ("density", "temperature", "carrier_density", "carrier_viscosity")


@dataclass(frozen=True)
class Stored:
    id: str
    model: str
    kind: str
    sample: str | None
    material: str | None
    subset: str | None
    flow_model: str | None
    datasets: tuple[str, ...]
    recommended: bool
    verdict: str
    warnings: list[Notice]
    values: dict[str, float]
    intervals: Ranges
    covariance: FloatArray  # NaN where unknown
    dof: float
    scatter: float  # the standard deviation of ln(measured/fitted)
    ranges: Ranges
    facts: dict[str, float]  # those on which its datasets agree; and what the fit derived
    residuals: dict[str, float]  # ln(measured/fitted) of each sample of a trend


def load(results: Results) -> list[Stored]:
    if isinstance(results, Findings):
        return _fits(to_json(results))
    path = Path(results)
    try:
        path = path / "results.json" if path.is_dir() else path
        record = json.loads(path.read_text(encoding="utf-8-sig"))
        if record["format"] != FORMAT:
            raise LabfitError(f"{path} has format {record['format']}, and this labfit reads format {FORMAT}.")
        return _fits(record)
    except OSError as error:
        raise LabfitError(f"{path}: {error.strerror}. Give the results.json that `labfit fit` wrote.") from None
    except LabfitError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise LabfitError(f"{path} is not a results.json of labfit. Write a new one with `labfit fit`.") from None


def _fits(record: dict[str, Any]) -> list[Stored]:
    facts = {dataset["id"]: _facts(dataset) for dataset in record["datasets"]}
    of_sample: dict[str, list[dict[str, float]]] = {}
    for dataset in record["datasets"]:
        if dataset.get("named", True):
            of_sample.setdefault(dataset["sample"], []).append(facts[dataset["id"]])
    fits = []
    for fit in record["fits"]:
        # A viscometer's file seldom states the density that the same sample's loop does.
        shared = {key: value for key, value in _agreed(of_sample.get(fit["sample"], [])).items() if key == "density"}
        fits.append(_fit(fit, shared | _agreed([facts[key] for key in fit["datasets"] if key in facts])))
    return fits


def _facts(dataset: dict[str, Any]) -> dict[str, float]:
    facts = {}
    for key in _FACTS:
        stated = dataset["facts"].get(key, {}).get("value")
        values = [stated] if stated else [value for value in dataset["points"].get(key, ()) if value]
        if values:
            facts[key] = float(np.median(values))
    return facts


def _agreed(facts: list[dict[str, float]]) -> dict[str, float]:
    columns = {key: [each[key] for each in facts if key in each] for key in _FACTS}
    return {key: sum(found) / len(found) for key, found in columns.items() if found and max(found) <= 1.01 * min(found)}


def _fit(fit: dict[str, Any], facts: dict[str, float]) -> Stored:
    parameters, statistics, points = fit["parameters"], fit["statistics"], fit.get("points") or {}
    size, dof = len(parameters), _number(statistics.get("dof"))
    covariance = np.array(fit.get("covariance") or [None] * size**2, dtype=float).reshape(size, size)
    rows = zip(*(points.get(key, ()) for key in ("sample", "measured", "fitted", "used")), strict=False)
    return Stored(
        id=str(fit["id"]),
        model=str(fit["model"]),
        kind=fit["kind"],
        sample=fit["sample"],
        material=fit["material"],
        subset=fit["subset"],
        flow_model=fit.get("flow_model"),
        datasets=tuple(fit["datasets"]),
        recommended=fit["recommended"],
        verdict=fit["verdict"],
        warnings=[Notice(warning["code"], warning["message"]) for warning in fit["warnings"]],
        values={name: _number(parameter["value"]) for name, parameter in parameters.items()},
        intervals={name: _range(each["ci95"]) for name, each in parameters.items() if each.get("ci95")},
        covariance=covariance,
        dof=dof,
        scatter=_number(statistics.get("rms_percent")) / 100 * (statistics["points"] / dof) ** 0.5
        if dof > 0
        else np.nan,
        ranges={key: _range(ends) for key, ends in fit.get("ranges", {}).items()},
        facts=facts | {key: _number(each["value"]) for key, each in fit.get("derived", {}).items()},
        residuals={
            f"{row} {sample}": float(np.log(measured / fitted))
            for row, (sample, measured, fitted, used) in enumerate(rows)
            if used and (measured or 0) > 0 and (fitted or 0) > 0
        },
    )


def _number(value: Any) -> float:
    return np.nan if value is None else float(value)


def _range(ends: list[float | None]) -> tuple[float, float]:
    low, high = ends
    return -np.inf if low is None else float(low), np.inf if high is None else float(high)
