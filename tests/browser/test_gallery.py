"""Each public widget twice on one page, first hidden in a tab, and then closed."""

import pytest
from playwright.sync_api import expect
from tests.browser import harness
from tests.gallery import EXAMPLES, SETUP

pytestmark = pytest.mark.trial

PAGE = """
import ipywidgets as w
shown = w.VBox()
def make(change):
    global pair
    pair = [eval(EXAMPLES[change.new]) for _ in "ab"]
    for each in pair:
        getattr(each, "wait", tuple)()
        own = each if isinstance(each, kw.Clock) else getattr(each, "clock", None)
        if own:
            own.playing = True
    shown.children = [w.Tab([w.Label("nothing"), w.VBox(pair)], titles=["front", change.new])]
def close(_button):
    for each in pair:
        each.close()
    clock.playing = False
menu, closer = w.Text(placeholder="widget", continuous_update=False), w.Button(description="end")
menu.observe(make, "value")
closer.on_click(close)
w.VBox([menu, closer, shown])
"""
COUNT_WORK = """
window.work = 0;
for (const name of ["requestAnimationFrame", "setTimeout", "setInterval"]) {
  const original = window[name];
  window[name] = (action, ...rest) => {
    const ours = new Error().stack.includes("blob:");
    return original((...given) => { window.work += ours; action(...given); }, ...rest);
  };
}
"""


@pytest.fixture(scope="module")
def shared_visitor(browser, voila, course):
    harness.write_notebook(
        course / "twice.ipynb", SETUP + "\nNone", f"EXAMPLES = {EXAMPLES!r}\n{PAGE}"
    )
    person = harness.Visitor(browser)
    person.page.add_init_script(COUNT_WORK)
    person.page.goto(f"{voila.url}/voila/render/twice.ipynb")
    yield person
    person.close()


@pytest.mark.parametrize("name", EXAMPLES)
def test_twice_hidden_and_closed(name, shared_visitor):
    page = shared_visitor.page
    shared_visitor.errors.clear()
    page.get_by_placeholder("widget").fill(name)
    page.keyboard.press("Enter")
    tab = page.get_by_role("tab", name=name, exact=True)
    tab.wait_for(timeout=90_000)
    page.wait_for_timeout(1200)
    tab.click()
    roots = page.locator(".widget-tab-contents .kidou:not(.kidou *):visible")
    expect(roots).to_have_count(2)
    page.wait_for_timeout(1200)
    heights = roots.evaluate_all("nodes => nodes.map(node => node.clientHeight)")
    assert min(heights) > 20
    assert heights[0] == heights[len(heights) // 2]
    plots = page.locator(".k-plot:visible:has(.bqplot)")
    sizes = "nodes => nodes.map(n => n.clientWidth - n.querySelector('svg').getBoundingClientRect().width)"
    assert all(abs(gap) < 3 for gap in plots.evaluate_all(sizes))
    assert page.locator(".k-error, .k-banner").count() == 0
    if name == "Clock":  # the count does see a widget at work
        page.wait_for_function("work > 20")
    page.get_by_role("button", name="end", exact=True).click()
    expect(roots).to_have_count(0)
    page.wait_for_timeout(600)
    page.evaluate("work = 0")
    page.wait_for_timeout(600)
    assert (page.evaluate("work"), shared_visitor.errors) == (0, [])


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_gallery_opens(language, visitor, voila):
    visitor.page.goto(f"{voila.url}/voila/render/{language}/gallery.ipynb", timeout=120_000)
    visitor.page.wait_for_selector(".k-book", timeout=120_000)
    visitor.page.wait_for_timeout(5000)
    assert visitor.page.locator(".k-error, .k-banner").count() == 0
    assert visitor.errors == []
