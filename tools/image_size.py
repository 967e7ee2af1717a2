"""The size of what Binder's lock installs: `python tools/image_size.py`, after `make install`.

It adds up the files that each installed distribution lists, compiled bytecode included.
"""

import re
from importlib.metadata import distributions
from pathlib import Path

from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]


def locked(folder: str) -> set[str]:
    return set(re.findall(r"^([\w.-]+)==", (ROOT / folder / "requirements.txt").read_text(), re.M))


def main() -> None:
    sizes = {}
    for each in distributions():
        files = (Path(str(file.locate())) for file in each.files or ())
        sizes[str(canonicalize_name(each.name))] = sum(
            f.stat().st_size for f in files if f.is_file()
        )
    users = locked("binder")
    for title, names in (("For users", users), ("Test tools", locked("tests") - users)):
        print(f"{title}: {sum(sizes.get(name, 0) for name in names) / 1e6:.0f} MB")
    print("Not installed here, and not counted:", ", ".join(sorted(users - set(sizes))))


if __name__ == "__main__":
    main()
