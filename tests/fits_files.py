"""Small FITS files for tests, written by astropy and not by kidou."""

import numpy as np
from astropy.io import fits
from astropy.table import Table

SUZAKU = {"TELESCOP": "SUZAKU", "MJDREFI": 51544, "MJDREFF": 7.428703703703700e-4, "TIMESYS": "TT"}


def table(name, columns, **keywords):
    hdu = fits.table_to_hdu(Table({key: np.asarray(values) for key, values in columns.items()}))
    hdu.name = name
    hdu.header.update({k: v for k, v in (SUZAKU | keywords).items() if v is not None})
    return hdu


def gti_table(pairs, name="GTI", **keywords):
    start, stop = np.reshape(np.asarray(pairs, float), (-1, 2)).T
    return table(name, {"START": start, "STOP": stop}, **keywords)


def write(path, *hdus):
    path.parent.mkdir(parents=True, exist_ok=True)
    fits.HDUList([fits.PrimaryHDU(), *hdus]).writeto(path, overwrite=True)
    return path


def event_file(path, times, gti=((0, 100),), columns=None, gti_keywords=None, **keywords):
    count = len(times)
    index = np.arange(count, dtype=np.int16)
    usual = {
        "TIME": np.asarray(times, float),
        "PI": index + 100,
        "PHA": index + 100,
        "GRADE": index * 0,
    }
    usual |= {
        "STATUS": np.zeros(count, np.uint32),
        "SEGMENT": index * 0,
        "RAWX": index,
        "RAWY": index,
    }
    events = table(
        "EVENTS", usual | (columns or {}), **{"INSTRUME": "XIS0", "TIMEPIXR": 0.5, **keywords}
    )
    return write(path, events, *([] if gti is None else [gti_table(gti, **(gti_keywords or {}))]))
