"""Real touches on every view that takes a drag: the page scrolls, and what is cancelled never acts."""

import json

import pytest
from playwright.sync_api import expect
from tests.browser import harness
from tests.browser.harness import pixels, place, swipe, until

VIEWS = """
import json, astropy.units as u, ipywidgets as w, kidou_widgets as kw
from kidou import datasets, xray
from kidou_widgets.views._chart import Chart, Series
o = datasets.lockman_hole(simulated=True)
events, clock, clicks = o.events["XIS0"], kw.Clock(o.start, o.stop), []
curve = kw.LightCurve(xray.light_curve(events, 512 * u.s), clock=clock)
image, spectrum = kw.EventImage(xray.image(events, binning=4)), kw.SpectrumPlot(xray.spectrum(events))
globe, world = kw.Globe(clock=clock), kw.OrbitMap(o.track, clock=clock)
chart = Chart("c", "Chart", "x", "y", equal=True, on_click=lambda *at: clicks.append(at))
chart.show([Series([0, 1], [0, 1])])
sums = kw.Calculator(lambda a: {"a": str(a)}, {"a": kw.Slider("Amount", 10, 0, 100, 1)})
line, said = w.Text(description="Python", continuous_update=False), w.Label()
def run(change):
    exec(change.new.partition("#")[0])
    said.value = change.new.partition("#")[2] + "=" + json.dumps({
        "time": round((clock.time - o.start).sec), "view": curve.view is not None,
        "span": curve.selection and [round((end - o.start).sec) for end in curve.selection],
        "region": image.region, "band": spectrum.selection, "clicks": len(clicks),
        "globe": [round(globe.azimuth), round(globe.elevation), globe.zoom, globe.picked is None],
        "amount": sums.values["a"]})
line.observe(run, "value")
said.add_class("said")
room = w.Box(layout={"height": "700px"})
kw.Column(line, said, room, clock, curve, image, spectrum, globe, world, chart, sums, room)
"""
TARGETS = [
    ".k-clock input",
    ".k-light-curve .k-stage",
    ".k-chip",
    ".k-spectrum .k-stage",
    ".k-space",
    ".k-world",
    ".k-chart .k-stage",
    ".k-calculator input[type=range]",
]
CUTTING = "curve.selecting = spectrum.selecting = True; image.tool = 'circle'"
PANNING = "curve.selecting = spectrum.selecting = False; image.tool = 'pan'"


@pytest.fixture(scope="module")
def tablet(browser, voila, course):
    person = harness.Visitor(browser, harness.TABLET, touch=True)
    harness.write_notebook(course / "en/gestures.ipynb", VIEWS)
    person.page.goto(voila.url + "/voila/render/en/gestures.ipynb")
    harness.settle(person.page)
    yield person
    person.close()


@pytest.fixture
def page(tablet):
    resets = "for each in (clock, curve, image, spectrum, globe, world, sums): each.reset()"
    python(tablet.page, resets)
    python(tablet.page, PANNING + "; curve.selection, image.region = None, ''")
    yield tablet.page
    assert tablet.errors == []


def python(page, code="pass"):
    """Run a line once the page has sent all it has to say, and return what Python then holds."""
    page.wait_for_timeout(400)
    mark = str(page.evaluate("performance.now()"))
    page.get_by_label("Python").fill(f"{code}#{mark}")
    page.keyboard.press("Enter")
    expect(page.locator(".said")).to_contain_text(f"{mark}=")
    return json.loads(page.locator(".said").inner_text().partition("=")[2])


def top(node):
    return node.bounding_box()["y"]


@pytest.mark.parametrize("target", TARGETS)
def test_a_swipe_and_the_wheel_scroll_the_page_and_do_nothing_else(target, page):
    before, node = python(page), page.locator(target)
    x, y = place(node, 0.6, 0.5)
    was = top(node)
    swipe(page, ((x, y), (x + 8, y - 160)))
    until(lambda: top(node) < was - 100, 5, page)
    page.mouse.move(*place(node, 0.6, 0.5))
    page.mouse.wheel(0, 200)
    until(lambda: top(node) < was - 100, 5, page)
    assert python(page) == before


