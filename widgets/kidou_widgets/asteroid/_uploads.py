"""The files that have been given for one analysis, in whichever order they came."""

import contextlib
import dataclasses
from dataclasses import dataclass

from kidou import asteroid
from kidou.asteroid._for_widgets import (
    gather,
    object_names,
    read_records,
    shares_a_name,
    with_radar,
)
from kidou.core import KidouError
from kidou.core._for_widgets import _, collect_warnings, warn

Text = tuple[str, str]
"""A file's text and its name."""


@dataclass(frozen=True)
class Uploads:
    """A file of ``optical`` positions, which holds the objects ``names``, and one of ``radar``."""

    optical: Text | None = None
    radar: Text | None = None
    names: tuple[str, ...] = ()
    radar_is_old: bool = False
    """Whether the radar data went with an earlier file, and so may well be another object's."""

    def adding(self, file: Text, as_radar: bool, radar_was_used: bool) -> "Uploads":
        """With one more. What it holds counts for more than the button that brought it."""
        records = read_records(*file)
        if records.echoes and (not records.positions or (as_radar and self.optical)):
            return dataclasses.replace(self, radar=file, radar_is_old=False)
        old = self.radar_is_old or radar_was_used
        return Uploads(file, self.radar, tuple(object_names([file])), old)

    def read(self, name: str | None, first: asteroid.Observations | None) -> asteroid.Observations:
        """One object, or with no positions here ``first``. Another object's radar is set aside."""
        with collect_warnings() as remarks:
            alone = gather([self.optical], name) if self.optical else first
        assert alone is not None
        if self.radar:
            with contextlib.suppress(KidouError):  # which says that they are another object's
                if not self.optical:
                    return with_radar(alone, *self.radar)
                may_guess = not self.radar_is_old and len(self.names) < 2
                if may_guess or shares_a_name(self.optical, alone.name, self.radar):
                    return gather([self.optical, self.radar], name)
            message = _(
                "{file} is not used: its radar data do not name {name}. It is kept for the next "
                "upload."
            )
            remarks.append(message.format(file=self.radar[1], name=alone.name))
        warn(*remarks)
        return alone
