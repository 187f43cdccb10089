"""The fits of an earlier run, as results.json holds them."""

import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.arrays import FloatArray
from labfit.records.findings import Findings
from labfit.records.fits import Interval
from labfit.records.problems import Notice
from labfit.records.samples import same_value
from labfit.report.results_json import FORMAT, to_json
from labfit.report.text.numbers import pretty_symbol
from labfit.report.text.titles import model_name

Json = dict[str, Any]
Ranges = dict[str, Interval]
Facts = dict[str, float]
_FACTS = (
    *("density", "temperature", "carrier_density", "carrier_viscosity", "particle_diameter"),
    *("viscosity", "yield_stress", "consistency", "flow_index", "pipe_diameter", "roughness"),
)
_MAY_BE_COLUMNS = ("density", "temperature", "carrier_density", "carrier_viscosity")
# A message's last sentence, where it is for the labfit.toml of the fit. It has no place in a sizing.
_SETTINGS_TO_PASTE = re.compile(r"(?<=\.) (?:(?!\. ).)*\n +\[\[answer\]\].*", re.DOTALL)
# What reading another program's JSON as ours can raise.
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, RecursionError)


@dataclass(frozen=True)
class Stored:
    """A fit."""

    id: str
    model: str
    kind: str
    sample: str | None
    material: str | None
    subset: str | None
    flow_model: str | None
    repeats_of: str | None
    datasets: tuple[str, ...]
    recommended: bool
    verdict: str
    warnings: list[Notice]
    values: dict[str, float]
    intervals: Ranges
    covariance: FloatArray  # NaN where unknown
    shifts: dict[str, FloatArray]
    dof: float
    scatter: float  # the standard deviation of ln(measured/fitted)
    ranges: Ranges
    facts: Facts  # those on which its datasets agree; and what the fit derived
    residuals: dict[str, float]  # ln(measured/fitted) of each sample of a trend

    @property
    def title(self) -> str:
        """In words, after "the" or "your": 'fit of "M1202" (Power law)'."""
        what = ", ".join(filter(None, [model_name(self.model), self.subset]))
        if self.subset and self.model.endswith("-trend"):
            what = f"{pretty_symbol(self.subset)} against {self.model.removesuffix('-trend')}"
        if whose := self.sample or self.material:
            return f'fit of "{whose}" ({what})'
        return f"fit of all samples ({what})"


@dataclass(frozen=True)
class TurbulentRun:
    """The turbulent points of one loop run."""

    id: str
    sample: str
    named: bool
    material: str | None
    facts: Facts
    velocity: FloatArray
    wall_stress: FloatArray


@dataclass(frozen=True)
class Campaign:
    fits: list[Stored] = field(default_factory=list)
    runs: list[TurbulentRun] = field(default_factory=list)
    samples: set[str] = field(default_factory=set)  # all that were read, with a fit or without


Results = str | os.PathLike[str] | Findings | Campaign


def load(results: Results) -> Campaign:
    if isinstance(results, Campaign):
        return results
    if isinstance(results, Findings):
        return _campaign(to_json(results))
    path = Path(results)
    try:
        if path.is_dir():
            path /= "results.json"
        record = json.loads(path.read_text(encoding="utf-8-sig"))
        if record["format"] == FORMAT:
            return _campaign(record)
    except OSError as error:
        raise LabfitError(f"{path}: {error.strerror}. Give the results.json that `labfit fit` wrote.") from None
    except _MALFORMED as error:
        raise LabfitError(f"{path} is not a results.json of labfit. Write a new one with `labfit fit`.") from error
    raise LabfitError(f"{path} has format {record['format']}, and this labfit reads format {FORMAT}.")


def _campaign(record: Json) -> Campaign:
    facts = {dataset["id"]: _facts(dataset) for dataset in record["datasets"]}
    of_sample: dict[str, list[Facts]] = {}
    for dataset in record["datasets"]:
        if dataset["named"]:
            of_sample.setdefault(dataset["sample"], []).append(facts[dataset["id"]])
    campaign = Campaign(samples={dataset["sample"] for dataset in record["datasets"]})
    for fit in record["fits"]:
        # A viscometer's file seldom states the density that the same sample's loop does.
        shared = _agreed(of_sample.get(fit["sample"], []), ("density", "particle_diameter"))
        own = _agreed([facts[key] for key in fit["datasets"] if key in facts], _FACTS)
        campaign.fits.append(_fit(fit, shared | own))
    for dataset in record["datasets"]:
        if run := _turbulent_run(dataset, facts[dataset["id"]]):
            campaign.runs.append(run)
    return campaign


