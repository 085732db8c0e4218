"""Fitting a pair of CoolProp fluids, over as wide a range as polynomials can follow."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from otec_eo._errors import InputError
from otec_eo.properties._fit import FitError
from otec_eo.properties._mixture import PUREST, fit_mixture
from otec_eo.properties._pure import COLDEST, CRITICAL_MARGIN, HOTTEST

_LEAST_HOTTEST = 313.15
# Each try: the hottest temperature, how far below the critical point that must be, and the least
# share of the lighter component. In a wide-boiling pair the vapour changes abruptly near none.
_TRIES = (
    (HOTTEST, CRITICAL_MARGIN, 0.0),
    (_LEAST_HOTTEST, CRITICAL_MARGIN, 0.0),
    (_LEAST_HOTTEST, CRITICAL_MARGIN, 0.1),
    (_LEAST_HOTTEST, 1.5 * CRITICAL_MARGIN, 0.1),
    (_LEAST_HOTTEST, 1.5 * CRITICAL_MARGIN, 0.3),
)
_LEANEST, _NARROWEST = 0.02, 0.15


class _CoolPropPair:
    """CoolProp's equation of state for a pair, as an `Equation`."""

    def __init__(self, first: str, second: str) -> None:
        from CoolProp import CoolProp

        self._state = CoolProp.AbstractState("HEOS", f"{first}&{second}")
        # Naming a phase, any phase, stops CoolProp from looking for one.
        self._state.specify_phase(CoolProp.iphase_gas)
        self._inputs = CoolProp.DmolarT_INPUTS
        self._stiffness = (CoolProp.iP, CoolProp.iDmolar, CoolProp.iT)
        self._last = (0.0, 0.0, 0.0)
        self.molar_masses = np.array(
            [self._state.get_fluid_constant(i, CoolProp.imolar_mass) for i in (0, 1)]
        )

    def pressure(self, t: float, rho: np.ndarray) -> tuple[float, float]:
        state = self._at(t, *rho)
        return state.p(), state.first_partial_deriv(*self._stiffness)

    def potentials(self, t: float, rho: np.ndarray) -> np.ndarray:
        state = self._at(t, *rho)
        return np.log([state.fugacity(0), state.fugacity(1)] / (rho * state.gas_constant() * t))

    def caloric(self, t: float, rho: np.ndarray) -> tuple[float, float, float]:
        state = self._at(t, *rho)
        return state.hmass(), state.smass(), state.cpmass()

    def _at(self, t: float, first: float, second: float) -> Any:
        if (t, first, second) != self._last:
            total = first + second
            self._state.set_mole_fractions([first / total, second / total])
            self._state.update(self._inputs, total, t)
            self._last = (t, first, second)
        return self._state


def fit_pair(first: str, second: str) -> dict[str, Any]:
    """The data of a `WorkingFluid`, for two fluids as CoolProp names them."""
    from CoolProp import CoolProp

    name = f"{first}/{second}"
    try:
        equation = _CoolPropPair(first, second)
    except ValueError:
        raise InputError(
            f"plant.fluid: CoolProp has no mixture data for {name}. Choose another pair, such as "
            "'R32/R134a' or 'ammonia-water'."
        ) from None
    pure = [CoolProp.AbstractState("HEOS", fluid) for fluid in (first, second)]
    reason = "too few of its compositions are well below their critical point at 40 °C"
    for hottest, compositions in dict.fromkeys(_ranges(pure)):
        try:
            with np.errstate(all="ignore"):  # a failed search ends in an error of its own
                return fit_mixture(name, equation, pure, (COLDEST, hottest), compositions)
        except InputError:
            raise
        except FitError as cause:
            reason = str(cause)
        except ValueError:
            reason = "CoolProp cannot evaluate all of its states"
    raise InputError(f"plant.fluid: {name} cannot be fitted: {reason}. Choose another pair.")


def _ranges(pure: Sequence[Any]) -> Iterator[tuple[float, tuple[float, float]]]:
    """Hottest temperatures and composition ranges to try, widest first."""
    w = np.append(np.arange(round(100 * _LEANEST), 100) / 100, PUREST)
    moles = np.array([w / pure[0].molar_mass(), (1 - w) / pure[1].molar_mass()])
    critical = np.array([state.T_critical() for state in pure])
    pseudocritical = critical @ moles / moles.sum(axis=0)  # Kay's rule
    lighter = w if critical[0] < critical[1] else 1 - w
    for hottest, margin, least in _TRIES:
        subcritical = pseudocritical >= hottest + margin
        usable = w[subcritical & (lighter >= least - 1e-9)]
        # Heat above 40 °C is rarer than a wish for any composition, so it is given up first.
        wanted = subcritical.all() or hottest == _LEAST_HOTTEST
        if wanted and usable.size and np.ptp(usable) >= _NARROWEST:
            yield hottest, (float(usable[0]), float(usable[-1]))
