"""Cuts by place, from DS9 regions."""

from __future__ import annotations

import dataclasses
import functools
import math
import re
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np

from kidou.core import KidouError
from kidou.core._errors import listing, located
from kidou.core._i18n import _
from kidou.core._text import excerpt, plain, read_text
from kidou.core._types import Array, Mask, PathLike

from .._files._columns import limits
from .._files._events import EventList
from .._files._history import Place
from .._files._housekeeping import Housekeeping
from .._language import _operators
from ._cut import Cut

_FRAMES = ("image", "physical", "fk4", "fk5", "icrs", "j2000", "b1950", "galactic", "ecliptic")
_SHAPES = ("circle", "annulus", "box", "ellipse", "polygon")
_LABELS = ("point", "line", "text", "vector", "ruler", "compass", "projection")
MAX_SHAPES = 2000


class Shape(NamedTuple):
    """One shape in the columns' own pixels, with DS9's order of numbers."""

    kind: str
    numbers: tuple[float, ...]
    include: bool

    def contains(self, x: Array, y: Array) -> Mask:
        """The edge counts as inside, as it does for the ftools."""
        n = self.numbers
        if self.kind == "annulus":
            squared = (x - n[0]) ** 2 + (y - n[1]) ** 2
            return np.asarray((squared >= n[2] ** 2) & (squared <= n[3] ** 2))
        if self.kind == "polygon":
            from regions import PixCoord, PolygonPixelRegion

            corners = PolygonPixelRegion(PixCoord(n[::2], n[1::2]))
            return np.asarray(corners.contains(PixCoord(*np.broadcast_arrays(x, y))))
        return np.asarray(getattr(_operators, self.kind)(*n, x, y))


@dataclasses.dataclass(frozen=True)
class Region(Cut):
    """Keep the events in a DS9 region, given as text: xselect's ``filter region``.

    It may hold circles, annuli, boxes, ellipses and polygons, in pixels of ``columns`` (the
    default) or on the sky. A shape with ``-`` in front is taken out of those before it.
    """

    text: str
    columns: tuple[str, str] = ("X", "Y")

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", "; ".join(_statements(self.text)))
        object.__setattr__(self, "columns", tuple(name.upper() for name in self.columns))

    @classmethod
    def read(cls, path: PathLike, columns: tuple[str, str] = ("X", "Y")) -> Region:
        """Read a DS9 region file."""
        text = read_text(path)
        with located(path):
            region = cls(text, columns)
            _parsed(region.text)
        return region

    def __or__(self, other: Cut) -> Cut:
        """Regions without exclusions unite into one, so that its area is known."""
        if isinstance(other, Region) and other.columns == self.columns:
            both = f"{self.text}; {other.text}"
            if "; -" not in both and both.count("; ") <= MAX_SHAPES:
                return Region(both, self.columns)
        return super().__or__(other)

    def _reads(self, events: EventList) -> tuple[str, ...]:
        return self.columns

    def apply(self, events: EventList, housekeeping: Housekeeping | None = None) -> EventList:
        keep = self._contains(events, *(events[name] for name in self.columns))
        for name in self.columns:
            if (null := events._nulls(name)) is not None:
                keep &= ~null
        places = (*events._regions, Place(self.text, self.columns))
        return dataclasses.replace(events.where(keep), _regions=places)

    @property
    def _of_one_observation(self) -> bool:
        """The sky's pixels are counted from wherever the telescope pointed."""
        return self.columns[0] in ("X", "FOCX")

    def _places_outside(self) -> tuple[Place, ...]:
        statements = self.text.split("; ")
        if any(each.startswith("-") for each in statements):
            return ()
        holes = (each if each in _FRAMES else f"-{each}" for each in statements)
        return (Place("; ".join(holes), self.columns),)

    def _shapes(self, events: EventList) -> list[Shape]:
        """The shapes in the order in which they act. Leading exclusions are moved to the end."""
        shapes = [_in_pixels(each, events, self.columns) for each in _parsed(self.text)]
        first = next((index for index, shape in enumerate(shapes) if shape.include), 0)
        return shapes[first:] + shapes[:first]

    def _contains(self, events: EventList, x: Array, y: Array) -> Mask:
        shapes = self._shapes(events)
        keep = np.full(np.broadcast_shapes(x.shape, y.shape), not shapes[0].include)
        for shape in shapes:
            inside = shape.contains(x, y)
            keep = keep | inside if shape.include else keep & ~inside
        return keep


