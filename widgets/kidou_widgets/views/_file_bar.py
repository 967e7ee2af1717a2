"""Buttons that take a file from the user's computer."""

from collections.abc import Callable, Mapping
from typing import Any

import traitlets as t

from kidou.core import KidouError
from kidou.core._for_widgets import _

from .._widget import Widget, script, style

MOST_BYTES = 8 * 2**20  # what a Jupyter server's websocket carries in one message


class FileBar(Widget):
    """One button for each key of ``labels``. ``take(key, name, content)`` gets the file."""

    _labels = t.Dict().tag(sync=True)
    _said = t.Unicode().tag(sync=True)
    _most = t.Int(MOST_BYTES).tag(sync=True)

    _esm, _css = script(__file__), style(__file__)

    def __init__(self, labels: Mapping[str, str], take: Callable[[str, str, bytes], None]) -> None:
        self._take = take
        super().__init__(_labels=dict(labels))

    def _on_file(self, message: dict[str, Any], buffers: list[Any]) -> None:
        large = _("The file is over {size} MB. Cut it down, or use the kidou command.")
        with self._noting():
            self._take(message["key"], message["name"], uploaded(message, buffers, large))


def uploaded(message: dict[str, Any], buffers: list[Any], large: str) -> bytes:
    """What `uploadPicker` in dom.js sent. ``large`` is what to say if it had to hold the file back."""
    if message["size"] > MOST_BYTES:
        raise KidouError(large.format(size=MOST_BYTES >> 20), source=message["name"])
    return bytes(buffers[0]) if buffers else b""