def _facts(dataset: Json) -> Facts:
    facts = {}
    for key in _MAY_BE_COLUMNS:
        if column := [value for value in dataset["points"].get(key, ()) if value]:
            facts[key] = float(np.median(column))
    for key in _FACTS:
        if stated := dataset["facts"].get(key, {}).get("value"):
            facts[key] = float(stated)
    return facts


def _agreed(datasets: list[Facts], keys: tuple[str, ...]) -> Facts:
    agreed = {}
    for key in keys:
        values = [facts[key] for facts in datasets if key in facts]
        if values and same_value(key, min(values), max(values)):
            agreed[key] = sum(values) / len(values)
    return agreed


def _turbulent_run(dataset: Json, facts: Facts) -> TurbulentRun | None:
    points = dataset["points"]
    if not ({"regime", "velocity", "wall_stress"} <= points.keys() and {"density", "pipe_diameter"} <= facts.keys()):
        return None
    among = np.array(points["used"]) & (np.array(points["regime"]) == "turbulent")
    if not among.any():
        return None
    return TurbulentRun(
        id=dataset["id"],
        sample=dataset["sample"],
        named=dataset["named"],
        material=dataset["facts"].get("material", {}).get("value"),
        facts=facts,
        velocity=np.array(points["velocity"], dtype=float)[among],
        wall_stress=np.array(points["wall_stress"], dtype=float)[among],
    )


def _fit(fit: Json, facts: Facts) -> Stored:
    parameters = fit["parameters"]
    size = len(parameters)
    intervals = {name: each.get("total95") or each["ci95"] for name, each in parameters.items()}
    return Stored(
        id=str(fit["id"]),
        model=str(fit["model"]),
        kind=fit["kind"],
        sample=fit["sample"],
        material=fit["material"],
        subset=fit["subset"],
        flow_model=fit["flow_model"],
        repeats_of=fit.get("repeats_of"),
        datasets=tuple(fit["datasets"]),
        recommended=fit["recommended"],
        verdict=fit["verdict"],
        warnings=[_notice(warning) for warning in fit["warnings"]],
        values={name: _number(parameter["value"]) for name, parameter in parameters.items()},
        intervals={name: _range(ends) for name, ends in intervals.items() if ends},
        covariance=np.array(fit["covariance"] or [None] * size**2, dtype=float).reshape(size, size),
        shifts={name: np.array(shift, dtype=float) for name, shift in (fit.get("shifts") or {}).items()},
        dof=_number(fit["statistics"].get("dof")),
        scatter=_scatter(fit["statistics"]),
        ranges={key: _range(ends) for key, ends in fit["ranges"].items()},
        facts=facts | {key: _number(each["value"]) for key, each in fit["derived"].items()},
        residuals=_residuals(fit["points"]),
    )


def _notice(warning: Json) -> Notice:
    cause = _SETTINGS_TO_PASTE.sub("", warning["message"])
    return Notice(warning["code"], cause, handled=bool(warning.get("handled")))


def _scatter(statistics: Json) -> float:
    dof = _number(statistics.get("dof"))
    if not dof > 0:
        return np.nan
    return _number(statistics.get("rms_percent")) / 100 * (statistics["points"] / dof) ** 0.5


def _residuals(points: Json) -> dict[str, float]:
    columns = [points.get(key, ()) for key in ("sample", "measured", "fitted", "used")]
    residuals = {}
    for row, (sample, measured, fitted, used) in enumerate(zip(*columns, strict=False)):
        if used and _number(measured) > 0 and _number(fitted) > 0:
            residuals[f"{row} {sample}"] = float(np.log(measured / fitted))
    return residuals


def _number(value: float | None, missing: float = np.nan) -> float:
    if value is None:
        return missing
    return float(value)


def _range(ends: list[float | None]) -> Interval:
    low, high = ends
    return _number(low, -np.inf), _number(high, np.inf)
