"""What a water run says of the other runs on its rig."""

import math
from collections import defaultdict

from labfit.experiments.kind import Campaign
from labfit.experiments.kinds.loop.colebrook import roughness_fix
from labfit.experiments.stated import is_water
from labfit.records.findings import Findings
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset
from labfit.records.problems import Notice
from labfit.records.verdicts import add_notices, has_warning, withdraw

SAME_SIZE = 0.005  # Two files may round one bore differently.


def mark_rigs(campaign: Campaign) -> Findings:
    runs: dict[str, list[Fit]] = defaultdict(list)
    for fit in campaign.findings.fits:
        if fit.kind == "loop":
            runs[fit.datasets[0]].append(fit)
    checks = [campaign.datasets[key] for key in runs if is_water(campaign.datasets[key])]
    for key, fits in runs.items():
        dataset = campaign.datasets[key]
        if not is_water(dataset):  # Another water run is a check of its own.
            own = {check.id: runs[check.id] for check in checks if same_rig(check, dataset)}
            _mark(dataset, fits, own)
    return Findings()


def same_rig(one: Dataset, other: Dataset) -> bool:
    """By name where both state one, else by the bore and the tap distance."""
    if "rig" in one.facts and "rig" in other.facts:
        return one.text("rig").casefold() == other.text("rig").casefold()
    sizes = [key for key in ("pipe_diameter", "tap_distance") if key in one.facts and key in other.facts]
    return all(math.isclose(one.number(key), other.number(key), rel_tol=SAME_SIZE) for key in sizes)


def _mark(dataset: Dataset, fits: list[Fit], checks: dict[str, list[Fit]]) -> None:
    """`checks` are the fits of each water run on the dataset's rig."""
    failed = [key for key, own in checks.items() if any(has_warning(fit, "rig-check") for fit in own)]
    if failed:
        cause = (
            f"This rig failed its water check in {' and '.join(failed)}, and the same error is in this run. Put right "
            "what that warning names. If this is another rig, or was run after a repair, give each a name, as `rig`."
        )
        for fit in fits:
            add_notices(fit, [Notice("rig-check", cause)])
        return
    roughness = next((fit for own in checks.values() for fit in own if fit.model == "colebrook"), None)
    for fit in fits:
        if roughness and roughness.verdict != "poor" and has_warning(fit, "assumed-roughness"):
            withdraw(fit, "assumed-roughness")
            add_notices(fit, [_offer(roughness, dataset)])


def _offer(colebrook: Fit, dataset: Dataset) -> Notice:
    microns = 1e6 * colebrook.parameters["roughness"].value
    cause = (
        f"The pipe is taken as smooth, but the water run {colebrook.datasets[0]} gives it a roughness of "
        f"{microns:.3g} µm, and 5 µm can move K by a fifth."
    )
    notice = Notice("assumed-roughness", cause, roughness_fix(colebrook, "To use that"))
    if dataset.scope:
        return notice.about(dataset.scope)
    return notice
