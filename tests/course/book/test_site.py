"""The whole book, built once: from a wheel, in an instructor's course, and read from a folder."""

import base64
import io
import os
import re
import subprocess
import sys
import zipfile
from types import SimpleNamespace
from urllib.parse import unquote, urldefrag, urlsplit
from urllib.request import url2pathname

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from PIL import Image

from labkit.course import new_lab
from labkit.course._blanks import _SOLUTION
from labkit.course._syllabus import syllabus
from tests.support import LABS, ROOT

pytestmark = pytest.mark.browser

OWN = "99-brakes"
OTHER_EXTRAS = ("rosbags", "nbgrader", "manifold3d", "trimesh")  # The book must do without them.
PHONE = {"width": 360, "height": 740}
READ_PAGE = """async () => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const folded = all("article details:not([open])").length;
    for (const each of all("details")) each.open = true;
    document.body.offsetHeight;  // A font loads only once the layout asks for it.
    await document.fonts.ready;
    const prose = document.querySelector("article").cloneNode(true);
    for (const each of prose.querySelectorAll("pre, code, math")) each.remove();
    return {
        folded,
        text: document.querySelector("article").textContent,
        prose: prose.textContent,
        outputs: all(".cell_output").map((each) => each.textContent).join("\\n"),
        links: all("a[href]").map((each) => each.href),
        ids: all("[id]").map((each) => each.id),
        missing: all("img").filter((each) => !each.naturalWidth).map((each) => each.src),
        figures: all("article img").length,
        stills: all(".labkit-still img").length,
        diagrams: all(".labkit-diagram").length,
        formulas: all("math").length,
        fonts: [...document.fonts].filter((each) => each.status == "loaded").length,
        width: document.documentElement.scrollWidth,
    };
}"""


