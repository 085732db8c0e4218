"""The manual's examples run, its links lead somewhere, and its generated page is current."""

import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest

import otec_eo

CHECKOUT = Path(__file__).parents[1]
PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(sh|python|toml)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda p: p.name)
def test_examples_run(page, cli, tmp_path):
    (tmp_path / "docs").mkdir()
    namespace = {}
    for language, text in blocks(page):
        if language == "python":
            exec(text, namespace)
        elif language == "toml":
            assert otec_eo.run(tomllib.loads(text))["net_power"] > 0
        else:
            for line in re.findall(r"^otec-eo (.*)", text, re.M):
                assert cli(*shlex.split(line, comments=True))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_names_are_current():
    generated = runpy.run_path(str(CHECKOUT / "docs" / "generate.py"))["page"]()
    assert (CHECKOUT / "docs" / "names.md").read_text("utf-8") == generated, "run `make docs`"


def test_every_public_name_is_in_the_manual():
    manual = (CHECKOUT / "docs" / "embedding.md").read_text("utf-8")
    assert [name for name in otec_eo.__all__ if f"`{name}`" not in manual] == ["__version__"]
    assert all(getattr(otec_eo, name).__doc__ for name in otec_eo.__all__)
