"""Choosing the observation: one of the course's, a path, or an upload."""

import re
import shutil
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, ClassVar

import ipywidgets
import traitlets as t

from kidou import datasets, xray
from kidou.core import KidouError
from kidou.core._for_widgets import (
    N_,
    PathLike,
    _,
    current_workspace,
    is_archive,
    is_served,
    scratch_folder,
    unpack,
    warn,
)
from kidou.datasets._for_widgets import fall_back
from kidou.xray._for_widgets import NoEvents, files_in

from .._widget import Widget, script, style
from ..views._download_button import STANDS_IN, DownloadButton
from . import _uploads
from ._data_menu import SETS, TWINS, at_hand, read_set

Source = xray.Observation | PathLike | None

MAX_UPLOAD_BYTES = 200 * 2**20


class SourceBar(Widget):
    """Hands each observation that is chosen to ``use``. If that fails, the last one stays.

    An upload with no events is joined to the observation that ``current`` gives. ``take`` then gets
    the recipes, regions and the like of any upload, and is told whether they came alone.
    """

    _choices: t.List[Any] = t.List().tag(sync=True)
    _locked = t.Bool(False, help="Offer only the first set and its twin.").tag(sync=True)
    _chosen = t.Unicode().tag(sync=True)
    _offers: t.List[Any] = t.List().tag(sync=True, **ipywidgets.widget_serialization)
    _progress: t.List[Any] = t.List().tag(sync=True)

    _esm, _css = script(__file__), style(__file__)
    _TEXT: ClassVar = {
        "data": N_("Data"),
        "at_hand": N_("At hand"),
        "missing": N_("To download"),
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
        current: Callable[[], xray.Observation | None],
        take: Callable[[list[Path], bool], None] = _uploads.leave,
    ) -> None:
        super().__init__()
        self._show, self._current, self._take = use, current, take
        self._extras: list[Path] = []
        self._waiting: str | None = None
        self._incoming: Path | None = None
        self._kept: Path | None = None
        self._reported = 0.0
        self._pair: list[str] = []
        self._wanted = ""  # the set that is offered for download
        self._buttons: dict[str, DownloadButton] = {}

    def start(self, source: Source) -> None:
        """Open the first source. Voilà shows nothing until its cells end, so there a build waits."""
        named = isinstance(source, str) and source in SETS and not Path(source).exists()
        name = str(source) if named else ""
        self._pair = [each for each in (name, TWINS.get(name)) if each]
        self._offer(self._real_of_chosen())
        if named:
            self.choose(name)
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
        """Open a set of the menu. One that is not downloaded is offered, and its twin stands in."""
        with self._noting():
            if at_hand(name) or name in TWINS:
                self._chosen = self._open_set(name)
        self._offer(self._real_of_chosen() if at_hand(name) else name)

    def _use(self, observation: xray.Observation) -> None:
        self._show(_uploads.with_earlier(observation, self._extras))

    def _open_set(self, name: str) -> str:
        """Return the name of what was opened."""
        observation = read_set(name, self._report if self._ready else None)
        try:
            self._use(observation)
        except KidouError as error:  # a real file may fail only when it is used
            if observation.provenance.simulated or name not in TWINS:
                raise
            fall_back(error)
            return self._open_set(TWINS[name])
        return TWINS.get(name, name) if observation.provenance.simulated else name

    def _real_of_chosen(self) -> str:
        return next((real for real, twin in TWINS.items() if twin == self._chosen), "")

    @t.observe("_chosen")
    def _chosen_changed(self, _change: object) -> None:
        self._offer(self._real_of_chosen())

    def _offer(self, name: str) -> None:
        """Show the button for this set if it is missing, and for any other that is on its way."""
        listed = self._pair if self._locked else list(SETS)
        wanted = name if name in listed and not at_hand(name) else ""
        if wanted and wanted not in self._buttons:
            self._buttons[wanted] = self._own(DownloadButton(wanted, lambda: self._arrived(wanted)))
        if wanted != self._real_of_chosen():
            words = _("Not downloaded yet: {name}").format(name=_(SETS.get(wanted, "")))
        else:
            words = _(STANDS_IN) if self._locked else ""
        with self.hold_sync():
            self._wanted = wanted
            self._choices = [(each, _(SETS[each]), at_hand(each)) for each in listed]
            if wanted:
                self._buttons[wanted].say(words)
            self._offers = [b for key, b in self._buttons.items() if key == wanted or b._job]

    def _arrived(self, name: str) -> None:
        """Data that were opened during the download stay on show."""
        if name == self._wanted:
            self.choose(name)
        else:
            self._offer(self._wanted)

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
        name = message["name"]
        if name in SETS and at_hand(name):
            self.choose(name)
        elif name in SETS:
            self._offer(name)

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
        self._accept(message["size"])

    def _on_piece(self, message: dict[str, Any], buffers: list[Any]) -> None:
        if (folder := self._incoming) is None:
            return
        name = (
            re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", str(message["name"])).lstrip(".")[-100:] or "file"
        )
        self._received += sum(len(buffer) for buffer in buffers)
        self._accept(self._received, folder / name, buffers)

    def _accept(self, size: int, file: Path | None = None, pieces: Iterable[Any] = ()) -> None:
        with self._noting():
            if size > MAX_UPLOAD_BYTES:
                raise KidouError(
                    _(
                        "An upload can be {size} MB at most. Compress the files, or send one sensor's."
                    ).format(size=MAX_UPLOAD_BYTES >> 20)
                )
            if file:
                with file.open("ab") as stream:
                    stream.writelines(pieces)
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
            self._open_folder(folder)
        self._discard(self._incoming)
        self._incoming = None

    def _open_folder(self, folder: Path) -> None:
        try:
            self._open_files(folder, list(files_in(folder)))
        except KidouError as error:  # the visitor knows their files by name, not by our folder
            source = None if error.source in (None, str(folder)) else Path(str(error.source)).name
            raise KidouError(error.message, source=source, line=error.line) from None

    def _open_files(self, folder: Path, files: list[Path]) -> None:
        """Files that come without events stay, for the events in hand and for any that follow."""
        try:
            observation = xray.read_observation(folder)
        except NoEvents:
            if not files:
                raise
            self._add_files(files)
            return
        self._use(observation)
        self._discard(self._kept)
        self._kept, self._incoming, self._chosen = folder, None, ""
        self._take([file for file in files if _uploads.role_of(file)], False)

    def _add_files(self, files: list[Path]) -> None:
        observation = self._current()
        if observation is None:
            warn(_("There are no events yet. These files are kept until you upload some."))
        else:
            self._show(observation := _uploads.joined(observation, files))
        self._extras, self._incoming = [*files, *self._extras], None
        if observation is not None:
            self._take(_uploads.unclaimed(files, observation), True)

    def close(self) -> None:
        self._discard(getattr(self, "_incoming", None))
        super().close()
