"""Where the corrected delays put the spacecraft."""

from typing import Any

import astropy.units as u
import numpy as np

from kidou import vlbi
from kidou.core._i18n import _
from kidou.core._types import Floats

from .._plot import COLOURS, GREY
from ..teaching._calculator import Calculator, Slider
from ..views._board import Board
from ..views._chart import Chart, Series
from ._passes import day_menu, reference_menu

_SIGMAS_95 = 2.45


class SpacecraftFix(Board):
    """Move a simulated HAYABUSA off its predicted place, and see what a pass finds.

    ``location`` is the present `kidou.vlbi.Location`. Each value of the weather slider is another
    pass, and their estimates stay on the plot.
    """

    def __init__(self, day: int = 19) -> None:
        self._passes: dict[float, tuple[Floats, bool]] = {}
        self._setting: object = None
        self.chart = self._own(
            Chart(
                "sky-position",
                _("On the sky"),
                _("East (mas)"),
                _("North (mas)"),
                pens=5,
                height=290,
                equal=True,
            )
        )
        super().__init__()
        inputs: dict[str, Any] = {
            "day": day_menu(day),
            "reference": reference_menu("phase"),
            "east": Slider(_("True offset east (mas)"), 60, -100, 100),
            "north": Slider(_("True offset north (mas)"), -30, -100, 100),
            "weather": Slider(_("Weather number"), 1, 1, 100),
        }
        self.controls = self._own(Calculator(self._locate, inputs, _reset_also=self._passes.clear))
        self._arrange([(520, [self.chart]), (440, [self.controls])])

    def _locate(
        self, day: int, reference: Any, east: float, north: float, weather: float
    ) -> dict[str, str]:
        if self._setting != (setting := (day, reference, east, north)):
            self._setting = setting
            self._passes.clear()
        truth = (east, north) * u.mas
        scans = vlbi.hayabusa_pass(day, reference=reference, offset=truth, seed=int(weather))
        self.location = found = vlbi.locate(scans)
        self._passes[weather] = found.offset.value, found.sigmas_to(truth) < _SIGMAS_95
        places, inside = map(np.array, zip(*self._passes.values(), strict=True))
        rim, best = found.outline().value, found.offset.value
        self.chart.show(
            [
                Series([0], [0], _("predicted"), GREY, "dots", 9),
                Series(places[:, 0], places[:, 1], _("other passes"), COLOURS[5], "dots"),
                Series(rim[:, 0], rim[:, 1], _("95% ellipse"), kind="area"),
                Series(best[:1], best[1:], _("found"), kind="dots", size=8),
                Series([east], [north], _("truth"), COLOURS[1], "dots", 9),
            ],
            provenance=scans.provenance,
        )
        errors = np.sqrt(found.covariance.value.diagonal())
        results = {
            label: f"{value:+.1f} ± {error:.1f} mas"
            for label, value, error in zip(
                (_("Found east"), _("Found north")), found.offset.value, errors, strict=True
            )
        }
        return results | {
            _("Passes whose ellipse holds the truth"): f"{inside.sum()} / {len(inside)}"
        }
