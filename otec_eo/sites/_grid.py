"""The intake temperatures in every sea cell of a grid."""

import math
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from otec_eo.sites._atlas import Atlas
from otec_eo.sites._casts import SAME_LEVEL, between
from otec_eo.sites._field import Field
from otec_eo.sites._measures import depth_of, in_situ
from otec_eo.sites._netcdf import opened
from otec_eo.sites._places import wrap
from otec_eo.sites._point import is_gridded
from otec_eo.sites._read import file_format, is_sample
from otec_eo.sites._reading import Reading
from otec_eo.sites._site import COLD, WARM
from otec_eo.sites._steps import durations

MAX_CELLS = 10_000_000  # a global grid of 1/12° has 8.8 million
MAX_CELL_STEPS = 200_000_000

_BATCH = 1_000_000  # cell-steps read at a time


def sea_cells(path: str | os.PathLike[str], **options: Any) -> pd.DataFrame:
    """``latitude``, ``longitude`` and the two mean temperatures (K) of each cell deep enough.

    Takes the options of `read_site`, but for ``lat`` and ``lon``. The frame's ``attrs`` hold
    ``notes``, ``warnings``, ``warm_depth`` and ``cold_depth``.
    """
    reading = Reading(Path(path), **options)
    if reading.point:
        raise reading.error("--lat and --lon choose one cell, but every cell is read. Drop them.")
    kind = "table" if is_sample(path) else file_format(reading)
    if kind == "netcdf":
        with opened(reading) as dataset:
            north, east, warm, cold = _netcdf_cells(Field(dataset, reading), reading)
    elif kind == "atlas":
        north, east, warm, cold = _atlas_cells(Atlas(reading), reading)
    else:
        raise reading.error("not a grid. Give a CF NetCDF grid or a World Ocean Atlas CSV file.")
    cells = pd.DataFrame({"latitude": north, "longitude": wrap(east), WARM: warm, COLD: cold})
    deep = cells.dropna(ignore_index=True)
    if deep.empty:
        raise reading.error(f"no cell has water at {reading.cold:g} m. Set a smaller --cold-depth.")
    reading.note(f"{len(deep):,} of {len(cells):,} cells have water at both intakes.")
    deep.attrs = {
        "notes": tuple(reading.notes),
        "warnings": tuple(reading.warnings),
        "warm_depth": reading.warm,
        "cold_depth": reading.cold,
    }
    return deep


def _around(side: str, depths: np.ndarray, reading: Reading) -> np.ndarray:
    """The indices of the level above an intake and the level below: the same, if one serves."""
    depth = reading.warm if side == "warm" else reading.cold
    order = np.argsort(depths)[: np.isfinite(depths).sum()]
    below = int(np.searchsorted(depths[order], depth))
    pair = order[np.clip([below - 1, below], 0, len(order) - 1)]
    off = np.abs(depths[pair] - depth)
    if off.min() <= SAME_LEVEL:
        return pair[[off.argmin()] * 2]
    value, stand_in, coarse = between(depth, depths[pair[0]], depths[pair[1]], off[0], off[1])
    if np.isnan(value):
        raise reading.error(
            f"its levels reach from {np.nanmin(depths):g} to {np.nanmax(depths):g} m, not to "
            f"{depth:g} m. Set --{side}-depth within them."
        )
    if np.isfinite(stand_in):
        reading.warn(f"The level at {stand_in:.3g} m stands for the {side} intake at {depth:g} m.")
    if np.isfinite(coarse):
        reading.warn(f"The {side} temperature is interpolated between levels {coarse:.0f} m apart.")
    return pair


def _atlas_cells(atlas: Atlas, reading: Reading) -> tuple[np.ndarray, ...]:
    levels = np.concatenate([_around(side, atlas.depths, reading) for side in ("warm", "cold")])
    values = atlas.temperatures(np.arange(len(atlas.sea)), levels).T
    depths = atlas.depths[levels]
    warm = between(reading.warm, *depths[:2], *values[:2]).temperature
    cold = between(reading.cold, *depths[2:], *values[2:]).temperature
    return atlas.latitude, atlas.longitude, warm, cold


def _netcdf_cells(field: Field, reading: Reading) -> tuple[np.ndarray, ...]:
    down, along = field.axes("depth", "pressure"), field.axes("time")
    if not is_gridded(field) or len(down) != 1 or len(along) > 1:
        raise reading.error(
            f"{field.label} is not a grid with levels of depth. Give a file that has latitude, "
            "longitude and depth as dimensions."
        )
    count = math.prod(field.sizes[name] for name in field.axes("latitude", "longitude"))
    steps = field.sizes[along[0]] if along else 1
    if count > MAX_CELLS or count * steps > MAX_CELL_STEPS:
        raise reading.error(
            f"{count:,} cells at {steps:,} times are more than the limit of {MAX_CELLS:,} cells or "
            f"{MAX_CELL_STEPS:,} cells × times. Cut out a region, or average it over time."
        )
    north, east = np.broadcast_arrays(field.read("latitude", {}), field.read("longitude", {}))
    kind, depths = field.levels({})
    depths = depths.ravel() if kind == "depth" else depth_of(depths.ravel(), np.nanmean(abs(north)))
    pairs = [_around(side, depths, reading) for side in ("warm", "cold")]
    weights = np.ones([1] * len(field.sizes))
    if along:
        times = field.times({})
        distinct, which, repeats = np.unique(times.ravel(), return_inverse=True, return_counts=True)
        if np.isnat(distinct).any():
            raise reading.error("some of its times are missing. Cut those steps out.")
        weights = (durations(distinct, reading) / repeats)[which].reshape(times.shape)
    axis = list(field.sizes).index(along[0]) if along else ()
    totals = np.zeros((3, *north.shape))
    batch = max(_BATCH // count, 1)
    for start in range(0, steps, batch):
        period = {name: slice(start, start + batch) for name in along}
        values = {}
        for level in set(np.concatenate(pairs)):
            part = period | {down[0]: slice(level, level + 1)}
            salinity = field.read("salinity", part) if "salinity" in field.parts else None
            values[level] = in_situ(
                field.temperature(part), depths[level], north, salinity, reading
            )
        warm, cold = (
            between(depth, depths[upper], depths[lower], values[upper], values[lower]).temperature
            for depth, (upper, lower) in zip((reading.warm, reading.cold), pairs, strict=True)
        )
        weight = weights[tuple(period.get(name, slice(None)) for name in field.sizes)]
        whole = np.isfinite(warm + cold)
        for total, value in zip(totals, (whole, warm, cold), strict=True):
            total += np.where(whole, value * weight, 0).sum(axis, keepdims=True)
    warm, cold = totals[1:] / np.where(totals[0] > 0, totals[0], np.nan)
    return north.ravel(), east.ravel(), warm.ravel(), cold.ravel()
