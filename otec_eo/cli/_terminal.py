"""Printing to the terminal, where users' text must stay text."""

import re
from collections.abc import Container, Sequence

import click

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def harmless(text: str) -> str:
    """The text with its escape sequences and other control characters spelt out."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def say(text: str = "", *, err: bool = False) -> None:
    click.echo(harmless(text), err=err)


def warn(text: str) -> None:
    click.echo(click.style("Warning: ", fg="yellow") + harmless(text))


def heading(text: str) -> None:
    click.echo("\n" + click.style(harmless(text), bold=True))


def columns(
    rows: Sequence[Sequence[str]], header: Sequence[str] = (), right: Container[int] = ()
) -> None:
    """Aligned columns that are never wrapped or cut, so that names can be copied and
    searched for.
    """
    table = [
        [harmless(cell).replace("\n", " ") for cell in row]
        for row in ([header] if header else []) + list(rows)
    ]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for number, row in enumerate(table):
        cells = (
            c.rjust(w) if i in right else c.ljust(w)
            for i, (c, w) in enumerate(zip(row, widths, strict=True))
        )
        click.echo(
            click.style(
                f"  {'  '.join(cells)}".rstrip(), dim=True if header and number == 0 else None
            )
        )
