"""What goes into Binder's image, and how many threads it starts."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from kidou import datasets
from kidou.core._compile import cores
from kidou.datasets._opening import leave_out_unreadable

ROOT = Path(__file__).parents[2]


def test_the_users_lock_has_no_test_tools_and_the_tests_use_its_versions():
    texts = [(ROOT / name / "requirements.txt").read_text() for name in ("binder", "tests")]
    users, tests = (set(re.findall(r"^([\w.-]+)==(\S+)", text, re.M)) for text in texts)
    assert [name for name, _version in users - tests] == ["notebook"]
    assert {"pytest", "playwright", "mypy", "ruff"} <= {name for name, _version in tests - users}
    assert "://" not in "".join(texts)


@pytest.mark.parametrize(
    ("limit", "threads"), [("1.0", 1), ("0.5", 1), ("2.5", 3), ("", 0), ("0", 0), ("many", 0)]
)
def test_threads_follow_the_quota(monkeypatch, limit, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _process: range(64), raising=False)
    monkeypatch.setenv("CPU_LIMIT", limit)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "64")
    command = [ROOT / "binder/start", "printenv", "OPENBLAS_NUM_THREADS"]
    assert cores() == int(subprocess.check_output(command)) == (threads or 64)


def test_a_real_set_that_does_not_open_is_left_out(monkeypatch, tmp_path, capsys):
    sound = (datasets.get("apophis-simulated") / "optical.obs80").read_text()
    monkeypatch.setenv("KIDOU_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("KIDOU_DATA", str(tmp_path / "data"))
    for name, text in {
        "cache/asteroids/apophis/optical.obs80": sound,
        "cache/asteroids/2008tc3/optical.obs80": "<html>",
        "data/vlbi/ngs/15AUG04XA_N004": "<html>",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text)
    leave_out_unreadable()
    assert [bool(datasets.locate(n)) for n in ("apophis", "2008tc3", "ivs")] == [True, False, True]
    assert "2008tc3 does not open" in capsys.readouterr().err
