"""The observations that the X-ray pages offer by name."""

from kidou import datasets, xray
from kidou.core import get_language
from kidou.core._for_widgets import N_, Progress

SETS = {
    "lockman-hole": N_("Lockman Hole (real)"),
    "lockman-hole-simulated": N_("Lockman Hole (simulated)"),
    "lockman-hole-faulty": N_("Lockman Hole with faults (simulated)"),
    "swift": N_("Swift XRT, PKS 2155-304 (real)"),
    "swift-simulated": N_("Swift XRT, PKS 2155-304 (simulated)"),
    "swift-archive": N_("Swift XRT, archive folder (real)"),
    "nustar-archive": N_("NuSTAR, archive folder (real)"),
    "nicer-sgr1830": N_("NICER, SGR 1830-0645 (real)"),
    "nicer-1e2259": N_("NICER, 1E 2259+586 (real)"),
    "xrism-resolve": N_("XRISM, Galactic Centre (real)"),
}
TWINS = {"lockman-hole": "lockman-hole-simulated", "swift": "swift-simulated"}
"""The simulation that stands in for a real set."""
READ_AHEAD: dict[tuple[str, str], xray.Observation] = {}
"""What a served page read while its browser started, by name and language. Each is used once."""


def at_hand(name: str) -> bool:
    """Whether a set opens with no download."""
    return name.endswith(("-simulated", "-faulty")) or datasets.locate(name) is not None


def read_set(name: str, progress: Progress | None) -> xray.Observation:
    """A set that is `at_hand` or has a twin. ``progress`` follows the building of a long simulation."""
    if (name, get_language()) in READ_AHEAD:
        return READ_AHEAD.pop((name, get_language()))
    if name.startswith("lockman-hole"):
        simulated, faults = name != "lockman-hole", name.endswith("faulty")
        return datasets.lockman_hole(simulated=simulated, faults=faults, progress=progress)
    if name in ("swift", TWINS["swift"]):
        return datasets.swift(simulated=name != "swift")
    return xray.read_observation(datasets.get(name))
