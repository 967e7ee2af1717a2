"""A column, unit or number that could bear on a target's place is used or named."""

import gzip
import io
import re

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import FK4, FK5, SkyCoord
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time

from kidou import survey
from kidou.core import KidouError
from kidou.core._errors import collect_warnings

BOTH = SkyCoord(["05 34 31.94 +22 00 52.2", "17 45 40.04 -29 00 28.1"], unit=("hour", "deg"))
PARTS = "a,5,34,31.94,22,0,52.2\nb,17,45,40.04,-29,0,28.1\n"
SIGNED = "a,5,34,31.94,+,22,0,52.2\nb,17,45,40.04,-,29,0,28.1\n"
DEGREES = "a,83.63308,22.0145\nb,266.41683,-29.00781\n"
HOURS = "a,5.575539,22.0145\nb,17.761122,-29.00781\n"
COLONS = "a,05:34:31.94,+22:00:52.2\nb,17:45:40.04,-29:00:28.1\n"
SPACES = COLONS.replace(":", " ").replace(",", " ")


def rows(frame, form="{},{:.6f},{:.6f}\n"):
    there = BOTH.transform_to(frame).spherical
    return "".join(map(form.format, "ab", there.lon.deg, there.lat.deg))


def ending(text, *ends):
    return "".join(map("{}{}\n".format, text.splitlines(), ends * 2))


def read(content):
    with collect_warnings() as said:
        return survey.parse_targets(content), said


def assert_both(found, arcsec=1):
    assert len(found) == 2
    ours = SkyCoord([each.ra for each in found], [each.dec for each in found])
    assert ours.separation(BOTH).arcsec.max() < arcsec


