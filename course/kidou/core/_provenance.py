"""Where data came from."""

from dataclasses import dataclass

from ._i18n import _


@dataclass(frozen=True)
class Provenance:
    """Travels with every result, so that simulated data says so wherever it shows.

    >>> print(Provenance("SUZAKU LOCKMANHOLE", simulated=True))
    SUZAKU LOCKMANHOLE (simulated data)
    """

    title: str = ""
    simulated: bool = False

    def __str__(self) -> str:
        if self.simulated:
            return _("{title} (simulated data)").format(title=self.title).strip()
        return self.title
