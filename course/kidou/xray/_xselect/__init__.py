"""An interpreter for the commands of HEASoft's xselect."""

from ._session import XSelect

__all__ = ["XSelect"]