def covered(events: EventList, columns: tuple[str, str]) -> Iterator[Mask]:
    """The pixels, ``[y, x]``, that the regions applied so far leave, some rows at a time."""
    (x0, x1), (y0, y1) = (limits(events, name) for name in columns)
    regions = [Region(*place) for place in events._regions if place.columns == columns]
    x = np.arange(x0, x1 + 1.0)
    for y in np.array_split(np.arange(y0, y1 + 1.0), max(1, (y1 - y0) * len(x) // 2**21)):
        masks = [region._contains(events, x[None], y[:, None]) for region in regions]
        yield np.logical_and.reduce(masks)


def pixel_count(events: EventList, columns: tuple[str, str]) -> int:
    return math.prod(high - low + 1 for low, high in (limits(events, name) for name in columns))


def area_fraction(events: EventList) -> float:
    """BACKSCAL: the share of the image's pixels that the regions applied so far cover."""
    planes = {place.columns for place in events._regions}
    inside = {plane: int(sum(map(np.count_nonzero, covered(events, plane)))) for plane in planes}
    return math.prod((inside[plane] / pixel_count(events, plane) for plane in planes), start=1.0)


def names_image_frame(text: str) -> bool:
    """Whether a region says that some of it is in the pixels of an image, which may be binned."""
    return "image" in _statements(text, pixels="physical")


def unbinned(text: str, corner: tuple[int, int], binning: int) -> str:
    """A region with its shapes in an image's pixels turned into the values of the columns."""
    found, frame = [], ""
    for statement in _statements(text, pixels="physical"):
        frame = statement if statement in _FRAMES else frame
        if frame == "image" != statement:
            kind, numbers, include = _as_shape(_parsed(statement)[0])
            places = len(numbers) if kind == "polygon" else 2
            sizes = len(numbers) - (kind in ("box", "ellipse"))  # the last of theirs is an angle
            moved = [
                (n - 0.5) * binning + corner[i % 2] - 0.5 for i, n in enumerate(numbers[:places])
            ]
            moved += [n * binning for n in numbers[places:sizes]] + list(numbers[sizes:])
            statement = f"{'-' * (not include)}{kind}({','.join(f'{n:.12g}' for n in moved)})"
        found.append(statement)
    return "; ".join(found)


def _statements(text: str, pixels: str = "image") -> list[str]:
    """Frames and shapes, one by one, without comments and styles.

    ``pixels`` is the word for the columns' own values, which is also the frame where none is named.
    """
    found: list[str] = []
    for number, line in enumerate(plain(text).lower().split("\n"), 1):
        if line.lstrip().startswith("global"):
            continue
        code, _hash, style = line.partition("#")
        for piece in filter(None, map(str.strip, code.replace("||", "").split(";"))):
            word = re.match(r"[-+!]?\s*([a-z]\w*)", piece)
            if piece in _FRAMES:
                found.append(piece.replace("physical", pixels))
            elif word and word[1] in _SHAPES and piece.isascii():
                excluded = piece[0] in "-!" or "include=0" in style
                numbers = " ".join(piece[word.end() :].split())
                found += [] if found else [pixels]
                found.append(f"{'-' * excluded}{word[1]}{' ' * (numbers[:1] != '(')}{numbers}")
            elif not (word and word[1] in _LABELS):
                raise KidouError(
                    _("Cannot use {text} in a region. Use DS9's {shapes}.").format(
                        text=excerpt(piece), shapes=listing(_SHAPES)
                    ),
                    line=number,
                )
    count = sum(statement not in _FRAMES for statement in found)
    if not 0 < count <= MAX_SHAPES:
        raise KidouError(
            _(
                "The region holds {count} shapes. Give from 1 to {most}, such as circle(500,500,20)."
            ).format(count=count, most=MAX_SHAPES)
        )
    return found


@functools.lru_cache(maxsize=64)
def _parsed(text: str) -> tuple[Any, ...]:
    from regions import Regions

    shapes, frame = [], "image"
    for statement in text.split("; "):
        if statement in _FRAMES:
            frame = statement
            continue
        try:
            with warnings.catch_warnings(action="error"):  # it skips what it cannot read, and warns
                read = list(Regions.parse(f"{frame}\n{statement}", format="ds9"))
        except Exception:  # it has no error class of its own
            read = []
        if not read or any(
            type(shape).__name__.count("Annulus") > ("annulus" in statement) for shape in read
        ):
            raise KidouError(
                _(
                    "Cannot read the shape {text} in the frame {frame}. Check its numbers and units."
                ).format(text=excerpt(statement), frame=frame)
            )
        shapes += read
    return tuple(shapes)


def _in_pixels(region: Any, events: EventList, columns: tuple[str, str]) -> Shape:
    on_the_sky = hasattr(region, "to_pixel")
    return _as_shape(region.to_pixel(_sky_wcs(events, columns)) if on_the_sky else region)


def _as_shape(region: Any) -> Shape:
    include, name = bool(region.meta.get("include", True)), type(region).__name__
    if name.startswith("Polygon"):
        corners = np.c_[region.vertices.x, region.vertices.y].ravel() + 1  # DS9 counts from 1
        return Shape("polygon", _tidy(*corners), include)
    centre = region.center.x + 1, region.center.y + 1
    if name.startswith("CircleAnnulus"):
        return Shape("annulus", _tidy(*centre, region.inner_radius, region.outer_radius), include)
    if name.startswith("Circle"):
        return Shape("circle", _tidy(*centre, region.radius), include)
    kind, half = ("box", 1) if name.startswith("Rectangle") else ("ellipse", 2)
    sizes = region.width / half, region.height / half, region.angle.to_value(u.deg)
    return Shape(kind, _tidy(*centre, *sizes), include)


def _tidy(*numbers: float) -> tuple[float, ...]:
    return tuple(round(float(number), 9) for number in numbers)


def _sky_wcs(events: EventList, columns: tuple[str, str]) -> Any:
    from astropy.wcs import WCS

    keys = column_wcs(events, columns)
    if not str(keys.get("CTYPE1")).startswith(("RA--", "GLON", "ELON")):
        raise KidouError(
            _(
                "{x} and {y} have no sky coordinates in this file. Give the region in pixels."
            ).format(x=columns[0], y=columns[1])
        )
    return WCS(keys, fix=False)


def column_wcs(events: EventList, columns: tuple[str, str]) -> dict[str, Any]:
    """The world coordinates of two columns, as the keywords of an image."""
    names = {"TCTYP": "CTYPE", "TCRPX": "CRPIX", "TCRVL": "CRVAL", "TCDLT": "CDELT"}
    names |= {"TCUNI": "CUNIT", "TCROT": "CROTA"}
    keys = {
        f"{image}{axis}": events.keyword(f"{table}{events._rows.columns[name].number}")
        for axis, name in enumerate(columns, 1)
        for table, image in names.items()
    }
    return {key: value for key, value in keys.items() if value is not None}
