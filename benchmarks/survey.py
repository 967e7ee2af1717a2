"""The table of strips, beside searches that need none."""

import io
from collections.abc import Callable, Iterator

import numpy as np

from kidou import survey

from .pages import Row
from .timing import in_turn_ms, median_ms


def _anywhere(count: int) -> list[survey.Target]:
    random = np.random.default_rng(count)
    places = random.uniform(0, 360, count), np.degrees(np.arcsin(random.uniform(-1, 1, count)))
    return [
        survey.Target(f"T{n}", ra, dec) for n, (ra, dec) in enumerate(zip(*places, strict=True))
    ]


def _whole_job(count: int) -> Callable[[], None]:
    text = "name,ra,dec\n" + "".join(
        f"{t.name},{t.ra.value:.5f},{t.dec.value:.5f}\n" for t in _anywhere(count)
    )
    return lambda: survey.find_scans(survey.parse_targets(text)).write_csv(io.StringIO())


def measure() -> Iterator[Row]:
    targets = _anywhere(25)
    ms = {
        method: float(
            np.median(
                [
                    median_ms(lambda t=t, m=method: survey.find_scans(t, method=m), 1)
                    for t in targets
                ]
            )
        )
        for method in ("table", "direct", "exhaustive")
    }
    for peer, label in (("direct", "direct search"), ("exhaustive", "every strip")):
        beside, ratio = f"{label}: {ms[peer]:.1f} ms", f"{ms[peer] / ms['table']:.1f}"
        yield "Scans of one target, by the table", f"{ms['table']:.1f} ms", beside, ratio, "< 10 ms"
    few, many = (ms / 1000 for ms in in_turn_ms(_whole_job(10_000), _whole_job(100_000), runs=3))
    yield "10,000 targets, text to CSV", f"{few:.1f} s", "", "", "≤ 10 s"
    yield "100,000 targets", f"{many:.1f} s", f"10,000: {few:.1f} s", f"{many / few:.1f}", "≤ 12"
