"""Turning a lab that has run into a page to read."""

import base64
import hashlib
import io
import re
from html import escape
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output
from PIL import Image, ImageOps

from labkit._files import write_atomically
from labkit.course._blanks import is_blank, submission
from labkit.course._book._spoilers import Reliance, reliances

PICTURES = "_pictures"  # the site's folder for them
_MARGIN = 12  # pixels
_WIDGET = "application/vnd.jupyter.widget-view+json"
_ADVICE = re.compile(r'<div class="labkit-advice">.*?</style>', re.S)
_PROGRESS_BAR = re.compile(r"^\r?.*: +\d+ % \|.*\| [\d:]+ *\n?", re.M)
_WITHHELD = (
    '<p class="labkit-withheld">What this cell says could give away an answer. '
    "Run the lab to see it.</p>"
)
_TO_READ = """\
:::{container} labkit-to-read
This page is the lab to read, with its exercises blank and its figures drawn by reference answers.
For the checks, the hints and panels that move, [run it](../README.md).
:::"""


def prepare_page(name: str, notebook: NotebookNode, site: Path) -> None:
    """Take out what tells an answer or needs a kernel, and move the pictures to the site."""
    for cell, reliance in zip(notebook.cells, reliances(notebook.cells), strict=True):
        if cell.cell_type == "code":
            cell.outputs = _shown(cell, reliance)
            _tag(cell)
            for data in (output.data for output in cell.outputs if "data" in output):
                if "text/html" in data:
                    data["text/html"] = _with_picture_files(data["text/html"], site)
        elif is_blank(cell):
            cell.source = '<p class="labkit-written">In the notebook, your answer goes here.</p>'
        else:
            _embed_attachments(cell)
    cells = notebook.cells
    if not (cells and cells[0].cell_type == "markdown" and cells[0].source.startswith("# ")):
        cells.insert(0, new_markdown_cell(f"# {name}"))
    # The note goes below the introduction, which may share its cell with the first section.
    introduction, heading, rest = cells[0].source.partition("\n## ")
    cells[0].source = f"{introduction}\n\n{_TO_READ}\n{heading}{rest}"


def _shown(cell: NotebookNode, reliance: Reliance) -> list[NotebookNode]:
    # A verdict on a blank has only hints to offer, and the last is nearly the answer.
    if submission(cell) or "remove-output" in cell.metadata.get("tags", []):
        return []
    outputs, withheld = [], False
    for output in filter(None, map(_for_readers, cell.outputs)):
        data = output.get("data", {})
        if reliance == Reliance.VALUE or (reliance and "text/latex" in data):
            pictures = _without_words(data.get("text/html", ""))
            outputs += [_html(pictures)] if pictures else []
            withheld |= not pictures
        else:
            outputs.append(output)
    return [*outputs, _html(_WITHHELD)] if withheld else outputs


def _for_readers(output: NotebookNode) -> NotebookNode | None:
    if output.output_type == "error":  # A traceback would quote the source of a reference.
        return new_output("stream", text=f"{output.ename}: {output.evalue}\n")
    if output.output_type == "stream":
        text = _PROGRESS_BAR.sub("", output.text).strip("\r\n")
        return new_output("stream", text=text) if text and output.name == "stdout" else None
    data = output.data
    if _WIDGET in data or data.get("text/plain", "").endswith("so this uses the reference."):
        return None  # A widget's still follows in an output of its own.
    if "text/html" in data:
        return _html(_ADVICE.sub("", data["text/html"]))
    if "image/png" in data:
        width = output.metadata.get("image/png", {}).get("width")
        size = f' width="{escape(str(width))}"' if width else ""
        return _html(f'<img src="data:image/png;base64,{data["image/png"]}"{size} alt="A figure">')
    return output


def _without_words(html: str) -> str:
    """Return only the pictures. Even the description of one may quote its caption."""
    pictures = re.sub(r'alt="[^"]*"', 'alt="A figure"', "".join(re.findall(r"<img [^>]*>", html)))
    framed = pictures and "labkit-still" in html
    return f'<div class="labkit-still">{pictures}</div>' if framed else pictures


def _html(text: str) -> NotebookNode:
    return new_output("display_data", {"text/html": text})


def _tag(cell: NotebookNode) -> None:
    """Mark the answer cells, and hide a line that only calls up a prediction or a diagram."""
    tags = cell.metadata.setdefault("tags", [])
    html = "".join(output.get("data", {}).get("text/html", "") for output in cell.outputs)
    speaks_for_itself = cell.source.startswith("lab.predict(") or "labkit-diagram" in html
    if is_blank(cell):
        tags.append("labkit-answer")
    elif speaks_for_itself and "\n" not in cell.source and "remove-input" not in tags:
        tags.append("remove-input")


def _with_picture_files(html: str, site: Path) -> str:
    def to_file(found: re.Match[str]) -> str:
        png = base64.b64decode(found[2])
        if "labkit-still" in html:
            png = _trimmed(png)
        name = f"{PICTURES}/{hashlib.sha256(png).hexdigest()[:16]}.png"
        write_atomically(site / name, png, overwrite=True)
        # With its shape known beforehand, the page does not jump as the picture arrives.
        width, height = Image.open(io.BytesIO(png)).size
        if given := re.search(r' width="(\d+)"', found[1] + found[3]):
            width, height = int(given[1]), round(height * int(given[1]) / width)
        rest = re.sub(r' (?:width|height|style)="[^"]*"', "", found[1] + found[3])
        return f'<img src="../{name}" width="{width}" height="{height}"{rest}>'

    return re.sub(r'<img([^>]*?) src="data:image/png;base64,([^"]*)"([^>]*)>', to_file, html)


def _trimmed(png: bytes) -> bytes:
    """A still is as wide as a notebook, however narrow its plots. A phone has no room for that."""
    picture = Image.open(io.BytesIO(png))
    left, _, right, _ = ImageOps.invert(picture.convert("RGB")).getbbox() or (0, 0, 1, 1)
    box = (max(left - _MARGIN, 0), 0, min(right + _MARGIN, picture.width), picture.height)
    picture.crop(box).save(file := io.BytesIO(), format="png")
    return file.getvalue()


def _embed_attachments(cell: NotebookNode) -> None:
    """JupyterLab keeps a pasted picture in the cell, where Sphinx does not look."""
    for name, bundle in cell.pop("attachments", {}).items():
        for kind, encoded in bundle.items():
            address = f"data:{kind};base64,{''.join(encoded.split())}"
            cell.source = cell.source.replace(f"attachment:{name}", address)