OLD = rows(FK4())
READ = {
    "sign column": "name,ra_h,ra_m,ra_s,dec_sign,dec_d,dec_m,dec_s\n" + SIGNED,
    "bare sign": "name,RAh,RAm,RAs,sign,DEd,DEm,DEs\n" + SIGNED,
    "plus or minus": "name,RA hh,RA mm,RA ss,+/-,Dec dd,Dec mm,Dec ss\n" + SIGNED,
    "blank for plus": "name,RAh,RAm,RAs,DE-,DEd,DEm,DEs\n" + SIGNED.replace("+", ""),
    "sign as one": "name,rah,ram,ras,decsign,decd,decm,decs\n"
    + SIGNED.replace("+", "1").replace("-", "-1"),
    "sign of a decimal": "name,ra,dec,N/S\n" + ending(DEGREES.replace("-", ""), ",N", ",S"),
    "letter in the cell": "name,ra,dec\n" + ending(SPACES.replace("+", ",").replace("-", ",")
        .replace("a ", "a,").replace("b ", "b,"), " N", " S"),
    "min and sec": "name,RA h,RA min,RA sec,Dec deg,Dec min,Dec sec\n" + PARTS,
    "arcmin": "name,ra_hour,ra_minute,ra_second,dec_degree,dec_arcmin,dec_arcsec\n" + PARTS,
    "marks": "name,RA (h),RA (m),RA (s),Dec (°),Dec (′),Dec (″)\n" + PARTS,
    "bare parts": "name,RA,m,s,Dec,m,s\n" + PARTS,
    "merged cells": "name,RA,,,Dec,,\n" + PARTS,
    "merged cells and units": "name,RA,,,Dec,,,\n,h,m,s,±,d,m,s\n" + SIGNED,
    "merged cells in Japanese": "天体名,赤経,,,赤緯,,\n,時,分,秒,度,分,秒\n" + PARTS,
    "parts in Japanese": "天体名,赤経(時),赤経(分),赤経(秒),符号,赤緯(度),赤緯(分),赤緯(秒)\n" + SIGNED,
    "parts in any order": "dec_s,dec_m,dec_d,name,ra_s,ra_h,ra_m\n"
    "52.2,0,22,a,3.194E+01,5,34\n28.1,0,-29,b,4.004E+01,17,45\n",
    "parts as floats": "name,ra_h,ra_m,ra_s,dec_d,dec_m,dec_s\n"
    "a,5.0,34.0,31.94,22.0,0.0,52.2\nb,17.0,45.0,40.04,-29.0,0.0,28.1\n",
    "RA in degrees and minutes": "name,ra_deg,ra_min,dec_deg,dec_min\n"
    "a,83,37.985,22,0.87\nb,266,25.01,-29,0.468\n",
    "hours in a row of units": "name,ra,dec,size\n,hours,degrees,arcmin\n" + ending(HOURS, ",6"),
    "hourangle": "name,ra,dec\n-,hourangle,deg\n" + HOURS,
    "hours in Japanese": "名前,赤経［時］,赤緯［度］\n" + HOURS,
    "hours in brackets, between spaces": "name RA (hours) Dec (deg) V\n"
    + ending(HOURS.replace(",", " "), " 8.4"),
    "units between spaces": "name ra dec\nh deg\n" + HOURS.replace(",", " "),
    "radians": "name,ra_rad,dec_rad\na,1.459673,0.384225\nb,4.649851,-0.506282\n",
    "packed": "name,RA (hhmmss),Dec (ddmmss)\n" + COLONS.replace(":", ""),
    "RA as d:m:s": "name,RA (d:m:s),Dec (d:m:s)\na,83:37:59.1,22:00:52.2\nb,266:25:00.6,-29:00:28.1\n",
    "equinox column": "name,ra,dec,equinox\n" + ending(OLD, ",B1950", ",1950.0"),
    "equinox by the row": f"name,ra,dec,分点\n{OLD.split()[0]},1950\n{DEGREES.split()[1]},2000\n",
    "epoch for equinox": "name,ra,dec,epoch\n" + ending(OLD, ",1950"),
    "frame column": "name,ra,dec,frame\n" + ending(OLD, ",fk4"),
    "equinox in the header": "name,RA (B1950.0),Dec (B1950.0)\n" + OLD,
    "equinox in the units": "name,RA,Dec\n,(1950),(1950)\n" + OLD,
    "equinox in a comment": "# Equinox: B1950\nname,ra,dec\n" + OLD,
    "equinox in Japanese": "名前,赤経 α (1950年分点),赤緯 δ (1950年分点)\n" + OLD.replace("\n", "゜\n"),
    "frames under any heading": "name,ra,dec,kind\n" + ending(OLD, ",B1950"),
    "a column of systems": "name,lon,lat,system\n" + rows("galactic", "{},{},{},galactic\n"),
    "galactic objects": "name,ra,dec,kind\n" + ending(DEGREES, ",Galactic"),
    "1900": "name,RA1900,DE1900\n" + rows(FK4(equinox="B1900")),
    "of a date": "name,ra,dec,equinox\n" + ending(rows(FK5(equinox="J2025.5")), ",J2025.5"),
    "old beside new": "name,RA1950,DE1950,RAJ2000,DEJ2000\n"
    + ending(OLD, *(row[1:] for row in DEGREES.split())),
    "least and most": "name,ra,ra_min,dec,dec_min\na,83.63308,8,22.0145,2\nb,266.41683,2,-29.00781,3\n",
    "VizieR": "#RESOURCE=yCat\n#Column\t_RAJ2000\t(F10.6)\tRight ascension\n"
    '_RAJ2000\t_DEJ2000\tName\tRAJ2000\tDEJ2000\ndeg\tdeg\t \t"h:m:s"\t"d:m:s"\n---\t---\t---\t---\t---\n'
    "083.633083\t+22.014500\ta\t05 34 31.94\t+22 00 52.2\n"
    "266.416833\t-29.007806\tb\t17 45 40.04\t-29 00 28.1\n",
    "Gaia": "designation,source_id,ref_epoch,ra,ra_error,dec,dec_error,l,b\n"
    "a,1,2016.0,83.63308,0.1,22.0145,0.1,184.5575,-5.7843\n"
    "b,2,2016.0,266.41683,0.1,-29.00781,0.1,359.9442,-0.0462\n",
    "SIMBAD": "C.D.S.  -  SIMBAD4 rel 1.8\n\nNumber of objects : 2\n\n"
    "# | identifier |typ| coord1 (ICRS,J2000/2000) |Mag B |#bib\n--|---|---|---|---|---\n"
    "1 |a|SNR|05 34 31.94 +22 00 52.2| ~ |6\n2 |b|X|17 45 40.04 -29 00 28.1| ~ |4\n========\n",
    "SIMBAD in FK4": "#;identifier;coord1 (FK4,B1950/1950)\n" + rows(FK4(), "1;{};{:.5f} {:+.5f}\n"),
    "SIMBAD in galactic": "#\tidentifier\tcoord1 (Gal,J2000/2000)\n"
    + rows("galactic", "1\t{}\t{:.5f} {:+.5f}\n"),
    "NED": "Main Information Table\n\nNo.|Object Name|RA|DEC|Type|Redshift\n"
    "1|a| 83.63308 | 22.01450 |SNR|\n2|b|266.41683 |-29.00781 |RadioS|\n",
    "TOPCAT": '# name ra dec V B z kind note\n  a 83.63308 22.0145 1 2 3 x "p q"\n'
    '  b 266.41683 -29.00781 1 2 3 x ""\n',
    "a header over spaced angles": "Name RA Dec\n" + SPACES,
    "a header over spaced angles and more": "Name RA Dec Equinox\n" + ending(SPACES, " 2000"),
    "a match of two tables": "name_1,RA_1,Dec_1,name_2,RA_2,Dec_2\n"
    + ending(DEGREES, *("," + row.upper() for row in DEGREES.split())),
    "an index called alpha": "name,ra,dec,alpha,delta\n" + ending(DEGREES, ",,"),
    "a heading of two words": "Object Name RA Dec V\n" + ending(DEGREES.replace(",", " "), " 8.4"),
    "LaTeX": "\\begin{tabular}{lcc}\n\\hline\nName & RA & Dec \\\\ \\hline\n"
    "a & 05 34 31.94 & $+$22 00 52.2 \\\\\nb & 17 45 40.04 & $-$29 00 28.1 \\\\\n\\end{tabular}",
    "LaTeX with no header": "a & 05 34 31.94 & +22~00~52.2 \\\\\nb & 17 45 40.04 & --29 00 28.1 \\\\\n",
    "AASTeX with units": "\\tablehead{\\colhead{name} & \\colhead{ra} & \\colhead{dec}\\\\ "
    "\\colhead{ } & \\colhead{$\\mathrm{h}$} & \\colhead{$\\mathrm{{}^{\\circ}}$}}\n\\startdata\n"
    + ending(HOURS.replace(",", " & "), " \\\\", "") + "\\enddata",
    "an ampersand, and a path": "name,ra,dec,note\n" + ending(DEGREES, ",R&D \\\\server\\a"),
    "pandas's numbers for a header": "0,1,2\n" + DEGREES,
    "fixed width, with units": "Name RA Dec\n h:m:s d:m:s\n" + SPACES,
    "equinox with a decimal in the units": "name,RA,Dec\n,(1950.0),(1950.0)\n" + OLD,
    "SIMBAD's web page": "N\tIdentifier\tICRS (J2000) RA\tICRS (J2000) DEC\n"
    + rows("icrs", "1\t{}\t{}\t{}\n"),
    "VizieR's sign as one": "name,RAh,RAm,RAs,DE-,DEd,DEm,DEs\n"
    + SIGNED.replace("+", "1").replace("-", "-1"),
    "ditto marks": "name,ra,dec,filter\n" + ending(DEGREES, ',"'),
    "a quote left open": "name,ra,dec,note\n" + ending(DEGREES, ',"bright', ',30"'),
    "a note of two lines": "name,ra,dec,note\n" + ending(DEGREES, ',"exposed\n10, 20, 30 s"'),
    "a note left off": "name,ra,dec,note\n" + ending(DEGREES, ",bright", ""),
    "an empty magnitude": "name,ra,dec,V\n" + ending(DEGREES, ",8.4", ","),
    "errors": "a 83.63308 ± 0.002 22.0145 ± 0.002\nb 266.41683+/-0.1 -29.00781 +/- 0.1\n",
    "a soft hyphen for a minus": SPACES.replace("-", "\xad"),
    "the frames of an observing log": "Frame,name,ra,dec\n" + rows("icrs", "12,{},{},{}\n"),
    "LaTeX's marks for seconds": "a & 05\\,34\\,31\\fs94 & \\phs22\\,00\\,52\\farcs2 \\\\\n"
    "b & 17 45 40\\fs04 & $-$29 \\phn0 28\\farcs1 \\\\\n",
    "a comment like a header": "# RA, Dec\nCoordinates\nname,ra,dec\n" + DEGREES,
    "magnitude last": ending(SPACES, " 8.4", " 14"),
    "magnitude after degrees": ending(DEGREES.replace(",", " "), " 8.4", " 14.2"),
    "magnitude after commas": ending(COLONS, ",8.4"),
    "starlist": ending(SPACES, " 2000.0 vmag=8.4", " 2000.0 # crowded, faint"),
    "old starlist": rows(FK4(), "{} {:.6f} {:.6f} 1950.0\n"),
    "frame last": rows("galactic", "{},{:.5f},{:.5f},galactic\n"),
    "name last": "83.63308 22.0145 a\n17 45 40.04 -29 00 28.1 b\n",
    "name last after commas": "83.63308,22.0145,a\n17:45:40.04,-29:00:28.1,b\n",
    "a sign apart": SPACES.replace("+", "+ ").replace("-", "- "),
    "parts with no header": SIGNED,
    "tabs, then spaces": "a\t05 34 31.94 +22 00 52.2\nb\t17 45 40.04 -29 00 28.1\n",
    "VizieR with semicolons": '#Coosys\tJ2000:\teq_FK5 J2000\nrecno;Name;RAJ2000;DEJ2000;Vmag\n'
    ' ; ;"h:m:s";"d:m:s";mag\n-----;----;-----;-----;---\n'
    "1;a;05 34 31.94;+22 00 52.2;8.4\n2;b;17 45 40.04;-29 00 28.1;\n",
    "VizieR in galactic": "_Glon|_Glat|Name\ndeg|deg|\n" + rows("galactic", "{1}|{2}|{0}\n"),
    "SIMBAD's grades": "MAIN_ID,RA,DEC,RA_PREC,COO_QUAL\n" + ending(COLONS, ",6,E"),
    "SIMBAD in ecliptic": "#|identifier|coord1 (Ecl,J2000/2000)\n"
    + rows("barycentricmeanecliptic", "1|{}|{:.5f} {:+.5f}\n"),
    "NED's longitudes": "Object Name,Lon (Equatorial J2000),Lat (Equatorial J2000)\n" + DEGREES,
    "HEASARC in galactic": "Coordinate system:  Galactic\nname,lon,lat\n" + rows("galactic"),
    "ATNF": "NAME;RAJ;DECJ;\n;(hms);(dms);\n" + COLONS.replace(",", ";"),
    "ATNF in degrees": "NAME RAJD DECJD\n" + DEGREES.replace(",", " "),
    "TOPCAT's boxes": "+---+---+---+\n| name | ra | dec |\n+---+---+---+\n"
    + rows("icrs", "| {} | {} | {} |\n"),
    "astropy's print": "name ra dec\n hourangle deg\n---- --- ---\n" + HOURS.replace(",", " "),
    "text for Excel": 'name,ra,dec\n' + re.sub(r"([-+0-9:.]+)", r'="\1"', COLONS),
    "Excel's apostrophes": "name,ra_hours,dec\n" + HOURS.replace(",", ",'"),
    "hours with exponents": "name,ra_hours,dec\na,5.575539E+00,22.0145\nb,+17.761122,-29.00781\n",
    "hours in one cell": "name,coord (hours)\na,5.575539 22.0145\nb,17.761122 -29.00781\n",
    "packed, with no leading zeros": "name,RA (hhmmss),Dec (ddmmss)\n"
    + COLONS.replace(":", "").replace(",0", ","),
    "two rows of units": "name,ra,dec\n,J2000,J2000\n,h,deg\n" + HOURS,
    "parts with their units": "name,ra_h,ra_m,ra_s,dec\n"
    "a,5 h,34,31.94,22.0145\nb,17 h,45,40.04,-29.00781\n",
    "parts of RA alone": "name,RA,m,s,Dec\na,5,34,31.94,22.0145\nb,17,45,40.04,-29.00781\n",
    "sign in words": "name,ra,dec,hemisphere\n" + ending(DEGREES.replace("-", ""), ",north", ",South"),
    "sign in Japanese": "天体,赤経,南北,赤緯\na,83.63308,北,22.0145\nb,266.41683,南,29.00781\n",
    "counted south": "name,ra,dec_south\na,83.63308,22.0145N\nb,266.41683,29.00781\n",
    "epoch in Japanese": "天体名,赤経,赤緯,元期\n" + ending(OLD, ",1950年"),
    "epoch in years": "name,ra,dec,epoch (yr)\n" + ending(OLD, ",1950.0"),
    "equinox at length": "name,ra,dec,Equinox of coordinates\n" + ending(OLD, ",1950"),
    "a type like a sign": "name,ra,type,dec\na,83.63308,S,22.0145\nb,266.41683,S,-29.00781\n",
    "dashes before signed angles": "name,ra,x,dec\n" + COLONS.replace(",+", ",-,+").replace(",-2", ",-,-2"),
}  # fmt: skip


