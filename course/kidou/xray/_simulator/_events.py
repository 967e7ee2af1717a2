"""Drawing the events of a stretch of frames."""

import numpy as np

from kidou.core._types import Array, Floats

from .._files._write_fits import Columns
from ._chip import SIZE, Chip, Random, channels, pulse_heights
from ._flight import ROLL
from ._origins import ORIGIN_COLUMN
from ._sources import Source

FRAME_S = 8.0
SKY_CENTRE = 768.5
_SLOW_EVENTS_A_FRAME = 12


def frame_counts(random: Random, sources: list[Source], slow: Array) -> Array:
    """Events from each source in each frame. Slow telemetry sends only a few, of any origin."""
    # Rounded, so that the last digits of another machine's arithmetic cannot change the draw.
    expected = np.round([source.rate * FRAME_S for source in sources], 4)
    sent = np.minimum(1, _SLOW_EVENTS_A_FRAME / expected.sum(axis=0))
    return np.asarray(random.poisson(np.where(slow, expected * sent, expected)))


def draw_events(
    random: Random, chip: Chip, sources: list[Source], counts: Array, frames: Floats, wide: bool
) -> Columns:
    """The columns of an event file for these frames: in 5×5 mode if ``wide``, or else 3×3."""
    totals = list(zip(sources, counts.sum(axis=1).tolist(), strict=True))
    frame = np.concatenate([np.repeat(np.arange(len(frames), dtype=np.int32), n) for n in counts])
    place = np.concatenate([source.place(random, n) for source, n in totals]).astype(np.int16)
    order = np.argsort(frame * SIZE + place[:, 1], kind="stable")  # a frame is read out by rows
    x, y = place[order].T
    origin = np.repeat([source.origin for source in sources], counts.sum(axis=1)).astype(np.uint8)
    energy = np.concatenate([source.energies(random, n) for source, n in totals])[order]
    grade = np.concatenate([source.draw_grades(random, n) for source, n in totals])[order]
    pha = channels(random, energy)
    heights, grade = pulse_heights(random, grade, pha)

    segment = x >> 8
    detx, dety = SIZE - x, y + 1
    cos, sin = np.cos(np.radians(ROLL)), np.sin(np.radians(ROLL))
    right, up = detx - 512.5, dety - 512.5
    pixels = {
        "RAWX": np.where(segment & 1, 255 - (x & 255), x & 255),
        "RAWY": y,
        "ACTX": x,
        "ACTY": y,
        "DETX": detx,
        "DETY": dety,
        "FOCX": detx + 256,
        "FOCY": dety + 256,
        "X": np.rint(SKY_CENTRE + cos * right - sin * up).astype(np.int16),
        "Y": np.rint(SKY_CENTRE + sin * right + cos * up).astype(np.int16),
    }
    beyond = ((grade == 7) | (grade == 10)).astype(np.int16)  # charge in the outer ring of 16
    outer: dict[str, tuple[Array, str]] = {}
    if wide:
        heights = np.pad(heights, ((0, 0), (0, 16)))
        heights[:, 9 + 8] = beyond * (20 + (pha & 63))
    else:
        outer = {"P_OUTER_MOST": (beyond << 8, ""), "SUM_OUTER_MOST": (0 * beyond, "chan")}
    return {
        "TIME": (frames[frame[order]], "s"),
        "SEGMENT": (segment, ""),
        **{name: (values, "pixel") for name, values in pixels.items()},
        "STATUS": (chip.status[y, x], ""),
        "PHAS": (heights, "chan"),
        **dict.fromkeys(("PHANOCTI", "PHA", "PI"), (pha, "chan")),
        "GRADE": (grade, ""),
        **outer,
        ORIGIN_COLUMN: (origin[order], ""),
    }
