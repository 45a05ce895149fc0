""".ci/check_pins.py, on a small project whose wheels lie in a folder."""

import pytest

from tests.support import ROOT, load_script, make_wheel


@pytest.fixture
def check(tmp_path, monkeypatch):
    """Returns the script's report on a project that needs `wheels`, given these pins."""
    script = load_script(ROOT / ".ci/check_pins.py")
    monkeypatch.setattr(script, "PYTHONS", ("3.11.0", "3.14.0"))
    systems = {name: script.SYSTEMS[name] for name in ("Windows", "macOS on Intel")}
    monkeypatch.setattr(script, "SYSTEMS", systems)
    monkeypatch.setenv("UV_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "pyproject.toml").write_text(
        '[project]\nname = "course"\nversion = "1"\noptional-dependencies.more = ["wheels"]\n'
        '[tool.uv]\nno-index = true\nfind-links = ["."]\n'
    )

    def check(*pins):
        (tmp_path / "constraints.txt").write_text("\n".join(["# A comment", *pins]))
        return "\n".join(script.problems(tmp_path))

    return check


def test_a_dependency_of_one_system_needs_its_pin(check, tmp_path):
    make_wheel(tmp_path, "wheels", "Requires-Dist: tyres; sys_platform == 'win32'")
    make_wheel(tmp_path, "tyres")
    assert check("wheels==1.0") == (
        "Windows, Python 3.11.0; Windows, Python 3.14.0:\n    tyres==1.0 is not pinned."
    )
    assert check("wheels==1.0", "Tyres==1.0") == ""
    assert check("wheels==1.0", "tyres==1.0", "hubs==2") == "hubs is pinned, but nothing needs it."


def test_a_pin_that_needs_a_later_patch_release_fails(check, tmp_path):
    make_wheel(tmp_path, "wheels", "Requires-Python: >=3.11.5")
    report = check("wheels==1.0")
    assert "Windows, Python 3.11.0" in report
    assert "3.11.5" in report
    assert "3.14.0" not in report


def test_a_pin_that_refuses_a_newer_python_fails(check, tmp_path, monkeypatch):
    make_wheel(tmp_path, "wheels", "Requires-Python: <3.14")
    monkeypatch.syspath_prepend(tmp_path / "wheels-1.0-py3-none-any.whl")  # as if installed
    report = check("wheels==1.0")
    assert "Python 3.14.0:\n    wheels==1.0 needs Python <3.14." in report
    assert "3.11.0" not in report


@pytest.mark.parametrize(
    ("mac_wheel", "lacking"),
    [
        ("cp311-abi3-macosx_11_0_universal2", []),
        ("cp311-cp311-macosx_11_0_x86_64", ["3.14.0"]),
        ("cp311-abi3-macosx_11_0_arm64", ["3.11.0", "3.14.0"]),
        ("cp311-abi3-macosx_15_0_x86_64", ["3.11.0", "3.14.0"]),
    ],
)
def test_every_system_and_python_needs_a_wheel(check, tmp_path, mac_wheel, lacking):
    for tag in ("cp311-abi3-win_amd64", mac_wheel):
        make_wheel(tmp_path, "wheels", tag=tag)
    report = check("wheels==1.0")
    assert [v for v in ("3.11.0", "3.14.0") if f"macOS on Intel, Python {v}" in report] == lacking
    assert "Windows, Python" not in report
