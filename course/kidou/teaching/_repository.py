"""A hand-out as a repository: its files for Binder, and refreshing an earlier one."""

import re
import shutil
from pathlib import Path
from typing import Any

from kidou.core import KidouError
from kidou.core._i18n import _

from ._notebooks import course_folder
from ._records import HANDOUT, digest, files_in, put, read_record, write_record

_KIND = "kidou-handout"
_INSTALL = "python -m pip install --quiet --no-deps .\n\n"
_README = """# kidou

Lessons on how spacecraft fly, observe and are tracked. They begin at `en/index.ipynb`.

宇宙機の軌道・観測・追跡を学ぶレッスンです。`ja/index.ipynb` から始めてください。

<!-- binder -->
<!-- /binder -->
"""


def git_url(text: str) -> str:
    """kidou's address as pip wants it.

    >>> git_url("git@example.org:me/kidou.git@v1")
    'git+https://example.org/me/kidou.git@v1'
    """
    url = re.sub(r"^git@([\w.-]+):", r"https://\1/", text.strip().removeprefix("git+"))
    if not re.fullmatch(r"((https?|git)://[\w.-]+(:\d+)?|file://)/[\w./~%+@-]+", url):
        raise KidouError(
            _(
                "Name kidou by a public git URL with no user name or password in it, "
                "as in https://example.org/you/kidou.git@v1."
            )
        )
    return "git+" + url.rstrip("/")


def earlier_handout(target: Path) -> dict[str, Any] | None:
    """The record of the hand-out in a folder, if there is one."""
    if not (target / HANDOUT).is_file():
        return None
    return read_record(target / HANDOUT, _KIND, lessons=list, assessed=bool, kidou=str)


def add_binder_files(draft: Path, kidou: str) -> None:
    """Add kidou's own set-up for Binder and a README, wherever the course has none of its own."""
    source = course_folder().with_name("binder")
    texts = {f"binder/{name}": (source / name).read_text("utf-8") for name in files_in(source)}
    name = "" if kidou.startswith("git+file:") else "kidou @ "  # an older pip wants a host after it
    texts["binder/requirements.txt"] += f"{name}{kidou}\n"
    texts["binder/postBuild"] = texts["binder/postBuild"].replace(_INSTALL, "")
    texts["README.md"] = _README
    for name, text in texts.items():
        if not (draft / name).exists():
            put(draft / name, text.encode())
            if text.startswith("#!"):
                (draft / name).chmod(0o755)


def deliver(draft: Path, target: Path, earlier: dict[str, Any] | None, **settings: Any) -> None:
    """Put a drafted hand-out in place. Only files that kidou itself wrote there are replaced."""
    old = earlier["files"] if earlier else {}
    new = {name: digest(draft / name) for name in files_in(draft)}
    there = {name: digest(target / name) for name in old | new if (target / name).is_file()}
    edited = {name for name in there if there[name] not in (old.get(name), new.get(name))}
    # The README and the set-up are there to be edited, as by `kidou binder`.
    own = {name for name in edited if new.get(name) == old.get(name)}
    own -= {name for name in own if name.endswith(".ipynb")}
    if edited - own:
        message = _(
            "These files were changed in the hand-out, and would be lost: {names}. Make the changes "
            "in the course itself, and delete the files here. Nothing was written."
        )
        raise KidouError(message.format(names=", ".join(sorted(edited - own))), source=target)
    for name in there.keys() - new.keys() - own:
        (target / name).unlink()
    for name in (name for name in new if name not in own and there.get(name) != new[name]):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(draft / name, target / name)
    write_record(target / HANDOUT, _KIND, **settings, files=new)