def write_course(course):
    new_lab(course, OWN)
    path = course / "solutions" / f"{OWN}.ipynb"
    lab = nbformat.read(path, as_version=4)
    Image.new("RGB", (40, 30), "red").save(png := io.BytesIO(), format="png")
    pasted = {"wall.png": {"image/png": base64.b64encode(png.getvalue()).decode()}}
    lab.cells += [
        new_code_cell("from labkit import data"),
        new_code_cell('seconds = lab.use("braking_time", braking_time)'),
        new_code_cell('print(f"It stops after {seconds} s.")'),
        new_code_cell('print(open("floor.txt").read(), data.locate("wheel-log"))'),
        new_markdown_cell("![A wall](attachment:wall.png)", attachments=pasted),
        new_markdown_cell(
            r"A zeugma: $\nonsense$, [the references](lab99_brakes/exercises.py) and "
            "![a photo](http://localhost/photo.png)"
        ),
    ]
    nbformat.write(lab, path)
    (course / "notebooks").mkdir(exist_ok=True)
    (course / "notebooks/floor.txt").write_text("The floor is linoleum.")
    (course / "notebooks/.labkit-progress.jsonl").write_text("A student's own")


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def book(browser, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("book")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", scratch]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(scratch.glob("*.whl"))) as wheel:
        wheel.extractall(scratch / "installed")
    for package in OTHER_EXTRAS:
        (scratch / "installed" / f"{package}.py").write_text("raise ModuleNotFoundError")
    write_course(course := scratch / "course")
    before, site = files_in(course), scratch / "Łukasz's site"
    result = subprocess.run(
        [sys.executable, "-m", "labkit", "book", site],
        cwd=course,
        env={**os.environ, "PYTHONPATH": str(scratch / "installed"), "LABKIT_GRADED": "1"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    assert files_in(course) == before
    return SimpleNamespace(site=site, course=course, faults=result.stderr.splitlines())


@pytest.fixture(scope="module")
def phone(browser):
    context = browser.new_context(viewport=PHONE, offline=True)
    page = context.new_page()
    page.requests, page.errors = [], []
    page.on("request", lambda request: page.requests.append(request.url))
    page.on("requestfailed", lambda request: page.errors.append((request.failure, request.url)))
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.set_default_timeout(180_000)
    yield page
    context.close()


@pytest.fixture(scope="module")
def pages(book, phone):
    """What each page holds, with everything unfolded, by its path in the site."""
    found = {}
    for path in sorted(book.site.rglob("*.html")):
        phone.goto(path.as_uri())
        found[path.relative_to(book.site).as_posix()] = SimpleNamespace(**phone.evaluate(READ_PAGE))
    return found


def cells_of(folder, lab):
    return nbformat.read(ROOT / folder / f"{lab}.ipynb", as_version=4).cells


def test_the_home_page_leads_to_every_lab_page_and_package(book, pages):
    manual = [*ROOT.glob("docs/*.md"), *ROOT.glob("hardware/*.md"), ROOT / "README.md"]
    packages = {path.parent.name for path in ROOT.glob("labkit/[a-z]*/__init__.py")} - {"labs"}
    wanted = [f"notebooks/{lab}.html" for lab in [*LABS, OWN]]
    wanted += [page.relative_to(ROOT).with_suffix(".html") for page in manual]
    wanted += [f"reference/labkit.{package}.html" for package in packages]
    links = set(map(unquote, pages["index.html"].links))
    assert {unquote((book.site / page).as_uri()) for page in wanted} - links == set()


def test_no_link_is_broken(book, pages):
    for name, page in pages.items():
        for address, anchor in map(urldefrag, set(page.links)):
            if address.startswith("file:"):
                path = book.site / url2pathname(urlsplit(address).path)
                assert path.is_file(), f"{name} links to {address}"
                inside = path.relative_to(book.site).as_posix()
                assert not anchor or unquote(anchor) in pages[inside].ids, f"{name}: #{anchor}"


def test_nothing_is_missing_or_comes_from_outside(book, pages, phone):
    assert {name: page.missing for name, page in pages.items() if page.missing} == {}
    home = unquote(book.site.as_uri())
    assert [url for url in phone.requests if not unquote(url).startswith((home, "data:"))] == []
    # Leaving a page calls off the request for its icon.
    assert [error for error in phone.errors if error[0] != "net::ERR_ABORTED"] == []


def test_every_formula_is_typeset_in_the_books_own_font(pages):
    assert sum(page.formulas for page in pages.values()) > 10 * len(LABS)
    for name, page in pages.items():
        assert re.findall(r".{0,20}(?:\$|\\[a-zA-Z(\[]).{0,20}", page.prose) == [], name
        assert page.fonts == bool(page.formulas), name


def test_no_page_is_wider_than_a_phone(pages):
    assert {name: page.width for name, page in pages.items() if page.width > PHONE["width"]} == {}


def test_each_lab_has_its_pictures_and_keeps_its_folds_shut(pages):
    for lab in LABS:  # Not a parameter, or picking one lab's tests would build the whole book.
        page = pages[f"notebooks/{lab}.html"]
        source = "\n".join(cell.source for cell in cells_of("notebooks", lab))
        assert page.stills > 0, lab
        assert page.diagrams >= len(re.findall(r"^diagrams\.\w+\(\)$", source, re.M)), lab
        assert page.figures >= page.stills + page.diagrams + source.count("plt.show()"), lab
        assert page.text.count("Decide, and then open") == source.count("lab.predict("), lab
        assert page.folded >= source.count("<details>") + source.count("lab.predict("), lab
        assert not re.search("Hint 1 of|uses the reference|This is a still| % \\|", page.outputs), (
            lab
        )


def squeezed(text):
    return "".join(text.split())


def test_no_page_holds_a_line_of_a_solution(pages):
    given = squeezed("".join(cell.source for lab in LABS for cell in cells_of("notebooks", lab)))
    solved = "\n".join(cell.source for lab in LABS for cell in cells_of("solutions", lab))
    lines = {squeezed(line) for _, text in _SOLUTION.findall(solved) for line in text.splitlines()}
    secrets = {line for line in lines if len(line) >= 25 and line not in given}
    assert len(secrets) > 3 * len(LABS)
    for name, page in pages.items():
        text = squeezed(page.text)
        assert [line for line in secrets if line in text] == [], name


def test_no_output_holds_an_answer_and_no_file_a_reference(book, pages):
    for lab in LABS:
        for exercise in syllabus(lab.partition("-")[0]).exercises.values():
            if len(value := squeezed(str(exercise.reference))) > 5:  # A short one is anywhere.
                assert value not in squeezed(pages[f"notebooks/{lab}.html"].outputs), exercise.name
    assert [path for path in book.site.rglob("*") if path.suffix in (".py", ".ipynb")] == []


def test_an_instructors_lab_is_there_without_its_answers(pages):
    page = pages[f"notebooks/{OWN}.html"]
    assert (page.stills, page.figures, page.folded) == (1, 2, 1)
    assert "linoleum" in page.outputs
    assert "could give away an answer" in page.outputs
    assert not re.search(r"after 0\.4|0\.8 / 2|speed\*\*2|wheels may slip", page.text)


def test_no_page_tells_where_it_was_built(book, pages):
    assert f"linoleum. datasets{os.sep}wheel-log.csv" in pages[f"notebooks/{OWN}.html"].outputs
    for name, page in pages.items():
        assert str(book.site.parent) not in page.text and "labkit-book-" not in page.text, name


def test_the_only_faults_are_those_put_into_the_instructors_lab(book):
    assert [fault for fault in book.faults if OWN not in fault] == []
    assert len(book.faults) == 3
    for cause in (r"\nonsense", "exercises.py", "photo.png"):
        assert any(cause in fault for fault in book.faults)


@pytest.mark.parametrize(
    ("words", "page"), [("zeugma", f"{OWN}.html"), ("read_wheel_log", "labkit.data.html")]
)
def test_search_works_from_a_phones_menu(book, phone, words, page):
    phone.goto((book.site / "index.html").as_uri())
    phone.click(".nav-overlay-icon")
    phone.fill(".sidebar-search", words)
    phone.press(".sidebar-search", "Enter")
    phone.locator("ul.search a").first.click()
    phone.wait_for_url(re.compile(re.escape(page)))
    assert words in phone.inner_text("article")


def test_a_tap_enlarges_a_figure_and_another_shrinks_it(book, phone):
    phone.goto((book.site / "notebooks" / f"{LABS[0]}.html").as_uri())
    figure, widths = phone.locator('.cell_output img[alt="A figure"]').first, []
    for _ in range(2):
        figure.click(position={"x": 20, "y": 20})
        widths.append(figure.bounding_box()["width"])
        assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert widths[0] > PHONE["width"] > widths[1]