@pytest.mark.parametrize("kind", READ)
def test_lists_that_are_read_with_no_doubt(kind):
    found, said = read(READ[kind])
    assert_both(found)
    assert ([each.name for each in found], said) == (["a", "b"], [])


@pytest.mark.parametrize(
    ("line", "name", "ra", "dec"),
    [
        ("M 1 05 34.5 +22 01", "M 1", 83.625, 22.0167),
        ("M 1 05 34 31 22 00 52", "M 1", 83.6292, 22.0144),
        ("M 31 10.68 41.27 3.4", "M 31", 10.68, 41.27),
        ("3C 273 12 29 06.7 02 03 09 2000", "3C 273", 187.2779, 2.0525),
        ("NGC 1952 83.63 22.01", "NGC 1952", 83.63, 22.01),
        ("N49 81.5 -66.08 12.1", "N49", 81.5, -66.08),
        ("x 00 10 00 -00 30 00 1.5", "x", 2.5, -0.5),
        ("ブラックホール 10.5 ー20.5", "ブラックホール", 10.5, -20.5),
        ("752.01,291.93,48.14", "752.01", 291.93, 48.14),
        ("7,83.6,22", "7", 83.6, 22),
        ("a 8.4 05:34:30 +22:00:00", "a 8.4", 83.625, 22),
        ("id m RA Dec\nM 1 12.1 83.63 22.01", "M 1", 83.63, 22.01),
        ("No m RA Dec\nM 1 12.1 83.63 22.01", "83.63 22.01", 83.63, 22.01),
        ("name,ra,note,dec\na,83.63,-,22.01", "a", 83.63, 22.01),
        ("name,ra,dec,radius\na,83.63,22,3", "a", 83.63, 22),
        ("M 1 - 05:34:30 +22:00:00", "M 1", 83.625, 22),
        ("name,ra,mag,dec\na,84,8.4,22", "a", 84, 22),
        ("name,ra,dec,Delta\na,84,22,0.3", "a", 84, 22),
    ],
)
def test_names_with_numbers(line, name, ra, dec):
    (found,) = survey.parse_targets(line)
    assert (found.name, found._degrees) == (name, pytest.approx((ra, dec), abs=1e-4))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a 05 14 31 22 00 52 8", "not clear"),
        ("a 05 34 31.94 22.0145", "not clear"),
        ("a 05 14 31.9 +22 00", "not clear"),
        ("a,2.0,05 34 31.9,mean,+22 00 52", "not clear"),
        ("a,8.4,05:34:31.94,+22:00:52.2", "not clear"),
        ("name,ra,dec_sign,dec\na,83.6,0,22.0", "Dec"),
        ("a 17 45 40.04 29 00 28.1 S", "not clear"),
        ("a 25 34 31.94 +22 00 52.2 8.4", "RA is"),
        ("M 31 3.4", "Cannot find"),
        ("a 05 34 31.94 / +22 00 52.2", "not clear"),
        ("a RA 17 45 40.04 Dec -29 00 28.1", "not clear"),
        ("a 17 45 40.04 S29 00 28.1", "not clear"),
        ("a 05:20:31.9 69:18:52 south", "not clear"),
        ("name,ra,dec\na,83.6,5²", "not an angle"),
        ("ra dec\n0 83.6 22.0", "an index too"),
        ("83.6,22.0,8.4", "not clear"),
        ("name,ra,dec,equinox\na,1,2,of date", "'of date' is not one frame"),
        ("name,ra,dec\n,furlong,furlong\na,1,2", "unit of 'ra furlong'"),
        ("name,ra_deg,dec\n,hours,deg\na,1,2", "unit of 'ra_deg hours'"),
        ("name,ra,dec_hours\na,1,2", "unit of 'dec_hours"),
        ("name,ra,dec,ra_unit\na,5.5,2,hours", "units in 'ra_unit'"),
        ("name,RA,x,y,Dec,z,w\n" + PARTS, "'x' may hold"),
        ("name,ra,pm,dec\na,266.4,-,29.0", "'pm' may hold"),
        ("name,ra,dec,dec_2\na,10.5,20,30", "'dec_2' may hold"),
        ("name,ra_1,ra_2,dec_1,dec_2\na,5,34,22,1", "'ra_2' may hold"),
        ("name,ra_s,ra_h,dec\na,31,5,22.5", "'ra_s' may hold"),
        ("name,ra_x,dec_x\nfield,5,22", "None of the columns 'name', 'ra_x'"),
        ("name,ra,dec_sign,dec\na,10.5,minus,20.5", "Dec"),
        ("name,ra_h,ra_m,ra_s,dec\na,5,,31,20.5", "RA"),
        ("name,RA (hh.mmss),Dec\na,5.3431,22.01", "not sexagesimal"),
        ("name,ra,dec,,\na,83,6,22,0", "does not fit"),
        ("name,ra,dec\na,1.5,2\ndec,name,ra\n3,4,5", "line 3: Another header"),
        ("name,ra,dec\na,1.5,2\nname,ra,dec\n,h,deg\nb,4,5", "line 4: Another header"),
    ],
)
def test_what_could_be_read_in_two_ways_is_refused(text, message):
    with pytest.raises(KidouError, match=message):
        survey.parse_targets(text)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Positions are B1950\nname,ra,dec\n" + DEGREES, "says 'Positions are B1950'"),
        ("# galactic coordinates\n" + DEGREES, "says '# galactic"),
        ("# RA in hours\nname,ra,dec\n" + HOURS, "says '# RA in hours'"),
        ("name,ra,dec\n" + HOURS * 3, "No RA is over 24"),
        ("name,ra,dec\n" + HOURS + "c,12.5,2", "No RA is over 24"),
        ("a 01:30 02:30 83.133 22.314", "taken to be 'a'"),
        ("name,z,ra,dec,V\na,0.1,83.1,22.3,9\nb,183.6,12.8,9.8", "Line 3 has too few cells"),
        ("Name,RA,Dec\n1,2,3\na,83.1,22.3", "only numbers the columns"),
        ("name,L,B,RA_fit,Dec_fit\na,44,15,83.1,22.3", "'RA_fit' is not used"),
        ("Name,RA,Dec,Name.1,RA.1,Dec.1\na,83.1,22.3,b,40.5,20.5", "'RA.1' is not used"),
        ('a 82.88 21.98 B1950\nb 265.6 -28.98 "', "Some rows say B1950"),
        ("name,ra,dec,equinox\n" + ending(OLD, ",B1950", ","), "Some rows say B1950"),
        ("# JNow\nname,ra,dec\n" + DEGREES, "read as J2000"),
        ("# 座標は1950.0\nname,ra,dec\n" + OLD, "read as J2000"),
        ("# RA [h], Dec [deg]\nname,ra,dec\n" + HOURS, "read as degrees"),
        ("& \\multicolumn{2}{c}{B1950} \\\\\nname & ra & dec \\\\\na & 82.9 & 22 \\\\", "B1950"),
        ("name,ra,dec\n" + DEGREES + "Mittelwert,175,-3.5", "left out: 'Mittelwert"),
        ("Crab\nSh2 155 7.7", "taken to be 'Sh2'"),
        ("id,ra,dec\n#1,83.6,22.0\n2,40.7,41.3", "'#1,83.6,22.0' is left out as a comment"),
        ("name,ra_h,ra_m,ra_s,dec\na,5,34,,20.5", "'ra_s' is empty in line 2"),
        ("name,ra,dec_deg,dec_min\na,84,20,30\nb,84,20,", "'dec_min' is empty in line 3"),
        ("name,ra,dec,epoch\n" + ending(DEGREES, ",2016.0"), "epoch '2016.0'"),
        ("name,RAJ2000,DEJ2000,equinox\n" + ending(DEGREES, ",1950"), "also says B1950"),
        ("name,ra,dec,rarad,decrad\na,5.5755,22.0145,1.459673,0.384225", "rarad and ra put 'a' 7"),
        ("name,ra,dec,side\na,266.4,29.0,S", "'side' may hold"),
        ("name,ra,dec\na,14:31.9,00:52.2", "spreadsheet"),
        ("name,ra_deg,dec_deg\n" + COLONS, "read as hours"),
        ("name,ra,dec,m\na,83.6,22,12.1", "'m' may hold"),
        ("name,ra_hms,dec\n" + DEGREES, "not sexagesimal"),
        ("name ra dec V\n83.6 22.0 8.4", "too few cells"),
        ("name,ra,dec,note\na,82.9,22.5,old B1950 place", "old B1950 place"),
        ("a 82.9 22.0 8.4 1950.0", "'1950.0' after the angles"),
        ("field 150 2.2 8.4", "taken to be 'field 150'"),
        ("a 83.6 22.0 1975.0", "'1975.0' after the angles"),
        ("name,lon,lat\n" + rows("galactic"), "'lon' is read as RA"),
        ("name,ra,dec\na,5.575539,+22:00:52.2", "No RA is over 24"),
        ("# name,ra,dec\n# ,h,deg\n" + HOURS, "says '# ,h,deg'"),
        ("name,ra,dec\n#,rad,rad\na,1.459673,0.384225", "says '#,rad,rad'"),
        ("a 1.459673 0.384225 rad", "says 'rad'"),
        ("観測天体（単位：時、度）\n天体名,赤経,赤緯\n" + HOURS, "read as degrees"),
        ("Radio sources (1950)\nname,ra,dec\n" + OLD, "read as J2000"),
        ("name,ra,dec,sys\n" + ending(OLD, ",B"), "says 'sys: B'"),
        ("a B1950 82.88 21.98", "says 'B1950'"),
        ("a;;Galactic;J2000;184.5575;-5.7843;", "says 'Galactic J2000'"),
        ("a 82.88 21.98 (B1950)", "says '(B1950)'"),
        ("a 82.88 21.98 equinox=1950", "says 'equinox=1950'"),
        ("M31,3.4,0.9", "'M31' is 40.9° from the catalogued"),
        ("name,ra,dec\nVega,18.6156,38.7837", "from the catalogued"),
        ("name,ra,dec\nCrab,05:31:31.4,+21:58:54", "'Crab' is 0.7° from"),
        ("name ra dec V\nM 1 83.63 22.01", "each word is taken for a cell"),
        ("name ra dec V B z x\n" + SPACES, "each word is taken for a cell"),
    ],
)
def test_a_doubt_is_a_warning_and_stays_with_the_list(text, doubt):
    found, said = read(text)
    assert list(found.notes[1:]) == said
    assert [doubt in each for each in said] == [True]


