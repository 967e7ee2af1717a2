"""Against a mock archive on loopback."""

import gzip
import http.server
import subprocess
import sys
import threading

import pytest
from tests.fits_files import event_file, table, write

from kidou import datasets, xray
from kidou.core import KidouError, KidouWarning, _download

BASE = "/obs/1/102018010/"
EVENTS = "xis/event_uf/ae102018010xi0_1_3x3n066z_uf.evt.gz"
INDEX = f"""<a href="?C=N;O=D">Name</a> <a href="/obs/1/102018010/xis/">Parent Directory</a>
<a href="{EVENTS[13:]}">x</a> <a href="ae102018010xi0_1_dun069z_uf.evt.gz">dark</a>
<a href="../../../ae102018010xi1_1_3x3n066z_uf.evt.gz">x</a>"""


@pytest.fixture
def archive(tmp_path, monkeypatch):
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            fault = (server.faults.get(self.path) or [None]).pop(0)
            body = server.files.get(self.path)
            if isinstance(fault, int) or body is None:
                return self.send_error(fault or 404)
            body = b"<html>Maintenance</html>" if fault == "page" else body
            self.send_response(200)
            if fault != "drop unannounced":
                self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            if fault == "hang":
                self.wfile.write(body[: len(body) // 2])
                server.hanging.set()
                return self.rfile.read(1)  # until the other end has gone
            return self.wfile.write(body[: len(body) // 2] if "drop" in str(fault) else body)

        def log_message(self, *arguments):
            pass

    def packed(path):
        return gzip.compress(path.read_bytes())

    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    columns = {
        "TIME": [0.0, 100],
        "DYE_ELV": [50, 50],
        "AOCU_HK_CNT3_NML_P": [1, 1],
        "S0_DTRATE": [1, 1],
    }
    housekeeping = packed(write(tmp_path / "hk", table("HK", columns)))
    names = [
        "auxil/ae102018010.ehk",
        "auxil/ae102018010.hk",
        "auxil/ae102018010.mkf",
        "xis/hk/ae102018010xi0_0.hk",
    ]
    server.files = {f"{BASE}{name}.gz": housekeeping for name in names}
    server.files |= {
        BASE + "xis/event_uf/": INDEX.encode(),
        BASE + EVENTS: packed(event_file(tmp_path / "e", [1, 2])),
    }
    server.faults, server.asked, server.cache = {}, [], tmp_path / "cache"
    server.hanging = threading.Event()
    url = f"http://127.0.0.1:{server.server_port}"
    settings = {
        "SUZAKU_ARCHIVE": f"{url}/obs",
        "MIRROR": url,
        "CACHE": server.cache,
        "OFFLINE": "",
        "DATA": "",
    }
    for name, value in settings.items():
        monkeypatch.setenv(f"KIDOU_{name}", str(value))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(_download, "RETRY_WAITS_S", (0, 0, 0))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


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


@pytest.mark.parametrize("name", ["swift", "nustar"])
def test_fixed_sets_are_checked_against_their_checksums(archive, xis, name):
    real = {f"/xis/{name}/{file.name}": file.read_bytes() for file in (xis / name).iterdir()}
    archive.files = dict.fromkeys(real, b"SIMPLE, but not it")
    with pytest.raises(KidouError, match="not the right file"):
        datasets.get(name)
    archive.files = real
    fetched = {
        f"/xis/{name}/{file.name}": file.read_bytes() for file in datasets.get(name).iterdir()
    }
    assert fetched.items() <= real.items()
    assert sum(map(len, fetched.values())) == next(
        s.size for s in datasets.catalogue() if s.name == name
    )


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
        if "xi3_1_5x5" not in file.name:
            (link := copy / file.relative_to(lockman.path)).parent.mkdir(
                parents=True, exist_ok=True
            )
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
