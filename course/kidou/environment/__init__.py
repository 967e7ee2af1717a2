"""The particles that a satellite meets: the geomagnetic field, cut-off rigidity and the SAA."""

from ._caldb import RigidityMap, read_rigidity_map
from ._conditions import with_conditions
from ._igrf import Dipole, magnetic_field, offset_dipole
from ._rigidity import cutoff_rigidity, stormer_cutoff
from ._saa import in_saa, saa_outline, time_since_saa
from ._tracing import Cutoffs, Penumbra, ProtonPath, trace_cutoffs, trace_penumbra, trace_proton
from ._trapped import trapped_protons

__all__ = [
    "Cutoffs",
    "Dipole",
    "Penumbra",
    "ProtonPath",
    "RigidityMap",
    "cutoff_rigidity",
    "in_saa",
    "magnetic_field",
    "offset_dipole",
    "read_rigidity_map",
    "saa_outline",
    "stormer_cutoff",
    "time_since_saa",
    "trace_cutoffs",
    "trace_penumbra",
    "trace_proton",
    "trapped_protons",
    "with_conditions",
]
