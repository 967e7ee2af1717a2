"""The particles that a satellite meets: cut-off rigidity and the South Atlantic Anomaly."""

from ._conditions import with_conditions
from ._rigidity import cutoff_rigidity, stormer_cutoff
from ._saa import in_saa, saa_outline, time_since_saa

__all__ = [
    "cutoff_rigidity",
    "in_saa",
    "saa_outline",
    "stormer_cutoff",
    "time_since_saa",
    "with_conditions",
]
