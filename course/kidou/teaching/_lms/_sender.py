"""Who handed a file in, in a learning system's own words."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

FEEDBACK_PAGE = "kidou-feedback.html"

Listing = Mapping[PurePosixPath, Path | None]
"""Files by the path that the user sees, through any archive, and where each can be read."""


@dataclass(frozen=True)
class Sender:
    system: str
    key: str
    """What the system's own class list knows them by."""
    batch: PurePosixPath
    """The download. Within one, two senders are two people."""
    name: str = ""
    number: str = ""
    """The student id, where the system states it."""
    logins: tuple[str, ...] = ()
    """Anything else that a class list might know them by."""
    late: bool | None = None
    time: str = ""
    reply: str = ""
    """The name under which the system takes a feedback page back."""
