"""What a converged solution must still pass: components' checks, and the user's limits."""

from typing import Any

import numpy as np

from otec_eo._units import show
from otec_eo.components import Component
from otec_eo.plants import Plant
from otec_eo.solver._system import System


def place_of(part: Any, plant: Plant) -> str:
    """The name that users know a variable's or a block's equipment by."""
    name = "" if part is plant else part.getname(fully_qualified=True, relative_to=plant)
    return name.split(".interior")[0].replace("_state", "") or "the plant"


class Checks:
    def __init__(self, plant: Plant, system: System) -> None:
        owned = [(part, check) for part in plant.parts(Component) for check in part._checks]
        self._checks = [check for _, check in owned]
        self._owners = [part for part, _ in owned]
        self._plant = plant
        self._variables = np.array([system.index(c.variable) for c in self._checks], dtype=int)
        self._low, self._high = (
            np.array([getattr(c, end) for c in self._checks]) for end in ("low", "high")
        )
        self._fatal = np.array([check.is_fatal for check in self._checks], dtype=bool)
        self._places: dict[int, str] = {}

    def any_fatal(self, rows: np.ndarray) -> np.ndarray:
        """For each row of values, whether it fails a fatal check."""
        return ((self._excess(rows) > 0) & self._fatal).any(axis=-1)

    def messages(self, values: np.ndarray, fatal: bool = False) -> list[str]:
        """One message for each failed check; of a check that many cells share, the worst."""
        excess = self._excess(values)
        worst: dict[tuple[str, str], int] = {}
        for i in np.flatnonzero((excess > 0) & (self._fatal == fatal)).tolist():
            if i not in self._places:
                self._places[i] = place_of(self._owners[i], self._plant)
            key = self._places[i], self._checks[i].message
            if key not in worst or excess[i] > excess[worst[key]]:
                worst[key] = i
        return [
            message.format(
                place=place, value=show(values[self._variables[i]], self._checks[i].kind)
            )
            for (place, message), i in worst.items()
        ]

    def messages_by_row(self, rows: np.ndarray) -> list[list[str]]:
        is_flagged = (self._excess(rows) > 0).any(axis=1).tolist()
        return [self.messages(rows[i]) if flagged else [] for i, flagged in enumerate(is_flagged)]

    def _excess(self, values: np.ndarray) -> np.ndarray:
        found = values[..., self._variables]
        return np.maximum(self._low - found, found - self._high)
