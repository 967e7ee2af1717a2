"""The command ``save``, with its prompts."""

from collections.abc import Mapping
from pathlib import Path

from kidou.core import KidouError
from kidou.core._errors import warn
from kidou.core._files import check_target
from kidou.core._i18n import _
from kidou.core._workspace import Workspace

from .._files._events import EventList, write_gti
from ._command import Command, as_flag, is_yes_or_no
from ._text_plots import Product

ENDINGS = {
    "events": ".evt",
    "curve": ".lc",
    "image": ".img",
    "spectrum": ".pha",
    "goodtime": ".gti",
}


def save(
    command: Command, products: Mapping[str, Product | EventList], workspace: Workspace
) -> tuple[dict[str, Path], bool]:
    """Write products. Returns the files by name, and whether the events are to be the new input."""
    command.accept("outfile", "clobber", "clobberit", "use_events", "group_spectrum", "response")
    typed = command.need("outfile", _("the file name"))
    answers = [word for word in command.words if is_yes_or_no(word)]
    command.words = [word for word in command.words if word not in answers]
    command.finish()
    stem = typed.removeprefix("!")
    bare = command.name == "save all" or not Path(stem).suffix
    names = {kind: stem + ENDINGS[kind] * bare for kind in products}
    paths = {name: workspace.writable(name) for name in names.values()}
    forced = stem != typed or any(command.get(key, as_flag) for key in ("clobber", "clobberit"))
    taken = next((name for name, path in paths.items() if path.is_file()), None)
    if taken and not forced and not _may_replace(command, taken):
        return {}, False
    for path in paths.values():
        check_target(path, overwrite=True)
    if command.get("response", as_flag) or command.get("group_spectrum", as_flag):
        warn(_("kidou makes no responses and does not group spectra. Use HEASoft for those."))
    for kind, product in products.items():
        if kind == "goodtime" and isinstance(product, EventList):
            write_gti(product, paths[names[kind]], overwrite=True)
        else:
            product.write(paths[names[kind]], overwrite=True)
    if list(products) != ["events"] or command.name == "save all":
        return paths, False
    reply = command.named.get("use_events") or next(iter(answers), None)
    reply = reply or command.script.answer("", "use filtered", is_yes_or_no)
    return paths, bool(reply and as_flag("use_events", reply))


def _may_replace(command: Command, name: str) -> bool:
    prompt = _("The file exists. Overwrite it? [no]")
    answer = command.script.answer(prompt, "overwrite|exist|remove", is_yes_or_no, needed=True)
    if answer is None:
        raise KidouError(
            _("The file exists. Choose another name, or add clobber=yes."), source=name
        )
    if not (agreed := as_flag("clobber", answer)):
        warn(_("{name} is left as it was, and nothing is saved.").format(name=name))
    return agreed
