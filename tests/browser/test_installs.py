"""Installs outside the checkout, with the newest and the oldest libraries that are allowed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from tests.browser import harness
from tests.browser.test_lessons import lesson

pytestmark = pytest.mark.trial
OWN = {"PYTHONPATH": "", "PYTHONDONTWRITEBYTECODE": ""}
ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("versions", ["highest", "lowest-direct"])
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_serves_the_course(source, versions, visitor, tmp_path, lockman, faulty):
    def run(*words, **env):
        subprocess.run(words, cwd=tmp_path, check=True, env=os.environ | OWN | env)

    programs = tmp_path / "env/bin"
    run(sys.executable, "-m", "venv", "env")
    run(programs / "pip", "install", "--quiet", "uv")
    uv = programs / "uv", "pip"
    run(*uv, "compile", "-q", "--resolution", versions, ROOT / "pyproject.toml", "-o", "chosen.txt")
    if source == "wheel":
        run(programs / "pip", "wheel", "--quiet", "--no-deps", ROOT)
    package = next(tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}")
    run(*uv, "install", "-q", "--python", programs / "python", "-r", "chosen.txt", package)
    env = OWN | {"PATH": f"{programs}:{os.environ['PATH']}"}
    if source == "wheel":  # every cell of every page, with each lesson's closing comparison
        run(programs / "kidou", "check", **env)
    with harness.Server(programs / "kidou", "--port", "{port}", "--no-browser", env=env) as server:
        page = visitor.page
        page.set_default_timeout(120_000)
        page.goto(server.url)
        page.get_by_role("link", name="Dashboard").click()
        harness.wait_for_curves(page, 4)
        lesson(visitor, server, "ja/10-phase-delay").get_by_text("13.33 ns").first.wait_for()
        assert visitor.errors == []
        visitor.close()
    shutil.rmtree(tmp_path / "env")
