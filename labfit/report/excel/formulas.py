"""A fit's equation as an Excel formula. It is evaluated too, so that it can be checked against the fit."""

import ast
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from labfit.records.inputs import FloatArray

OPERATORS: dict[type, tuple[str, Callable[..., Any]]] = {
    ast.Add: ("+", np.add),
    ast.Sub: ("-", np.subtract),
    ast.Mult: ("*", np.multiply),
    ast.Div: ("/", np.divide),
    ast.Pow: ("^", np.power),
}
FUNCTIONS: dict[str, tuple[str, Callable[..., Any]]] = {
    "exp": ("EXP", np.exp),
    "ln": ("LN", np.log),
    "log10": ("LOG10", np.log10),
    "sqrt": ("SQRT", np.sqrt),
    "tanh": ("TANH", np.tanh),
    "asinh": ("ASINH", np.arcsinh),
}
SIGNS = {"·": "*", "−": "-", "^": "**", "²": "**2", "³": "**3", "ⁿ": "**n", "½": "0.5", "√": "sqrt"}
# What the left side may be, and how to undo it.
LEFT_SIDES = {r"ln\((.+)\)": "exp({})", r"√(.+)": "({})^2", r"(.+)": "{}"}
NAME = r"[^\W\d]\w*"


class _NoFormula(Exception):
    """The equation is more than arithmetic."""


@dataclass(frozen=True)
class Formula:
    left: str  # what it gives: "τ"
    variables: tuple[str, ...]  # its symbols that are no parameter; a ratio such as "u_a/u_s" is one
    _tree: ast.expr
    _symbols: dict[str, str]  # by their stand-ins in the tree, since "lambda" is no name to Python

    def excel(self, cells: Mapping[str, str]) -> str:
        """With a cell's address, or an expression in brackets, for each symbol."""
        return _excel(self._tree, {name: cells[symbol] for name, symbol in self._symbols.items()})

    def evaluate(self, values: Mapping[str, float | FloatArray]) -> FloatArray:
        with np.errstate(all="ignore"):
            return _value(self._tree, {name: values[symbol] for name, symbol in self._symbols.items()})


@lru_cache(256)
def parse(equation: str, parameters: tuple[str, ...]) -> Formula | None:
    """ "τ = K·γ^n, with ..." up to its comma. None where it is not solved for one quantity."""
    left, _, right = equation.partition(",")[0].partition(" = ")
    for pattern, undoing in LEFT_SIDES.items():
        if match := re.fullmatch(pattern, left):
            left, right = match[1], undoing.format(right)
            break
    text, symbols = _as_python(right, parameters)
    try:
        tree = ast.parse(text, mode="eval").body
        _excel(tree, symbols)
    except (SyntaxError, _NoFormula):
        return None
    return Formula(left, tuple(symbol for symbol in symbols.values() if symbol not in parameters), tree, symbols)


def _as_python(expression: str, parameters: Collection[str]) -> tuple[str, dict[str, str]]:
    text = re.sub(rf"√({NAME})", r"√(\1)", expression).translate(str.maketrans(SIGNS))
    stand_ins: dict[str, str] = {}

    def named(symbol: str) -> str:
        if symbol in FUNCTIONS:
            return symbol
        return stand_ins.setdefault(symbol, f"v{len(stand_ins)}")

    def replaced(match: re.Match[str]) -> str:
        above, below = match["above"], match["below"]
        if above is None:
            return named(match[0])
        if above in parameters or below in parameters:
            return f"({named(above)}/{named(below)})"
        return f"({named(f'{above}/{below}')})"

    text = re.sub(rf"\((?P<above>{NAME})/(?P<below>{NAME})\)|(?<![\d.]){NAME}", replaced, text)
    return text, {name: symbol for symbol, name in stand_ins.items()}


def _excel(node: ast.expr, cells: Mapping[str, str]) -> str:
    """Every operand that is not a single term is bracketed, since Excel's -x^2 is (-x)^2."""

    def operand(inner: ast.expr) -> str:
        if isinstance(inner, ast.BinOp | ast.UnaryOp):
            return f"({_excel(inner, cells)})"
        return _excel(inner, cells)

    match node:
        case ast.Constant(int() | float() as number):
            return repr(number)
        case ast.Name(name) if name in cells:
            return cells[name]
        case ast.UnaryOp(ast.USub(), inner):
            return f"-{operand(inner)}"
        case ast.BinOp(left, operator, right) if type(operator) in OPERATORS:
            return operand(left) + OPERATORS[type(operator)][0] + operand(right)
        case ast.Call(ast.Name(name), [argument]) if name in FUNCTIONS:
            return f"{FUNCTIONS[name][0]}({_excel(argument, cells)})"
    raise _NoFormula


def _value(node: ast.expr, values: Mapping[str, float | FloatArray]) -> Any:
    match node:
        case ast.Constant(int() | float() as number):
            return float(number)
        case ast.Name(name):
            return values[name]
        case ast.UnaryOp(_, inner):
            return -_value(inner, values)
        case ast.BinOp(left, operator, right):
            return OPERATORS[type(operator)][1](_value(left, values), _value(right, values))
        case ast.Call(ast.Name(name), [argument]):
            return FUNCTIONS[name][1](_value(argument, values))
    raise _NoFormula
