"""Fits kept on disk, so that CoolProp is imported only on a fluid's first use."""

import hashlib
import json
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from otec_eo._errors import InputError
from otec_eo._files import write_text

# Raise this whenever the form, range or tolerance of any fit changes.
_REVISION = 2


def folder() -> Path:
    if override := os.environ.get("OTEC_EO_CACHE"):
        return Path(override)
    from platformdirs import user_cache_path

    return user_cache_path("otec-eo")


@cache
def coolprop_version() -> str:
    return version("CoolProp")


def cached(key: str, make: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """What ``make`` returns, from disk if a sound copy is there.

    A damaged copy is made again, and a cache that cannot be written only costs time.
    """
    key = f"{key}, CoolProp {coolprop_version()}, revision {_REVISION}"
    path = folder() / f"{_digest(key)[:20]}.json"
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        stored = json.loads(path.read_bytes())
        if stored["checksum"] == _digest(key + json.dumps(stored["data"])):
            return stored["data"]
    text = json.dumps(make())
    data = json.loads(text)
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_text(path, json.dumps({"key": key, "checksum": _digest(key + text), "data": data}))
    return data


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
