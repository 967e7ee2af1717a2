"""What the widgets of HAYABUSA's passes share."""

import astropy.units as u

from kidou import vlbi
from kidou.core._i18n import N_, _
from kidou.vlbi._hayabusa import DAYS

from ..teaching._calculator import Menu
from ..views._clock import Clock

_NAMES = N_("Kashima"), N_("Tsukuba"), N_("Mizusawa"), N_("Chichijima")


def baseline_name(*stations: str) -> str:
    return "–".join(map(_, stations))


def date_of(day: int) -> str:
    return _("{day} Nov").format(day=day)


def day_menu(day: int) -> Menu:
    days = {key: f"{date_of(key)}: {baseline_name(*sites)}" for key, (_q, sites) in DAYS.items()}
    return Menu(_("Day"), day, days)


def reference_menu(kind: str) -> Menu:
    return Menu(_("Quasar's delay"), kind, {"group": _("group delay"), "phase": _("phase delay")})


def clock_for(scans: vlbi.Pass) -> Clock:
    return Clock(scans.time[0], scans.time[-1], speed=1000, step=3 * u.min)


def cover(clock: Clock, scans: vlbi.Pass) -> None:
    """Move a clock to a pass's day, if it is on another."""
    if not clock.start <= scans.time[len(scans.time) // 2] <= clock.stop:
        clock.set_span(scans.time[0], scans.time[-1])
