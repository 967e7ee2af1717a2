from pathlib import Path

import numpy as np
import pytest

from kidou import xray
from kidou.core import Intervals, KidouError
from kidou.xray._cuts._numpy_line import numpy_line
from kidou.xray._screening._steps import recipe_for

START = 231549129.0
MORE = (
    xray.Step("time1", xray.Times(Intervals([(START, START + 5e4), (START + 6e4, START + 15e4)]))),
    xray.Step("rigidity", xray.During("COR>6 && !(SAA==1)"), enabled=False),
    xray.Step("region1", xray.Region("-circle(610,430,80.5)", ("ACTX", "ACTY"))),
    xray.Step("region2", xray.Region('fk5; annulus(162.9366,57.2557,30",500")')),
    xray.Step("region3", xray.Region("box(700,700,800,900,0)"), enabled=False),
    xray.Step("select1", xray.Where("PI>137 .and. (GRADE==0 || RAWX>=10)")),
    xray.Step("select2", xray.Where("sqrt(PHA*PHA)<3000 && (STATUS & 4)==0")),
    xray.Step("housekeeping1", xray.During("SAA_HXD==0 && Sn_DTRATE<3 && ELV>10", 0.0, 1.0)),
    xray.Step("column1", xray.Ranges("PI=0:1500 1700:")),
    xray.Step("sisclean1", xray.CleanSis(cellsize=3, logprob=-3.5, phamax=900, iterate=False)),
)
EVERY_KIND = (*xray.BACKGROUND_STEPS, *MORE)


def test_a_recipe_loads_back(tmp_path, lockman):
    for observation in (None, lockman):
        xray.save_recipe(EVERY_KIND, tmp_path / "r.xco", observation, overwrite=True)
        assert xray.load_recipe(tmp_path / "r.xco") == EVERY_KIND


def test_format_1_opens_for_ever():
    assert xray.load_recipe(Path(__file__).parents[1] / "samples/recipe-1.xco") == EVERY_KIND


def test_a_later_format_and_an_empty_script_are_refused(tmp_path):
    for text, message in (
        ("# kidou recipe 2\n", "newer kidou"),
        ("read events a.evt\n", "makes no cut"),
    ):
        (tmp_path / "r.xco").write_text(text)
        with pytest.raises(KidouError, match=message):
            xray.load_recipe(tmp_path / "r.xco")


@pytest.mark.filterwarnings("ignore:.*core of a source")
@pytest.mark.parametrize("case", ["every kind", "standard", "swift", "swift background"])
def test_xselect_numpy_and_the_cut_give_the_same_events_at_each_step(case, faulty, request):
    observation = request.getfixturevalue("swift") if "swift" in case else faulty
    sensor = "XRT" if "swift" in case else "XIS3"
    raw = observation.events[sensor]
    steps = [xray.Step(step.name, step.cut) for step in EVERY_KIND]
    if case != "every kind":
        steps = recipe_for("background" if "background" in case else "standard", raw)
        steps = [
            step
            for step in steps
            if "swift" not in case or step.name not in ("calibration", "manoeuvre", "telemetry")
        ]
    stages = xray.screen(observation, steps, sensor=sensor).stages[sensor]
    head, *blocks = xray.recipe_script(steps, observation, sensor).split("\n\n")
    session = xray.XSelect(observation.path, echo=lambda text: None)
    session.run(head)
    for before, after, block in zip(stages, stages[1:], blocks, strict=False):
        assert len(after.events) > 1000
        session.run(block)
        np.testing.assert_equal(session.events.row, after.events.row, block)
        assert session.events.gti == after.events.gti
        line = numpy_line(after.step.cut, before.events, observation.housekeeping)
        names = {
            "np": np,
            "xray": xray,
            "Intervals": Intervals,
            "ev": before.events,
            "hk": observation.housekeeping,
        }
        exec(line, names)
        np.testing.assert_equal(before.events.row[names["keep"]], after.events.row, line)
    assert len(blocks) == len(steps)
