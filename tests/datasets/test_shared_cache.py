"""One cache for all the accounts of a hub."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from kidou import datasets
from kidou.core._cache import build_once

NOBODY = 65534


@pytest.fixture
def strict_umask():
    before = os.umask(0o077)
    yield
    os.umask(before)


@pytest.fixture
def student(tmp_path, program):
    """Runs Python as an account that has only the rights of "others" in the folder ``theirs``."""

    def run(theirs, *words):
        paths = [theirs, *theirs.rglob("*")]
        modes = {path: path.stat().st_mode for path in paths}
        command = [sys.executable, *words]
        if os.getuid() == 0:  # root gives the folder away, and gives up its power over permissions
            for path in paths:
                os.chown(path, NOBODY, NOBODY)
            powers = "-dac_override,-dac_read_search,-fowner"
            command = [program("setpriv"), "--bounding-set", powers, *command]
        else:
            for path in reversed(paths):
                path.chmod(modes[path] & ~0o700 | (modes[path] & 0o7) << 6)
        home = {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home")}
        try:
            return subprocess.run(command, env=os.environ | home, capture_output=True, text=True)
        finally:
            for path in paths:
                path.chmod(modes[path])

    return run


def private(folder):
    """What other accounts cannot read."""
    paths = [folder, *folder.rglob("*")]
    return [p for p in paths if ~p.stat().st_mode & (0o055 if p.is_dir() else 0o044)]


def test_all_that_one_account_builds_another_can_use(archive, strict_umask, student):
    datasets.get("lockman-hole"), datasets.get("swift-simulated")
    assert private(archive.cache) == []
    code = "from kidou import datasets as d; print(d.lockman_hole().path, d.swift().path)"
    result = student(archive.cache, "-c", code)
    assert result.stderr == ""
    assert [Path(path).parents[1] for path in result.stdout.split()] == [archive.cache] * 2


def test_a_download_keeps_no_private_mode_of_its_temporary_file(archive, shared):
    name = "asteroids/2008tc3/optical.obs80"
    archive.files = {f"/{name}": (shared / "data" / name).read_bytes()}
    assert private(datasets.get("2008tc3")) == []


def test_a_private_download_gives_way_until_its_owner_asks_for_it_again(archive, student):
    file = archive.cache / "asteroids/2008tc3/optical.obs80"
    file.parent.mkdir(parents=True)
    file.write_bytes((datasets.get("2008tc3-simulated") / file.name).read_bytes())
    file.chmod(0o600)
    result = student(archive.cache, "-c", "from kidou import datasets; print(len(datasets.tc3()))")
    assert (result.returncode, "Traceback" in result.stderr) == (0, False)
    assert "Permission denied" in result.stderr
    assert "simulated observation is used" in result.stderr
    datasets.get("2008tc3")
    assert private(archive.cache) == []


def test_what_a_read_only_cache_lacks_goes_into_the_student_s_own(archive, student, tmp_path):
    datasets.get("swift-simulated")
    before = sorted(archive.cache.rglob("*"))
    words = "-m", "kidou", "data", "get", "swift-simulated", "nustar-simulated", "lockman-hole"
    for _time in range(2):
        result = student(archive.cache, *words)
        roots = [Path(line).parents[1] for line in result.stdout.splitlines()]
        assert roots[0] == archive.cache
        assert [root.is_relative_to(tmp_path / "home") for root in roots[1:]] == [True, True]
        assert "cannot write in" in result.stderr
    assert sorted(archive.cache.rglob("*")) == before
    assert len(archive.asked) == len(set(archive.asked))


def test_in_a_cache_that_all_may_write_one_account_s_lock_stops_no_other(
    archive, strict_umask, student
):
    def give_up(folder):
        raise KeyboardInterrupt

    archive.cache.mkdir()
    archive.cache.chmod(0o777)
    with pytest.raises(KeyboardInterrupt):
        build_once("simulated/swift-v1", give_up)
    result = student(archive.cache, "-m", "kidou", "data", "get", "swift-simulated")
    assert result.stdout.strip() == str(archive.cache / "simulated/swift-v1")
    assert private(archive.cache / "simulated/swift-v1") == []


@pytest.mark.slow
def test_loops_that_the_owner_compiled_are_not_compiled_again(tmp_path, student):
    (installed := tmp_path / "installed").mkdir()
    (installed / "loop.py").write_text("def twice(x):\n    return 2 * x\n")
    code = f"import sys; sys.path.append({str(installed)!r}); import loop;"
    code += "from kidou.core._compile import compiled; twice = compiled(loop.twice);"
    code += "print(twice(21), len(twice.stats.cache_hits))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["42", "0"]
    assert student(installed, "-c", code).stdout.split() == ["42", "1"]
    # A folder that all may write, with files that only their owner may read.
    for file in (installed / "__pycache__").iterdir():
        file.chmod(0o600)
    (installed / "__pycache__").chmod(0o777)
    assert student(installed, "-c", code).stdout.split() == ["42", "0"]
