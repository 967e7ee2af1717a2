"""All that the widgets may use of `kidou.vlbi` besides its public names."""

from typing import TYPE_CHECKING

from kidou.core._door import lazy_door

if TYPE_CHECKING:
    from ._baseline_fit import LEAST_ROWS, group_means
    from ._campaign import DAYS
    from ._connection import during_scans, true_delays
    from ._cor import parse_cor
    from ._lags import LAGS_US, SAMPLE_US, LagSearch, crest_in_noise, plane_wave_delay
    from ._nozomi import RANGE_TONE, STEADY_DEG, check_length, closed, phase_noise
    from ._recount import SECONDS, Recount
    from ._rulers import Ruler, guesses_from, rulers_of
    from ._stripes import Stripes
else:
    __getattr__ = lazy_door(globals())
