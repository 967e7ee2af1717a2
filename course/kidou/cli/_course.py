"""Copying the notebooks, and the settings that Jupyter needs for them."""

import os
import sys
from pathlib import Path


def copy_course(target: Path) -> int:
    """Copy the course, and count the files. A copy that is there already is left alone."""
    from kidou.teaching import _update

    return _update.copy_course(target)


def follow_outline(course: Path) -> None:
    """Bring the index and the links into line with the outline, and say so if they were not."""
    from kidou.core._i18n import _
    from kidou.teaching import _navigation

    if (changes := _navigation.follow_outline(course)).names:
        message = _(
            "The links in {count} notebooks now follow course.toml. The old ones are in {folder}."
        )
        print(message.format(count=len(changes.names), folder=changes.aside), file=sys.stderr)


def use_own_jupyter_settings() -> None:
    """Let this process and its kernels find kidou's template, and this environment's Python."""
    folder = str(Path(__file__).with_name("jupyter"))
    for name in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        os.environ[name] = os.pathsep.join(filter(None, [folder, os.environ.get(name)]))
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
