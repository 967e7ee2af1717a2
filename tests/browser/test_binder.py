"""What Binder does, in a clean environment: the lock file, postBuild, both launch paths, and a hub."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect
from tests.browser import harness

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def image(tmp_path_factory):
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
        "PYTHONDONTWRITEBYTECODE": "",  # or else each process would compile every library again
    }
    for command in (
        [sys.executable, "-m", "venv", place / "env"],
        [
            programs / "pip",
            "install",
            "--quiet",
            "--no-compile",
            "--requirement",
            "binder/requirements.txt",
        ],
        ["binder/postBuild"],  # offline, so every download fails, and that must not matter
    ):
        subprocess.run(command, cwd=checkout, env=os.environ | env, check=True)
    assert len(list((place / "cache/simulated").glob("lockman-hole-*"))) == 2
    yield SimpleNamespace(checkout=checkout, programs=programs, env=env)
    shutil.rmtree(place)


@pytest.mark.parametrize("way", ["voila/render", "lab/tree"])
def test_a_launch_path(image, visitor, way):
    options = [
        "--port={port}",
        "--ip=127.0.0.1",
        "--no-browser",
        "--allow-root",
        "--ServerApp.base_url=/user/a/",
    ]
    with harness.Server(
        image.checkout / "binder/start",
        image.programs / "jupyter-lab",
        *options,
        env=image.env,
        cwd=image.checkout,
    ) as server:
        page = visitor.page
        page.goto(f"{server.url}/user/a/{way}/notebooks/en/index.ipynb?token=secret")
        if way == "lab/tree":
            page.get_by_text("| Idle").wait_for()
        page.get_by_role("link", name="Dashboard").click()
        if way == "lab/tree":
            page.get_by_role("heading", name="What you are looking at").wait_for()
            harness.run_all_in_lab(page)
        harness.wait_for_curves(page, 4)
        assert visitor.errors == []
        visitor.close()


def test_the_kidou_command_serves_the_course_from_a_wheel(image, visitor):
    with harness.Server(
        image.programs / "kidou", "--port", "{port}", "--no-browser", env=image.env
    ) as server:
        visitor.page.goto(server.url)
        visitor.page.get_by_role("link", name="Dashboard").click()
        harness.wait_for_curves(visitor.page, 4)
        # This kernel was started before anyone came, and must keep to its folders all the same.
        visitor.page.get_by_label("Path").fill(str(image.checkout))
        visitor.page.get_by_label("Path").press("Enter")
        expect(visitor.page.locator(".k-error")).to_contain_text("only your own folder")
        visitor.close()


@pytest.mark.trial
def test_a_lesson_through_jupyterhub(image, visitor, program, tmp_path):
    subprocess.run([image.programs / "pip", "install", "--quiet", "jupyterhub==6.1.1"], check=True)
    subprocess.run(
        [
            program("npm"),
            "install",
            "--silent",
            "--prefix",
            tmp_path,
            "configurable-http-proxy@5.3.0",
        ],
        check=True,
    )
    # The documented settings, and then what a test needs: no passwords, no accounts, loopback only.
    documented = re.findall(r"```python\n(.*?)```", (ROOT / "docs/serving.md").read_text(), re.S)[0]
    (tmp_path / "hub.py").write_text(f"""{documented}
c.JupyterHub.authenticator_class, c.JupyterHub.spawner_class = "dummy", "simple"
c.Authenticator.allow_all = True
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{harness.free_port()}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{harness.free_port()}"
c.ConfigurableHTTPProxy.command = ["{tmp_path}/node_modules/.bin/configurable-http-proxy"]
c.SimpleLocalProcessSpawner.home_dir_template = "{tmp_path}/{{username}}"
c.Spawner.environment["KIDOU_OFFLINE"] = "1"
c.Spawner.args = ["--allow-root"]
c.Spawner.environment["KIDOU_CACHE"] = "{image.env["KIDOU_CACHE"]}"
""")
    command = (
        image.programs / "jupyterhub",
        "-f",
        tmp_path / "hub.py",
        "--ip=127.0.0.1",
        "--port={port}",
    )
    with harness.Server(*command, env=image.env, cwd=tmp_path) as hub:
        page = visitor.page
        harness.until(lambda: page.request.get(hub.url + "/hub/login").ok)
        page.goto(hub.url)
        page.locator("#username_input").fill("student")
        page.locator("#password_input").fill("any")
        page.locator("#login_submit").click()
        page.get_by_role("link", name="日本語").click(timeout=90_000)
        page.get_by_role("link", name="5. ライトカーブ").click()
        goal = page.locator('[data-exercise="curves-bin"]')
        page.locator(".k-light-curve select").first.select_option("256")
        goal.locator(".k-primary").click()
        expect(goal).to_have_attribute("data-state", "right")
        assert "/user/student/voila/render/kidou-course/ja/05-light-curves.ipynb" in page.url
        visitor.close()
