"""Asking SIMBAD and NED, through the CDS's Sesame service."""

import contextlib
import hashlib
import itertools
import os
import queue
import re
import threading
from pathlib import Path
from urllib.parse import quote

from kidou.core import KidouError
from kidou.core._cache import cache_folder
from kidou.core._download import is_offline
from kidou.core._files import whole_file
from kidou.core._i18n import _
from kidou.core._text import plain

Place = tuple[float, float]

LIMIT_S = 20.0
_MOST_PIECES = 1000


def _spelling(name: str) -> str:
    return " ".join(plain(name).split())


def _file(name: str) -> Path:
    digest = hashlib.sha256(_spelling(name).casefold().encode(errors="replace")).hexdigest()
    return cache_folder() / "names" / digest[:24]


def _place_in(reply: str) -> Place | None:
    found = re.search(r"^%J +([0-9]+\.?[0-9]*) +([-+]?[0-9]+\.?[0-9]*)\s", reply, re.MULTILINE)
    ra, dec = map(float, found.groups()) if found else (-1, 0)
    return (ra, dec) if 0 <= ra <= 360 and abs(dec) <= 90 else None


def remembered(name: str) -> Place | None:
    try:
        return _place_in(_file(name).read_text("ascii", "replace"))
    except OSError:
        return None


def _servers() -> list[str]:
    if chosen := os.environ.get("KIDOU_SESAME"):
        return [chosen]
    from astropy.coordinates.name_resolve import sesame_url

    return list(sesame_url.get())


def _reply(name: str, servers: list[str]) -> str:
    """The first reply that settles the matter, or nothing."""
    import requests

    for server in servers:
        url = f"{server.rstrip('/')}/SN?{quote(_spelling(name), safe='', errors='replace')}"
        with (
            contextlib.suppress(requests.RequestException),
            requests.get(url, timeout=LIMIT_S / len(servers), stream=True) as response,
        ):
            response.raise_for_status()
            pieces = itertools.islice(response.iter_content(4096), _MOST_PIECES)
            text = b"".join(pieces).decode("latin-1")
            if _place_in(text) or re.search("(?i)nothing found|^#====Done", text, re.MULTILINE):
                return text
    return ""


def ask(name: str) -> Place | None:
    """The place, or None if the services do not know the name. It raises if they cannot be asked."""
    if is_offline():
        raise KidouError(
            _("It is not in the offline catalogue, and KIDOU_OFFLINE forbids asking SIMBAD.")
        )
    replies: queue.SimpleQueue[str] = queue.SimpleQueue()
    servers, reply = _servers(), ""
    # In a thread, because a socket's time limit does not stop a server that drips its answer.
    threading.Thread(target=lambda: replies.put(_reply(name, servers)), daemon=True).start()
    with contextlib.suppress(queue.Empty):
        reply = replies.get(timeout=LIMIT_S)
    if not reply:
        raise KidouError(
            _("Cannot connect to SIMBAD and NED: no proper answer came in {seconds:.0f} s.").format(
                seconds=LIMIT_S
            )
        )
    if place := _place_in(reply):
        with contextlib.suppress(OSError):  # the cache may be read-only
            _file(name).parent.mkdir(parents=True, exist_ok=True)
            with whole_file(_file(name), overwrite=True) as scratch:
                scratch.write_text("%J {:.8f} {:+.8f}\n".format(*place))
    return place
