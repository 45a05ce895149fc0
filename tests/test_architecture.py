"""The rules in docs/architecture.md."""

import ast
import importlib
import re
import subprocess
import sys

import pytest

from tests.support import ROOT

# From the top down. A package may import only those after it.
LAYERS = [
    "_commands", "labs", "course", "views", "bringup", "parts", "data", "haptics", "rig", "servo",
    "mechanisms", "shapes", "mobile", "gecko",
]  # fmt: skip
MATHEMATICS = LAYERS[LAYERS.index("mechanisms") :]


LAB_FOLDERS = sorted(path.parent.name for path in ROOT.glob("labkit/labs/*/__init__.py"))
# Python and SymPy document these, in spite of the underscore.
DOCUMENTED = {"_asdict", "_fields", "_make", "_replace"}
DOCUMENTED |= {"_exit", "_getframe", "_current_frames", "_mpf_"}


def nodes(package):
    for path in (ROOT / "labkit" / package).rglob("*.py"):
        yield from ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imported_names(nodes):
    found = set()
    for node in nodes:
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import would slip past these rules"
            found |= {f"{node.module}.{alias.name}" for alias in node.names}
    return found


def imports(package):
    return {name.removeprefix("labkit.").split(".")[0] for name in imported_names(nodes(package))}


def private_imports(package, nodes):
    """What it imports from behind another package's face."""
    others = "|".join(layer for layer in LAYERS if layer != package)
    return {name for name in imported_names(nodes) if re.match(rf"labkit\.({others})\b.*\._", name)}


def foreign_attributes(nodes):
    """The `_attributes` that it uses and nowhere defines."""
    used, defined = set(), set(DOCUMENTED)
    for node in nodes:
        if isinstance(node, ast.Attribute) and re.fullmatch(r"_[^_].*", node.attr):
            on_self = ast.unparse(node.value) in ("self", "cls", "super()")
            (defined if on_self else used).add(node.attr)
        elif isinstance(node, ast.ClassDef):
            for member in node.body:
                targets = getattr(member, "targets", [getattr(member, "target", member)])
                defined |= {getattr(t, "id", None) or getattr(t, "name", None) for t in targets}
    return used - defined


def test_every_package_has_its_layer():
    assert {path.parent.name for path in ROOT.glob("labkit/*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("package", LAYERS)
def test_imports_point_down(package):
    assert not imports(package) & set(LAYERS[: LAYERS.index(package)])


@pytest.mark.parametrize("package", LAYERS)
def test_packages_use_each_other_through_their_faces(package):
    assert not private_imports(package, nodes(package))
    assert not foreign_attributes(nodes(package))


def test_a_way_round_a_face_is_noticed():
    code = "from labkit.rig._rig import Rig; from labkit.views._plot import Plot; rig._guard.stop()"
    found = list(ast.walk(ast.parse(code)))
    assert private_imports("views", found) == {"labkit.rig._rig.Rig"}
    assert foreign_attributes(found) == {"_guard"}


@pytest.mark.parametrize("lab", LAB_FOLDERS)
def test_a_lab_stands_alone_and_uses_the_course_as_anyone_may(lab):
    names = imported_names(nodes(f"labs/{lab}"))
    assert {name.split(".")[2] for name in names if name.startswith("labkit.labs.")} <= {lab}
    machinery = {name.split(".")[2] for name in names if name.startswith("labkit.course.")}
    assert machinery <= set(importlib.import_module("labkit.course").__all__)


@pytest.mark.parametrize("package", MATHEMATICS)
def test_the_mathematics_knows_no_widgets_or_files(package):
    assert not imports(package) & {"anywidget", "matplotlib", "IPython", "_files", "pathlib"}


def test_importing_starts_no_thread():
    script = "".join(f"import labkit.{package};" for package in LAYERS)
    script += "import threading; print(threading.active_count())"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"1"


@pytest.mark.parametrize("package", [*LAYERS[2:], "geometry"])
def test_every_public_name_is_in_the_api_page(package):
    documented = set(re.findall(r"\w+", (ROOT / "docs/api.md").read_text(encoding="utf-8")))
    assert set(importlib.import_module(f"labkit.{package}").__all__) <= documented


def test_links_between_pages_lead_somewhere():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("hardware/**/*.md")]
    for page in pages:
        for target, anchor in re.findall(
            r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
        ):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name} links to {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8").lower(), re.M)
                assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
