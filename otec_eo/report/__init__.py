"""Plots and self-contained pages of results, years and tables."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from otec_eo.studies._result import Result
    from otec_eo.studies._year import Year

__all__ = ["figures", "html"]


def figures(thing: "Result | Year | pd.DataFrame") -> "dict[str, Figure]":
    """The plots of a result, a year or a study's table, by name. Only those that apply."""
    from otec_eo.report._contents import contents

    return {name: plot.figure for name, plot in contents(thing).plots.items()}


def html(thing: "Result | Year | pd.DataFrame") -> str:
    """One page, with its plots and tables inside it, that opens without a network."""
    from otec_eo.report._contents import contents
    from otec_eo.report._page import render

    return render(contents(thing))
