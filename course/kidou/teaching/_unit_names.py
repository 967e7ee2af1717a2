"""What a word for a unit may mean: its symbol, its English or Japanese name, with any SI prefix."""

import functools
import warnings

import astropy.units as u

ONE = u.dimensionless_unscaled

_PREFIXES = {
    "f": (1e-15, "femto フェムト"),
    "p": (1e-12, "pico ピコ"),
    "n": (1e-9, "nano ナノ"),
    "μ": (1e-6, "micro マイクロ"),
    "u": (1e-6, ""),
    "m": (1e-3, "milli ミリ"),
    "c": (1e-2, "centi センチ"),
    "h": (1e2, "hecto ヘクト"),
    "k": (1e3, "kilo キロ"),
    "M": (1e6, "mega メガ"),
    "G": (1e9, "giga ギガ"),
    "T": (1e12, "tera テラ"),
}
# The unit's readings, likeliest first; its symbols; the prefixes in common use with those symbols,
# whose case is forgiven; and its names, which take every prefix and an English plural.
_UNITS = (
    ("m", "m", "n μ u m c k", "meter metre メートル"),
    ("s", "s", "f p n μ u m k", ""),
    ("s arcsec", "sec", "f p n μ u m k", "sec second 秒"),
    ("s", "", "", "秒間"),
    ("min arcmin", "", "", "min minute 分"),
    ("min", "", "", "分間"),
    ("h", "h", "", "hr hour 時間 時"),
    ("d", "d", "", "day 日 日間"),
    ("wk", "", "", "week 週 週間"),
    ("yr", "yr y", "k M G", "yr year 年 年間"),
    ("deg", "°", "", "deg degree 度"),
    ("arcmin", "′ '", "", "arcmin arcminute 分角"),
    ("arcsec", '"', "", "arcsec arcsecond 秒角"),
    ("mas", "mas", "", ""),
    ("uas", "μas uas", "", ""),
    ("rad", "rad", "n μ u m", "rad radian ラジアン"),
    ("sr", "sr", "", "steradian ステラジアン"),
    ("cycle 1", "", "", "cycle rev revolution turn orbit 周 回転 周期 周回 サイクル"),
    ("Hz", "Hz cps", "μ u m k M G T", "hertz ヘルツ"),
    ("eV", "eV", "k M G T", "electronvolt 電子ボルト エレクトロンボルト"),
    ("V", "V", "m k M G", "volt ボルト"),
    ("T", "T", "p n μ u m", "tesla テスラ"),
    ("G", "G", "μ u m", "gauss ガウス"),
    ("g", "g", "μ u m k", "gram gramme グラム"),
    ("t", "", "", "ton tonne トン"),
    ("J", "J", "m k M G T", "joule ジュール"),
    ("erg", "", "", "erg エルグ"),
    ("W", "W", "m k M G", "watt ワット"),
    ("N", "N", "m k", "newton ニュートン"),
    ("Pa", "Pa", "h k M", "pascal パスカル"),
    ("K", "K", "m", "kelvin ケルビン"),
    ("Jy", "Jy", "μ u m M", "jansky ジャンスキー"),
    ("AU", "au AU", "", "astronomicalunit 天文単位"),
    ("pc", "pc", "k M G", "parsec パーセク"),
    ("lyr", "ly", "", "lightyear 光年"),
    ("Angstrom", "Å", "", "angstrom オングストローム"),
    ("um", "", "", "micron ミクロン"),
    ("km kg", "", "", "キロ"),
    ("mm", "", "", "ミリ"),
    ("cm", "", "", "センチ"),
    ("km", "kms", "", ""),
    ("km/h", "kph", "", ""),
    ("1e16/m2", "TECU", "", ""),
    ("percent", "%", "", "percent パーセント"),
    ("1e-6", "ppm", "", ""),
    ("bit 1", "", "", "bit ビット"),
    ("1 cycle", "", "", "回"),
    # Things that are counted have no dimension.
    (
        "1",
        "c e x × σ px",
        "",
        "ct cnt count event electron photon proton particle channel ch chan adu time pix pixel "
        "bin scan pass passes sample clone hit lane tone frame observation sigma fold "
        "カウント イベント 電子 光子 陽子 粒子 個 倍 件 本 チャンネル チャネル ピクセル 画素 ビン "
        "スキャン サンプル クローン フレーム シグマ",
    ),
)
_COUNTED = (u.ct, u.photon, u.electron, u.adu, u.chan, u.pix, u.bin)

Readings = tuple[u.UnitBase, ...]


@functools.cache
def _tables() -> tuple[dict[str, Readings], dict[str, dict[str, Readings]], dict[str, Readings]]:
    """By exact symbol; by symbol in lower case, and then exact; and by name."""
    symbols: dict[str, Readings] = {}
    names: dict[str, Readings] = {}
    for readings, signs, common, words in _UNITS:
        units = tuple(map(u.Unit, readings.split()))

        def scaled(prefix: str, units: Readings = units) -> Readings:
            return tuple(u.Unit(_PREFIXES[prefix][0] * unit) for unit in units)

        for sign in signs.split():
            symbols |= {prefix + sign: scaled(prefix) for prefix in common.split()} | {sign: units}
        for word in words.split():
            names[word] = units
            for prefix, (_size, spelled) in _PREFIXES.items() if units[0] != ONE else ():
                # Half a symbol and half a name, as in μ秒 or marcsec.
                short = [prefix] if prefix in "pnμumk" else []
                for start in (*spelled.split(), *short):
                    names.setdefault(start + word, scaled(prefix))
    folded: dict[str, dict[str, Readings]] = {}
    for sign, units in symbols.items():
        folded.setdefault(sign.lower(), {})[sign] = units
    return symbols, folded, names


def meanings(word: str) -> list[dict[str, Readings]]:
    """What a word may mean, likeliest first. Spellings in one group are as likely as each other.

    >>> [list(group) for group in meanings("mhz")]
    [['mHz', 'MHz']]
    """
    symbols, folded, names = _tables()
    if word in symbols:
        return [{word: symbols[word]}]
    lower = word.lower()
    found = [folded[lower]] if lower in folded else []
    found += [{word: names[name]} for name in (lower, lower.removesuffix("s")) if name in names]
    if lower.endswith("s") and lower[:-1] in folded and len(word) > 3:  # msecs, keVs
        found.append(folded[lower[:-1]])
    known = [{word: (unit,)} for unit in _astropys(word)]
    # Megaseconds and megametres are in use; petaseconds and millisiemens are slips.
    return known + found if word in ("Ms", "Mm", "meV") else found + known


def _astropys(word: str) -> list[u.UnitBase]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        unit = u.Unit(word.replace("μ", "u"), parse_strict="silent") if word.isalpha() else None
    known = isinstance(unit, u.UnitBase) and not isinstance(unit, u.UnrecognizedUnit)
    return [uncounted(unit)] if known else []


def uncounted(unit: u.UnitBase) -> u.UnitBase:
    """A unit without astropy's counts, photons and pixels, which are plain numbers here."""
    for base, power in zip(unit.bases, unit.powers, strict=True):
        unit = unit / base**power if base in _COUNTED else unit
    return unit
