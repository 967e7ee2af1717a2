import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")]


@pytest.mark.parametrize("name", ["README.md", "README.ja.md"])
def test_the_readme_s_example_runs(name, lockman):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / name).read_text(), re.S)
    names = {}
    exec(code, names)
    assert list(names["curves"]) == ["XIS0", "XIS1", "XIS3"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = [
        "".join(link) for link in re.findall(r'\]\(([^):#]+)[#)]|src="([^":]+)"', page.read_text())
    ]
    assert [target for target in targets if not (page.parent / target).exists()] == []
