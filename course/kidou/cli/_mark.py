"""Mark a class's answer files, and write a gradebook, a report and feedback pages."""

import argparse
import sys


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("answers", nargs="+", metavar="ANSWERS", help="answer files, or folders of them")
    add("--out", required=True, metavar="FILE.csv", help="the gradebook; the rest goes beside it")
    add("--course", metavar="DIR", help="your edited course, with its answers (default: kidou's)")
    add("--roster", metavar="CSV", help="the class list, with a column id or 学籍番号")
    add(
        "--lesson",
        action="append",
        default=[],
        metavar="NAME",
        help="mark only this one, such as 01",
    )
    add("--lang", choices=("en", "ja"), default="en", help="of the report and the feedback")
    add("--run-functions", action="store_true", help="run the students' code, with your own rights")
    add(
        "--time-limit",
        type=float,
        default=10,
        metavar="SECONDS",
        help="for each function (default: 10)",
    )
    add("--overwrite", action="store_true", help="replace an earlier marking")


def run(options: argparse.Namespace) -> None:
    from kidou import teaching
    from kidou.core import set_language
    from kidou.core._files import check_target
    from kidou.core._i18n import _

    set_language(options.lang)
    check_target(options.out, options.overwrite)
    book = teaching.mark(
        options.answers,
        options.course,
        options.roster,
        lessons=options.lesson,
        run_functions=options.run_functions,
        time_limit=options.time_limit,
    )
    for problem in book.problems:
        print(f"kidou: warning: {problem}", file=sys.stderr)
    written = book.write(options.out, overwrite=options.overwrite)
    print(_("Wrote {name}").format(name=", ".join(map(str, written))), file=sys.stderr)
