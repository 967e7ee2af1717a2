import dataclasses
import io
import zipfile
from xml.etree import ElementTree

import astropy.units as u
import fastkml
import numpy as np
import pytest
from fastkml.utils import find_all
from fastkml.validator import validate
from PIL import Image

from kidou import environment, export, orbit, xray
from kidou.core import Intervals, KidouError, Provenance, parse_time

NAME = 'すざく <b> & "]]>"'
START = parse_time("2007-05-04T10:00")


def opened(path):
    kmz = zipfile.ZipFile(path)
    assert kmz.namelist()[0] == "doc.kml"
    assert validate(file_to_validate=io.BytesIO(kmz.read("doc.kml")))
    return kmz, fastkml.KML.parse(io.BytesIO(kmz.read("doc.kml")), validate=False).features[0]


def part(container, kind):
    (found,) = (feature for feature in container.features if isinstance(feature, kind))
    return found


def named(container, name):
    return next(feature for feature in container.features if feature.name == name)


def inside(container, name):
    return named(container, name).features


def stretches_of(document):
    return inside(document, "Stretches")


def begin(feature):
    return feature.times.begin.dt.timestamp()


def on_screen(overlay, window):
    """An overlay's left, top, width and height in a window, by the KML standard's rules."""

    def pixels(vector, size):
        rules = {
            "fraction": lambda v, s: v * s,
            "pixels": lambda v, s: v,
            "insetPixels": lambda v, s: s - v,
        }
        return np.array(
            [
                rules[vector.x_units.value](vector.x, size[0]),
                rules[vector.y_units.value](vector.y, size[1]),
            ]
        )

    size = pixels(overlay.size, window)
    left, bottom = pixels(overlay.screen_xy, window) - pixels(overlay.overlay_xy, size)
    return left, window[1] - bottom - size[1], *size


@pytest.fixture(scope="module")
def tour(tmp_path_factory, lockman):
    """Five hours, in which events are kept for only a minute of each stretch."""
    moments = START + [37, 200, 250] * u.min
    seconds = lockman.clock.seconds(moments)
    events = lockman.events["XIS1"].during(Intervals(np.c_[seconds - 32, seconds + 32]))
    track = orbit.ground_track(orbit.SUZAKU, orbit.time_grid(START, START + 5 * u.h))
    path = tmp_path_factory.mktemp("tour") / "tour.kmz"
    curve = xray.light_curve(events, 60 * u.s, min_fraction=0.55)
    export.write_kmz(path, track, curve, stretch=2 * u.h, step=20 * u.s, name=NAME)
    return *opened(path), curve


def test_it_is_whole_and_says_what_it_is(tour):
    kmz, document, _ = tour
    assert document.name == f"{NAME} (simulated data)"
    assert "<b>" not in document.description
    stretches = stretches_of(document)
    assert [each.visibility for each in stretches] == [True, False, False]
    assert all(
        f.visibility == s.visibility
        for s in stretches
        for f in find_all(s, of_type=fastkml.Placemark)
    )
    text = kmz.read("doc.kml").decode()
    linked = {piece.split("<")[0] for piece in text.split("<href>")[1:]}
    assert linked == set(kmz.namelist()) - {"doc.kml"}


@pytest.mark.parametrize("window", [(800, 600), (1366, 768), (3840, 2160)])
def test_the_bar_stands_on_the_dot_of_its_time(tour, window):
    kmz, document, curve = tour
    checked = 0
    for stretch in stretches_of(document):
        graph, bars = part(stretch, fastkml.ScreenOverlay), inside(stretch, "Time bar")
        left, top, width, height = on_screen(graph, window)
        assert min(left, top, window[0] - left - width, window[1] - top - height) >= 0
        picture = np.array(Image.open(kmz.open(graph.icon.href)).convert("RGB")).astype(int)
        scale = picture.shape[1] / width
        places = np.array([on_screen(bar, window) for bar in bars])
        rows = slice(
            round((places[0, 1] - top) * scale), round((places[0, 1] + places[0, 3] - top) * scale)
        )
        blue = np.abs(picture[rows] - [0x1F, 0x83, 0xC9]).sum(axis=2) < 30
        drawn = left + (np.nonzero(blue)[1].mean() + 0.5) / scale
        unix = curve.time.unix
        (time,) = unix[(unix > begin(graph)) & (unix < graph.times.end.dt.timestamp())]
        middle = np.interp(time, list(map(begin, bars)), places[:, 0] + places[:, 2] / 2)
        assert middle == pytest.approx(drawn, abs=0.6)
        checked += 1
    assert checked == 3


