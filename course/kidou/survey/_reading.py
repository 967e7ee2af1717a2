"""Turning names and angles into targets, with an account of what had to be assumed."""

import re

from kidou.core._account import Account
from kidou.core._column import Column
from kidou.core._errors import listing
from kidou.core._i18n import N_, _
from kidou.core._numbers import NUMBER
from kidou.core._text import excerpt

from ._frames import system_named
from ._names import Resolver, known_offline
from ._target import AXES, Target, placed
from ._words import SYSTEM, Parts, angular

Pair = tuple[Column, Column]

_FRAMES = {"equatorial": N_("equatorial"), "ecliptic": N_("ecliptic"), "galactic": N_("galactic")}
# Words that speak against the usual equinox, frame and unit.
_OLD = (
    r"\bB1[89][0-9]{2}(?![-+0-9])|FK4|\b1950(\.0\b|\s*年?分点)|\(1950\)|sys\w*: B$"
    r"|(equinox|epoch|分点|元期)\D{0,20}1(8[0-9]|9[0-7])[0-9](?![0-9])"
    r"|(?<![0-9.])1950\.0(?![0-9])(?<!: 1950\.0)|besselian|JNow|GAPPT|of date|apparent (pla|pos|coo)"
)
_OTHER_FRAME = r"galactic|ecliptic|\bgal\W+coo|\bg?l(on)?\W+g?(b|lat)\b|銀経|黄経"
_OTHER_UNIT = (
    r"\b(hours?|hrs?|hourangle|rad(ians?)?|h\W+deg)\b|ラジアン|時間?単位|単位\W*時"
    r"|\bRA\W+(in )?h\b|\bRA ?/ ?15"
)
_YEAR = re.compile(r"(?i)(?<!\S)(19\d\d(\.0*)?|APP(ARENT)?|JNOW|^20\d\d(\.\d*)?)(?!\S)")
# More than catalogues differ on the middle of a large object, and less than B1950 moves most.
_NAMESAKE_DEG, _NAMESAKE_ROWS = 0.5, 100


