"""A mock of the Suzaku archive and of a mirror of the fixed sets, on loopback."""

import contextlib
import gzip
import http.server
import threading

from tests.fits_files import event_file, table, write

BASE = "/obs/1/102018010/"
EVENTS = "xis/event_uf/ae102018010xi0_1_3x3n066z_uf.evt.gz"
INDEX = f"""<a href="?C=N;O=D">Name</a> <a href="/obs/1/102018010/xis/">Parent Directory</a>
<a href="{EVENTS[13:]}">x</a> <a href="ae102018010xi0_1_dun069z_uf.evt.gz">dark</a>
<a href="../../../ae102018010xi1_1_3x3n066z_uf.evt.gz">x</a>"""


@contextlib.contextmanager
def mock_archive(tmp_path):
    """Serves ``files`` by path, but for the ``faults`` listed for each. ``env`` leads kidou to it."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            fault = (server.faults.get(self.path) or [None]).pop(0)
            body = server.files.get(self.path)
            if isinstance(fault, int) or body is None:
                return self.send_error(fault or 404)
            body = b"<html>Maintenance</html>" if fault == "page" else body
            if fault == "wait":
                server.hanging.set()
                server.go_on.wait(60)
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
    server.hanging, server.go_on = threading.Event(), threading.Event()
    url = f"http://127.0.0.1:{server.server_port}"
    settings = {
        "SUZAKU_ARCHIVE": f"{url}/obs",
        "MIRROR": url,
        "CACHE": server.cache,
        "OFFLINE": "",
        "DATA": "",
    }
    server.env = {f"KIDOU_{name}": str(value) for name, value in settings.items()}
    server.env["no_proxy"] = "127.0.0.1"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.go_on.set()
    server.shutdown()
    server.server_close()


def mirror(data, *folders):
    """The real files in these folders, by their paths on a mirror."""
    files = (file for folder in folders for file in (data / folder).rglob("*") if file.is_file())
    return {f"/{file.relative_to(data).as_posix()}": file.read_bytes() for file in files}
