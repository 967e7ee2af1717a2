"""The Visibility tool, as an astronomer uses it."""

import io
import re

import numpy as np
from astropy.io import fits
from PIL import Image
from playwright.sync_api import expect
from tests.browser import harness


def test_names_coordinates_the_map_lists_and_another_survey(visitor, voila, tmp_path):
    page = visitor.page
    page.goto(f"{voila.url}/voila/render/en/visibility.ipynb")
    summary, sky = page.locator(".k-summary"), page.locator(".k-sky")
    expect(summary).to_contain_text("Crab: 10 scans", timeout=60_000)

    def search(label, text):
        page.get_by_label(label, exact=True).fill(text)
        page.keyboard.press("Enter")

    def saved(name):
        with page.expect_download() as download:
            page.get_by_role("button", name=name).click()
        return download.value.path()

    search("Object name", "ＬＭＣ")
    expect(summary).to_contain_text("122 scans", timeout=40_000)
    page.get_by_role("button", name="Later").click()
    expect(page.locator(".k-scans tbody tr")).to_have_count(22)
    search("Object name", "<img src=x>")
    expect(page.locator(".k-error")).to_contain_text("Cannot find '<img src=x>'")
    expect(summary).to_contain_text("122 scans")
    page.get_by_label("RA", exact=True).fill("17h45m40.03s")
    search("Dec", "-29 00 28.1")
    expect(summary).to_contain_text("11 scans, 8 with a warning")

    # At the time of a scan, the strip ends on the target.
    page.get_by_role("button", name="2004-09-19 10:47").click()
    expect(page.locator(".k-stamp")).to_have_text("2004-09-19 10:47:24 UTC")
    picture = np.array(Image.open(io.BytesIO(sky.screenshot())).convert("RGB")).astype(int)
    strip = np.argwhere(np.abs(picture - [0xFF, 0x6A, 0x2B]).sum(axis=2) < 30)
    lon, lat = np.radians([266.4168 - 360, -29.0078])
    scale = 1 / np.sqrt(1 + np.cos(lat) * np.cos(lon / 2))
    place = (
        (1 - scale * np.array([np.sin(lat), np.cos(lat) * np.sin(lon / 2)])) * picture.shape[:2] / 2
    )
    assert np.linalg.norm(strip - place, axis=1).min() < 2
    assert fits.getheader(saved("FITS"))["DATE-END"].startswith("2004-09-19T10:47:24")
    sky.click(position={"x": place[1], "y": place[0]})
    expect(summary).to_contain_text("(equatorial)")
    expect(summary).to_contain_text("RA 26")
    page.get_by_label("Coordinates", exact=False).last.select_option("ecliptic")
    sky.press("Enter")
    for _ in range(30):
        sky.press("ArrowUp")
    sky.press("Enter")
    expect(summary).to_contain_text("10,560 scans")

    listed = "天体リスト\r\n天体名;赤経;赤緯\r\nかに;83,6331;22,0145\r\n誤り;400;0\r\n=M31;10,68;41,27\r\n"
    (tmp_path / "list.csv").write_bytes(listed.encode("cp932"))
    page.locator("input[type=file]").set_input_files(tmp_path / "list.csv")
    expect(page.locator(".k-remark")).to_contain_text("list.csv, line 4")
    text = saved("Save the table").read_text("utf-8-sig")
    assert (text.count("かに,"), "\n'=M31," in text) == (10, True)

    assert ",83.633100,22.014500\n" in text
    assert text.splitlines()[-1].startswith("\"list.csv, line 4: RA is '400'")
    expect(page.locator(".k-reading")).to_contain_text("RA from 赤経")

    page.locator(".k-ask summary").click()
    search("Field width (′)", "0")
    expect(page.locator(".k-error")).to_contain_text("0.1 to 300")
    page.get_by_label("Field width (′)").fill("10")
    search("Until (UTC)", "2004-04-01")
    expect(summary).to_contain_text("2 targets, 2 scans, 1 never scanned", timeout=60_000)
    assert visitor.errors == []


