"""Columns that their headers leave open, and that the rest of the table settles beyond doubt."""

from itertools import product

import numpy as np

from labfit.importers.datasets import evidence
from labfit.importers.datasets.evidence import FRICTION_FACTORS, VISCOUS
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.table import Table
from labfit.language import candidates

# Darcy's factor is four times Fanning's. A rough pipe or a polymer can make up for that at one Reynolds number, but
# does not stay this close to the smooth pipe's curve over a range of them.
_ON_THE_CURVE = 1.12
_REYNOLDS_RANGE = 2.5


def identified(table: Table) -> Columns:
    """For a table that is no dataset as its headers stand."""
    for rule in (_by_product, _wall_stress_beside_rate, _symbol_beside_rate, _by_friction_law):
        if settled := rule(table):
            return table.columns.updated(*settled)
    return table.columns


def _by_product(table: Table) -> Columns:
    """Unknown headers whose units fit, where stress = viscosity × rate holds in just one way."""
    unknown = Columns(table.columns.of("").where(lambda column: column.unit)[: evidence.MOST_TRIED])
    possible = [table.columns.of(key) or unknown.with_unit_of(key).read_as(key) for key in VISCOUS]
    ways = [dict(zip(VISCOUS, three, strict=True)) for three in product(*possible)]
    holding = [way for way in ways if evidence.is_viscous(table, way)]
    if len(holding) != 1:
        return Columns()
    return Columns(holding[0].values())


def _wall_stress_beside_rate(table: Table) -> Columns:
    """A capillary's results, once reduced to the wall, are a flow curve."""
    if not table.columns.of("shear_rate"):
        return Columns()
    return table.columns.of("wall_stress").read_as("shear_stress")


def _symbol_beside_rate(table: Table) -> Columns:
    """A bare "sigma" that rises with the shear rate, in a table with no other load."""
    rates = table.columns.of("shear_rate")
    bare = table.columns.of("").where(lambda column: not column.unit)
    stresses = bare.where(lambda column: [label.key for label in candidates(column.header)] == ["shear_stress"])
    if len(rates) != 1 or len(stresses) != 1:
        return Columns()
    if not evidence.rises(table.preview(rates[0]), table.preview(stresses[0])):
        return Columns()
    return stresses.read_as("shear_stress")


def _by_friction_law(table: Table) -> Columns:
    """A plain "friction factor" that follows the smooth pipe's curve as Darcy's or as Fanning's."""
    numbers, factors = table.columns.of("reynolds"), table.columns.of("").where(_is_friction_factor)
    if len(numbers) != 1 or len(factors) != 1:
        return Columns()
    reynolds = table.preview(numbers[0])
    if not np.fmax.reduce(reynolds) > _REYNOLDS_RANGE * np.fmin.reduce(reynolds):
        return Columns()
    if key := evidence.friction_factor(reynolds, table.preview(factors[0]), _ON_THE_CURVE):
        return factors.read_as(key)
    return Columns()


def _is_friction_factor(column: Column) -> bool:
    return any(label.key in FRICTION_FACTORS for label in candidates(column.header))
