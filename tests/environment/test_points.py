"""A column, unit or number that could bear on a cut-off is used or named."""

import io

import astropy.units as u
import pytest
from astropy.table import Table

from kidou.core import KidouError
from kidou.core._errors import collect_warnings
from kidou.environment._points import parse_points

PLACE = {"lat": -16.35, "lon": -68.125, "alt": 5.2, "zenith": 0, "azimuth": 0}


def read(text):
    with collect_warnings() as said:
        points = parse_points(text)
    return {key: values[0] for key, values in points.values.items()}, said


@pytest.mark.parametrize(
    "text",
    [
        "lat_deg,lat_min,lat_sec,NS,lon_deg,lon_min,lon_sec,EW,alt_m\n16,21,0,S,68,7,30,W,5200",
        "lat,hemisphere,lon,hemisphere,Altitude (metres)\n16.35,S,68.125,W,5200",
        "lat,,lon,,alt_km\n16.35,S,68.125,W,5.2",
        "緯度,分,秒,経度,分,秒,標高(m)\n-16,21,0,-68,7,30,5200",
        "南緯,西経,高度［キロメートル］\n16.35,68.125,5.2",
        "lat_south,Longitude (°W),height_m_asl\n16.35,68.125,5200",
        "lat,lon_west,alt_km\n16.35S,68.125W,5.2",
        "緯度(度分秒),経度(度分秒),標高(m)\n-162100,-0680730,5200",
        "lat,lon,elev_ft\n-16.35,-68.125,17060.37",
        "lat,lon,alt,note\nrad,rad,metres,text\n-0.2853613,-1.1890055,5200,x",
        "lat,lon,elevation\n-16.35,-68.125,5200 m",
        "lat lon alt (m) name\n-16.35 -68.125 5200 Chacaltaya",
        "lat,direction,lon,direction,alt_km\n16.35,S,68.125,W,5.2",
        "lat_deg,lat_min,dir,lon_deg,lon_min,dir,alt_km\n16,21,S,68,7.5,W,5.2",
        "lat,lon,alt_km,solar_zenith,wind_azimuth\n-16.35,-68.125,5.2,40,100",
        "lat,lon,masl\n-16.35,-68.125,5200",
        "緯度(度),緯度(分),経度(度),経度(分),海面上の高さ(ｍ)\n-16,21,-68,7.5,5200",
        "# longitude: east positive, west negative\nlat,lon,alt_km\n-16.35,-68.125,5.2",
        "name,lat,lon,alt_km\nLondon W,-16.35,-68.125,5.2",
        "lat,lon,alt_km,geomagnetic latitude\n-16.35,-68.125,5.2,-5.9",
        "Lat (°S),Lon (°W),Alt (km)\n16.35,68.125,5.2",
        "Lat (N/S),Lon (E/W),Alt (km)\n16.35S,68.125W,5.2",
        "Lat (+N -S),Lon (east/west),Alt (km)\n-16.35,-68.125,5.2",
        "latitude,longitude,altitude\ndegrees_north,degrees_east,m\n-16.35,-68.125,5200",
        "lat,lat_hem,lon,lon_hem,alt_km\n16.35,South,68.125,West,5.2",
        "南北,緯度,東西,経度,標高(m)\n南,16.35,西,68.125,5200",
        "GPSLatitude,GPSLatitudeRef,GPSLongitude,GPSLongitudeRef,alt_m\n16.35,S,68.125,W,5200",
    ],
)
def test_places(text):
    assert read(text) == (pytest.approx(PLACE, abs=1e-5), [])


