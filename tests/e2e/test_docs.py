"""The manual says what the product does."""

import re
import subprocess
from pathlib import Path

import pytest

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.quick
def test_reference_pages_are_up_to_date():
    subprocess.run([ROOT / "docs/reference/generate.py", "."], check=True)
    stale = [name for name in ("api.md", "cli.md", "recipe.md")
             if Path(name).read_text() != (ROOT / "docs/reference" / name).read_text()]
    assert stale == [], "run docs/reference/generate.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_flags_exist(page):
    text = page.read_text()
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        target = page.parent / (path or page.name)
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in {re.sub(r"[^\w-]", "", title.lower().replace(" ", "-"))
                              for title in titles}
    known = set(re.findall(r"--[a-z-]+", (ROOT / "docs/reference/cli.md").read_text()))
    assert set(re.findall(r"`(--[a-z-]+)", text)) <= known