@pytest.mark.parametrize(
    ("text", "name", "ra", "dec", "doubt"),
    [
        ("field 3 05 34.5 +22 01", "field 3", 83.625, 22.0167, "taken to be 'field 3'"),
        ("KOI 7.01 83.6331 22.0145", "KOI 7.01", 83.6331, 22.0145, "taken to be 'KOI 7.01'"),
        ("a 8.2 266.4 -29.0", "a 8.2", 266.4, -29, "taken to be 'a 8.2'"),
        ("a 2.0 83.6 +22.0", "a 2.0", 83.6, 22, "taken to be 'a 2.0'"),
        ("a 83.6 22.0 8.4", "a", 83.6, 22, "taken to be 'a'"),
        ("name,RA_hms,dec\na,8.36331e1,22", "a", 83.6331, 22, "not sexagesimal"),
        ("name,ra,m,dec\na,84,12.1,22.01", "a", 84, 22.01, "'m' may hold"),
        ("target_name,s_ra,s_dec\nstring,ra,dec\na,84,22", "a", 84, 22, "line 2: RA"),  # MAST
        ("Name,RA (J2000),Dec (J2000)\nstring,ra,dec\na,84,22", "a", 84, 22, "line 2: RA"),
        ("name,ra,dec\na,84,22\nMean,84,22", "a", 84, 22, "left out: 'Mean 84 22'"),
    ],
)
def test_the_likelier_reading_is_taken_and_the_doubt_is_said(text, name, ra, dec, doubt):
    (found,), said = read(text)
    assert (found.name, found._degrees) == (name, pytest.approx((ra, dec), abs=1e-4))
    assert [doubt in each for each in said] == [True]