def test_the_satellite_is_where_sgp4_puts_it_and_never_missing(tour):
    marks = [mark for stretch in stretches_of(tour[1]) for mark in inside(stretch, "Satellite")]
    assert [mark.times.end.dt for mark in marks[:-1]] == [mark.times.begin.dt for mark in marks[1:]]
    assert len(marks) == 900
    truth = orbit.ground_track(
        orbit.SUZAKU, START + (np.array(list(map(begin, marks))) - START.unix) * u.s
    )
    lon, lat, metres = np.transpose([mark.geometry.coords[0] for mark in marks])
    np.testing.assert_allclose([lon, lat], [truth.lon.value, truth.lat.value], atol=2e-4)
    np.testing.assert_allclose(metres, truth.alt.to_value(u.m), atol=20)
    legs = [leg for s in stretches_of(tour[1]) for leg in named(s, "Track").geometry.geoms]
    assert len(legs) > 3
    assert max(np.abs(np.diff(np.array(leg.coords)[:, 0])).max() for leg in legs) < 3


def test_it_opens_with_one_satellite_and_so_does_each_stretch(tour):
    kmz, document, _ = tour
    views = ElementTree.fromstring(kmz.read("doc.kml")).findall(
        ".//{*}LookAt/{http://www.google.com/kml/ext/2.2}TimeStamp/{*}when"
    )
    stretches = stretches_of(document)
    for view, stretch in zip(views, [stretches[0], *stretches], strict=True):
        when = parse_time(view.text).unix
        marks = inside(stretch, "Satellite")
        assert [begin(m) <= when <= m.times.end.dt.timestamp() for m in marks].count(True) == 1


def test_the_saa_is_the_track_s_own(tmp_path):
    track = orbit.ground_track(orbit.SUZAKU, orbit.time_grid(START, START + 1 * u.h))
    flag = np.isin(np.arange(len(track)), range(20, 30))
    track = dataclasses.replace(track.with_series(saa_hxd=flag), _saa_from="SWIFT")
    export.write_kmz(tmp_path / "a.kmz", track)
    kmz, document = opened(tmp_path / "a.kmz")
    (leg,) = named(stretches_of(document)[0], "SAA (SWIFT's own)").geometry.geoms
    ends = track.at("lat", START + [19.5, 29.5] * u.min).value
    assert [leg.coords[0][1], leg.coords[-1][1]] == pytest.approx(ends, abs=0.03)
    row = np.array(Image.open(kmz.open("files/graph1.png")).convert("RGB"))[2 * 235].astype(int)
    pink = np.flatnonzero(row[:, 0] - row[:, 1] > 10) / 2
    assert (pink[[0, -1]] - 60) / 480 * 60 == pytest.approx([19.5, 29.5], abs=0.2)


def test_the_map_lies_the_right_way_up(tour):
    kmz, document, _ = tour
    ground = part(document, fastkml.GroundOverlay)
    box, bands = ground.lat_lon_box, np.array(Image.open(kmz.open(ground.icon.href)))
    for lat, lon in [(31, -80), (-31, -40), (8, 95), (-31, 115)]:
        row = (box.north - lat) / (box.north - box.south) * bands.shape[0]
        column = (lon - box.west) / (box.east - box.west) * bands.shape[1]
        cutoff = environment.cutoff_rigidity(lat * u.deg, lon * u.deg, 570 * u.km).value
        assert bands[int(row), int(column)] + 0.5 == pytest.approx(cutoff, abs=0.6)


def test_a_gap_in_the_track_has_no_satellite_and_odd_names_stay_xml(tmp_path):
    times = orbit.time_grid(START, START + 3 * u.h)[np.r_[:30, 150:181]]
    track = dataclasses.replace(
        orbit.ground_track(orbit.SUZAKU, times), provenance=Provenance("a\x01b")
    )
    export.write_kmz(tmp_path / "a.kmz", track, stretch=1 * u.h)
    document = opened(tmp_path / "a.kmz")[1]
    assert [len(inside(s, "Satellite")) for s in stretches_of(document)] == [30, 0, 30]
    assert document.name == "a\ufffdb"
    for options, message in [
        ({}, "exists"),
        ({"overwrite": True, "stretch": 0 * u.h}, "at least a second"),
        ({"overwrite": True, "stretch": 2 * u.s}, "Choose longer"),
    ]:
        with pytest.raises(KidouError, match=message):
            export.write_kmz(tmp_path / "a.kmz", track, **options)


def test_the_command_on_a_real_observation(kidou, xis, here):
    run = kidou("kml", xis / "swift", "--out", "swift.kmz", "--step", 10, "--bin", 16)
    assert run.status == 0
    document = opened(here / "swift.kmz")[1]
    assert "simulated" not in document.name
    assert len(inside(stretches_of(document)[0], "Satellite")) > 50
