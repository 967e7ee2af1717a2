"""Settings for every test, doctest and notebook: offline, with a cache of their own."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

SHARED = Path(__file__).parent.parent / "shared"

os.environ["KIDOU_OFFLINE"] = "1"
os.environ["KIDOU_CACHE"] = os.environ.get("KIDOU_TEST_CACHE") or str(
    Path(__file__).parent / ".pytest_cache" / "kidou"
)
if SHARED.is_dir():
    os.environ["KIDOU_DATA"] = str(SHARED / "data")

settings.register_profile("kidou", deadline=None, derandomize=True, database=None)
settings.load_profile("kidou")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and os.environ.get("KIDOU_TEST_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"Skipped where nothing may be: {report.longrepr[-1]}"
    return report


@pytest.fixture(autouse=True)
def _english():
    from kidou.core import set_language

    set_language("en")
