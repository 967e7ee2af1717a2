"""The X-ray observations of the course, ready to use."""

from kidou.core import KidouError
from kidou.core._errors import warn
from kidou.core._i18n import _
from kidou.core._progress import Progress
from kidou.xray import Observation, read_observation

from ._catalogue import get, locate

_SIMULATED_FILES = 12


def lockman_hole(
    *, simulated: bool = False, faults: bool = False, progress: Progress | None = None
) -> Observation:
    """The thesis's observation: the real one if it has been downloaded, or else a simulation.

    Its ``provenance`` says which. ``simulated`` asks for the simulation in any case, and ``faults``
    for the one with slews and slow telemetry. This never goes online; a simulation is built on
    first use, in some seconds.
    """
    if not (simulated or faults) and (real := locate("lockman-hole")):
        try:
            return read_observation(real)
        except KidouError as error:
            warn(_("{error} The simulated observation is used instead.").format(error=error))
    name = "lockman-hole-faulty" if faults else "lockman-hole-simulated"
    try:
        observation = read_observation(get(name, progress=progress))
        opened = [
            path
            for path in observation.housekeeping.paths
            if observation.housekeeping._tables(path)
        ]
        if (
            len(opened) + sum(len(e._rows.files) for e in observation.events.values())
            >= _SIMULATED_FILES
        ):
            return observation
    except KidouError:
        pass  # the cache is damaged, and can be made again
    return read_observation(get(name, progress=progress, refresh=True))


def swift() -> Observation:
    """A real Swift XRT observation of the blazar PKS 2155-304, once it has been downloaded."""
    folder = locate("swift")
    if folder is None:
        raise KidouError(_("The Swift observation is not downloaded. Run: kidou data get swift"))
    return read_observation(folder)
