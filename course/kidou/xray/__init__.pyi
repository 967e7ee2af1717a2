from ._cuts._cleansis import CleanSis
from ._cuts._cut import Cut, During, Times, Where, WholeFrames
from ._cuts._ranges import Ranges
from ._cuts._region import Region
from ._files._events import EventList, read_events, write_gti
from ._files._history import BadPixels
from ._files._housekeeping import Housekeeping
from ._files._observation import Observation, read_observation
from ._files._timing import read_gti
from ._products._background import BackgroundModel, fit_background
from ._products._channel_counts import ChannelCounts
from ._products._count_rates import CountRates
from ._products._fold import Profile, fold
from ._products._image import Image, image
from ._products._light_curve import LightCurve, light_curve
from ._products._net import net_light_curve, net_spectrum
from ._products._ratio import Ratio, hardness_ratio, ratio
from ._products._read_curve import read_light_curve
from ._products._read_spectrum import read_spectrum
from ._products._rigidity import RigidityRelation, rigidity_relation
from ._products._spectrum import Spectrum, spectrum
from ._screening._screen import Screening, Stage, screen
from ._screening._steps import BACKGROUND_STEPS, STANDARD_STEPS, Step
from ._simulator._archive import simulate_lockman_hole
from ._simulator._grading import charge_cloud, grade_of
from ._simulator._origins import Origin, Score, score
from ._xselect._recipe import load_recipe, parse_recipe, recipe_script, save_recipe
from ._xselect._session import XSelect

__all__ = [
    "BACKGROUND_STEPS",
    "STANDARD_STEPS",
    "BackgroundModel",
    "BadPixels",
    "ChannelCounts",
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
    "Profile",
    "Ranges",
    "Ratio",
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
    "fold",
    "grade_of",
    "hardness_ratio",
    "image",
    "light_curve",
    "load_recipe",
    "net_light_curve",
    "net_spectrum",
    "parse_recipe",
    "ratio",
    "read_events",
    "read_gti",
    "read_light_curve",
    "read_observation",
    "read_spectrum",
    "recipe_script",
    "rigidity_relation",
    "save_recipe",
    "score",
    "screen",
    "simulate_lockman_hole",
    "spectrum",
    "write_gti",
]
