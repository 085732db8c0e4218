"""The two ways a request fails, and help with wording them."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The input is wrong. The message names the place, the cause and the fix."""


class NoSolutionError(RuntimeError):
    """The input is well formed, but no plant meets it. The message says what cannot be met."""


def listing(words: Iterable[str], conjunction: str = "and") -> str:
    """Join words as a sentence does: ``a, b and c``."""
    *first, last = list(words) or [""]
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def nearest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known names nearest to a misspelt one."""
    names = {name.lower(): name for name in known}
    word = word.lower()
    close = get_close_matches(word, names, n=3, cutoff=0.6)
    close += [name for name in names if name.endswith(f".{word}") and name not in close][:4]
    if close:
        return f"Did you mean {listing((names[name] for name in close), 'or')}?"
    if len(names) <= 16:
        return f"Choose from {listing(names.values(), 'or')}."
    return "Nothing known is close to it."