@pytest.mark.parametrize("mode", [PANNING, CUTTING], ids=["panning", "cutting"])
def test_a_cancelled_drag_or_tap_leaves_every_view_as_it_was(mode, page):
    for name in (".k-light-curve", ".k-image", ".k-spectrum", ".k-orbit-map", ".k-chart"):
        page.locator(name).get_by_role("button", name="Zoom in").click()
    before = python(page, mode)
    for target in TARGETS:
        node = page.locator(target)
        x, y = place(node, 0.6, 0.5)
        picture = pixels(node)
        swipe(page, ((x, y), (x - 120, y + 9)), ending="touchCancel")
        swipe(page, ((x, y), (x, y)), ending="touchCancel", steps=0)
        until(lambda: abs(pixels(node) - picture).max() < 64, 5, page)  # noqa: B023
    assert python(page) == before


def test_the_cursor_goes_back_if_its_drag_is_cancelled(page):
    x, y = place(page.locator(".k-cursor"), 0.5, 0.5)
    swipe(page, ((x, y), (x + 200, y)), ending="touchCancel")
    assert python(page)["time"] == 0
    x, y = place(page.locator(".k-cursor"), 0.5, 0.5)
    swipe(page, ((x, y), (x + 200, y)))
    assert python(page)["time"] > 40_000


def test_an_upward_drag_draws_the_whole_circle_and_escape_drops_one(page):
    python(page, CUTTING)
    chip = page.locator(".k-chip")
    x, y = place(chip, 0.5, 0.6)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 60, y, steps=3)
    page.keyboard.press("Escape")
    page.mouse.up()
    assert python(page)["region"] == ""
    x, y = place(chip, 0.5, 0.6)
    was = top(chip)
    swipe(page, ((x, y), (x, y - 120)))
    assert top(chip) == was
    radius = float(python(page)["region"].rstrip(")").split(",")[2])
    assert radius == pytest.approx(120 * 1536 / (chip.bounding_box()["width"] - 54), rel=0.01)


def test_a_span_can_start_on_the_parked_cursor(page):
    python(page, CUTTING)
    x, y = place(page.locator(".k-cursor"), 0.5, 0.5)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 200, y, steps=4)
    page.mouse.up()
    state = python(page)
    assert state["time"] == 0
    assert state["span"][0] < 300
    assert state["span"][1] > 40_000


def test_fingers_slide_tap_and_pinch(page):
    slider = page.locator(TARGETS[-1])
    swipe(page, (place(slider, 0.1, 0.5), place(slider, 0.5, 0.5)))
    assert python(page)["amount"] == pytest.approx(50, abs=2)
    page.touchscreen.tap(*place(slider, 0.8, 0.5))
    x, y = place(page.locator(TARGETS[1]), 0.5, 0.5)
    swipe(page, ((x - 30, y), (x - 120, y)), ((x + 30, y), (x + 120, y)))
    before = python(page)
    assert (before["view"], before["time"]) == (True, 0)
    assert before["amount"] == pytest.approx(81, abs=3)

    x, y = place(page.locator(".k-space"), 0.5, 0.5)
    page.touchscreen.tap(x, y)
    swipe(page, ((x, y), (x, y + 60)))
    after = python(page)["globe"]
    assert after[1] > before["globe"][1] + 10
    assert not after[3]


def test_reset_just_after_a_zoom_goes_to_the_first_view(page):
    python(page, "curve._first['view'] = curve.view = (o.start, o.start + 3 * u.h)")
    buttons = page.locator(".k-light-curve .k-head button")
    buttons.evaluate_all("([zoomIn, zoomOut, reset]) => [zoomIn, reset].forEach(b => b.click())")
    python(page, "globe.zoom = round((curve.view[1] - curve.view[0]).sec / 3600, 3)")
    assert python(page, "curve._first['view'] = None")["globe"][2] == 3


def test_fingers_zoom_the_map_and_then_pan_it(page):
    world = page.locator(".k-world")
    x, y = place(world, 0.5, 0.5)
    swipe(page, ((x - 40, y), (x - 160, y)), ((x + 40, y), (x + 160, y)))
    expect(page.locator(".k-whole")).to_have_count(0)
    page.wait_for_timeout(600)
    was, before = top(world), top(page.locator(".k-saa"))
    swipe(page, ((x, y), (x, y - 80)))
    assert top(world) == was
    assert top(page.locator(".k-saa")) == pytest.approx(before - 80, abs=12)
