"""Against a mock archive on loopback."""

import csv
import subprocess
import sys

import pytest
from tests.mock_archive import BASE, EVENTS, mirror

from kidou import datasets, xray
from kidou.core import KidouError, KidouWarning
from kidou.datasets import _catalogue


def test_the_real_observation_takes_the_place_of_the_simulation(archive, kidou):
    assert kidou("data", "list").rows[0]["cached"] == "no"
    assert kidou("data", "get", "lockman-hole").out.strip() == str(archive.cache / "xis/102018010")
    assert sorted(archive.asked) == sorted(archive.files)
    observation = datasets.lockman_hole()
    assert not observation.provenance.simulated
    assert len(xray.screen(observation).events["XIS0"]) == 2
    assert datasets.get("102018010") == observation.path
    assert len(archive.asked) == len(archive.files)
    assert kidou("data", "list").rows[0]["cached"] == "yes"


@pytest.mark.parametrize("fault", ["drop", "drop unannounced", 503, "page"])
def test_passing_faults_are_retried(archive, fault):
    archive.faults = {BASE + EVENTS: [fault, fault], BASE + "xis/event_uf/": [503]}
    reports = []
    assert (
        len(
            xray.read_observation(datasets.get("lockman-hole", progress=reports.append)).events[
                "XIS0"
            ]
        )
        == 2
    )
    assert archive.asked.count(BASE + EVENTS) == 3
    assert max(reports) == 1


@pytest.mark.parametrize(
    ("fault", "message"), [("drop", "dropped"), (503, "HTTP 503"), (404, "no such file")]
)
def test_a_lasting_fault_leaves_no_data_set_and_the_next_try_resumes(
    archive, kidou, fault, message
):
    archive.faults = {BASE + EVENTS: [fault] * 4}
    result = kidou("data", "get", "lockman-hole")
    assert result.status == 1
    assert message in result.err.splitlines()[-1]
    assert datasets.locate("lockman-hole") is None
    archive.faults = {}
    folder = datasets.get("lockman-hole")
    assert archive.asked.count(BASE + "auxil/ae102018010.ehk.gz") == 1
    assert sum(path.is_file() for path in folder.rglob("*")) == 5


def test_wrong_names_and_being_offline(archive, monkeypatch):
    with pytest.raises(KidouError, match="no XIS events for observation 999999999"):
        datasets.get("999999999")
    with pytest.raises(KidouError, match="Did you mean lockman-hole"):
        datasets.get("lockman hole")
    monkeypatch.setenv("KIDOU_OFFLINE", "1")
    archive.asked.clear()
    with pytest.raises(KidouError, match="KIDOU_OFFLINE"):
        datasets.get("swift")
    assert not archive.asked


def test_a_missing_housekeeping_file_is_only_a_warning(archive):
    del archive.files[BASE + "auxil/ae102018010.mkf.gz"]
    with pytest.warns(KidouWarning, match="no auxil/ae102018010.mkf"):
        datasets.get("lockman-hole")


X_RAY_SETS = [
    each for each in datasets.catalogue() if each._folder.startswith("xis/") and each.size
]


@pytest.mark.parametrize("entry", X_RAY_SETS, ids=lambda entry: entry.name)
def test_fixed_sets_are_checked_against_their_checksums(archive, shared, entry):
    real = mirror(shared / "data", entry._folder)
    archive.files = dict.fromkeys(real, b"SIMPLE, but not it")
    with pytest.raises(KidouError, match="not the right file"):
        datasets.get(entry.name)
    archive.files = real
    assert datasets.get(entry.name) == archive.cache / entry._folder
    fetched = mirror(archive.cache, entry._folder)
    assert fetched.items() <= real.items()
    assert sum(map(len, fetched.values())) == entry.size


