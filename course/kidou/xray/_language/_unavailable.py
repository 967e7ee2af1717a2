"""The error for a column that the data lack."""

from collections.abc import Iterable

from kidou.core import KidouError
from kidou.core._errors import suggestion
from kidou.core._i18n import _


class Unavailable(KidouError):
    """The data lack what a cut needs."""


def no_column(name: str, known: Iterable[str]) -> Unavailable:
    return Unavailable(
        _("There is no column {name}. {hint}").format(name=name, hint=suggestion(name, known))
    )