@pytest.mark.parametrize(
    ("kind", "parts"),
    [
        ("sign column", ["RA from ra_h + ra_m + ra_s (hours)", "dec_sign + dec_d + dec_m + dec_s"]),
        ("hours in a row of units", ["RA from ra (hours)", "Not used: 'size'."]),
        ("equinox column", ["equatorial B1950", "a, at RA 83.633"]),
        ("magnitude last", ["no header", "Not used: '8.4', '14'."]),
        ("Gaia", ["names from designation", "'source_id', 'ref_epoch', 'ra_error'"]),
        ("NED", ["'Main Information Table'"]),
    ],
)
def test_the_note_says_how_the_list_was_read(kind, parts):
    note = survey.parse_targets(READ[kind]).notes[0]
    assert [part for part in parts if part not in note] == []


def test_known_objects_show_that_small_numbers_are_degrees():
    assert read("name,ra,dec\nM31,10.68,41.27\nM33,23.46,30.66\nx,2.0,30.0")[1] == []


def test_a_header_of_column_numbers_is_named():
    found, _said = read(",0,1\n0,83.63308,22.0145\n1,266.41683,-29.00781")
    assert_both(found)
    assert "Not used: '0,1'" in found.notes[0]


def test_several_names_on_a_line():
    def names(text):
        return [each.name for each in read(text)[0]]

    assert names("M31, M42\nM45, M1") == ["M31", "M42", "M45", "M1"]
    assert names("M31、47 Tuc、M42、3C 273") == ["M31", "47 Tuc", "M42", "3C 273"]
    assert names("M31,Andromeda\nVega,star\nM1,nebula") == ["M31", "Vega", "M1"]
    assert names("Crab,83.6,22.0\nM 31\nNGC 253\nSgr A*") == ["Crab", "M 31", "NGC 253", "Sgr A*"]
    assert "Cannot find 'nothing'" in read("M31, nothing")[1][0]
    assert survey.find_scans("M1, Sgr A*", method="direct").counts.tolist() == [10, 11]


