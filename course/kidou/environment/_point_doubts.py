"""The ways in which a list of places may mean something else than it is read as."""

import re

import numpy as np

from kidou.core._account import Account
from kidou.core._column import Column
from kidou.core._columns import Columns
from kidou.core._i18n import _
from kidou.core._text import excerpt
from kidou.core._types import Floats

# Words that speak against the usual conventions, unless they head another column.
_GEOCENTRIC = (
    r"(geocentric|geomagnetic( lat| coord|$)|AACGM|\bGS[EM]\b|cent(re|er) of the earth"
    r"|地心緯度|地磁気(緯度|座標))(?!.*: [-+0-9])"
)
_SOUTHWARD = r"^(?!.*(north|negative|北|負|マイナス)).*(\blat(itudes?)?\b.*\bsouth(wards?)?\b|南緯)"
_NOT_DEGREES = r"\bradians?\b|ラジアン|\bd+\.mm|degrees\.min|度\.分"
_OTHER_AZIMUTH = (
    r"(azimuth|方位).*(from (the )?(south|east|west|magnetic)|(counter|anti)\W?clock|\b0\W+(east|south)"
    r"|travel|[南東西]から|反時計|磁北)"
)
_WESTWARD = (
    r"positive\W+(to(wards?)? (the )?)?west(?!\w*\W+(is )?negative)"
    r"|west\w*\W+(is )?positive|west long|西経?[をが](正|プラス)"
    r"|^(?!.*(east|negative|東|負|マイナス)).*(\blon(g|gitudes?)?\b.*\b(west\w*|W)\b|西経)"
)
_POINTING = r"(?i)^(?!.*(sun|solar|wind|太陽|風)).*(zenith|azim|天頂|方位|仰角)"


def check_directions(columns: Columns, used: dict[str, Column]) -> None:
    """A direction that is not understood must not pass for vertical."""
    account, slant = columns.account, used.keys() & {"zenith", "rise"}
    message = _("{name} is not understood. Head it zenith_deg or azimuth_deg, or remove it.")
    for column in columns.all:
        pointing = not column.key and re.search(_POINTING, column.title)
        lost = pointing and not {"zenith", "azimuth"} <= used.keys()
        if lost or (column.key == "azimuth" and not _counts_from_north(column, used)):
            raise account.refusal(message, name=excerpt(column.title))
        if re.search("(?i)theta|θ|^(dir|mc)_?zen|入射角", column.title) and not slant:
            account.doubt(message, name=excerpt(column.title))
    if "azimuth" in used and not slant:
        message = _(
            "There is an azimuth but no zenith angle, so protons come from straight above. "
            "Head the zenith angle zenith_deg."
        )
        account.doubt(message)


def _counts_from_north(azimuth: Column, used: dict[str, Column]) -> bool:
    """It does not if it holds compass points, and so was not used, or is headed south or west."""
    taken = any(azimuth in each.whole for each in used.values())
    return taken and not azimuth.words.keys() & {"south", "west"}


def note_assumptions(columns: Columns, used: dict[str, Column]) -> None:
    account, table = columns.account, columns.account.table
    account.assumed[_GEOCENTRIC] = _("geodetic latitude")
    if not (used["lon"].backwards or used["lon"].parts.get("sign")):
        account.assumed[_WESTWARD] = _("east longitude")
    if not (used["lat"].backwards or used["lat"].parts.get("sign")):
        account.assumed[_SOUTHWARD] = _("north latitude")
    if not all(column.unit for column in columns.angles):
        account.assumed[_NOT_DEGREES] = _("decimal degrees")
    if "azimuth" in used:
        account.assumed[_OTHER_AZIMUTH] = _("an arrival's azimuth, from north through east")
    if not table.width:  # the order is all that there is to go by
        message = _(
            "With no header, the columns are taken for latitude, longitude and km. To be sure, "
            "head them, as in lat_deg,lon_deg,alt_km or lon_deg,lat_deg,alt_m."
        )
        account.doubt(message)


def doubt_radians(account: Account, used: dict[str, Column], found: dict[str, Floats]) -> None:
    for first, second in (("lat", "lon"), ("zenith", "azimuth")):
        unitless = first in used and not (used[first].unit or used[first].parts)
        small = abs(found[first]).max() <= np.pi / 2 and abs(found[second]).max() <= 2 * np.pi
        if unitless and small and used[first].holds(r".*[.,][0-9]{3,}"):
            message = _(
                "{name} is read in degrees, but is small enough for radians. State its unit."
            )
            account.doubt(message, name=excerpt(used[first].title))
