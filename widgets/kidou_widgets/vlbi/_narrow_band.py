"""What narrowing the band gains, on a simulated pass of NOZOMI."""

import astropy.units as u
import numpy as np

from kidou import vlbi
from kidou.core._i18n import _
from kidou.core._progress import Progress
from kidou.vlbi._nozomi import CARRIER, phase_noise

from .._plot import COLOURS, GREY
from ..teaching._calculator import Calculator, Menu, Switch
from ..views._busy_board import BusyBoard
from ..views._chart import Chart, Series

_CUT_OUT_HZ = 20
_WIDTHS = {100_000: "100 kHz", 30_000: "30 kHz", 10_000: "10 kHz", 2000: "2 kHz", 20: "±10 Hz"}


class NarrowBand(BusyBoard):
    """Records a scan at three stations, correlates it, and shows the carrier's phase and stability.

    That takes some seconds beside the kernel: `wait` for it, and ``track`` is the result.
    """

    def __init__(self, duration: u.Quantity = 40 * u.s) -> None:
        self.track: vlbi.ToneTrack | None = None
        self._scan = vlbi.nozomi_scan(duration)
        self.phases = self._own(
            Chart("fringe-phase", _("Fringe phase"), _("Time (s)"), _("Phase (°)"), height=170)
        )
        self.stability = self._own(
            Chart(
                "allan-deviation",
                _("Allan deviation"),
                _("Averaging time (s)"),
                "σ(τ) × 10¹³",
                height=150,
                log="xy",
            )
        )
        super().__init__()
        inputs: dict[str, Menu | Switch] = {
            "width": Menu(_("Band about the carrier"), 100_000, _WIDTHS),
            "calibrate": Switch(_("Use the calibration tones")),
        }
        self.controls = self._own(Calculator(self._show, inputs))
        self._arrange([(600, [self.phases]), (380, [self.controls])], [(800, [self.stability])])

    def _record(self, progress: Progress) -> None:
        self.track = vlbi.track_tones(self._scan, progress)
        self.controls._compute(None)

    def _show(self, width: int, calibrate: bool) -> dict[str, str]:
        labels = (
            _("Phase noise in 1 s"),
            _("The same by theory"),
            _("Closure phase in 5 s, rms"),
            _("Clock offset, from the quasar"),
            _("Group delay less the prediction"),
        )
        if (track := self.track) is None:
            if not self._job:
                self._start(_("Recording and correlating"), self._record)
            return dict.fromkeys(labels, "–")
        phase = track.phase(width=None if width == _CUT_OUT_HZ else width * u.Hz).value
        seconds = np.arange(len(phase)) + 0.5
        phase = phase - np.polynomial.Polynomial.fit(seconds, phase, 1)(seconds)
        self.phases.show(
            [
                Series(seconds, track.closure().value, _("closure phase"), COLOURS[1]),
                Series(seconds, phase, _("Usuda–Kashima, less its drift"), kind="dots", size=6),
            ],
            y=(-130, 130),
            provenance=track.provenance,
        )
        times, deviation = vlbi.allan_deviation(phase / 360 / CARRIER, 1 * u.s)
        self.stability.show(
            [
                Series(times.value, deviation * 1e13, _("measured")),
                Series(times.value, np.ones(len(times)), _("the air"), GREY, "dashed"),
            ],
            y=(0.3, 500),
            provenance=track.provenance,
        )
        delays, theory = track.group_delays.value, phase_noise(width * u.Hz).value
        mean = delays.mean() if calibrate else track.uncalibrated.value
        values = (
            f"{np.diff(phase).std() / np.sqrt(2):.1f}°",
            f"{theory:.1f}°" if theory < 30 else "> 30°",
            f"{np.sqrt(np.mean(track.closure(5).value ** 2)):.2f}°",
            f"{track.clock.value:,.0f} ns",
            f"{mean:+.0f} ± {delays.std():.0f} ns",
        )
        return dict(zip(labels, values, strict=True))
