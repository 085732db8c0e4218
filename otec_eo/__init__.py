"""Equation-oriented design and optimisation of ocean thermal energy conversion plants.

Public are the names here, and those that ``components``, ``correlations``, ``plants``,
``properties`` and ``report`` export. Whatever begins with an underscore is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import otec_eo.solver._plugin  # noqa: F401 - registers the Pyomo solver "otec_eo.ipopt"
from otec_eo._errors import InputError, NoSolutionError
from otec_eo._version import __version__

if TYPE_CHECKING:
    from otec_eo.cases._case import Case, load_case
    from otec_eo.studies._result import Result, load_result
    from otec_eo.studies._study import Study, build, offdesign, run

# Imported on first use: units, tables and plots take seconds that most callers never need.
_HOMES = {
    "cases._case": ("Case", "load_case"),
    "studies._result": ("Result", "load_result"),
    "studies._study": ("Study", "build", "offdesign", "run"),
}

__all__ = [
    "Case",
    "InputError",
    "NoSolutionError",
    "Result",
    "Study",
    "__version__",
    "build",
    "load_case",
    "load_result",
    "offdesign",
    "run",
]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"otec_eo.{home}"), name)
    raise AttributeError(f"module 'otec_eo' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
