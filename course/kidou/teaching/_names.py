"""Comparing people's names and ids as systems, registrars and students spell them."""

import functools
import re
import unicodedata

from ._exercise import student_key


def bare_id(student: str) -> str:
    """An id without the leading zeros that a spreadsheet drops."""
    key = student_key(student)
    return key.lstrip("0") or key


@functools.lru_cache(maxsize=2**14)
def _words(name: str) -> tuple[str, ...]:
    letters = unicodedata.normalize("NFKD", name).casefold()
    letters = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f'’.-]", "", letters))
    return tuple(re.findall(r"[^\W_]+", letters))


@functools.lru_cache(maxsize=2**14)
def _orders(name: str) -> frozenset[str]:
    words = _words(name)
    return frozenset("".join(words[k:] + words[:k]) for k in range(len(words)))


def same_name(first: str, second: str) -> bool:
    """Whether two names differ only in order, case, accents and spacing.

    >>> same_name("Alpha, Ann", "ann alpha"), same_name("oneilzoe", "Zoë O'Neil"), same_name("", "")
    (True, True, False)
    """
    return not _orders(first).isdisjoint(_orders(second))


def names_agree(first: str, second: str) -> bool:
    """Whether one name is the other, or a part of it, or missing.

    >>> names_agree("Ann", "Ann B. Alpha"), names_agree("見本", "見本一郎"), names_agree("Ann A", "Bo A")
    (True, True, False)
    """

    def within(part: str, whole: str) -> bool:
        joined = "".join(_words(whole))
        return all(w in _words(whole) or (not w.isascii() and w in joined) for w in _words(part))

    return same_name(first, second) or within(first, second) or within(second, first)


def names_clash(first: str, second: str) -> bool:
    """Whether two names are in one script and have no word in common.

    >>> names_clash("Ann Alpha", "betabo"), names_clash("Ichiro Mihon", "見本 一郎")
    (True, False)
    """
    one, other = "".join(_words(first)), "".join(_words(second))
    if not one or not other or _script(one) != _script(other):
        return False
    pairs = ((first, other), (second, one))
    return not any(
        len(word) > 1 and word in joined for name, joined in pairs for word in _words(name)
    )


def _script(name: str) -> str:
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in name if letter.isalpha()}
    return "CJK" if "CJK" in scripts else max(scripts, default="")