def written(table, form, **how):
    stream = io.BytesIO() if form in ("fits", "votable") else io.StringIO()
    table.write(stream, format=form, **how)
    return stream.getvalue()


def in_hours():
    return Table(
        {"name": ["a", "b"], "ra": BOTH.ra.hour * u.hourangle, "dec": BOTH.dec.rad * u.rad}
    )


@pytest.mark.parametrize("form", ["ascii.ecsv", "fits", "votable", "ascii.ipac", "ascii.mrt"])
def test_tables_that_state_their_units(form, tmp_path):
    table = in_hours()
    if form != "ascii.ecsv":  # the others have no hourangle
        table["ra"].unit = "h"
    content = written(table, form)
    content = content if isinstance(content, bytes) else content.encode()
    (tmp_path / "list").write_bytes(gzip.compress(content))
    found = survey.read_targets(tmp_path / "list")
    assert_both(found)
    assert "RA from ra (hours); Dec from dec (radians)" in found.notes[0]


@pytest.mark.parametrize("form", ["ascii.ecsv", "fits"])
def test_astropy_s_own_columns(form):
    others = {"when": Time(["2004-01-01"] * 2), "flux": np.ones((2, 3)) * u.Jy, "again": BOTH}
    assert_both(survey.parse_targets(written(QTable({"where": BOTH.fk4, **others}), form)))
    assert_both(survey.parse_targets(written(Table({"c": BOTH.galactic}), form)))


