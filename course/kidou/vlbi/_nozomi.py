"""A simulated pass in the manner of NOZOMI's of 27 May 2003, from voltages to a group delay.

Its recordings are not public. The place on the sky, the strengths and the errors are assumed.
"""

import dataclasses
import itertools
from dataclasses import dataclass

import astropy.units as u
import numpy as np

from kidou.core import Provenance
from kidou.core._progress import Progress
from kidou.core._types import Array, Floats

from ._correlator import correlate
from ._cut_out import CutOut, correlate_tones, cut_out
from ._recorder import CALIBRATION, Receiver, Scan, Tone
from ._recording import Recording
from ._sites import STATIONS, Quasar
from ._spectra import CrossSpectra, find_fringe

CARRIER, RANGE_TONE = 8411 * u.MHz, 515 * u.kHz
STRENGTH, _DUTY = 25.3, 0.4
_QUASAR_SCAN = 6 * u.s


def nozomi_scan(duration: u.Quantity = 100 * u.s, seed: int = 0) -> Scan:
    """Usuda, Kashima and Mizusawa, with the lower range tone, the carrier and the upper in three channels."""
    sent = CARRIER + [-1, 0, 1] * RANGE_TONE
    air = {"turbulence": 0.7e-13}
    return Scan(
        [
            Receiver(STATIONS["Usuda"], electrons=20, **air),
            Receiver(STATIONS["Kashima"], clock=1730 * u.ns, clock_rate=2e-13, electrons=21, **air),
            Receiver(
                STATIONS["Mizusawa"], clock=-640 * u.ns, clock_rate=-1e-13, electrons=19, **air
            ),
        ],
        Quasar("NOZOMI", 250 * u.deg, 30 * u.deg),
        "2003-05-27T12:00",
        duration,
        sent + 20 * u.kHz,
        tones=[Tone(sent[0], 17.6, _DUTY), Tone(sent[1], STRENGTH), Tone(sent[2], 17.6, _DUTY)],
        speed=-2500 * u.m / u.s,
        acceleration=0.02 * u.m / u.s**2,
        seed=seed,
        title="NOZOMI",
    )


@dataclass(frozen=True, eq=False, repr=False)
class ToneTrack:
    """What `track_tones` finds, second by second.

    ``tones`` holds X Y* of the three channels for each pair of receivers. The rest are of the first
    pair: the carrier's whole ``band``, the ``clock`` that the quasar shows, and the ``group_delays``
    that are left after the geometry and that clock, one for each 5 s with range tones.
    """

    stations: tuple[str, ...]
    tones: dict[tuple[int, int], Array]
    band: CrossSpectra
    carrier: u.Quantity
    clock: u.Quantity
    group_delays: u.Quantity
    uncalibrated: u.Quantity
    """The mean group delay without the calibration tones."""
    provenance: Provenance

    def phase(self, first: int = 0, second: int = 1, width: u.Quantity | None = None) -> u.Quantity:
        """The carrier's fringe phase, unwrapped. A ``width`` takes it from the first pair's whole band."""
        narrow = self.tones[first, second][:, 1]
        phase = np.unwrap(np.angle(narrow))
        if width is not None:
            ratio = self.band.band(self.carrier, width) / narrow
            phase = phase + np.angle(ratio / (ratio * np.abs(narrow) ** 2).sum())
        return np.degrees(phase) * u.deg

    def closure(self, seconds: int = 1) -> u.Quantity:
        """The carrier's phases added round the triangle, in which each station's errors cancel."""
        triple = self.tones[0, 1][:, 1] * self.tones[1, 2][:, 1] * self.tones[0, 2][:, 1].conj()
        return np.angle(_sums(triple, seconds), deg=True) * u.deg


