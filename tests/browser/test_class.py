"""A class on one machine."""

import os
import subprocess
import sys

import psutil
import pytest
from tests.browser import harness

pytestmark = pytest.mark.trial


def test_ten_dashboards_on_a_cold_cache_that_was_killed_halfway(browser, tmp_path):
    env = {"KIDOU_CACHE": str(tmp_path), "KIDOU_DATA": ""}
    words = sys.executable, "-m", "kidou", "data", "get", "lockman-hole-simulated"
    with subprocess.Popen(words, env=os.environ | env) as building:
        harness.until(lambda: list(tmp_path.glob("simulated/.*.part/**/*.evt*")), 60)
        building.kill()
    assert list(tmp_path.glob("simulated/[!.]*")) == []
    with harness.kidou("serve", env=env) as server:
        students = [harness.Visitor(browser) for _ in range(10)]
        for student in students:
            student.page.set_default_timeout(300_000)
            student.page.evaluate(
                "url => { location = url }", f"{server.url}/voila/render/en/dashboard.ipynb"
            )
        for student in students:
            student.page.wait_for_url("**/dashboard.ipynb")
            harness.wait_for_curves(student.page, 4)
            student.page.locator(".k-play").click()
        kernels = server.kernels()
        assert sum(kernel.io_counters().write_chars > 100e6 for kernel in kernels) == 1
        each = sum(kernel.memory_full_info().pss for kernel in kernels) / len(kernels)
        print(
            f"{each / 1e6:.0f} MB a student, {server.process.memory_info().rss / 1e6:.0f} MB the server"
        )
        assert [student.errors for student in students] == [[]] * 10
        for student in students:
            student.close()
        harness.until(lambda: len(server.kernels()) <= 1, 60)  # the one that is kept ready
        assert len(psutil.wait_procs(kernels, 10)[1]) <= 1