@pytest.mark.parametrize("form", ["ascii.ecsv", "fits", "votable", "ascii.mrt"])
def test_the_description_of_a_column_that_is_used_may_speak_against_its_reading(form):
    table = Table({"name": ["a"], "RAdeg": [82.9] * u.deg, "DEdeg": [22.0] * u.deg, "x": [1.5]})
    table["x"].description = "Offset from the B1950 place"
    assert read(written(table, form))[1] == []
    table["RAdeg"].description = "Right Ascension (B1950)"
    (doubt,) = read(written(table, form))[1]
    assert "says 'Right Ascension (B1950)', but is read as J2000" in doubt


def test_a_votable_in_hour_angles():
    assert_both(survey.parse_targets(written(in_hours(), "votable")))


def test_an_equinox_in_the_metadata():
    old = Table({"RA": BOTH.fk4.ra.deg, "DEC": BOTH.fk4.dec.deg}, meta={"EQUINOX": 1950.0})
    for form in ("fits", "ascii.ecsv"):
        assert_both(survey.parse_targets(written(old, form)))


VOTABLE = """<?xml version="1.0" encoding="ISO-8859-1"?>
<VOTABLE version="1.3" xmlns="http://www.ivoa.net/xml/VOTable/v1.3"><RESOURCE>
<COOSYS ID="old" system="eq_FK4" equinox="B1950"/>
<TABLE nrows="2000000000"><FIELD name="PKS" ucd="meta.id;meta.main" datatype="char" arraysize="*"/>
<FIELD name="x" ucd="pos.eq.ra;meta.main" ref="old" unit="deg" datatype="double"/>
<FIELD name="y" ucd="pos.eq.dec;meta.main" ref="old" unit="deg" datatype="double"/>
<DATA>{}</DATA></TABLE></RESOURCE></VOTABLE>"""


