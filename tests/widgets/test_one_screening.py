"""The funnel, the console and every Save read one screening, of one observation at a time."""

import random
import shutil

import numpy as np
import pytest
from astropy.io import fits
from tests.explorer_messages import saved, tell, upload
from tests.fits_files import event_file, gti_table, table, write

import kidou_widgets as kw
from kidou import datasets, xray
from kidou.core import Intervals


@pytest.fixture
def small(here):
    count = 200
    columns = {"GRADE": np.arange(count) % 8, "X": np.arange(count) + 1, "Y": np.ones(count, int)}
    write(here / "obs/a.mkf", table("FILTER", {"TIME": np.arange(101.0), "ELV": np.arange(101)}))
    return event_file(here / "obs/a.evt", np.linspace(0, 100, count), columns=columns, OBS_ID="1")


@pytest.fixture
def explorer(small):
    return kw.ScreeningExplorer(small)


def said(explorer, commands):
    """The errors and remarks that the commands get."""
    explorer.console._entries.clear()
    explorer.console.run(commands)
    return " ".join(text for kind, text in explorer.console._log if kind in ("error", "remark"))


def page_events(explorer, here):
    (here / "page.evt").write_bytes(saved(explorer, "evt"))
    return xray.read_events(here / "page.evt")


def names(explorer):
    return [step.name for step in explorer.steps if step.enabled]


def test_saved_events_become_the_input_on_the_page_too(explorer, xis, here):
    files = [file for file in (xis / "swift").iterdir() if "_cl" not in file.name]
    notes = upload(explorer, **{file.name: file.read_bytes() for file in files})
    assert "To apply sw00030795038xpcw3po.reg" in notes
    assert (len(explorer.events), explorer._state["remarks"]) == (2105, [])
    assert not said(
        explorer,
        "save events clean.evt yes\nclear events\nfilter pha_cutoff 30 1000\nextract events",
    )
    assert explorer.console._log[-1][1].startswith("1,808 events")
    assert len(page_events(explorer, here)) == 1808
    assert not said(explorer, "filter region sw00030795038xpcw3po.reg\nextract events")
    assert len(explorer.events) == 1354


@pytest.mark.parametrize("what", ["all", "spectrum", "curve"])
def test_any_extract_reaches_the_funnel_and_the_next_one_replaces_it(explorer, here, what):
    whole = len(explorer.events)
    said(explorer, f"filter pha_cutoff 100 149\nextract {what}\nsave events a")
    assert len(xray.read_events("a.evt")) == len(page_events(explorer, here)) == 31
    said(explorer, f"filter pha_cutoff 150 300\nextract {what}")
    assert len(explorer.events) == whole - 31
    said(explorer, f"clear pha_cutoff\nextract {what}")
    assert explorer.steps == xray.BACKGROUND_STEPS


def test_a_ticked_step_remakes_an_extracted_spectrum(explorer):
    said(explorer, "filter pha_cutoff 100 149\nextract spectrum")
    tell(explorer, "act", action="switch", index=1, value=False)
    assert "made again" in said(explorer, "save spectrum a")
    assert fits.getdata("a.pha", "SPECTRUM")["COUNTS"].sum() == len(explorer.events) == 50
    tell(explorer, "act", action="delete", index=7)
    said(explorer, "extract events")
    assert len(explorer.events) == 200  # the filter went with its step


def test_a_script_may_keep_products_of_different_filters(explorer):
    script = "filter pha 100 149\nextract spectrum\nclear pha\nextract curve\nsave spectrum a"
    assert "earlier extract" in said(explorer, script)
    assert fits.getdata("a.pha", "SPECTRUM")["COUNTS"].sum() == 31


@pytest.mark.parametrize("seed", range(6))
def test_the_page_the_console_and_the_recipe_agree_after_any_actions(explorer, small, here, seed):
    choose = random.Random(seed)
    typed = [
        *(
            "filter grade 0-3",
            "filter pha 110 250",
            'filter column "X=20:190"',
            'select hk "ELV>15"',
        ),
        *(
            'filter time scc "10, 90"',
            "select event X!=77",
            "sisclean",
            "extract events",
            "extract all",
        ),
        *(
            "extract spectrum",
            "clear events",
            "clear grade",
            "clear hk",
            "clear all",
            "read events a.evt",
        ),
        "save events !kept.evt yes",
    ]
    for _turn in range(40):
        index = choose.randint(1, len(explorer.steps) + 1)
        if choose.random() < 0.6:
            said(explorer, choose.choice(typed))
            assert [text for kind, text in explorer.console._log if kind == "error"] == []
        else:
            action = choose.choice(["switch", "switch", "delete", "undo", "add", "reset"])
            more = {"value": choose.random() < 0.5, "key": "select", "text": f"PI!={index + 120}"}
            tell(explorer, "act", action=action, index=index, **more)
        assert len({step.name for step in explorer.steps}) == len(explorer.steps)
        assert explorer._state["funnel"][-1]["events"] == len(explorer.console.session.events)
    said(explorer, "save events !console.evt")
    (here / "obs/r.xco").write_bytes(saved(explorer, "xco"))
    (replay := xray.XSelect(here / "obs", echo=len)).run_file("r.xco")
    for events in (page_events(explorer, here), xray.read_events("console.evt"), replay.events):
        np.testing.assert_equal(events["X"], explorer.events["X"])
        assert events.gti == explorer.events.gti


