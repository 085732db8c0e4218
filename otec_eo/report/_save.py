"""Saving results by their file's extension, and loading them again."""

import json
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from otec_eo._errors import InputError, listing
from otec_eo._files import atomic, write_text
from otec_eo.cases._case import check_format, read_json
from otec_eo.studies._result import Result, result_from

if TYPE_CHECKING:
    import pandas as pd

    from otec_eo.studies._year import Year

EXTENSIONS = (".json", ".csv", ".xlsx", ".html")


def check_destination(path: str | os.PathLike[str]) -> Path:
    """Refuse, before any work is done, a path that could not be saved to."""
    path = Path(path)
    if path.suffix.lower() not in EXTENSIONS:
        raise InputError(
            f"{path}: the extension chooses the format. Use {listing(EXTENSIONS, 'or')}."
        )
    if os.path.isdir(path) or not os.path.isdir(path.parent):  # noqa: PTH112 - never raises
        raise InputError(f"{path}: its folder does not exist, or it is one. Choose another path.")
    return path


def save(thing: "Result | Year | pd.DataFrame", path: str | os.PathLike[str]) -> None:
    """Write a result, a year or a table as ``.json``, ``.csv``, ``.xlsx`` or ``.html``.

    The file appears whole or not at all. Only JSON can be loaded, or run, again.
    """
    path = check_destination(path)
    extension = path.suffix.lower()
    if extension == ".html":
        from otec_eo.report import html

        write_text(path, html(thing))
        return
    with atomic(path) as draft:
        if extension == ".json":
            with draft.open("w", encoding="utf-8") as file:
                file.writelines(_json(thing))
        else:
            from otec_eo.report._table_files import write_csv, write_workbook

            sheets = _sheets(thing)
            write_workbook(sheets, draft) if extension == ".xlsx" else write_csv(
                next(iter(sheets.values())), draft
            )


def json_list(rows: Iterable[dict[str, Any]]) -> Iterator[str]:
    """A JSON list in pieces, one row to a line, so that a long one is never all in memory."""
    separator = "[\n"
    for row in rows:
        yield separator + json.dumps(row, allow_nan=False)
        separator = ",\n"
    yield "\n]\n"


def _json(thing: Any) -> Iterator[str]:
    if isinstance(thing, Result):
        yield json.dumps(thing.to_dict(), indent=1, allow_nan=False) + "\n"
    elif hasattr(thing, "series") and hasattr(thing, "summary"):
        design = thing.design.to_dict()
        whole = {"case": design["case"], "design": design["values"], "design_point": design}
        yield json.dumps(
            thing.summary() | whole | {"series": list(_described(thing.series))}, allow_nan=False
        )
    elif thing.attrs.get("kind") == "validation":
        yield thing.to_json(orient="records", indent=1, double_precision=15) + "\n"
    else:
        yield from json_list(_described(thing))


def _described(table: "pd.DataFrame") -> Iterator[dict[str, Any]]:
    """The first row also tells what the table is, so that it can be reported later."""
    from otec_eo.report._table_files import rows_of

    for i, row in enumerate(rows_of(table)):
        yield row if i else row | {"table": {"columns": list(table.columns), **table.attrs}}


def _sheets(thing: Any) -> dict[str, "pd.DataFrame"]:
    """The first is also what a CSV file gets."""
    import pandas as pd

    if isinstance(thing, pd.DataFrame):
        return {"results": thing}
    listed = (
        pd.DataFrame({"value": thing.values, "unit": thing.units}).rename_axis("name").reset_index()
    )
    case = (thing if isinstance(thing, Result) else thing.design).case
    notes = pd.DataFrame({"note": [case.title, *thing.warnings]})
    if not isinstance(thing, Result):
        return {"series": thing.series, "values": listed, "notes": notes}
    row = {f"{name} [{unit}]": [thing[name]] for name, unit in thing.units.items()}
    wide = pd.DataFrame({"status": ["solved"], **row, "warnings": ["\n".join(thing.warnings)]})
    return {"results": wide, "values": listed, "streams": thing.streams(), "notes": notes}


def load_result(path: str | os.PathLike[str]) -> "Result | Year | pd.DataFrame":
    """What was saved as JSON, as it was, without solving anything."""
    data = read_json(Path(path))
    try:
        check_format(data[0] if isinstance(data, list) else data, str(path))
        if isinstance(data, list):
            return _table(data)
        if "series" not in data:
            return result_from(data, str(path))
        from otec_eo.studies._year import Year

        values = {name: float(value) for name, value in data["values"].items()}
        return Year(
            values,
            data["warnings"],
            _table(data["series"]),
            result_from(data["design_point"], str(path)),
        )
    except (LookupError, TypeError, ValueError, AttributeError) as cause:
        if isinstance(cause, InputError):
            raise
        raise InputError(
            f"{path}: not a whole saved result ({type(cause).__name__}: {cause}). Save "
            "one with `--out FILE.json`."
        ) from None


def _table(rows: list[dict[str, Any]]) -> "pd.DataFrame":
    from otec_eo.report._table_files import table_of

    attributes = dict(rows[0]["table"])
    table = table_of(rows, attributes.pop("columns"))
    table.attrs = attributes
    return table