def test_every_x_ray_file_is_fetched_from_its_origin(shared, monkeypatch, tmp_path):
    asked = {}

    def note(url, target, progress, sha256):
        asked[target.relative_to(tmp_path).as_posix()] = url, sha256

    monkeypatch.setattr(_catalogue, "fetch_file", note)
    for entry in X_RAY_SETS:
        entry._build(tmp_path / entry._folder, print)
    with (shared / "data/downloads.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["path"].startswith("xis/")]
    assert asked == {row["path"]: (row["url"], row["sha256"]) for row in rows}


@pytest.fixture
def simulations(archive, lockman, faulty):
    """The two long simulations are in the empty cache already."""
    (archive.cache / "simulated").mkdir(parents=True)
    for observation in (lockman, faulty):
        (archive.cache / "simulated" / observation.path.name).symlink_to(observation.path)


def cached(kidou):
    return {row["name"] for row in kidou("data", "list").rows if row["cached"] == "yes"}


def test_the_course_is_fetched_whole_and_one_failure_stops_no_other(
    archive, simulations, shared, kidou, monkeypatch, tmp_path
):
    every = {each.name for each in datasets.catalogue()}
    archive.files = mirror(shared / "data", "xis", "asteroids/apophis", "vlbi")
    result = kidou("data", "get", "course")
    assert result.status == 1
    assert "not fetched: 2008tc3, ivs." in result.err.splitlines()[-1]
    assert every - cached(kidou) == {"lockman-hole", "2008tc3", "ivs"}
    assert datasets.locate("course") is None
    # The session at hand is cut down, so no mirror of it passes the checksum.
    (tmp_path / "data/vlbi").mkdir(parents=True)
    (tmp_path / "data/vlbi/ngs").symlink_to(shared / "data/vlbi/ngs")
    monkeypatch.setenv("KIDOU_DATA", str(tmp_path / "data"))
    archive.files, archive.asked[:] = mirror(shared / "data", "asteroids/2008tc3"), []
    result = kidou("data", "get", "Course")
    assert (result.status, result.out.strip()) == (0, str(datasets.locate("course")))
    assert archive.asked == ["/asteroids/2008tc3/optical.obs80"]


def test_offline_the_course_still_gets_its_simulations(archive, simulations, kidou, monkeypatch):
    monkeypatch.setenv("KIDOU_OFFLINE", "1")
    result = kidou("data", "get", "course")
    assert (result.status, result.err.count("KIDOU_OFFLINE"), archive.asked) == (1, 1, [])
    assert cached(kidou) == {each.name for each in datasets.catalogue() if each.simulated}


@pytest.mark.parametrize(
    ("name", "hint"), [("corse", "course"), ("nicer", "nicer-"), ("xrism", "xrism-resolve")]
)
def test_a_slip_for_a_name_of_ours_is_taken_for_no_asteroid(archive, name, hint):
    with pytest.raises(KidouError, match=f"no data set.*{hint}"):
        datasets.locate(name)


def test_an_unreadable_real_set_falls_back_on_the_simulation(tmp_path, monkeypatch, lockman):
    (tmp_path / "xis/102018010").mkdir(parents=True)
    (tmp_path / "xis/102018010/a.evt").write_text("oops")
    monkeypatch.setenv("KIDOU_DATA", str(tmp_path))
    with pytest.warns(KidouWarning, match="not a FITS file.*simulated observation is used"):
        assert datasets.lockman_hole().provenance.simulated


@pytest.mark.slow
def test_a_damaged_simulation_is_built_again(tmp_path, monkeypatch, lockman):
    copy = tmp_path / "simulated" / lockman.path.name
    for file in lockman.path.rglob("ae*"):
        (link := copy / file.relative_to(lockman.path)).parent.mkdir(parents=True, exist_ok=True)
        if "xi3_1_5x5" in file.name:
            link.write_text("oops")
        elif "xi1_1_5x5" not in file.name:
            link.symlink_to(file)
    monkeypatch.setenv("KIDOU_CACHE", str(tmp_path))
    rebuilt = datasets.lockman_hole(simulated=True).events["XIS3"]
    assert (rebuilt["PI"] == lockman.events["XIS3"]["PI"]).all()


def test_a_download_that_is_killed_halfway_recovers(archive):
    archive.faults = {BASE + EVENTS: ["hang"]}
    with subprocess.Popen(
        [sys.executable, "-m", "kidou", "data", "get", "lockman-hole"]
    ) as getting:
        assert archive.hanging.wait(60)
        getting.kill()
    assert datasets.locate("lockman-hole") is None
    folder = datasets.get("lockman-hole")
    assert sum(path.is_file() for path in folder.rglob("*")) == 5
    assert len(xray.read_observation(folder).events["XIS0"]) == 2


def test_the_quasar_sets_are_checked_too(archive, vlbi_data):
    archive.files = {f"/vlbi/cor/{f.name}": f.read_bytes() for f in (vlbi_data / "cor").iterdir()}
    assert (datasets.get("yamaguchi") / "LICENSE").is_file()
    assert [scan.provenance.simulated for scan in datasets.yamaguchi()] == [False] * 3
    # The copy at hand holds only four of the session's stations, so it is not the whole file.
    archive.files = {"/vlbi/ngs/15AUG04XA_N004": (vlbi_data / "ngs/15AUG04XA_N004").read_bytes()}
    with pytest.raises(KidouError, match="not the right file"):
        datasets.get("ivs")
