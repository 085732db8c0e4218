"""Printing to the terminal, where users' text must stay text."""

import re

import click

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def harmless(text: str) -> str:
    """The text with its escape sequences and other control characters spelt out."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def say(text: str = "", *, err: bool = False) -> None:
    click.echo(harmless(text), err=err)


def warn(text: str) -> None:
    click.echo(click.style("Warning: ", fg="yellow") + harmless(text))