def test_uploaded_files_can_be_named_and_chosen(explorer, here):
    gti = write(here / "t/good.gti", gti_table([(0, 50)])).read_bytes()
    notes = upload(explorer, good_dot_gti=gti, in_dot_reg=b"circle(1,1,50)", sel_dot_txt=b"X>9")
    assert "good.gti, in.reg" in notes
    assert "sel.txt" in notes
    assert "makes no cut" in upload(explorer, show_dot_xco=b"echo shown")
    assert not said(
        explorer, "filter time file good.gti\nselect event @sel.txt\n@show\nextract events"
    )
    assert (explorer.events["X"].min(), explorer.events.gti.duration) == (11, 50)
    tell(explorer, "act", action="add", key="file:in.reg", text="")
    assert explorer.events["X"].max() == 51
    upload(explorer, r_dot_xco=b"filter region in.reg")
    assert len(explorer.events) == 51


def test_a_recipe_may_come_with_the_events_and_housekeeping_before_or_after(small, explorer):
    events, mkf = small.read_bytes(), small.with_suffix(".mkf").read_bytes()
    shutil.rmtree(small.parent)
    other = kw.ScreeningExplorer(event_file(small.parent / "b.evt", [500], [(400, 600)]))
    assert "no rows at the time" in upload(other, a_dot_mkf=mkf)
    assert "has been applied" in upload(other, a_dot_evt=events, r_dot_xco=b'select hk "ELV>49.9"')
    assert other.events.gti == Intervals([(49.5, 100)])


def test_the_dashboard_takes_housekeeping_after_its_events(xis, here):
    dashboard = kw.Dashboard(xis / "nicer/sgr1830")
    folder = xis / "archive/00030795038"
    uf, mkf, sao = (next(folder.rglob(name)) for name in ("*pcw3po_uf*", "*mkf*", "*sao*"))
    assert "where the satellite was" in upload(dashboard, **{uf.name: uf.read_bytes()})
    assert (dashboard.map.track, dashboard._totals) == (None, ["XRT: 2,105 events in 622 s"])
    notes = upload(
        dashboard, a_dot_reg=b"circle(1,1,1)", **{f.name: f.read_bytes() for f in (mkf, sao)}
    )
    assert notes.startswith("This page does not use a.reg")
    assert len(dashboard.map.track) > 600
    assert dashboard._totals == ["XRT: 2,063 events in 612 s"]


def test_the_dashboard_on_archive_folders(xis):
    dashboard = kw.Dashboard(xis / "archive/00030795038")
    assert dashboard._totals == ["XRT: 2,063 events in 612 s", "XRT-windowed: 7 events in 3 s"]
    assert (dashboard.recipe, dashboard._bar._notes) == ("standard", [])
    assert list(dashboard.light_curve.curves) == ["XRT"]
    dashboard.set_state({"_sets": "XRT-windowed"})
    (curve,) = dashboard.light_curve.curves.values()
    assert (curve.counts.sum(), len(curve) > 20) == (7, True)
    dashboard.load(xis / "archive/60160619002")
    assert dashboard._totals == ["FPMA: 4,936 events in 20,523 s"]
    dashboard.set_state({"_sets": "FPMA-occultation"})
    assert dashboard._totals == ["FPMA-occultation: 4,032 events in 6,396 s"]
    dashboard.load(xis / "nicer/sgr1830")
    assert dashboard._totals == ["XTI: 9,369 events in 984 s"]
    dashboard.load("lockman-hole-simulated")
    assert dashboard.recipe == "background"


@pytest.mark.parametrize("recipe", [None, "background"])
def test_the_recipe_saved_for_swift_runs(recipe, here):
    observation = datasets.swift(simulated=True)
    explorer = kw.ScreeningExplorer(observation, recipe)
    tell(explorer, "act", action="switch", index=6, value=False)
    script = saved(explorer, "xco").decode()
    assert not [line for line in script.splitlines() if "DTRATE" in line and line[0] != "#"]
    (session := xray.XSelect(observation.path, echo=len)).run(script)
    np.testing.assert_equal(session.events.row, explorer.events.row)
    assert session.events.gti == explorer.events.gti


