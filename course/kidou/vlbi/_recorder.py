"""A simulator of the narrow-band recorder. Everything that it makes is marked as simulated."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import astropy.units as u
import numpy as np
from numpy.polynomial import Polynomial
from scipy import fft

from kidou.core import Provenance, parse_time
from kidou.core._time import TimeLike
from kidou.core._types import Array, Floats

from ._atmosphere import PER_TECU
from ._geometry import Path, geometric_delay
from ._recording import Delay, Recording
from ._sites import C, Quasar, Station

RATE = 200_000
CALIBRATION = 10 * u.kHz
_BLOCK, _MARGIN = 20_000, 240  # samples; the margin takes the ringing of a part-sample shift
_SHARES = np.arange(_BLOCK) / _BLOCK
_CALIBRATION_DB_HZ = 33.0
_CYCLE_S = 100
# The step of an even quantiser that loses least of Gaussian noise, in σ. Beyond, it spans ±5σ.
_STEPS = {1: 1.596, 2: 0.996, 3: 0.586, 4: 0.335}


@dataclass(frozen=True)
class Tone:
    """A carrier or a range tone as it is sent. ``strength`` is C/N₀ in dB-Hz.

    It is on for the share ``duty`` of every 100 s.
    """

    frequency: u.Quantity
    strength: float
    duty: float = 1.0


@dataclass(frozen=True, eq=False)
class Receiver:
    """A station's own errors: its clock, the air and the electrons in its line of sight.

    ``turbulence`` is the air's Allan deviation at 10 s, and ``electrons`` are in TECU. Each channel
    also has a phase of its own, which the calibration tone shares.
    """

    station: Station
    __: KW_ONLY
    clock: u.Quantity = 0 * u.ns
    clock_rate: float = 0.0
    troposphere: u.Quantity = 0 * u.ns
    turbulence: float = 0.0
    electrons: float = 0.0


@dataclass(frozen=True, eq=False)
class Scan:
    """Some ``receivers`` that record a ``source`` at 200 kS/s, in one channel for each band edge.

    A spacecraft sends ``tones``, and moves away from the first station at ``speed``, which grows by
    ``acceleration``. A quasar is noise with the ``correlation`` coefficient between stations.
    """

    receivers: Sequence[Receiver]
    source: Quasar | Path
    start: TimeLike
    duration: u.Quantity
    band_edges: u.Quantity
    __: KW_ONLY
    tones: Sequence[Tone] = ()
    speed: u.Quantity = 0 * u.m / u.s
    acceleration: u.Quantity = 0 * u.m / u.s**2
    correlation: float = 0.0
    bits: int = 12
    seed: int = 0
    title: str = ""

    def recording(self, index: int) -> Recording:
        """Of one receiver. Samples are made when they are read, and are the same each time."""
        block = functools.lru_cache(maxsize=4)(functools.partial(self._block, index))

        def fetch(first: int, stop: int) -> Array:
            blocks = [block(number) for number in range(first // _BLOCK, -(-stop // _BLOCK))]
            return np.concatenate(blocks, axis=1)[:, first % _BLOCK :][:, : stop - first]

        name, length = self.receivers[index].station.name, round(self.duration.to_value(u.s) * RATE)
        origin = Provenance(self.title, simulated=True)
        return Recording(
            name, parse_time(self.start), RATE * u.Hz, self.band_edges, length, fetch, origin
        )

    def model(self, first: int, second: int) -> Delay:
        """The geometric delay between two receivers, as a correlator would predict it."""
        return self._models[first][second]

    def excess(self, index: int, seconds: Floats) -> Floats:
        """The truth: what a receiver's clock and air add to its delay, in seconds."""
        each = self.receivers[index]
        steady = (each.clock + each.troposphere).to_value(u.s) + each.clock_rate * seconds
        return steady + each.turbulence * np.interp(
            seconds, np.arange(self._air.shape[1]), self._air[index]
        )

    def expected(self, index: int, seconds: float) -> u.Quantity:
        """The Doppler-shifted frequency of each tone at a receiver."""
        early, late = self._path(index, seconds + np.array([-0.5, 0.5]))
        return u.Quantity([tone.frequency for tone in self.tones]) * (1 - (late - early))

    @functools.cached_property
    def _models(self) -> list[list[Polynomial]]:
        seconds = np.linspace(-30, self.duration.to_value(u.s) + 30, 9)
        time, stations = parse_time(self.start) + seconds * u.s, [r.station for r in self.receivers]
        return [
            [
                Polynomial.fit(seconds, geometric_delay(a, b, self.source, time).to_value(u.s), 5)
                for b in stations
            ]
            for a in stations
        ]

    @functools.cached_property
    def _air(self) -> Floats:
        """Kolmogorov turbulence each second, with an Allan deviation of 1 at 10 s."""
        count = max(4096, 2 * int(self.duration.to_value(u.s)))
        hertz = fft.rfftfreq(count)
        shape = np.append(0, hertz[1:] ** (-4 / 3))
        noise = np.random.default_rng([self.seed, 0]).standard_normal((len(self.receivers), count))
        air = fft.irfft(fft.rfft(noise) * shape)
        bends = air[:, 20:] - 2 * air[:, 10:-10] + air[:, :-20]
        return (air - air[:, :1]) / np.sqrt(np.mean(bends**2) / 200)

    @functools.cached_property
    def _phases(self) -> Floats:
        """In cycles. They belong to the receivers, and so are the same in every scan."""
        return np.random.default_rng(1).random((len(self.receivers), 16))

    def _lag(self, index: int, seconds: Floats) -> Floats:
        """Behind the first station, of the wave that reaches this one at these times."""
        return -self._models[index][0](seconds)

    def _path(self, index: int, seconds: Floats) -> Floats:
        lag = self._lag(index, seconds)
        speed, growth = self.speed.si.value / C, self.acceleration.si.value / C
        return lag + (speed + growth / 2 * (seconds - lag)) * (seconds - lag)

    def _block(self, index: int, number: int) -> Array:
        random = np.random.default_rng([self.seed, 1, index, number])
        voltage = random.standard_normal((len(self.band_edges), _BLOCK), np.float32)
        voltage *= np.float32(np.sqrt(1 - self.correlation))
        # Delays change slowly: a parabola through the block's ends and middle is exact enough.
        knots = (number + np.array([0, 0.5, 1])) * _BLOCK / RATE
        excess, electrons = self.excess(index, knots), PER_TECU * self.receivers[index].electrons
        path, lag, power = self._path(index, knots) + excess, self._lag(index, knots) + excess, 1.0
        for channel, edge in enumerate(self.band_edges.to_value(u.Hz)):
            own = self._phases[index, channel % 16]
            waves = [(CALIBRATION.to_value(u.Hz) * knots, _CALIBRATION_DB_HZ)]
            for tone in self.tones:
                hertz = tone.frequency.to_value(u.Hz)
                cycles = (hertz - edge) * knots - hertz * path + electrons / hertz
                in_band = 0 < cycles[2] - cycles[0] < _BLOCK / 2
                if in_band and knots[1] % _CYCLE_S < tone.duty * _CYCLE_S:
                    waves.append((cycles, tone.strength))
            for cycles, strength in waves:
                square = 10 ** (strength / 10) / (RATE / 2)
                voltage[channel] += np.float32(np.sqrt(2 * square)) * np.cos(_angles(cycles + own))
                power = max(power, 1 + square)
            if self.correlation:
                angle = _angles(own - edge * lag + electrons / edge)
                sky = self._sky(channel, number, lag[1] + electrons / edge**2)
                voltage[channel] += np.sqrt(self.correlation) * (
                    sky.real * np.cos(angle) - sky.imag * np.sin(angle)
                )
        levels = 2 ** (self.bits - 1)
        step = np.float32(np.sqrt(power) * _STEPS.get(self.bits, 5 / levels))
        return (2 * np.clip(np.floor(voltage / step), -levels, levels - 1) + 1).astype(np.int32)

    def _sky(self, channel: int, number: int, lag: float) -> Array:
        """The quasar's noise as an analytic signal, ``lag`` seconds late."""
        whole = round(lag * RATE)
        first = number * _BLOCK - whole - _MARGIN
        blocks = range(first // _BLOCK, (first + _BLOCK + 2 * _MARGIN) // _BLOCK + 1)
        noise = np.concatenate([_noise(self.seed, channel, block) for block in blocks])
        noise = noise[first % _BLOCK :][: _BLOCK + 2 * _MARGIN]
        angle = (-2 * np.pi * (lag * RATE - whole) * fft.rfftfreq(len(noise))).astype(np.float32)
        spectrum = 2 * fft.rfft(noise) * (np.cos(angle) + 1j * np.sin(angle))
        return fft.ifft(spectrum, len(noise))[_MARGIN:-_MARGIN]


@functools.lru_cache(maxsize=128)
def _noise(seed: int, channel: int, block: int) -> Array:
    return np.random.default_rng([seed, 2, channel, block + 100]).standard_normal(
        _BLOCK, np.float32
    )


def _angles(cycles: Floats) -> Array:
    """At each sample, from the cycles at a block's start, middle and end."""
    a, b, c = cycles - np.floor(cycles[0])
    each = a + _SHARES * (4 * b - 3 * a - c + _SHARES * 2 * (a + c - 2 * b))
    return (2 * np.pi * (each - np.rint(each))).astype(np.float32)
