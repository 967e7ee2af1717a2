"""A board whose controls are made anew for each file that is uploaded."""

from typing import Any

from .._widget import close_all
from ..teaching._calculator import Calculator
from ._board import Board
from ._file_bar import FileBar


class FileBoard(Board):
    """It opens on ``data``. With an ``upload`` label, it has a button for the user's own file."""

    controls: Calculator

    def __init__(self, data: Any, upload: str) -> None:
        self._first = data
        self.files = self._own(FileBar({"file": upload}, self._take)) if upload else None
        super().__init__()
        self._use(data)

    def reset(self) -> None:
        """Go back to the first data and settings."""
        self._use(self._first)

    def close(self) -> None:
        close_all([self.controls] if "controls" in vars(self) else [])
        super().close()

    def _take(self, key: str, name: str, content: bytes) -> None:
        self._use(self._parse(name, content))

    def _use(self, data: Any) -> None:
        old = vars(self).get("controls")
        self.controls = self._build(data)
        if data is not self._first:
            self.controls._reset_also = self.reset
        self._lay_out([part for part in (self.controls, self.files) if part])
        close_all([old] if old else [])

    def _parse(self, name: str, content: bytes) -> Any:
        raise NotImplementedError

    def _build(self, data: Any) -> Calculator:
        raise NotImplementedError

    def _lay_out(self, side: list[Any]) -> None:
        raise NotImplementedError
