"""What the benchmarks share."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

PEERS = Path(__file__).parents[1] / ".venv-bench"


def in_turn_ms(*actions: Callable[[], object], runs: int = 7) -> list[float]:
    """Each action's median, after a run to warm up. They take turns, so a busy spell slows all."""
    seconds: list[list[float]] = [[] for _action in actions]
    for _run in range(runs + 1):
        for action, own in zip(actions, seconds, strict=True):
            began = time.perf_counter()
            action()
            own.append(time.perf_counter() - began)
    return [1000 * statistics.median(own[1:]) for own in seconds]


def median_ms(action: Callable[[], object], runs: int = 7) -> float:
    return in_turn_ms(action, runs=runs)[0]
