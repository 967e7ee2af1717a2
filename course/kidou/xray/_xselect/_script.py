"""Scripts and pasted transcripts, as a stream of commands and answers to prompts."""

import re
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from kidou.core import KidouError
from kidou.core._i18n import _

from ._vocabulary import is_command

_ODD = str.maketrans("\u00a0\u3000\t\u201c\u201d\uff02\u2018\u2019", '   """\'\'')
_PROMPT = re.compile(r"^!?\s*(?:[\w.-]+:[\w-]+\s*>|xsel\w*\s*>|(?:unix|bash|csh)?\s*[%$](?=\s))\s*")
_QUESTION = re.compile(
    r"!?\s*>\s*(?P<question>[^>]*?)\s*>\s*(?:\[(?P<default>[^\]]*)\])?\s*(?P<text>.*)"
)
_SHELL_WRAPPER = re.compile(r"xselect(\s.*)?|(EOF|EOT|END)", re.IGNORECASE)
_DIRECTIVE = re.compile(r"#\s*kidou\s+(.*)")
_COMMENT = re.compile(r"#|!($|!|.*\s)")  # but !name alone is a file to overwrite
_LONGEST_WRAP = 40

Ask = Callable[[str], str]


@dataclass(frozen=True)
class Line:
    """One logical line. ``question`` is the prompt, where it was pasted along with its answer."""

    number: int
    text: str
    question: str | None = None
    directive: bool = False


class Script:
    """Lines to run. With ``ask``, a person is at the keyboard, and prompts go to them."""

    def __init__(self, text: str, ask: Ask | None = None) -> None:
        self._lines = deque(_logical_lines(text))
        self._ask = ask

    def __bool__(self) -> bool:
        return bool(self._lines)

    def take(self) -> Line:
        return self._lines.popleft()

    def take_if(self, wanted: Callable[[str], object]) -> str | None:
        """The next line, if it is a plain line that ``wanted`` accepts."""
        while self._lines and not self._lines[0].text and self._lines[0].question is None:
            self._lines.popleft()
        line = self._lines[0] if self._lines else None
        if line and not line.directive and line.question is None and wanted(line.text):
            return self.take().text
        return None

    def answer(
        self,
        prompt: str,
        topic: str,
        plausible: Callable[[str], object] = bool,
        needed: bool = False,
    ) -> str | None:
        """The answer to a prompt, or None for its default.

        A pasted prompt answers only if it mentions ``topic``. A bare line answers if it is no
        command and is ``plausible``. A person is asked only what is ``needed``.
        """
        if self._lines and (question := self._lines[0].question) is not None:
            return self.take().text or None if re.search(topic, question, re.IGNORECASE) else None
        bare = self.take_if(lambda text: not is_command(text) and plausible(text))
        if bare is None and needed and self._ask and not self._lines:
            return self._ask(f"> {prompt} > ").strip() or None
        return bare

    def skip_session_name(self) -> None:
        """The real xselect first asks for a name, so scripts begin with one."""
        for line in self._lines:
            if line.directive or not line.text:
                continue
            if re.fullmatch(r"[\w.+-]+", line.text) and not is_command(line.text):
                self._lines.remove(line)
            return


def _logical_lines(text: str) -> list[Line]:
    physical = deque(enumerate(text.translate(_ODD).replace("\r\n", "\n").split("\n"), 1))
    lines = []
    while physical:
        number, line = physical.popleft()
        line = line.strip()
        if directive := _DIRECTIVE.match(line):
            lines.append(Line(number, directive[1], directive=True))
            continue
        if pasted := _QUESTION.fullmatch(line):
            answer = pasted["text"] or pasted["default"] or ""
            lines.append(Line(number, answer, pasted["question"]))
            continue
        line = _PROMPT.sub("", line)
        if _COMMENT.match(line) or _SHELL_WRAPPER.fullmatch(line):
            continue
        for _wrap in range(_LONGEST_WRAP):
            line = _without_comment(line)
            continued = line.endswith(("\\", " -"))
            if not physical or not (continued or line.count('"') % 2):
                break
            if not continued and is_command(_PROMPT.sub("", physical[0][1].strip())):
                break
            line = f"{line[: len(line) - continued].rstrip()} {physical.popleft()[1].strip()}"
        lines.append(Line(number, line))
    return lines


def _without_comment(line: str) -> str:
    """Cut a line at a ``# `` that stands outside quotes. (``#ROW`` is no comment.)"""
    for mark in re.finditer(r"\s#(\s|$)", line):
        if not line.count('"', 0, mark.start()) % 2:
            return line[: mark.start()].rstrip()
    return line


def split_words(text: str) -> list[str]:
    """Words, with their quotes still on. A backslash is an ordinary character, as in Windows paths.

    >>> split_words('''read hk hkfiles = "a b" 'c d' ''')
    ['read', 'hk', 'hkfiles="a b"', "'c d'"]
    """
    if text.count('"') % 2:
        raise KidouError(_("A quote is not closed. Add the closing quote."))
    words: list[str] = []
    for word in re.findall(r"""(?:"[^"]*"|'[^']*'|\S)+""", text):
        if words and (word == "=" or re.fullmatch(r"\w+=", words[-1])):
            words[-1] += word
        else:
            words.append(word)
    return words


def unquoted(word: str) -> str:
    """A word without the quotes that enclose the whole of it."""
    return word[1:-1] if re.fullmatch(r""""[^"]*"|'[^']*'""", word) else word