class Reading:
    """``systems`` has each frame and equinox that was met, with the columns that were read in it."""

    def __init__(self, account: Account, frame: str) -> None:
        self.account, self.frame = account, frame
        self.systems: dict[tuple[str, str, Pair], None] = {}
        self._names, self._looked_up = Resolver(), 0
        self._unheaded = Column(title=_("the first angle")), Column(title=_("the second"))
        self._unmarked: list[float] = []  # each RA that was taken for degrees, for want of a unit
        self._sexagesimal = False  # whether the Dec of one of those was

    def resolve(self, name: str) -> Target:
        target = self._names.resolve(name)
        self._looked_up += 1
        return target

    def place(self, name: str, lon: str, lat: str, frame: str, equinox: str, pair: Pair) -> Target:
        account, stated, frame = self.account, frame, frame or self.frame
        target = placed(name, lon, lat, frame, equinox)
        self.systems[frame, equinox, pair] = None
        if any(re.fullmatch(r"[0-5][0-9]:[0-5][0-9]\.[0-9]", each) for each in (lon, lat)):
            message = _(
                "{text} is read as having no seconds. If a spreadsheet has cut off the hours or "
                "degrees, format its columns as text and save it again."
            )
            account.doubt(message, text=excerpt(f"{lon} {lat}"))
        if frame != "equatorial":
            return target
        if not equinox:
            account.assumed[_OLD] = "J2000"
        if pair[0].key == "lon" and not stated:
            message = _("{name} is read as RA. If it is not, head it glon or elon.")
            account.doubt(message, name=excerpt(pair[0].title))
        elif not pair[0].unit and re.fullmatch(NUMBER, lon):
            self._unmarked.append(float(lon.replace(",", ".")))
            self._sexagesimal |= bool(re.search("[0-9][: ][0-9]", lat))
            account.assumed |= {} if stated else {_OTHER_FRAME: f"{_(_FRAMES[frame])} J2000"}
        elif pair[0].unit == "deg" and re.fullmatch(r"[0-9]+[: ][0-9: .]+", lon):
            message = _("RA {text} is read as hours, though its heading says degrees.")
            account.doubt(message, text=excerpt(lon))
        return target

    def unheaded(self, parts: Parts) -> Target:
        """What follows the angles may be their equinox or frame, or the name. The rest is named."""
        account, name, rest = self.account, " ".join(parts.name), parts.rest
        said = [w for w in rest if SYSTEM.fullmatch(w) and (w[0] > "9" or w is rest[0])]
        rest = [word for word in rest if word not in said]
        if not name and rest and not angular(rest[0]):
            name, rest = " ".join(rest), []
        system = system_named(" ".join(said))
        target = self.place(name, parts.lon, parts.lat, *system, self._unheaded)
        if parts.doubt:
            message = _(
                "In {text}, the name is taken to be {name}, and the angles {lon} and {lat}. "
                "If they are not, add commas, or give the name alone."
            )
            text = " ".join([name, parts.lon, parts.lat, *parts.rest])
            account.doubt(
                message, text=excerpt(text), name=excerpt(name), lon=parts.lon, lat=parts.lat
            )
        other = " ".join(rest)
        if rest and len(account.unused) < 3:
            account.unused.append(other)
        if year := _YEAR.search(other):
            message = _(
                "{text} after the angles is not used. If it is their equinox, write it as J1975."
            )
            account.doubt(message, text=excerpt(year[0]))
        elif rest:
            account.aside.append(other)
        if len(words := name.split()) > 1 and SYSTEM.fullmatch(words[-1]):  # as in "a B1950"
            account.aside.append(" ".join(words[1:]))
        return target

    def notes(self, targets: list[Target]) -> tuple[str, ...]:
        account = self.account
        systems: dict[str, None] = {}
        for frame, equinox, (lon, lat) in self.systems:
            usual = N_("degrees, or hours if sexagesimal") if frame == "equatorial" else "deg"
            unit = lon.unit or ("hours" if lon.key == "ra" and lon.parts else usual)
            account.use(AXES[frame][0], lon, unit)
            account.use(AXES[frame][1], lat, "rad" if lat.unit == "rad" else "deg")
            dated = f" {equinox or 'J2000'}" * (frame != "galactic")
            systems[_(_FRAMES[frame]) + dated] = None
        account.used += [listing(systems)] * bool(systems)
        equinoxes = {equinox for frame, equinox, _pair in self.systems if frame == "equatorial"}
        if "" in equinoxes and (others := sorted(equinoxes - {"", "J2000"})):
            message = _("Some rows say {equinox}. Those that state no equinox are read as J2000.")
            account.doubt(message, equinox=listing(others))
            del account.assumed[_OLD]
        if self._looked_up:
            account.used.append(_("names looked up: {count:,}").format(count=self._looked_up))
        confirmed = False  # by an object that lies where its name says
        for target in targets[:_NAMESAKE_ROWS] if self.systems else ():
            known = known_offline(target.name)
            if known and (apart := known._apart(target)) > _NAMESAKE_DEG:
                message = _(
                    "{name} is {apart:.1f}° from the catalogued object of that name. "
                    "Check the columns, units and equinox."
                )
                account.doubt(message, name=excerpt(target.name), apart=apart)
            elif known:
                confirmed = True
        if (ras := self._unmarked) and max(ras) <= 24:
            if self._sexagesimal or (len(ras) > 2 and not confirmed and max(ras) - min(ras) > 6):
                message = _(
                    "No RA is over 24, but all are read as degrees. "
                    "If they are hours, head the column ra_hours."
                )
                account.doubt(message)
            else:
                account.assumed[_OTHER_UNIT] = _("degrees")
        example = _("The first target is {name}, at RA {ra:.4f}°, Dec {dec:+.4f}° (J2000).")
        ra, dec = targets[0]._degrees
        return account.notes(example.format(name=targets[0].name[:60], ra=ra, dec=dec))
