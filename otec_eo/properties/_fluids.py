"""Working fluids by name."""

from functools import cache

from otec_eo.properties._cache import cached
from otec_eo.properties._pure import fit_pure, spelling
from otec_eo.properties._working_fluid import WorkingFluid


@cache
def working_fluid(name: str) -> WorkingFluid:
    """A pure CoolProp fluid such as ``"ammonia"``. It is fitted on first use, then cached."""
    return WorkingFluid(cached(f"fluid {spelling(name)}", lambda: fit_pure(name)))
