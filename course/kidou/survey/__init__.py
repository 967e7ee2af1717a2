"""When ASTRO-F's all-sky survey sees a place: Watanabe's Visibility tool."""

from ._coverage import CoverageMap, coverage_map
from ._deviation import strip_deviation
from ._law import ScanLaw
from ._list import TargetList, parse_targets, read_targets
from ._names import resolve
from ._scans import Scans, find_scans
from ._strip_table import strip_table
from ._target import Target

__all__ = [
    "CoverageMap",
    "ScanLaw",
    "Scans",
    "Target",
    "TargetList",
    "coverage_map",
    "find_scans",
    "parse_targets",
    "read_targets",
    "resolve",
    "strip_deviation",
    "strip_table",
]
