"""Difficult flows in pipelines and wells. The public interface is what `__init__.pyi` lists.

Each name loads on first use, so that a program pays only for the problems that it solves.
"""

import ast
import pkgutil
from importlib import import_module
from typing import Any

from flowcore import _kernels  # noqa: F401 - so that an unbuilt tree says what to do

__version__ = "0.2.0"

_HOMES = {
    alias.name: line.module
    for line in ast.parse(pkgutil.get_data(__name__, "__init__.pyi")).body
    if isinstance(line, ast.ImportFrom)
    for alias in line.names
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'flowcore' has no attribute {name!r}")
    globals()[name] = getattr(import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*_HOMES, "__version__"]