def _sums(values: Array, count: int) -> Array:
    return values[: len(values) // count * count].reshape(-1, count).sum(axis=1)


def _nearest(cycles: Floats, spacing_hz: float, guess: float) -> Floats:
    """The delay that turns two frequencies apart by these cycles, and is nearest to a guess."""
    return (cycles - np.rint(cycles - guess * spacing_hz)) / spacing_hz


def _quasar_clock(scan: Scan, cuts: list[CutOut]) -> float:
    """The second receiver's clock, roughly from within each band and then across the outer two."""
    quasar = dataclasses.replace(
        scan,
        source=Quasar("", 248 * u.deg, 38 * u.deg),
        duration=_QUASAR_SCAN,
        tones=(),
        correlation=0.08,
    )
    bands = correlate(quasar.recording(0), quasar.recording(1), quasar.model(0, 1))
    fringes = [find_fringe(band) for band in bands]
    rough, rate = (
        np.mean(u.Quantity([getattr(f, key) for f in fringes])) for key in ("delay", "rate")
    )
    low, high = (bands[k].stopped(rough, rate).sum() for k in (0, 2))
    own = (cuts[0].instrument_phase - cuts[1].instrument_phase).to_value(u.cycle)
    turn, spacing = np.angle(high / low) / (2 * np.pi), (2 * RANGE_TONE).to_value(u.Hz)
    clock = _nearest(turn - (own[2] - own[0]), spacing, rough.to_value(u.s))
    return float(clock)


def _only(recording: Recording, channel: int) -> Recording:
    return dataclasses.replace(
        recording,
        band_edges=recording.band_edges[channel : channel + 1],
        fetch=lambda first, stop: recording.fetch(first, stop)[channel : channel + 1],
    )


def track_tones(scan: Scan, progress: Progress | None = None) -> ToneTrack:
    """Cut out, correlate and calibrate a scan such as `nozomi_scan`."""

    def part(done: int) -> Progress:
        return lambda fraction: progress((done + fraction) / 5.3) if progress else None

    recordings = [scan.recording(index) for index in range(3)]
    cuts = [
        cut_out(recording, lambda seconds, k=k: scan.expected(k, seconds), CALIBRATION, part(k))  # type: ignore[misc]
        for k, recording in enumerate(recordings)
    ]
    tones = {
        (a, b): correlate_tones(cuts[a], cuts[b], scan.model(a, b))
        for a, b in itertools.combinations(range(3), 2)
    }
    first, second = (_only(recording, 1) for recording in recordings[:2])
    (band,) = correlate(
        first, second, scan.model(0, 1), progress=lambda fraction: part(3)(2 * fraction)
    )
    clock = _quasar_clock(scan, cuts)
    seconds = np.arange(len(tones[0, 1]))
    on, spacing = seconds % 100 < 100 * _DUTY, (2 * RANGE_TONE).to_value(u.Hz)

    def group(values: Array) -> u.Quantity:
        # The carrier shows how the phase wanders, so that the weak tones can be summed.
        low, high = (_sums((values[:, k] * values[:, 1].conj())[on], 5) for k in (0, 2))
        return (_nearest(np.angle(high / low) / (2 * np.pi), spacing, clock) - clock) * 1e9 * u.ns

    raw = correlate_tones(cuts[0], cuts[1], scan.model(0, 1), calibrate=False)
    return ToneTrack(
        tuple(receiver.station.name for receiver in scan.receivers),
        tones,
        band,
        scan.expected(0, len(seconds) / 2)[1],
        clock * 1e9 * u.ns,
        group(tones[0, 1]),
        group(raw).mean(),
        recordings[0].provenance,
    )


def phase_noise(width: u.Quantity, strength: float = STRENGTH) -> u.Quantity:
    """Theory, in one second, for a tone of C/N₀ ``strength`` dB-Hz at both ends. It holds under 30°."""
    ratio = 10 ** (strength / 10)
    return np.degrees(np.sqrt(1 / ratio + width.to_value(u.Hz) / (2 * ratio**2))) * u.deg
