"""Finding room for labels. Points and sizes are complex numbers, x + iy."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np


def text_size(text: str, points: float) -> complex:
    """In inches, a little generous for DejaVu Sans."""
    lines = text.split("\n")
    return complex(0.6 * max(map(len, lines)), 1.25 * len(lines)) * points / 72


def beside(point: complex, side: complex, gap: float, size: complex) -> complex:
    """The centre of a box that lies ``gap`` from a point, towards ``side``."""
    return point + gap * side + complex(side.real * size.real, side.imag * size.imag) / 2


class Room:
    """The boxes that are taken so far."""

    def __init__(self) -> None:
        self._boxes: list[tuple[float, float, float, float]] = []

    def take(self, centre: complex, size: complex) -> None:
        low, high = centre - size / 2, centre + size / 2
        self._boxes.append((low.real, low.imag, high.real, high.imag))

    def take_line(self, points: Iterable[complex], width: float) -> None:
        for a, b in pairwise(points):
            run = b - a
            pieces = 1 + int(min(abs(run.real), abs(run.imag)) / width)
            size = complex(abs(run.real) / pieces + width, abs(run.imag) / pieces + width)
            for piece in range(pieces):
                self.take(a + run * (piece + 0.5) / pieces, size)

    def claim(self, centres: Sequence[complex], size: complex) -> int:
        """Take the first of the places that is free, or else the least covered. Gives its index."""
        boxes = np.array(self._boxes).reshape(-1, 4)
        at = np.array([[c.real, c.imag] for c in centres])[:, None]
        half = np.array([size.real, size.imag]) / 2
        shared = np.minimum(at + half, boxes[:, 2:]) - np.maximum(at - half, boxes[:, :2])
        best = int(shared.clip(0).prod(axis=2).sum(axis=1).argmin())
        self.take(centres[best], size)
        return best

    def extent(self) -> tuple[complex, complex]:
        boxes = np.array(self._boxes)
        return complex(*boxes[:, :2].min(axis=0)), complex(*boxes[:, 2:].max(axis=0))
