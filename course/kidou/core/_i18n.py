"""Translation of interface text through gettext.

The ``.po`` catalogue is compiled when first needed, so there is no build product to go stale.
"""

import functools
import gettext
import io
from pathlib import Path

LANGUAGES = ("en", "ja")
_language = "en"


def set_language(language: str) -> None:
    """Choose the language of messages, and of the widgets made from now on: "en" or "ja"."""
    global _language
    if language not in LANGUAGES:
        from ._errors import KidouError

        raise KidouError(
            _("There is no language {name}. Choose en or ja.").format(name=repr(language))
        )
    _language = language


def get_language() -> str:
    """The language in use: "en" or "ja"."""
    return _language


@functools.cache
def _catalogue(language: str) -> gettext.NullTranslations:
    if language == "en":
        return gettext.NullTranslations()
    import polib

    source = polib.pofile(str(Path(__file__).parents[1] / "locale" / f"{language}.po"))
    return gettext.GNUTranslations(io.BytesIO(source.to_binary()))


def _(message: str) -> str:
    """The message in the language in use."""
    return _catalogue(_language).gettext(message) if message else ""


def N_(message: str) -> str:
    """Mark a message for the catalogue, to be translated later with `_`."""
    return message
