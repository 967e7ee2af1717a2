"""Copying the notebooks, and the settings that Jupyter needs for them."""

import os
import shutil
from pathlib import Path


def copy_course(target: Path) -> int:
    """Copy the files that ``target`` lacks, and count them. Those that it has are left alone."""
    from kidou.teaching._notebooks import course_folder

    source, count = course_folder(), 0
    for file in sorted(source.rglob("*")):
        name = file.relative_to(source)
        if file.is_file() and not any(part.startswith((".", "__")) for part in name.parts):
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            if not (target / name).exists():
                shutil.copyfile(file, target / name)
                count += 1
    return count


def use_own_jupyter_settings() -> None:
    """Let this process and its kernels find kidou's template, and this environment's Python."""
    folder = str(Path(__file__).with_name("jupyter"))
    for name in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        os.environ[name] = os.pathsep.join(filter(None, [folder, os.environ.get(name)]))
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
