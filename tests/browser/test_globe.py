"""The globe and the widgets that are built on it."""

import re
import zipfile

import numpy as np
import pytest
from playwright.sync_api import expect
from tests.browser import harness
from tests.browser.harness import pixels

from kidou import orbit

GLOBE = """
import astropy.units as u, ipywidgets, kidou_widgets as kw
from kidou import orbit
track = orbit.ground_track(orbit.SUZAKU, orbit.time_grid("2007-05-04", "2007-05-05"))
clock = kw.Clock(*track.time[[0, -1]], time="2007-05-04T07:31:30")
dot = kw.shapes.Point(track.position, time=track.time, color="#ff0000", label="<b>衛星")
globe = kw.Globe([dot], clock=clock, frame="earth", azimuth=0, elevation=0, radius=8000 * u.km)
said, view = ipywidgets.Label(), ipywidgets.Text(description="View")
def tell(_change):
    said.value = f"view {globe.azimuth:.0f} {globe.elevation:.0f} {globe.zoom:.1f}"
def look(change):
    globe.elevation, globe.azimuth = map(float, change.new.split())
globe.observe(tell, ["azimuth", "elevation", "zoom"])
globe.observe(lambda c: setattr(said, "value", "picked {:.0f} {:.0f}".format(*c.new)), "picked")
view.observe(look, "value")
kw.Column(globe, said, view, clock)
"""


def opened(visitor, voila, course, name, code):
    harness.write_notebook(course / f"{name}.ipynb", code)
    visitor.page.goto(f"{voila.url}/voila/render/{name}.ipynb")
    return visitor.page


def look_from(page, lat, lon):
    page.get_by_label("View").fill(f"{lat} {lon}")
    expect(page.get_by_text(f"view {lon:.0f} {lat:.0f}")).to_be_visible()
    page.wait_for_timeout(100)


def test_land_night_and_a_satellite_are_where_they_should_be(visitor, voila, course):
    page = opened(visitor, voila, course, "globe", GLOBE)
    stage = page.locator(".k-space")
    # The last three look at the far side of Antarctica, Asia and Australia, which must not turn inside out.
    places = {
        (22, 11): "land",
        (-24, 134): "land",
        (-26, -61): "land at night",
        (-41, -141): "sea at night",
    }
    places |= {(84, 11): "sea", (-44, -81): "sea at night", (24, -46): "sea at night"}
    for (lat, lon), expected in places.items():
        look_from(page, lat, lon)
        picture = pixels(stage)
        red, green, blue = picture[picture.shape[0] // 2, picture.shape[1] // 2]
        seen = ("land" if red > 0.8 * blue else "sea") + (" at night" if green + blue < 200 else "")
        assert seen == expected, (lat, lon)

    truth = orbit.ground_track(orbit.SUZAKU, "2007-05-04T07:31:30")
    x, y, z = truth._fixed[0]
    look_from(page, 0, round(truth.lon[0].value))
    picture = pixels(stage)
    rows, columns = np.nonzero(np.abs(picture - [255, 0, 0]).sum(axis=2) < 20)
    lon = np.radians(round(truth.lon[0].value))
    scale = picture.shape[0] / 2 / 8000
    expected = np.array(picture.shape[:2]) / 2 + scale * np.array(
        [-z, y * np.cos(lon) - x * np.sin(lon)]
    )
    near = np.hypot(rows - expected[0], columns - expected[1]) < 6  # the label is red too
    assert near.sum() > 30
    assert [rows[near].mean() + 0.5, columns[near].mean() + 0.5] == pytest.approx(expected, abs=1)
    assert visitor.errors == []


def test_mouse_keys_and_fingers_turn_it_and_playing_sends_little(visitor, voila, course):
    page = opened(visitor, voila, course, "globe", GLOBE)
    stage = page.locator(".k-space")
    stage.click()
    expect(page.get_by_text("picked")).to_have_text(re.compile("picked -?0 -?0"))
    for key in ("ArrowRight", "ArrowRight", "ArrowUp", "+"):
        page.keyboard.press(key)
    expect(page.get_by_text("view 20 10 1.5")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.get_by_text("picked 10 20")).to_be_visible()
    page.locator(".k-globe").get_by_role("button", name="Reset").click()
    expect(page.get_by_text("view 0 0 1.0")).to_be_visible()

    box = stage.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    radian = 200 * 6378.137 / 8000
    visitor.sent.clear()
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - radian, y, steps=10)
    page.mouse.up()
    expect(page.get_by_text("view 57 0 1.0")).to_be_visible()
    assert len(visitor.sent) <= 3

    screen = page.context.new_cdp_session(page)
    for kind, spread in [("touchStart", 30), ("touchMove", 45), ("touchMove", 60), ("touchEnd", 0)]:
        fingers = [{"x": x + side * spread, "y": y, "id": side + 1} for side in (-1, 1) if spread]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    expect(page.get_by_text("view 57 0 2.0")).to_be_visible()

    before = pixels(stage)
    page.get_by_label("Hold still").select_option("space")
    page.wait_for_timeout(400)
    assert np.abs(pixels(stage) - before).mean() < 1
    page.get_by_role("button", name="Play").click()
    harness.until(lambda: np.abs(pixels(stage) - before).mean() > 5, page=page)
    with page.expect_download() as saved:
        page.get_by_role("button", name="CSV").click()
    assert saved.value.path().read_text().count("<b>衛星") == 1441
    assert visitor.errors == []


def test_the_bar_code_the_presets_the_layers_and_the_tour(visitor, voila, course):
    code = """
import astropy.units as u, ipywidgets, kidou_widgets as kw
from kidou import datasets, xray
o = datasets.lockman_hole(simulated=True)
curve = xray.light_curve(o.events["XIS0"], 256 * u.s)
ipywidgets.VBox([kw.CosmicRay(), kw.OrbitMap(o.track), kw.TourButton(o.track, curve)])
"""
    page = opened(visitor, voila, course, "ray", code)
    results = page.locator(".k-results")
    expect(results).to_contain_text("gets in from space", timeout=40_000)
    page.locator(".k-chart .k-stage").click(position={"x": 70, "y": 30})
    expect(results).to_contain_text("turned back")
    page.get_by_role("button", name="From the east").click()
    expect(results).to_contain_text("18.74 GV")
    page.get_by_label("Map of").select_option(label="Trapped protons")
    expect(page.locator(".k-colour-bar")).to_contain_text("AP-8", timeout=60_000)
    page.get_by_label("Length of a stretch").select_option(label="24 h")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Save for Google Earth").click()
    assert saved.value.suggested_filename == "tour_simulated.kmz"
    assert sum("graph" in name for name in zipfile.ZipFile(saved.value.path()).namelist()) == 3
    assert visitor.errors == []
