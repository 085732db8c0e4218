"""Equation-oriented design and optimisation of ocean thermal energy conversion plants.

Public are the names here, and those that ``components``, ``correlations``, ``kinds``,
``plants``, ``properties`` and ``report`` export, with the members that the manual describes.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from otec_eo._errors import InputError, NoSolutionError
from otec_eo._version import __version__
from otec_eo.solver import _plugin  # noqa: F401 - registers the Pyomo solver "otec_eo.ipopt"

if TYPE_CHECKING:
    from otec_eo.cases._case import Case, load_case
    from otec_eo.plants._idaes import idaes_port
    from otec_eo.report._save import load_result, save
    from otec_eo.sites._read import read_site
    from otec_eo.sites._site import Site
    from otec_eo.studies._at_site import at_site
    from otec_eo.studies._map import site_map
    from otec_eo.studies._monte_carlo import monte_carlo
    from otec_eo.studies._pareto import pareto
    from otec_eo.studies._result import Limit, Result
    from otec_eo.studies._runner import Workers
    from otec_eo.studies._screen import screen
    from otec_eo.studies._study import Study, build, offdesign, run
    from otec_eo.studies._sweep import sweep
    from otec_eo.studies._validate import validate
    from otec_eo.studies._year import Year, year

# Imported on first use: units, tables and plots take seconds that most callers never need.
_HOMES = {
    "cases._case": ("Case", "load_case"),
    "plants._idaes": ("idaes_port",),
    "report._save": ("load_result", "save"),
    "sites._read": ("read_site",),
    "sites._site": ("Site",),
    "studies._at_site": ("at_site",),
    "studies._map": ("site_map",),
    "studies._monte_carlo": ("monte_carlo",),
    "studies._pareto": ("pareto",),
    "studies._result": ("Limit", "Result"),
    "studies._runner": ("Workers",),
    "studies._screen": ("screen",),
    "studies._study": ("Study", "build", "offdesign", "run"),
    "studies._sweep": ("sweep",),
    "studies._validate": ("validate",),
    "studies._year": ("Year", "year"),
}

__all__ = [
    "Case", "InputError", "Limit", "NoSolutionError", "Result", "Site", "Study", "Workers", "Year",
    "__version__", "at_site", "build", "idaes_port", "load_case", "load_result", "monte_carlo",
    "offdesign", "pareto", "read_site", "run", "save", "screen", "site_map", "sweep", "validate",
    "year",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(_import_module(f"otec_eo.{home}"), name)
    raise AttributeError(f"module 'otec_eo' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