def test_the_form_answers_what_it_shows(visitor, voila, tmp_path):
    page = visitor.page
    page.goto(f"{voila.url}/voila/render/en/visibility.ipynb")
    summary, remark = page.locator(".k-summary"), page.locator(".k-remark")
    expect(summary).to_contain_text("From 2004-03-01 until 2006-03-01", timeout=60_000)
    name, ra, dec = (page.get_by_label(each, exact=True) for each in ("Object name", "RA", "Dec"))
    search = page.get_by_role("button", name="Search")

    page.locator(".k-ask summary").click()
    page.get_by_label("Until (UTC)").fill("2004-04-01")
    name.fill("M1, M42")
    search.click()
    expect(summary).to_contain_text("From 2004-03-01 until 2004-04-01", timeout=60_000)
    expect(summary).to_contain_text("The list: 2 targets")

    ra.fill("266.4168")
    dec.fill("-29.0078")
    search.click()
    expect(summary).to_contain_text("(266.4168, -29.0078): ")
    expect(remark).to_contain_text("The name 'M1, M42' is not used")
    name.fill("my field")
    search.click()
    expect(summary).to_contain_text(re.compile("my field: .*RA 266.4168"))
    name.fill("Crab")
    search.click()
    expect(summary).to_contain_text(re.compile("Crab: .*RA 83.63"))
    expect(remark).to_contain_text("The coordinates are not used")
    expect(ra).to_have_value("266.4168")

    def upload(text):
        (tmp_path / "list.csv").write_text(text)
        page.locator("input[type=file]").set_input_files(tmp_path / "list.csv")

    page.get_by_label("or coordinates").select_option("galactic")
    page.locator(".k-ask").get_by_role("button", name="Reset").click()
    expect(summary).to_contain_text("Crab: 10 scans")
    upload("".join(f"T{n},{100 + n / 10},20\n" for n in range(600)))
    expect(summary).to_contain_text("RA 100.0000°, Dec +20.0000°", timeout=40_000)
    expect(page.locator(".k-scans")).to_contain_text("The menu holds 500 of 600")
    page.get_by_label("Find in the list").fill("t599")
    expect(summary).to_contain_text(re.compile("T599: .*RA 159.9000"))

    upload("pole,270,66.5607\n" * 3000)
    expect(page.locator(".k-error")).to_contain_text("too many scans")
    expect(summary).to_contain_text("600 targets")
    assert visitor.errors == []


def test_search_and_apply_both_answer_the_whole_form(visitor, voila, tmp_path):
    page = visitor.page
    page.goto(f"{voila.url}/voila/render/en/visibility.ipynb")
    summary, reading = page.locator(".k-summary"), page.locator(".k-reading")
    expect(summary).to_contain_text("Crab: 10 scans", timeout=60_000)
    name, until = page.get_by_label("Object name"), page.get_by_label("Until (UTC)")
    search, apply = (page.get_by_role("button", name=each) for each in ("Search", "Apply"))
    page.locator(".k-ask summary").click()

    name.fill("M42")
    until.fill("2004-04-01")
    apply.click()
    expect(summary).to_contain_text(re.compile("M42: 3 scans.*until 2004-04-01"), timeout=60_000)

    page.get_by_label("or coordinates").select_option("galactic")
    name.fill("184.5575 -5.7843")
    search.click()
    expect(reading).to_contain_text("Galactic longitude")
    name.fill("")
    page.get_by_label("Galactic longitude").fill("184.5575")
    page.get_by_label("Galactic latitude").fill("-5.7843")
    search.click()
    expect(reading).to_have_text("The coordinates were read as galactic.")
    expect(summary).to_contain_text("RA 83.633")

    # New dates keep an uploaded list, and the target that was chosen from it.
    (tmp_path / "list.txt").write_text("M42\nSgr A*\n")
    page.locator("input[type=file]").set_input_files(tmp_path / "list.txt")
    expect(page.get_by_label("Galactic longitude")).to_have_value("")
    page.locator(".k-scans select").select_option(label="Sgr A* (3)")
    until.fill("2004-10-01")
    search.click()
    expect(summary).to_contain_text(re.compile(r"Sgr A\*: .*2004-10-01.*2 targets"), timeout=60_000)
    with page.expect_download() as download:
        page.get_by_role("button", name="Save the table").click()
    assert download.value.suggested_filename == "scans_2004-03-01_2004-10-01_assumed-orbit.csv"
    page.get_by_label("Field width (′)").fill("12")
    search.click()
    expect(page.locator(".k-work")).to_have_count(0, timeout=60_000)
    with page.expect_download(timeout=60_000) as download:
        page.get_by_role("button", name="Save the table").click()
    assert download.value.suggested_filename.endswith("_assumed-orbit_width-12.csv")

    page.set_viewport_size(harness.PHONE)
    warning = page.locator(".k-scans td").get_by_text("near the Moon").first
    warning.evaluate("cell => cell.closest('.k-scroll').scrollTop = 60")
    box, menu = warning.bounding_box(), page.locator(".k-scans select").bounding_box()
    assert box["x"] + box["width"] < harness.PHONE["width"]
    assert menu["y"] < box["y"]
    assert visitor.errors == []
