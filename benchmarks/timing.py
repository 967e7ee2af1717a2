"""What the benchmarks share."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

PEERS = Path(__file__).parents[1] / ".venv-bench"


def median_ms(action: Callable[[], object], runs: int = 7) -> float:
    action()
    seconds = []
    for _run in range(runs):
        began = time.perf_counter()
        action()
        seconds.append(time.perf_counter() - began)
    return 1000 * statistics.median(seconds)
