"""What differs between missions. Every module here is loaded, so a new mission is one new file."""

import functools
import importlib
import pkgutil

from ._instrument import ArchiveName, Header, Instrument, Rule
from ._suzaku import THESIS

__all__ = ["ArchiveName", "Instrument", "Rule", "archive_name", "instrument_of", "known_rules"]


@functools.cache
def _instruments() -> tuple[type[Instrument], ...]:
    modules = [
        importlib.import_module(f".{m.name}", __name__) for m in pkgutil.iter_modules(__path__)
    ]
    found = (value for module in modules for value in vars(module).values())
    kinds = (kind for kind in found if isinstance(kind, type) and issubclass(kind, Instrument))
    return tuple(dict.fromkeys(kind for kind in kinds if kind.telescope))


def instrument_of(header: Header) -> Instrument:
    """The instrument behind an event table. One that is not known gets the general rules."""
    telescope, name = header.text("TELESCOP"), header.text("INSTRUME")
    kinds = (k for k in _instruments() if k.telescope == telescope and name.startswith(k.prefix))
    return next(kinds, Instrument)(header)


def archive_name(name: str) -> ArchiveName | None:
    """What a file's name says, if an archive gave it."""
    bare = name.lower().removesuffix(".gz")
    return next(filter(None, (kind.read_name(bare) for kind in _instruments())), None)


@functools.cache
def known_rules() -> dict[str, Rule]:
    """A rule of each name that any mission uses."""
    groups = (rules for kind in _instruments() for rules in (*kind.recipes.values(), kind.offers))
    return {rule.name: rule for rules in (*groups, THESIS) for rule in rules}
