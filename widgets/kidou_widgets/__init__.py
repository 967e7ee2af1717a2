"""Jupyter widgets that show kidou's results. Importing this also adds the ``%%xselect`` magic."""

from kidou.core import set_language

from .views._clock import Clock
from .views._light_curve import LightCurve
from .views._orbit_map import OrbitMap
from .xray._console import XSelectConsole
from .xray._dashboard import Dashboard
from .xray._event_image import EventImage
from .xray._explorer import ScreeningExplorer
from .xray._magic import register_magic as _register_magic
from .xray._rigidity_plot import RigidityPlot
from .xray._spectrum_plot import SpectrumPlot

__all__ = [
    "Clock",
    "Dashboard",
    "EventImage",
    "LightCurve",
    "OrbitMap",
    "RigidityPlot",
    "ScreeningExplorer",
    "SpectrumPlot",
    "XSelectConsole",
    "set_language",
]

_register_magic()