def test_steps_of_one_observation_stay_with_it(explorer, small, here):
    explorer.add(xray.Times(Intervals([(0, 50)])))
    explorer.add(xray.Region("circle(1,1,50)"))
    explorer.add(xray.Ranges("PI=0:120"))
    mine = explorer.steps
    explorer.load(event_file(here / "two/b.evt", [500, 510], [(400, 600)], OBS_ID="2"))
    assert "time1, region1" in str(explorer._bar._notes)
    assert (names(explorer)[6:], len(explorer.events)) == (["column1"], 2)
    explorer.undo()
    assert (len(explorer.events), explorer._state["can_undo"]) == (2, False)
    explorer.load(small)
    assert explorer.steps == mine
    explorer.undo()
    assert explorer.steps == mine[:-1]


def test_each_mode_has_its_own_steps_and_the_menu_offers_both_recipes(xis):
    explorer = kw.ScreeningExplorer(xis / "archive/00030795038")
    assert (len(explorer.events), explorer._state["recipe"]) == (2063, "standard")
    explorer.sensor = "XRT-windowed"
    assert (len(explorer.events), str(explorer.steps[0].cut)) == (7, "GRADE=0:2 STATUS=0:0")
    explorer.sensor = "XRT"
    tell(explorer, "act", action="recipe", name="background")
    assert (len(explorer.events), explorer._state["recipe"]) == (1762, "background")
    tell(explorer, "act", action="switch", index=6, value=False)
    assert explorer._state["recipe"] == "own"
    explorer.load(xis / "xrism")
    assert [row["events"] for row in explorer._state["funnel"]] == [14898, 14648, 14648, 11713]
    tell(explorer, "act", action="add", key="without_pixel_27", text="")
    assert 27 not in explorer.events["PIXEL"]


def test_adding_a_cut_twice_adds_it_once(explorer):
    for key, text in [("elevation", "")] * 2 + [("select", "PI>110")] * 2 + [("cleansis", "")]:
        tell(explorer, "act", action="add", key=key, text=text)
    assert names(explorer)[6:] == ["elevation", "select1"]


def test_nothing_of_the_last_student_s_work_is_left_to_bring_back(explorer):
    said(explorer, "filter grade 0\nextract events\nsave events mine")
    explorer.reset()
    explorer._forget_history()
    explorer.undo()
    assert (explorer.console._log, explorer.console._files) == ([], [])
    said(explorer, "extract events")
    assert (explorer.steps, explorer._state["can_undo"]) == (xray.BACKGROUND_STEPS, False)


def test_snapshots_that_are_days_apart_still_fill_bins(here):
    path = event_file(here / "a.evt", [10, 2e6 + 10], [(0, 400), (2e6, 2e6 + 400)])
    (curve,) = kw.ScreeningExplorer(path, [])._views.light_curve.curves.values()
    assert np.count_nonzero(curve.fraction == 1) >= 4


def test_one_undo_takes_back_a_read_and_its_paths_are_those_on_show(here):
    explorer = kw.ScreeningExplorer(datasets.lockman_hole(simulated=True))
    said(explorer, "filter grade 0\nextract events")
    steps, name = explorer.steps, "ae102018010xi0_1_5x5n066z_uf.evt"
    assert f"xis/event_uf/{name}" in explorer._files.lines[0]
    for files in (f"xis/event_uf/{name}", f"{name} xis/event_uf"):
        assert not said(explorer, f"read events {files}")
        assert names(explorer) == []
    explorer.undo()
    assert explorer.steps == steps


def test_a_second_region_waits_and_uploads_outlast_a_change_of_observation(explorer, small, here):
    upload(explorer, src_dot_reg=b"circle(1,1,20)")
    assert "To apply bkg.reg" in upload(explorer, bkg_dot_reg=b"circle(100,1,20)")
    explorer.console.run("clear region")
    assert "stay cut by region1" in explorer.console._log[-1][1]
    explorer.load(event_file(here / "two/b.evt", [500], [(400, 600)], OBS_ID="2"))
    explorer.load(small)
    assert not said(explorer, "clear events\nfilter region bkg.reg\nextract events")
    assert len(explorer.events) == 41
    assert "removes nothing" in said(explorer, "filter region src.reg")


def test_the_offered_cuts_follow_the_files_units_and_outlast_a_spoiled_one(here):
    path = event_file(here / "a.evt", [5], TELESCOP="XRISM", INSTRUME="XTEND")
    columns = {"TIME": [0.0, 100], "ANG_DIST": [1.0, 1.0]}
    write(here / "a.ehk", table("EHK", columns, TUNIT2="arcmin"))
    (here / "a.hk").write_text("<html>")
    explorer = kw.ScreeningExplorer(path)
    tell(explorer, "act", action="add", key="pointing", text="")
    assert (explorer.steps[-1].cut.expression, len(explorer.events)) == ("ANG_DIST<1.5", 1)
