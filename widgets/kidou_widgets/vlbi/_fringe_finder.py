"""Two noisy signals, whose fringe appears as the delay is found."""

import functools
from typing import Any

import astropy.units as u
import numpy as np

from kidou.core._for_widgets import _
from kidou.vlbi._for_widgets import LAGS_US, SAMPLE_US, LagSearch

from .._plot import COLOURS, GREY
from ..views._board import Board
from ..views._calculator import Calculator, Menu, Slider, Switch
from ..views._chart import Chart, Series

_SHOWN, _NEARBY_US = 400, 40


class FringeFinder(Board):
    """Simulated voltages, of which the second is late by a ``delay`` of up to 1 ms.

    ``controls.values`` holds the ``trial`` delay (µs), the ``shared`` power (%) and the ``length``
    (s). With ``faint``, the shared power is fixed at 5%.
    """

    def __init__(
        self, delay: u.Quantity = 435 * u.us, *, faint: bool = False, **traits: Any
    ) -> None:
        self._search = functools.lru_cache(1)(functools.partial(LagSearch, delay))
        self._search(0.05 if faint else 0.8, 0.02)  # a bad delay raises here, and not in a note
        self._tried = np.zeros(len(LAGS_US), bool)
        self.signals = Chart(
            "voltages", _("The two signals"), _("Time (ms)"), _("Voltage (σ)"), height=160
        )
        self.chart = Chart(
            "correlation",
            _("Their correlation"),
            _("Trial delay (µs)"),
            _("Coefficient"),
            pens=4,
            height=170,
            on_click=self._jump,
        )
        super().__init__(**traits)
        lengths = {seconds: f"{seconds:g} s" for seconds in (0.002, 0.02, 0.2, 1)}
        inputs: dict[str, Slider | Menu | Switch] = {
            "trial": Slider(_("Trial delay (µs)"), 0, 0, LAGS_US[-1], SAMPLE_US)
        }
        if not faint:
            inputs["shared"] = Slider(_("Shared power (%)"), 80, 0, 100)
        inputs["length"] = Menu(_("Length of the record"), 0.02, lengths)
        inputs["every"] = Switch(_("Try every delay"), faint)
        self.controls = Calculator(self._try, inputs, _reset_also=self._forget)
        self._arrange([(620, [self.signals]), (360, [self.controls])], [(800, [self.chart])])

    def _forget(self) -> None:
        self._tried[:] = False

    def _jump(self, x: float, _y: float) -> None:
        self.controls.values = {"trial": round(x / SAMPLE_US) * SAMPLE_US}

    def _try(self, trial: float, length: float, every: bool, shared: float = 5) -> dict[str, str]:
        search, lag = self._search(shared / 100, length), round(trial / SAMPLE_US)
        curve, noise, origin = search.coefficients, search.noise, search.provenance
        self._tried |= np.abs(LAGS_US - trial) <= _NEARBY_US
        first, second = search.voltages(lag, _SHOWN)
        time = np.arange(_SHOWN) * SAMPLE_US / 1000
        self.signals.show(
            [
                Series(time, first, _("station 1")),
                Series(time, second, _("station 2, brought forward by the trial"), COLOURS[1]),
            ],
            x=(0, 2),
            y=(-3.5, 3.5),
            provenance=origin,
        )
        top, ends = min(1.05, 1.15 * shared / 100 + 4 * noise), [0, LAGS_US[-1], np.nan] * 2
        self.chart.show(
            [
                Series(
                    ends, np.repeat([-3 * noise, 3 * noise], 3), _("3σ of noise"), GREY, "dashed"
                ),
                Series(LAGS_US, np.where(self._tried | every, curve, np.nan), _("tried")),
                Series([LAGS_US[lag]], [curve[lag]], _("this trial"), COLOURS[1], "dots", 10),
            ],
            x=(0, LAGS_US[-1]),
            y=(-top, top),
            provenance=origin,
            notes=search.notes,
        )
        return {
            _("Correlation coefficient"): f"{curve[lag]:+.4f}",
            _("Its noise, 1σ"): f"{noise:.4f}",
            _("Signal-to-noise ratio"): f"{search.snr(lag):+.1f}",
        }
