"""Choosing the observation: one of the course's, a path, or an upload."""

import re
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

import traitlets as t

from kidou import datasets, xray
from kidou.core import KidouError
from kidou.core._archive import is_archive, unpack
from kidou.core._errors import warn
from kidou.core._i18n import N_, _
from kidou.core._types import PathLike
from kidou.core._workspace import current_workspace, is_served, scratch_folder

from .._widget import Widget, script, style

Source = xray.Observation | PathLike | None

MAX_UPLOAD_BYTES = 200 * 2**20
_SETS = {
    "lockman-hole": N_("Lockman Hole (real)"),
    "lockman-hole-simulated": N_("Lockman Hole (simulated)"),
    "lockman-hole-faulty": N_("Lockman Hole with faults (simulated)"),
    "swift": N_("Swift XRT, PKS 2155-304 (real)"),
}


class SourceBar(Widget):
    """Hands each observation that is chosen to ``use``. If that fails, the last one stays.

    ``take`` sees an upload's folder first, and returns True if it has dealt with it.
    """

    _choices: t.List[Any] = t.List().tag(sync=True)
    _locked = t.Bool(False, help="Show only progress and messages.").tag(sync=True)
    _chosen = t.Unicode().tag(sync=True)
    _progress: t.List[Any] = t.List().tag(sync=True)

    _esm, _css = script(__file__), style(__file__)
    _TEXT: ClassVar = {
        "data": N_("Data"),
        "own": N_("Your own files"),
        "path": N_("Path"),
        "open": N_("Open"),
        "upload": N_("Upload…"),
        "upload_help": N_("Event files with their housekeeping, or a ZIP or TAR of the folder"),
        "uploading": N_("Uploading"),
        "opening": N_("Opening"),
    }

    def __init__(
        self,
        use: Callable[[xray.Observation], None],
        take: Callable[[Path], bool] = lambda folder: False,
    ) -> None:
        super().__init__()
        self._use, self._take = use, take
        self._waiting: str | None = None
        self._incoming: Path | None = None
        self._kept: Path | None = None
        self._reported = 0.0

    def start(self, source: Source) -> None:
        """Open the first source. Voilà shows nothing until its cells end, so there a build waits."""
        self._choices = [
            (name, _(label))
            for name, label in _SETS.items()
            if "simulated" in label or datasets.locate(name)
        ]
        if isinstance(source, str) and source in _SETS and not Path(source).exists():
            self.choose(source)
        elif source is not None:
            self.load(source)
        elif not is_served() or any(
            map(datasets.locate, ("lockman-hole", "lockman-hole-simulated"))
        ):
            self.choose("lockman-hole")
        else:
            self._waiting = self._chosen = "lockman-hole-simulated"
            self._progress = [_("Simulating the Lockman Hole"), 0]

    def load(self, source: xray.Observation | PathLike) -> None:
        """Open an observation, or a path that the program gave and that needs no checking."""
        with self._noting():
            self._use(
                source if isinstance(source, xray.Observation) else xray.read_observation(source)
            )
            self._chosen = ""

    def choose(self, name: str) -> None:
        with self._noting():
            if name == "swift":
                self._use(datasets.swift())
            else:
                name = self._lockman_hole(name)
            self._chosen = name

    def _lockman_hole(self, name: str) -> str:
        kind = {"simulated": name != "lockman-hole", "faults": name.endswith("faulty")}
        observation = datasets.lockman_hole(**kind, progress=self._report if self._ready else None)
        try:
            self._use(observation)
        except KidouError as error:  # a real file may fail only when it is used
            if observation.provenance.simulated:
                raise
            warn(_("{error} The simulated observation is used instead.").format(error=error))
            return self._lockman_hole("lockman-hole-simulated")
        fell_back = name == "lockman-hole" and observation.provenance.simulated
        return "lockman-hole-simulated" if fell_back else name

    def _report(self, fraction: float) -> None:
        if time.monotonic() - self._reported > 0.15:
            self._reported = time.monotonic()
            self._progress = [_("Simulating the Lockman Hole"), fraction]

    def _receive(self, widget: object, message: dict[str, Any], buffers: list[Any]) -> None:
        self._ready = True  # there is a page to show progress on
        try:
            super()._receive(widget, message, buffers)
        finally:
            if message["type"] != "ping":
                self._progress = []
                self.send(
                    {"type": "done", "token": message["token"], "ok": self._incoming is not None}
                )

    def _on_shown(self, message: dict[str, Any], buffers: list[Any]) -> None:
        name, self._waiting = self._waiting, None
        if name:
            self.choose(name)

    def _on_choose(self, message: dict[str, Any], buffers: list[Any]) -> None:
        if message["name"] in _SETS:
            self.choose(message["name"])

    def _on_path(self, message: dict[str, Any], buffers: list[Any]) -> None:
        with self._noting():
            typed = str(message["path"]).strip().strip("\"'")
            if not typed:
                raise KidouError(_("Type the path of an observation's folder or of an event file."))
            path = current_workspace().readable(typed)
            if is_archive(path) and path.is_file():
                unpack(path, folder := self._new_folder())
                self._open_folder(folder)
            else:
                self._use(xray.read_observation(path))
                self._chosen = ""

    def _new_folder(self) -> Path:
        self._discard(self._incoming)
        self._incoming = Path(tempfile.mkdtemp(prefix="upload-", dir=scratch_folder()))
        self._received = 0
        return self._incoming

    def _discard(self, folder: Path | None) -> None:
        if folder:
            shutil.rmtree(folder, ignore_errors=True)

    def _on_begin(self, message: dict[str, Any], buffers: list[Any]) -> None:
        self._new_folder()
        self._accept(message["size"], lambda: None)

    def _on_piece(self, message: dict[str, Any], buffers: list[Any]) -> None:
        if (folder := self._incoming) is None:
            return
        name = (
            re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", str(message["name"])).lstrip(".")[-100:] or "file"
        )
        self._received += sum(len(buffer) for buffer in buffers)

        def append() -> None:
            with (folder / name).open("ab") as stream:
                stream.writelines(buffers)

        self._accept(self._received, append)

    def _accept(self, size: int, action: Callable[[], None]) -> None:
        with self._noting():
            if size > MAX_UPLOAD_BYTES:
                raise KidouError(
                    _(
                        "An upload can be {size} MB at most. Compress the files, or send one sensor's."
                    ).format(size=MAX_UPLOAD_BYTES >> 20)
                )
            action()
            return
        self._discard(self._incoming)
        self._incoming = None

    def _on_end(self, message: dict[str, Any], buffers: list[Any]) -> None:
        if (folder := self._incoming) is None:
            return
        with self._noting():
            for archive in list(filter(is_archive, folder.iterdir())):
                moved = archive.rename(Path(tempfile.mkdtemp(prefix=".", dir=folder), archive.name))
                unpack(moved, folder)
                moved.unlink()
            if self._take(folder):
                self._incoming = None
            else:
                self._open_folder(folder)
        self._discard(self._incoming)
        self._incoming = None

    def _open_folder(self, folder: Path) -> None:
        try:
            self._use(xray.read_observation(folder))
        except KidouError as error:  # the visitor knows their files by name, not by our folder
            source = None if error.source in (None, str(folder)) else Path(str(error.source)).name
            raise KidouError(error.message, source=source, line=error.line) from None
        self._discard(self._kept)
        self._kept, self._incoming, self._chosen = folder, None, ""

    def close(self) -> None:
        self._discard(getattr(self, "_incoming", None))
        super().close()
