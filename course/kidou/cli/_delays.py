"""Fit the clock and the atmosphere to one baseline of a geodetic VLBI session."""

import argparse

from ._table import print_result, print_table, read_input


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="NGS cards, or - for a pipe")
    add("--baseline", nargs=2, metavar=("A", "B"), help="two stations; needed if there are several")
    add(
        "--constraint",
        type=float,
        default=18,
        metavar="PS_PER_H",
        help="on the zenith delay's rate (default: 18)",
    )
    add("--solve-position", action="store_true", help="also fit the position of B")
    add(
        "--reject", type=float, default=0, metavar="TIMES", help="drop residuals over this many rms"
    )
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="in place of a CSV row")
    output.add_argument("--residuals", action="store_true", help="a row for each observation")


def run(options: argparse.Namespace) -> None:
    import astropy.units as u

    from kidou import vlbi
    from kidou.core import KidouError
    from kidou.core._errors import listing
    from kidou.core._i18n import _

    session = (
        vlbi.parse_session(*read_input("-"))
        if options.file == "-"
        else vlbi.read_session(options.file)
    )
    pairs = session.baselines()
    if not options.baseline and len(pairs) != 1:
        names = listing((" ".join(pair) for pair in pairs), 45) or "–"
        raise KidouError(
            _("Choose two stations with --baseline: {names}.").format(names=names),
            source=options.file,
        )
    first, second = options.baseline or next(iter(pairs))
    fit = vlbi.fit_delays(
        session,
        first,
        second,
        constraint=options.constraint * u.ps / u.h,
        solve_position=options.solve_position,
        reject=options.reject if options.reject > 0 else None,
    )
    if options.residuals:
        columns = (
            fit.time.isot,
            fit.excess.value.round(4),
            fit.residuals.value.round(1),
            fit.used.astype(int),
        )
        rows = ([*row, int(fit.provenance.simulated)] for row in zip(*columns, strict=True))
        print_table(["time", "excess_ns", "residual_ps", "used", "simulated"], rows)
        return
    result = {
        "used": int(fit.used.sum()),
        "rms_ps": float(fit.rms.value),
        "rejected": int((~fit.used).sum()),
        "station1": fit.stations[0].name,
        "station2": fit.stations[1].name,
        "length_km": float(fit.stations[0].distance_to(fit.stations[1]).value),
        "clock_ns": float(fit.clock_offset.value),
        "clock_rate": fit.clock_rate,
        "simulated": fit.provenance.simulated,
    }
    if fit.shift is not None and fit.shift_sigma is not None:
        for axis, shift, sigma in zip("xyz", fit.shift.value, fit.shift_sigma.value, strict=True):
            result |= {f"shift_{axis}_m": float(shift), f"shift_{axis}_sigma_m": float(sigma)}
    print_result(result, options.json)
