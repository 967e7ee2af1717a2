"""The few KML 2.2 elements that the tour needs. The schema fixes the order of their children."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element, tostring

import numpy as np

from kidou.core._types import Floats

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NAMESPACES = {
    "xmlns": "http://www.opengis.net/kml/2.2",
    "xmlns:gx": "http://www.google.com/kml/ext/2.2",
}


def node(tag: str, *content: Element | str | float, **attributes: str | float) -> Element:
    """An element with children, or with text, which stays text whatever it holds."""
    element = Element(tag, {key: _text(value) for key, value in attributes.items()})
    for part in content:
        if isinstance(part, Element):
            element.append(part)
        else:
            element.text = _text(part)
    return element


def _text(value: str | float) -> str:
    return _NOT_XML.sub("\ufffd", value) if isinstance(value, str) else f"{value:.8g}"


def document(*content: Element) -> bytes:
    root = node("kml", node("Document", *content), **_NAMESPACES)
    return bytes(tostring(root, "UTF-8", xml_declaration=True))


def stamp(unix: float) -> str:
    return f"{np.datetime64(round(unix), 's')}Z"


def time_span(begin: float, end: float) -> Element:
    return node("TimeSpan", node("begin", stamp(begin)), node("end", stamp(end)))


def icon(path: str) -> Element:
    return node("Icon", node("href", path))


def list_style(kind: str) -> Element:
    return node("Style", node("ListStyle", node("listItemType", kind)), id=kind)


def geometry(tag: str, places: Iterable[Floats]) -> Element:
    """A Point or LineString through rows of latitude, longitude and km."""
    text = " ".join(f"{lon:.5f},{lat:.5f},{1000 * km:.0f}" for lat, lon, km in places)
    return node(tag, node("altitudeMode", "absolute"), node("coordinates", text))


def on_screen(
    left: float, top: float, width: float, height: float, handle: float = 0
) -> list[Element]:
    """The placing of an overlay, in pixels from the window's top left corner.

    ``handle`` is the share of its width that lies left of ``left``. The thesis counts up from the
    bottom and sizes the bar as a share of the window, which fits one window only.
    """
    return [
        node("overlayXY", x=handle, y=1, xunits="fraction", yunits="fraction"),
        node("screenXY", x=left, y=top, xunits="pixels", yunits="insetPixels"),
        node("size", x=width, y=height, xunits="pixels", yunits="pixels"),
    ]
