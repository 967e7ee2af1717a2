"""What Binder does, in a clean environment: the lock file, postBuild, and both launch paths."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from tests.browser import harness

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def binder(tmp_path_factory):
    if not os.environ.get("KIDOU_TEST_INSTALLS"):
        pytest.skip("it installs every dependency again; set KIDOU_TEST_INSTALLS=1")
    place = tmp_path_factory.mktemp("binder")
    checkout, programs = place / "repository", place / "env/bin"
    tracked = subprocess.run(
        ["git", "ls-files", "-co", "--exclude-standard"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    for name in tracked.stdout.splitlines():
        if (ROOT / name).is_file():
            (checkout / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, checkout / name)
    env = {
        "PATH": f"{programs}:{os.environ['PATH']}",
        "KIDOU_CACHE": str(place / "cache"),
        "KIDOU_DATA": "",
        "PYTHONPATH": "",
    }
    for command in (
        [sys.executable, "-m", "venv", place / "env"],
        [programs / "pip", "install", "--quiet", "--requirement", "binder/requirements.txt"],
        ["binder/postBuild"],  # offline, so every download fails, and that must not matter
    ):
        subprocess.run(command, cwd=checkout, env=os.environ | env, check=True)
    assert len(list((place / "cache/simulated").glob("lockman-hole-*"))) == 2
    options = [
        "--port={port}",
        "--ip=127.0.0.1",
        "--no-browser",
        "--allow-root",
        "--ServerApp.base_url=/user/a/",
    ]
    with harness.Server(programs / "jupyter-lab", *options, env=env, cwd=checkout) as server:
        yield server
    shutil.rmtree(place)


@pytest.mark.parametrize("way", ["voila/render", "lab/tree"])
def test_a_launch_path(binder, visitor, way):
    page = visitor.page
    page.goto(f"{binder.url}/user/a/{way}/notebooks/en/dashboard.ipynb?token=secret")
    if way == "lab/tree":
        harness.run_all_in_lab(page)
    harness.wait_for_curves(page, 4)
    assert visitor.errors == []
