"""XMM-Newton's EPIC cameras."""

from ._instrument import Instrument


class Epic(Instrument):
    telescope, prefix = "XMM", "E"
    grade_column = "PATTERN"
    gain = (0.0, 0.001)
    keywords = "SUBMODE EXPIDSTR"
    image_binning = 32
