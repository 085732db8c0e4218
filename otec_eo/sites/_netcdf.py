"""Opening a NetCDF file, and reading parts of its variables."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from otec_eo._errors import InputError
from otec_eo.sites._reading import Reading

MAX_VALUES = 20_000_000  # in one read
MAX_SAMPLES = 5_000_000  # at one site

Selection = dict[str, slice]


@contextmanager
def opened(reading: Reading) -> Iterator[Any]:
    """The dataset, whose values come unscaled and unmasked."""
    # netCDF4's wheels warn of the NumPy that they were built with.
    with warnings.catch_warnings(action="ignore"):
        import netCDF4

    try:
        with netCDF4.Dataset(reading.path.resolve()) as dataset:
            dataset.set_auto_maskandscale(False)
            dataset.set_auto_chartostring(False)
            # The library reads what is cut off a classic file as zeros, a plausible temperature.
            classic = dataset.data_model.startswith("NETCDF3")
            if classic and reading.path.stat().st_size < _least_size(dataset):
                raise reading.error("the NetCDF file is cut short. Download it again.")
            yield dataset
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, TypeError, IndexError, AttributeError) as error:
        raise reading.error(
            f"damaged, or not laid out as NetCDF's conventions say ({error}). "
            "Download it again, or export the site as CSV."
        ) from error


def _least_size(dataset: Any) -> int:
    """The bytes of a classic file's header and data, without padding."""

    def attributes(owner: Any) -> int:
        pairs = ((name, owner.getncattr(name)) for name in owner.ncattrs())
        return sum(
            12 + len(name) + (len(value) if isinstance(value, str | bytes) else value.nbytes)
            for name, value in pairs
        )

    return attributes(dataset) + sum(
        28 + len(name) + 4 * v.ndim + attributes(v) + math.prod(v.shape) * v.dtype.itemsize
        for name, v in dataset.variables.items()
    )


def attribute(variable: Any, name: str) -> str:
    return str(variable.getncattr(name)).strip() if name in variable.ncattrs() else ""


def raw(variable: Any, selection: Selection, reading: Reading) -> np.ndarray:
    """The selected part of a variable, as it is stored."""
    index = tuple(selection.get(name, slice(None)) for name in variable.dimensions)
    size = math.prod(len(range(n)[part]) for n, part in zip(variable.shape, index, strict=True))
    if size > MAX_VALUES:
        raise reading.error(
            f"{size:,} values of {variable.name!r} are needed at once, more than the limit of "
            f"{MAX_VALUES:,}. Cut the file down to a region or a period."
        )
    return np.asarray(variable[index])


def numbers(variable: Any, selection: Selection, reading: Reading) -> np.ndarray:
    """The selected part of a variable, unpacked, with NaN for its fill values.

    ``valid_range`` is left alone: files give it packed or unpacked, or keep it from a larger file.
    """
    from netCDF4 import default_fillvals

    stored = raw(variable, selection, reading)
    given = {name: variable.getncattr(name) for name in variable.ncattrs()}
    fills = np.r_[
        np.ravel(given.get("_FillValue", default_fillvals.get(stored.dtype.str[1:], np.nan))),
        np.ravel(given.get("missing_value", np.nan)).astype(float),
    ]
    unsigned = attribute(variable, "_Unsigned") == "true" and stored.dtype.kind == "i"
    values = (stored.view(stored.dtype.str.replace("i", "u")) if unsigned else stored).astype(float)
    values = np.where(np.isin(stored, fills) | (np.abs(values) > 1e19), np.nan, values)
    return values * float(given.get("scale_factor", 1)) + float(given.get("add_offset", 0))
