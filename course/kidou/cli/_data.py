"""List the data sets, or download or build one."""

import argparse

from ._table import print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True, metavar="list|get")
    actions.add_parser("list", help="source, credit, size, and whether it is cached")
    get = actions.add_parser("get", help="fetch data sets, and print their folders")
    get.add_argument(
        "names",
        nargs="+",
        metavar="NAME",
        help='or "course" for all that the lessons use, a Suzaku observation number, or an '
        'asteroid: "2023 CX1", mpc:Bennu',
    )
    get.add_argument("--refresh", action="store_true", help="replace the cached copy")


def run(options: argparse.Namespace) -> None:
    from kidou import datasets
    from kidou.core._cache import cache_folder, own_cache_folder, places
    from kidou.core._errors import warn
    from kidou.core._i18n import _

    if options.action == "get":
        for name in options.names:
            print(datasets.get(name, refresh=options.refresh))
        if len(places("any")) > 1:
            warn(
                _(
                    "This account cannot write in {cache}, so what was missing there is in {own}."
                ).format(cache=cache_folder(), own=own_cache_folder())
            )
        return
    rows = []
    for entry in datasets.catalogue():
        folder, size = datasets.locate(entry.name), entry.size
        if folder:
            size = sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())
        megabytes = "" if size is None else f"{size / 1e6:.1f}"
        cached = "yes" if folder else "no"
        rows.append(
            [entry.name, entry.title, entry.source, entry.credit, megabytes, cached, folder or ""]
        )
    print_table(["name", "title", "source", "credit", "size_mb", "cached", "folder"], rows)
