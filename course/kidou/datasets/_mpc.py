"""Any asteroid's observations, from the Minor Planet Center and JPL."""

import json
import os
import re
from pathlib import Path
from typing import Any

from kidou.core import KidouError
from kidou.core._download import ask_service
from kidou.core._errors import warn
from kidou.core._i18n import _
from kidou.core._progress import Progress
from kidou.core._text import excerpt, plain


def optical_address() -> str:
    return os.environ.get("KIDOU_MPC_API") or "https://data.minorplanetcenter.net/api/get-obs"


def radar_address() -> str:
    return os.environ.get("KIDOU_RADAR_API") or "https://ssd-api.jpl.nasa.gov/sb_radar.api"


def _unpacked(text: str) -> str:
    from kidou.asteroid._records import unpacked

    return unpacked(text)


def designation(text: str) -> str | None:
    """A number, a provisional designation or a name, if the text can be one."""
    wanted = _unpacked(re.sub(r"(?i)^\s*mpc:", "", plain(text)))
    pattern = r"[0-9]{1,7}P?|([CPI]/)?[12][0-9]{3} [A-Z][-A-Z0-9]{1,5}|[A-Za-z][A-Za-z' -]{1,30}"
    return wanted if re.fullmatch(pattern, wanted) else None


def _optical(name: str) -> str:
    def read(status: int, reply: Any) -> str | None:
        message = str(reply.get("message", "")) if isinstance(reply, dict) else ""
        if "disambiguation_list" in message:
            raise KidouError(
                _("{name} can mean several objects: {choices}. Give its number.").format(
                    name=name, choices=excerpt(message.partition("disambiguation_list=")[2], 200)
                )
            )
        lines = (
            reply[0].get("OBS80")
            if status == 200 and isinstance(reply, list) and reply and isinstance(reply[0], dict)
            else False
        )
        if "Bad Label" in message or lines in (None, ""):
            raise KidouError(
                _(
                    "The Minor Planet Center has no observations of {name}. Check the designation."
                ).format(name=name)
            )
        return lines if isinstance(lines, str) else None

    return ask_service(optical_address(), read, body={"desigs": [name], "output_format": ["OBS80"]})


def _radar(name: str) -> dict[str, Any]:
    def read(status: int, reply: Any) -> dict[str, Any] | None:
        if status == 400:  # JPL's way to say that it has none
            return {}
        if status == 200 and isinstance(reply, dict) and "count" in reply:
            return reply if reply.get("data") else {}
        return None

    return ask_service(radar_address(), read, query={"des": name})


def download(name: str, folder: Path, progress: Progress) -> None:
    lines = _optical(name)
    (folder / "optical.obs80").write_text(lines.rstrip("\n") + "\n", encoding="utf-8")
    progress(0.8)
    # JPL knows an object by its number once it has one, and not by its name.
    last = lines.rstrip().rpartition("\n")[2]
    try:
        reply = _radar(_unpacked(last[:5].strip() or last[5:12].strip()) or name)
    except KidouError as error:
        warn(_("{error} The radar data are missing: ask again with --refresh.").format(error=error))
        return
    if reply:
        (folder / "radar.json").write_text(json.dumps(reply), encoding="utf-8")
