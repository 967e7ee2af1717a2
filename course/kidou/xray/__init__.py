"""X-ray events: reading them, screening them, and making light curves, spectra and images."""

from ._background import BackgroundModel, fit_background
from ._cleansis import BadPixels, CleanSis
from ._count_rates import CountRates
from ._cuts import Cut, During, Times, Where, WholeFrames
from ._events import EventList, read_events
from ._grading import charge_cloud, grade_of
from ._housekeeping import Housekeeping
from ._image import Image, image
from ._light_curve import LightCurve, light_curve
from ._observation import Observation, read_observation
from ._origins import Origin, Score, score
from ._ranges import Ranges
from ._recipe import load_recipe, parse_recipe, recipe_script, save_recipe
from ._region import Region
from ._rigidity import RigidityRelation, rigidity_relation
from ._screen import Screening, Stage, screen
from ._simulator import simulate_lockman_hole
from ._spectrum import Spectrum, spectrum
from ._steps import BACKGROUND_STEPS, STANDARD_STEPS, Step
from ._timing import read_gti
from ._write_fits import write_gti
from ._xselect import XSelect

__all__ = [
    "BACKGROUND_STEPS",
    "STANDARD_STEPS",
    "BackgroundModel",
    "BadPixels",
    "CleanSis",
    "CountRates",
    "Cut",
    "During",
    "EventList",
    "Housekeeping",
    "Image",
    "LightCurve",
    "Observation",
    "Origin",
    "Ranges",
    "Region",
    "RigidityRelation",
    "Score",
    "Screening",
    "Spectrum",
    "Stage",
    "Step",
    "Times",
    "Where",
    "WholeFrames",
    "XSelect",
    "charge_cloud",
    "fit_background",
    "grade_of",
    "image",
    "light_curve",
    "load_recipe",
    "parse_recipe",
    "read_events",
    "read_gti",
    "read_observation",
    "recipe_script",
    "rigidity_relation",
    "save_recipe",
    "score",
    "screen",
    "simulate_lockman_hole",
    "spectrum",
    "write_gti",
]
