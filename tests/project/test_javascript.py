"""The checks of the JavaScript fail where they should."""

import shutil

import pytest
from tools import javascript

GOOD = (
    "/** @param {number} x */\nconst half = (x) => clamp(x, 0, 1) / 2;\n\nexport default half(1);\n"
)


@pytest.fixture
def project(tmp_path):
    """A project of one new widget, with the real settings and shared files."""
    if reason := javascript.why_not():
        pytest.skip(reason)
    for name in ("biome.json", "tsconfig.json", ".gitignore"):
        shutil.copy(javascript.ROOT / name, tmp_path)
    shared = tmp_path / "widgets/kidou_widgets/_shared"
    shared.mkdir(parents=True)
    for name in ("dom.js", "launch.js", "page.js", "gesture.js", "scales.js"):
        shutil.copy(javascript.ROOT / "widgets/kidou_widgets/_shared" / name, shared)
    (shared.parent / "_new.py").write_text("_esm = script(__file__)\n")
    (shared.parent / "_new.js").write_text(GOOD)
    return tmp_path


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("", "", None),
        ("/** @param {number} x */\n", "", "_new.js:1:15: error TS7006"),
        ("half(1)", 'half("1")', "_new.js:4:21: error TS2345"),
        ("clamp", "linearTicks", "Cannot find name 'linearTicks'"),  # it is in a file not joined
        ("half(1)", "half(1) == 2", "noDoubleEquals"),
        (" / 2", "/2", "format"),
    ],
)
def test_a_new_file_is_checked(old, new, complaint, project, capfd):
    (project / "widgets/kidou_widgets/_new.js").write_text(GOOD.replace(old, new))
    assert javascript.main("lint", project) == bool(complaint)
    assert (complaint or "tsc found 0 errors") in "".join(capfd.readouterr())


def test_a_file_that_no_widget_uses_is_checked_too(project):
    (project / "widgets/kidou_widgets/_shared/new.js").write_text("const twice = (x) => 2 * x;\n")
    assert javascript.main("lint", project) == 1


@pytest.mark.parametrize(("code", "status"), [("", 0), ("throw new Error();", 1)])
def test_unit_tests_are_found(code, status, project):
    (project / "tests/js").mkdir(parents=True)
    (project / "tests/js/new.test.mjs").write_text(code)
    assert javascript.main("test", project) == status


@pytest.mark.parametrize(("ci", "status"), [("", 0), ("true", 1)])
def test_without_node_the_checks_are_skipped_except_in_ci(ci, status, monkeypatch, capsys):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("CI", ci)
    assert javascript.main("lint") == status
    assert "Node.js with npm is not installed" in capsys.readouterr().out


def test_every_exempt_file_exists():
    assert [path for path in javascript.exempt(javascript.ROOT) if not path.is_file()] == []


def test_the_lock_file_names_no_registry():
    assert '"resolved"' not in (javascript.ROOT / "package-lock.json").read_text()
