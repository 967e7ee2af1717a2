"""Bring the Japanese catalogue up to date with the source (`make po`).

New messages are added with an empty translation, and those no longer used are dropped.
"""

import ast
from pathlib import Path

import polib

ROOT = Path(__file__).parents[1]
CATALOGUE = ROOT / "course/kidou/locale/ja.po"


def messages() -> dict[str, str]:
    """Each text given to `_` or `N_`, with the first file that has it."""
    found: dict[str, str] = {}
    for path in sorted([*ROOT.glob("course/**/*.py"), *ROOT.glob("widgets/**/*.py")]):
        calls = [n for n in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(n, ast.Call)]
        for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
            if getattr(call.func, "id", "") in ("_", "N_") and isinstance(
                call.args[0], ast.Constant
            ):
                found.setdefault(str(call.args[0].value), path.relative_to(ROOT).as_posix())
    return found


def main() -> None:
    old = polib.pofile(str(CATALOGUE))
    known = {entry.msgid: entry.msgstr for entry in old}
    new = polib.POFile(wrapwidth=0)
    new.metadata = old.metadata
    for text, path in messages().items():
        new.append(polib.POEntry(msgid=text, msgstr=known.get(text, ""), occurrences=[(path, "")]))
    new.save(str(CATALOGUE))
    print(f"{len(new.untranslated_entries())} of {len(new)} messages await translation")


if __name__ == "__main__":
    main()