@pytest.mark.parametrize("form", ["ascii.ecsv", "fits", "votable"])
def test_tables_that_state_their_units(form):
    stream = io.StringIO() if "ascii" in form else io.BytesIO()
    table = Table({"lat": [-16.35] * u.deg, "lon": [-68.125] * u.deg, "height": [5200] * u.m})
    table.write(stream, format=form)
    assert read(stream.getvalue()) == (pytest.approx(PLACE), [])
    assert parse_points(stream.getvalue()).header == ["lat", "lon", "height (m)"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("zenith_angle_deg,azimuth_angle_deg", "60,90"),
        ("天頂角(度),方位角(度)", "60,90"),
        ("elevation_deg,az", "30,90"),
        ("仰角,方位", "30,90"),
        ("el,az", "30,90"),
        ("ZD,Az", "60,90"),
        ("天頂距離,方位", "60,90"),
        ("zen_rad,azim_rad", "1.0471976,1.5707963"),
    ],
)
def test_directions(header, cells):
    found = read(f"lat,lon,alt_km,{header}\n-16.35,-68.125,5.2,{cells}")
    assert found == (pytest.approx(PLACE | {"zenith": 60, "azimuth": 90}), [])


@pytest.mark.parametrize(
    ("text", "km", "doubt"),
    [
        (
            "観測所,緯度,経度,標高\n山の上,36.1,137.55,2770",
            2.77,
            "'標高' has no unit, and is read in m",
        ),
        ("lat,lon,elevation\n36.1,137.55,2.77", 2.77, "read in km"),
        ("lat,lon,alt\n36.1,137.55,570", 570, "read in km"),
        ("# heights in metres\n36.1,137.55,570", 570, "With no header"),
        ("36.1,137.55,2770", 2770, "taken for latitude, longitude and km"),
        ("7.98,46.55,5200 m", 5.2, "With no header"),
        ("# lon: degrees west\nlat,lon,alt_km\n1,2,3", 3, "read as east longitude"),
        ("lat,lon,alt_km,coszen,azimuth\n1,2,3,0.5,90", 3, "an azimuth but no zenith"),
        (
            "# azimuth from south\nlat,lon,alt_km,zenith,azimuth\n1,2,3,30,0",
            3,
            "north through east",
        ),
        ("# angles in radians\nlat,lon,alt_km\n1,2,3", 3, "read as decimal degrees"),
        ("lat,lon,alt_km\n0.6303,2.4007,3", 3, "small enough for radians"),
        ("lat,lon,alt_km,zenith,azimuth\n36,137,3,0.5236,1.5708", 3, "'zenith' is read in degrees"),
        ("# in DD.MMSS\nlat,lon,alt_km\n36.0648,137.3306,3", 3, "read as decimal degrees"),
        ("# latitudes are degrees south\nlat,lon,alt_km\n1,2,3", 3, "read as north latitude"),
        ("Station,Geomagnetic,,\n,Lat,Lon,Alt (km)\na,27,208,3", 3, "read as geodetic latitude"),
        ("# Longitude (W)\nlat,lon,alt_km\n1,2,3", 3, "read as east longitude"),
        ("# 経度は西経\nlat,lon,alt_km\n1,2,3", 3, "read as east longitude"),
        ("lat,lon,alt_km,theta,phi\n1,2,3,60,90", 3, "'theta' is not understood"),
        ("lat,lon,alt_km,zenith,azimuth\n1,2,3,40,", 3, "from the north"),
        ("lat,lon,alt_km,zenith\n1,2,3,40", 3, "from the north"),
        ("lat,lon,alt\n1,2,5200 m\n1,2,5200 m\n1,2,5200", 5.2, "'alt' has no unit"),
        ("# longitudes are positive west\nlat,lon,alt_km\n1,2,3", 3, "read as east longitude"),
        ("# geocentric latitude\nlat,lon,alt_km\n1,2,3", 3, "read as geodetic latitude"),
        ("南緯,西経,高度(km)\n-16.35,68.125,5.2", 5.2, "'-16.35' is read as north"),
    ],
)
def test_doubts(text, km, doubt):
    found, said = read(text)
    assert (found["alt"], [doubt in each for each in said]) == (km, [True])


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("name,lat,lon,alt_km\nTotal Peak,1,2,3\nMeaux,3,4,5\nTotal,4,6,8", "Total 4"),
        ("lat,lon,alt_km,name\n1,2,3,a\n3,4,5,b\n2,3,4,MEAN:", "MEAN"),
        (
            "No,地点,緯度,経度,高度(km)\n1,計根別,1,2,3\n2,平,3,4,5\n,合　計,,,8\n,平均,2,3,4",
            "平均",
        ),
        ("name lat lon alt_km\na 1 2 3\nSubtotal 1 2 3\nb 3 4 5", "Subtotal"),
        ("1,2,3\n3,4,5\nAverage (n=2),2,3,4", "Average"),
    ],
)
def test_totals_are_left_out_and_named(text, word):
    with collect_warnings() as said:
        points = parse_points(text)
    assert (points.values["lat"].tolist(), len(points.rows)) == ([1, 3], 2)
    said = [each for each in said if "With no header" not in each]
    assert [word in each for each in (points.note, *said)] == [True, True]


