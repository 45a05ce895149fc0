"""The manual and the hardware pages, found by listing, and the home page that leads to all."""

import re
import shutil
from html import escape
from pathlib import Path
from urllib.parse import quote

from nbformat import NotebookNode

from labkit._files import write_atomically
from labkit._resources import bundled

# Each part of the book: its folder, and the page whose links give the order of its pages.
_PARTS = {"Manual": ("docs", "README.md"), "Hardware": ("hardware", "hardware/README.md")}


def copy_manual(source: Path) -> dict[str, list[str]]:
    """Copy the pages in their own layout, so that their links hold. Return them by part."""
    for name in ("README.md", "LICENSE"):
        shutil.copyfile(bundled(name), source / name)
    contents = {}
    for part, (folder, front) in _PARTS.items():
        shutil.copytree(bundled(folder), source / folder, ignore=shutil.ignore_patterns(".*"))
        contents[part] = _in_order(sorted((source / folder).rglob("*.md")), source / front, source)
        for inner in [path for path in (source / folder).rglob("*") if path.is_dir()]:
            if not (inner / "index.md").exists():
                write_atomically(inner / "index.md", _listing(inner, source))
    return contents


def _in_order(pages: list[Path], front: Path, source: Path) -> list[str]:
    """Follow the front page's table of pages. Those that it lacks come last."""
    links = re.findall(r"^\|.*?\]\(([^)#]+\.md)", front.read_text(encoding="utf-8"), re.M)
    rank = {(front.parent / link).resolve(): links.index(link) for link in links}
    ordered = sorted(set(pages) - {front}, key=lambda page: (rank.get(page, len(links)), page))
    return [page.relative_to(source).with_suffix("").as_posix() for page in [front, *ordered]]


def _listing(folder: Path, source: Path) -> str:
    """A browser need not list a folder, so a link to one leads to this page."""
    files = "".join(f"- [{path.name}]({quote(path.name)})\n" for path in sorted(folder.iterdir()))
    return f"---\norphan: true\n---\n# {folder.relative_to(source).as_posix()}\n\n{files}"


def home_page(source: Path, labs: dict[str, NotebookNode], contents: dict[str, list[str]]) -> str:
    """Return the README's opening, a card for each lab, and the book's navigation."""
    title, opening, *_ = (source / "README.md").read_text(encoding="utf-8").split("\n\n")
    cards = "\n".join(_card(name, notebook) for name, notebook in labs.items())
    parts = {"Labs": [f"notebooks/{name}" for name in labs], **contents}
    trees = [
        "\n".join(["```{toctree}", ":hidden:", f":caption: {part}", "", *pages, "```"])
        for part, pages in parts.items()
    ]
    ways_in = (
        f"[Read the first lab](notebooks/{quote(next(iter(labs)))}.ipynb)\n"
        "[Run the course](README.md)\n[Build the robots](hardware/README.md)"
    )
    blocks = [
        f"---\nhide-toc: true\n---\n{title}",
        f":::{{container}} labkit-opening\n{opening}\n:::",
        f":::{{container}} labkit-ways-in\n{ways_in}\n:::",
        f"::::{{container}} labkit-cards\n{cards}\n::::",
    ]
    text = "\n\n".join([*blocks, *trees])
    return text.replace("\nREADME\n", "\nGetting the course <README>\n") + "\n"


def _card(name: str, notebook: NotebookNode) -> str:
    """The lab's title, the sentence in bold below it, and one of its pictures."""
    heading, _, rest = notebook.cells[0].source.partition("\n")
    label, _, title = heading.removeprefix("# ").rpartition(": ")
    idea = re.match(r"\s*\*\*(.+?)\*\*", rest, re.S)
    return "\n\n".join(
        [
            ":::{container} labkit-card",
            f'<div class="labkit-cover">{_cover(notebook)}</div>',
            f'<p class="labkit-label">{escape(label or "Lab")}</p>',
            f"[{title}](notebooks/{quote(name)}.ipynb)",
            idea[1] if idea else "",
            ":::",
        ]
    )


def _cover(notebook: NotebookNode) -> str:
    """The picture of the cell tagged `cover`, or else the first diagram, or the first of all."""
    pictures = [
        ("cover" not in cell.metadata.get("tags", []), "labkit-diagram" not in found[0], found[1])
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        for found in re.finditer(
            r'<img src="\.\./([^"]+)"[^>]*>', output.get("data", {}).get("text/html", "")
        )
    ]
    best = min(pictures, key=lambda picture: picture[:2], default=None)
    return f'<img src="{best[2]}" alt="">' if best else ""
