"""One design for each sea cell of a gridded ocean file."""

import os
from collections.abc import Iterable
from typing import Any

import pandas as pd

from otec_eo._errors import InputError
from otec_eo.cases._case import CaseLike, Changes
from otec_eo.sites._grid import sea_cells
from otec_eo.sites._site import COLD, WARM
from otec_eo.studies._points import check_count
from otec_eo.studies._runner import Workers
from otec_eo.studies._session import Session
from otec_eo.studies._sweep import Sweeper


def site_map(
    case: CaseLike,
    path: str | os.PathLike[str],
    *,
    changes: Changes | None = None,
    columns: Iterable[str] | None = None,
    workers: Workers | None = None,
    solver: str | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """The case, optimised anew at each cell's mean temperatures.

    ``reading`` is as `read_site`'s.
    """
    session = Session(case, changes, solver)
    setup = session.pose_design().setup
    if "cold.depth" in setup.given and "cold.depth" in setup.held:
        if "cold_depth" in reading:
            raise InputError(
                "The case holds cold.depth, so the grid is read there. Drop --cold-depth."
            )
        reading["cold_depth"] = setup.held["cold.depth"]
    cells = sea_cells(path, **reading)
    check_count(len(cells), str(path))
    sweeper = Sweeper(session)
    if "cold.depth" in sweeper.names.quantities and not sweeper.is_offdesign:
        sweeper.changes["cold.depth"] = f"{cells.attrs['cold_depth']!r} m"
    table = sweeper.table(
        {name: cells[name].to_numpy() for name in (WARM, COLD)}, "map", columns, workers
    )
    place = [f"{name} [deg]" for name in ("latitude", "longitude")]
    attributes = table.attrs | {"inputs": place + table.attrs["inputs"]}
    table = pd.concat(
        [cells[["latitude", "longitude"]].set_axis(place, axis=1).reset_index(drop=True), table],
        axis=1,
    )
    table.attrs = attributes | {"notes": [*cells.attrs["notes"], *cells.attrs["warnings"]]}
    return table
