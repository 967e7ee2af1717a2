"""Remove hot and flickering pixels from an event file, as the ftool does."""

import argparse
import sys


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "parameters",
        nargs="*",
        metavar="KEY=VALUE",
        help="datafile and outfile, then any of cellsize=5 logprob=-5.3 bthresh=3 phamin=0 "
        "phamax=4095 chipcol=SEGMENT phacol=PHA iterate=yes clobber=no",
    )


def run(options: argparse.Namespace) -> None:
    from kidou.xray._xselect._session import run_cleansis

    run_cleansis(options.parameters, lambda text: print(text, file=sys.stderr))