def test_a_votable_s_meanings_and_frame():
    cells = rows(FK4(), "<TR><TD>{}</TD><TD>{}</TD><TD>{}</TD></TR>")
    text = VOTABLE.format(f"<TABLEDATA>{cells}</TABLEDATA>")
    for each in (text, text.replace(' ref="old"', "")):
        found = survey.parse_targets(each)
        assert_both(found)
        assert found[1].name == "b"


def test_a_votable_s_parameter_states_its_equinox():
    cells = rows(FK4(), "<TR><TD>{}</TD><TD>{}</TD><TD>{}</TD></TR>")
    text = re.sub('<COOSYS.*| ref="old"', "", VOTABLE.format(f"<TABLEDATA>{cells}</TABLEDATA>"))
    stated = '<PARAM name="equinox" datatype="float" value="1950"/><DATA>'
    assert_both(survey.parse_targets(text.replace("<DATA>", stated)))


def test_a_table_s_empty_cell_is_reported_by_its_row():
    table = Table({"name": ["a", "b"], "ra": [1.0, 2], "dec": MaskedColumn([1.0, 2], mask=[0, 1])})
    for form in ("fits", "votable", "ascii.ecsv"):
        found, said = read(written(table, form))
        assert (len(found), said[0][:10]) == (1, "row 2: Dec")


@pytest.mark.parametrize(
    "content",
    [
        written(Table({"ra": np.ones(999), "dec": np.ones(999)}), "fits")[:7000],
        written(Table({"ra": [1], "dec": [1]}), "fits")[:2880],
        written(in_hours(), "ascii.ecsv")[:60],
        VOTABLE[:300],
        VOTABLE.format('<BINARY><STREAM href="elsewhere.bin"/></BINARY>'),
    ],
    ids=["cut FITS", "no table", "cut ECSV", "cut VOTable", "data elsewhere"],
)
def test_a_broken_table_gets_one_line(content):
    with pytest.raises(KidouError, match=r"^a\.dat: This \w+ file has no table[^\n]*$"):
        survey.parse_targets(content, source="a.dat")


def test_the_command_says_how_it_read_the_list(kidou, here):
    (here / "a.fits").write_bytes(written(Table({"name": ["a", "b"], "c": BOTH}), "fits"))
    run = kidou("visibility", "a.fits", "M31, M42", "--method", "direct")
    assert [*dict.fromkeys(row["name"] for row in run.rows)] == ["a", "b", "M31", "M42"]
    assert (run.rows[0]["ra_deg"], run.rows[0]["dec_deg"]) == ("83.633083", "22.014500")
    assert run.err.startswith("kidou: a.fits: Read as: names from name; RA from RA ICRS (degrees)")


CRAB, CENTRE = (10, "2004-03-14T08:55:53"), (11, "2004-03-17T02:26:00")


@pytest.mark.parametrize(
    "kind",
    [
        "sign column",
        "min and sec",
        "magnitude last",
        "equinox column",
        "hours in a row of units",
        "VizieR",
        "starlist",
    ],
)
def test_the_scans_of_awkward_files(kidou, here, kind):
    (here / "a.txt").write_text(READ[kind])
    run, expected = kidou("visibility", "a.txt", "--method", "direct"), [CRAB, CENTRE]
    times = {}
    for row in run.rows:
        times.setdefault(row["name"], []).append(np.datetime64(row["time"]))
    assert [len(each) for each in times.values()] == [count for count, _first in expected]
    for ours, (_count, first) in zip(times.values(), expected, strict=True):
        assert abs(ours[0] - np.datetime64(first)) < np.timedelta64(5, "s")
    assert "warning" not in run.err