def test_the_direction_of_an_arrival_is_no_hemisphere():
    text = "lat,lon,alt_km,zenith,azimuth,direction\n36,137,20,30,90,E\n36,137,20,30,270,W"
    with collect_warnings():
        assert parse_points(text).values["lon"].tolist() == [137, 137]


def test_a_column_s_description_may_speak_against_its_reading():
    table, stream = Table({"lat": [39.4], "lon": [106.2], "alt_km": [3.4]}), io.StringIO()
    table["lon"].description = "West longitude"
    table.write(stream, format="ascii.ecsv")
    assert ["read as east longitude" in each for each in read(stream.getvalue())[1]] == [True]


def test_a_list_of_means_is_a_list():
    assert read("kind,lat,lon,alt_km\nmean,-16.35,-68.125,5.2") == (pytest.approx(PLACE), [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lat,lon,alt_km,zenith,azimuth_from_south\n1,2,3,4,5", "'azimuth_from_south' is not"),
        ("lat_geocentric,lon,alt_km\n1,2,3", "It has 'lat_geocentric'"),
        ("lat,lon,alt\ndeg,deg,miles\n1,2,3", "unit of 'alt miles'"),
        ("lat,lon,alt,unit\n1,2,3,m", "units in 'unit'"),
        ("lat,lon,elevation\n1,2,35786", "elevation is '35786'"),
        ("lat,side,lon,alt_km\n1,S,2,3", "'side' may hold"),
        ("lat,lon,alt_km,zenith,elevation_deg\n1,2,3,4,5", "mean the same"),
        ("1,2,3,60,90", "With no header"),
        ("lat,lon,alt_km,zenith,azimuth\n1,2,3,30,W", "'azimuth' is not understood"),
        ("lat,lon,Elev (')\n1,2,9088", "It has .*Elev"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(KidouError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "plainly", "said"),
    [
        (
            "観測所,緯度,経度,標高\n山の上,36.1,137.55,2770",
            "lat_deg,lon_deg,alt_km\n36.1,137.55,2.77",
            "height from 標高 (m); protons from straight above. Not used: '観測所'.",
        ),
        (
            "lat_deg,lon_deg,alt_km,zenith_angle_deg,azimuth_angle_deg\n0,10,500,60,90",
            "lat_deg,lon_deg,alt_km,zenith_deg,azimuth_deg\n0,10,500,60,90",
            "azimuth from azimuth_angle_deg (degrees)",
        ),
    ],
)
def test_the_command_agrees_with_the_standard_header(kidou, here, text, plainly, said):
    runs = []
    for each in (text, plainly):
        (here / "a.csv").write_text(each, "utf-8")
        runs.append(kidou("cutoff", "a.csv", "--date", "2010-01-01", "--step", 0.05))
    assert runs[0].rows[0]["cor_gv"] == runs[1].rows[0]["cor_gv"] != ""
    assert said in runs[0].err
