"""The sizings that a labfit.toml keeps, worked out for the report."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from labfit.errors import LabfitError
from labfit.predict.jobs.catalogue import JOBS
from labfit.predict.options import OptionError, listed
from labfit.predict.rows import Row, shown_unit
from labfit.predict.stored import Campaign, load
from labfit.records.findings import Findings
from labfit.records.problems import Problem, own_fault, quoted
from labfit.records.sizings import Sizing, SizingRow

Options = Mapping[str, object]


def add_sizings(findings: Findings, wanted: Mapping[str, tuple[str, Options]], read_whole: Collection[str]) -> None:
    """Each by its name, with its labfit.toml. A bad one is a problem, and costs the others nothing.

    Where only some of the files under that labfit.toml were read, it may rest on the others, and is only skipped.
    """
    campaign = load(findings)
    for name, (config, options) in wanted.items():
        where = f"[sizing.{quoted(name)}]"
        refused = findings.skipped
        if config in read_whole:
            refused = findings.problems
        try:
            findings.sizings.append(_sizing(name, options, campaign))
        except OptionError as error:
            refused.append(Problem(config, where, error.worded(str)))
        except LabfitError as error:
            refused.append(Problem(config, where, str(error)))
        except Exception as error:
            findings.problems.append(own_fault(config, where, error))


def _sizing(name: str, options: Options, campaign: Campaign) -> Sizing:
    given = {key.replace("-", "_"): value for key, value in options.items()}
    job_name = str(given.pop("job", "pipe"))
    if job_name not in JOBS:
        raise LabfitError(f'There is no job "{job_name}". Choose from {listed(JOBS)}.')
    job = JOBS[job_name]
    if unknown := sorted(given.keys() - set(job.keywords)):
        raise LabfitError(f"{job_name} takes no {listed(unknown)}. It takes {listed(job.keywords, 30)}.")
    values = {key: _as_on_the_command_line(key, value) for key, value in given.items()}
    answer = job.function(campaign, **dict.fromkeys(job.needed) | values)
    texts = {key: str(value) for key, value in given.items()}
    chart = replace(answer.chart(), name=f"sizing {name}")
    rows = [_in_si(row) for row in answer.rows()]
    spread = [_in_si(row) for row in answer.spread_rows()]
    return Sizing(name, job_name, texts, answer.verdict, rows, spread, answer.notes, answer.warnings, chart)


def _as_on_the_command_line(key: str, value: object) -> object:
    if key == "published":
        return value is True
    if key == "fit" and isinstance(value, list):
        return [str(each) for each in value]
    return str(value)


def _in_si(row: Row) -> SizingRow:
    unit = shown_unit(row.unit)
    found = SizingRow(row.label, row.value, unit.si_unit, None, row.band_label, row.is_solved, row.unit)
    if not isinstance(row.value, str):
        found = replace(found, value=row.value * unit.size)
    if row.band:
        found = replace(found, band=(row.band[0] * unit.size, row.band[1] * unit.size))
    return found
