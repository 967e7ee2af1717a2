"""The Visibility tool: a form, and its answer as a table, a timeline and a map."""

import csv
from typing import Any, ClassVar

import ipywidgets
import numpy as np
import traitlets as t

from kidou import survey
from kidou.core import KidouError
from kidou.core._for_widgets import (
    N_,
    _,
    collect_warnings,
    inert,
    plain,
    scratch_folder,
    warn,
)
from kidou.survey._for_widgets import (
    AXES,
    HEADER,
    MOON_LIMIT_DEG,
    as_targets,
    expected_scans,
)

from .._plot import COLOURS, GREY
from .._widget import Widget, script, style
from ..views._chart import Series, time_chart
from ..views._file_bar import MOST_BYTES, uploaded
from ..views._sky_map import FRAMES, SkyMap, clock_for
from ._form import asked, changed_settings, dates, fields, settings, typed_law

_PAGE = 100
_MOST_PROBLEMS = 20
_MOST_LISTED = 500
_MOST_SCANS = 2_000_000


class Visibility(Widget):
    """Look up a ``target``, or upload a list; a click on the ``sky`` asks about that place.

    ``scans`` is the answer on show. A click on its table sets the ``clock`` to that scan.
    """

    law = t.Instance(survey.ScanLaw)
    scans = t.Instance(survey.Scans, read_only=True)
    _parts = t.Dict().tag(sync=True, **ipywidgets.widget_serialization)
    _form = t.Dict().tag(sync=True)
    _answer = t.Dict().tag(sync=True)
    _most = t.Int(MOST_BYTES).tag(sync=True)

    _esm, _css = script(__file__, "time"), style(__file__)
    _TEXT: ClassVar = {
        **FRAMES,
        **{
            f"{frame}_{index}": name
            for frame, pair in AXES.items()
            for index, name in enumerate(pair)
        },
        "name": N_("Object name"),
        "frame": N_("or coordinates"),
        "search": N_("Search"),
        "upload": N_("Upload a list…"),
        "upload_help": N_("Names, or name,ra,dec, as CSV, text, ECSV, VOTable or FITS"),
        "download": N_("Save the table"),
        "survey": N_("Dates and orbit"),
        "start": N_("From (UTC)"),
        "stop": N_("Until (UTC)"),
        "height": N_("Height (km)"),
        "inclination": N_("Inclination i (°)"),
        "width": N_("Field width (′)"),
        "strip": N_("Strip length (s)"),
        "apply": N_("Apply"),
        "target": N_("Target"),
        "find": N_("Find in the list"),
        "unlisted": N_(
            "The menu holds {shown} of {count}. Type part of a name to find the others."
        ),
        "time": N_("Time (UTC)"),
        "moon": N_("Moon (°)"),
        "saa": N_("Since SAA (s)"),
        "place": N_("Satellite"),
        "warnings": N_("Warnings"),
        "near_moon": N_("near the Moon"),
        "in_saa": N_("in the SAA"),
        "earlier": N_("Earlier"),
        "later": N_("Later"),
    }

    def __init__(
        self,
        target: survey.Target | str | None = "Crab",
        law: survey.ScanLaw | None = None,
        **traits: Any,
    ) -> None:
        law = law or survey.ScanLaw()
        self.clock = self._own(clock_for(law))
        self.clock.time = self.clock.stop
        self.sky = self._own(SkyMap(law, clock=self.clock, frame="equatorial"))
        self._timeline = self._own(
            time_chart("scans", _("Timeline"), _("Moon (°)"), self.clock, pens=4, height=140)
        )
        super().__init__(
            law=law,
            _parts={"sky": self.sky, "clock": self.clock, "timeline": self._timeline},
            **traits,
        )
        self._first, self._typed = (target, law), ""
        self._listed = survey.TargetList(())
        self._searched: tuple[str, ...] = ()
        self._follow(self.sky, self._picked, "picked")
        self._ready = True
        self.reset()

    def look_up(self, *targets: survey.Target | str, method: str = "table") -> None:
        """Show the scans of some targets. If that cannot be, the page says why and keeps its answer."""
        with self._noting():
            self._find(survey.TargetList(as_targets(targets)), self.law, method)

    def reset(self) -> None:
        """Go back to the first survey and target."""
        target, law = self._first
        self._typed = target.name if isinstance(target, survey.Target) else target or ""
        self._searched = (self._typed, "", "", "equatorial")
        # A page should not wait for a table before it has even opened.
        self._find(survey.TargetList(()), law, "direct")
        self.look_up(*filter(None, [target]), method="direct")
        self.sky.reset()
        self._fill_form()

    def _find(self, listed: survey.TargetList, law: survey.ScanLaw, method: str = "table") -> None:
        if (count := expected_scans(listed, law)) > _MOST_SCANS:
            message = _(
                "That is too many scans for a page: about {count:,.0f}, where it holds {most:,}. "
                "Shorten the dates, split the list, or run kidou visibility."
            )
            raise KidouError(message.format(count=float(f"{count:.2g}"), most=_MOST_SCANS))
        self.set_trait("scans", survey.find_scans(listed, law, method=method))
        chosen = self._answer.get("target", 0) if listed is self._listed else 0
        self._listed, self.law, self.sky.targets = listed, law, self.scans.targets
        self._show(chosen, 0)

    def _on_search(self, message: dict[str, Any], buffers: list[Any]) -> None:
        with self._noting():
            law, typed = typed_law(message, self.law), fields(message)
            if self._listed and law is not self.law and not any(typed[:3]):
                self._find(self._listed, law)
                return
            self._find(asked(message), law)
            self._searched, self.sky.picked = typed, None

    def _on_list(self, message: dict[str, Any], buffers: list[Any]) -> None:
        with self._noting():
            large = _("The file is over {size} MB. Split the list, or run kidou visibility.")
            content = uploaded(message, buffers, large)
            with collect_warnings() as remarks:
                listed = survey.parse_targets(content, message["frame"], source=message["name"])
            self._find(listed, typed_law(message, self.law))
            self.sky.picked = None
            self._empty_form()
            warn(*remarks[:_MOST_PROBLEMS])
            if len(remarks) > _MOST_PROBLEMS:
                more = _("{count:,} more rows could not be read.")
                warn(more.format(count=len(remarks) - _MOST_PROBLEMS))

    def _on_law(self, message: dict[str, Any], buffers: list[Any]) -> None:
        typed = fields(message)
        if any(typed[:3]) and typed != self._searched:
            self._on_search(message, buffers)
            return
        with self._noting():
            self._find(self._listed, typed_law(message, self.law))

    def _empty_form(self) -> None:
        """The targets came another way, and the next Search must not bring the typed one back."""
        self._searched = ()
        self.send({"type": "empty"})

    def _on_show(self, message: dict[str, Any], buffers: list[Any]) -> None:
        self._show(int(message["target"]), int(message["page"]), str(message.get("find", "")))

    def _on_download(self, message: dict[str, Any], buffers: list[Any]) -> None:
        start, stop = (date.replace(":", "") for date in dates(self.scans.law).values())
        changed = "".join(
            f"_{key}-{text}" for key, text in changed_settings(self.scans.law).items()
        )
        file = scratch_folder() / f"scans_{start}_{stop}_assumed-orbit{changed}.csv"
        with file.open("w", encoding="utf-8-sig", newline="") as stream:  # the mark is for Excel
            self.scans.write_csv(stream)
            left = dict.fromkeys(self._listed.notes[1:], "note")
            left |= dict.fromkeys(map(str, self._listed.problems), "not_read")
            rows = ({"name": inert(text), "warnings": kind} for text, kind in left.items())
            csv.DictWriter(stream, HEADER, lineterminator="\n").writerows(rows)
        self._download(message, file)

    def _picked(self, change: Any) -> None:
        if change["new"]:
            self.look_up(change["new"])
            self._empty_form()

    @t.observe("law")
    def _new_law(self, _change: object) -> None:
        if self._ready:
            clock_for(self.law, self.clock).time = self.law.stop
            self.sky.law = self.law
            self._fill_form()
            if self.scans.law is not self.law:
                with self._noting():
                    self._find(self._listed, self.law, "table" if self._listed else "direct")

    def _fill_form(self) -> None:
        self._form = {**settings(self.law), "name": self._typed}

    def _show(self, chosen: int, page: int, find: str = "") -> None:
        scans, counts = self.scans, self.scans.counts
        # Those never scanned come first, so that a long list cannot hide them.
        listed = np.argsort(counts > 0, kind="stable").tolist()
        if wanted := _folded(find):
            listed = [n for n in listed if wanted in _folded(scans.targets[n].name)]
            chosen = listed[0] if listed and chosen not in listed else chosen
        mine = np.flatnonzero(scans.target == chosen)
        shown = mine[page * _PAGE : (page + 1) * _PAGE]
        rows = zip(scans._unix[shown] * 1000, scans._rows(shown), strict=True)
        self._answer = {
            "summary": self._summary(chosen, mine),
            "reading": self._listed.notes[0] if self._listed.notes else "",
            "rows": [[time, *cells] for time, (_target, cells) in rows],
            "page": page,
            "pages": -(-len(mine) // _PAGE),
            "target": chosen,
            "find": find,
            "menu": [min(len(listed), _MOST_LISTED), len(counts)],
            "targets": [
                [n, f"{scans.targets[n].name} ({counts[n]:,})"]
                for n in dict.fromkeys([*listed[:_MOST_LISTED], chosen])
                if len(counts) > 1
            ],
        }
        time, moon = scans._unix[mine] * 1000, scans.moon.value[mine]
        groups = {
            _("No warning"): (~(scans.near_moon | scans.in_saa), COLOURS[0], 7),
            _("near the Moon"): (scans.near_moon, COLOURS[4], 11),
            _("in the SAA"): (scans.in_saa, COLOURS[3], 7),
        }
        span = 1000 * self.law._flight.start, 1000 * self.law._flight.stop
        scale = 1 if len(mine) < 500 else 0.4
        dots = (
            Series(time[on[mine]], moon[on[mine]], label, colour, "dots", size * scale)
            for label, (on, colour, size) in groups.items()
        )
        limit = Series(span, [MOON_LIMIT_DEG] * 2, colour=GREY, kind="dashed", guide=True)
        self._timeline.show([limit, *dots], x=span, y=(0, 185), provenance=self.law.provenance)

    def _summary(self, chosen: int, mine: Any) -> list[str]:
        scans = self.scans
        if not scans.targets:
            return []
        target = scans.targets[chosen]
        lon, lat = (angle.value for angle in target.coordinates("ecliptic"))
        if len(mine):
            warned = np.count_nonzero((scans.near_moon | scans.in_saa)[mine])
            first = _("{name}: {count:,} scans, {warned:,} with a warning").format(
                name=target.name, count=len(mine), warned=warned
            )
        else:
            first = _("{name} is never scanned between these dates.").format(name=target.name)
        place = _("RA {ra:.4f}°, Dec {dec:+.4f}°; ecliptic {lon:.2f}°, {lat:+.2f}°")
        lines = [first, place.format(ra=target.ra.value, dec=target.dec.value, lon=lon, lat=lat)]
        lines.append(_("From {start} until {stop} (UTC)").format(**dates(scans.law)))
        if len(scans.targets) > 1:
            whole = _("The list: {targets:,} targets, {count:,} scans, {missed:,} never scanned")
            lines.append(
                whole.format(
                    targets=len(scans.targets),
                    count=len(scans),
                    missed=np.count_nonzero(scans.counts == 0),
                )
            )
        if count := len(self._listed.problems):
            lines.append(_("Left out, as they could not be read: {count:,}").format(count=count))
        return lines


def _folded(name: str) -> str:
    return "".join(plain(name).casefold().split())
