"""labfit's records as JSON, and back.

Pickle would be shorter, but loading a pickle runs whatever its author likes, and a report's folder is passed around.
Here a record is rebuilt field by field, with no constructor called. A fit's curve refers to its equation by name, and
only the functions of the packages that compute can be named.
"""

import base64
import dataclasses
import hashlib
import json
import sys
from collections.abc import Callable
from enum import Enum
from functools import cache, partial
from pathlib import Path, PurePath
from types import FunctionType, MethodType
from typing import Any

import numpy as np

TAG = "@"  # the key that marks a JSON object as something other than a dict
RECORDS = ("labfit.",)
EQUATIONS = ("labfit.physics.", "labfit.fitting.", "labfit.experiments.")
LARGEST_ARRAY = 1 << 20  # bytes. A long log is read faster from its own file than from here.

_PLAIN = {str, float, int, bool, type(None)}
_COLLECTIONS: dict[str, type] = {"tuple": tuple, "set": set, "frozenset": frozenset}


class NotStorable(ValueError):
    """A value that cannot be written, or text that is not one that was."""


def fingerprint(*values: object) -> str:
    """A key that is the same for equal values, in any process."""
    return digest(json.dumps(_encode(values, _array_digest)).encode())


def digest(content: bytes | memoryview) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def dumps(value: object) -> str:
    """One line of ASCII."""
    return json.dumps(_encode(value, _array_text), separators=(",", ":"))


def loads(text: str | bytes) -> Any:
    try:
        return json.loads(text, object_hook=_decode)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise NotStorable(str(error)) from error


def _array_digest(array: np.ndarray) -> str:
    return digest(np.ascontiguousarray(array).data)


def _array_text(array: np.ndarray) -> str:
    if array.nbytes > LARGEST_ARRAY:
        raise NotStorable("The array is too large.")
    return base64.b64encode(array.tobytes()).decode()


def _encode(value: Any, content_of: Callable[[np.ndarray], str]) -> Any:
    kind = type(value)
    if kind in _PLAIN:
        return value
    if kind is list:
        return [_encode(item, content_of) for item in value]
    if kind is dict and TAG not in value and all(type(key) is str for key in value):
        return {key: _encode(item, content_of) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        return {TAG: ["array", value.dtype.str, value.shape, content_of(np.asarray(value))]}
    form, *parts = _parts(value)
    return {TAG: [form, *(_encode(part, content_of) for part in parts)]}


def _parts(value: Any) -> list[Any]:
    """The name of a value's form in `_BUILDERS`, and what that builder takes."""
    kind: type = type(value)
    if (names := _field_names(kind)) is not None:
        return ["record", _name_of(kind, RECORDS), *(getattr(value, name) for name in names)]
    if kind is tuple:
        return ["tuple", *value]
    if kind in (set, frozenset):
        return [kind.__name__, *sorted(value, key=repr)]
    if kind is dict:
        return ["dict", list(value), list(value.values())]
    if isinstance(value, Enum):
        return ["member", _name_of(kind, RECORDS), value.name]
    if isinstance(value, PurePath):
        return ["path", str(value)]
    if kind is FunctionType:
        return ["function", _name_of(value, EQUATIONS)]
    if kind is MethodType:
        return ["method", value.__self__, value.__name__]
    if kind is partial:
        return ["partial", value.func, value.args, value.keywords]
    raise NotStorable(f"A {kind.__name__} is not stored.")


@cache
def _field_names(kind: type) -> tuple[str, ...] | None:
    """Those of a dataclass or a named tuple."""
    if dataclasses.is_dataclass(kind):
        return tuple(field.name for field in dataclasses.fields(kind))
    return getattr(kind, "_fields", None)


@cache
def _name_of(thing: Any, packages: tuple[str, ...]) -> str:
    name = f"{thing.__module__}:{thing.__qualname__}"
    if _named(name, packages) is not thing:
        raise NotStorable(f"{name} is something else.")
    return name


@cache
def _named(name: str, packages: tuple[str, ...]) -> Any:
    """What one of our modules, loaded already, itself defines under a name. Never what it imports."""
    module, _, attribute = name.partition(":")
    found = getattr(sys.modules.get(module), attribute, None)
    if not module.startswith(packages) or getattr(found, "__module__", None) != module:
        raise NotStorable(f"{name} cannot be named.")
    return found


def _decode(mapping: dict[str, Any]) -> Any:
    if TAG not in mapping:
        return mapping
    form, *parts = mapping[TAG]
    if form in _COLLECTIONS:
        return _COLLECTIONS[form](parts)
    return _BUILDERS[form](*parts)


def _array(dtype: str, shape: list[int], text: str) -> Any:
    array = np.frombuffer(bytearray(base64.b64decode(text)), dtype).reshape(shape)  # NumPy refuses to read objects so.
    return array[()] if not shape else array


def _record(name: str, *values: Any) -> Any:
    kind = _named(name, RECORDS)
    names = _field_names(kind)
    if names is None or len(names) != len(values):
        raise NotStorable(f"{name} is no record of {len(values)} fields.")
    if issubclass(kind, tuple):
        return tuple.__new__(kind, values)
    record = object.__new__(kind)
    vars(record).update(zip(names, values, strict=True))
    return record


def _member(name: str, member: str) -> Enum:
    return _named(name, RECORDS).__members__[member]


def _function(name: str) -> FunctionType:
    function = _named(name, EQUATIONS)
    if type(function) is not FunctionType:
        raise NotStorable(f"{name} is no function.")
    return function


def _method(owner: Any, name: str) -> MethodType:
    function = getattr(type(owner), name)
    if type(function) is not FunctionType or name.startswith("__") or not function.__module__.startswith(EQUATIONS):
        raise NotStorable(f"{name} is no method of an equation.")
    return MethodType(function, owner)


def _partial(function: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> partial[Any]:
    return partial(function, *arguments, **keywords)


def _dict(keys: list[Any], values: list[Any]) -> dict[Any, Any]:
    return dict(zip(keys, values, strict=True))


_BUILDERS: dict[str, Callable[..., Any]] = {
    "array": _array,
    "record": _record,
    "dict": _dict,
    "member": _member,
    "path": Path,
    "function": _function,
    "method": _method,
    "partial": _partial,
}
