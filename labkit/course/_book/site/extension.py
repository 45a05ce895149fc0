"""Keeps the site self-contained: formulas need no script, and no link leads out of the book."""

import posixpath
import re
from html import escape
from importlib.util import find_spec
from pathlib import Path
from shutil import copyfile
from typing import Any

from docutils import nodes
from math_core import LatexError, LatexToMathML
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging

_LOG = logging.getLogger(__name__)
_WORDY = 70  # characters
_CONVERTER = LatexToMathML(allow_unreliable_rendering=True, fancy_error=False)


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx calls this."""
    app.add_html_math_renderer("mathml", (_write_formula, None), (_write_formula, None))
    app.connect("doctree-read", _mend_links)
    app.connect("doctree-read", _refuse_outside_pictures)
    app.connect("doctree-read", _keep_punctuation)
    app.connect("doctree-read", _mark_wordy_cells)
    app.connect("build-finished", _add_font)
    return {}


def _write_formula(writer: Any, node: nodes.Element) -> None:
    block = isinstance(node, nodes.math_block)
    try:
        mathml = _CONVERTER.convert_with_local_state(node.astext(), displaystyle=block)
    except LatexError as error:
        formula = " ".join(node.astext().split())
        _LOG.warning("the formula %s stays as it is written: %s", formula, error, location=node)
        mathml = f"<code>{escape(formula)}</code>"
    tag = "div" if block else "span"
    mathml += escape(node.get("punctuation", ""))
    writer.body.append(f"{writer.starttag(node, tag, '', CLASS='labkit-formula')}{mathml}</{tag}>")
    raise nodes.SkipNode


def _keep_punctuation(_: Sphinx, document: nodes.document) -> None:
    """Hand a formula the comma after it, which a browser might else put on the next line."""
    for formula in list(document.findall(nodes.math)):
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and (marks := re.match(r"[,.;:?!)]+", after)):
            formula["punctuation"] = marks[0]
            # By position, because equal texts cannot be told apart.
            formula.parent[formula.parent.index(formula) + 1] = nodes.Text(after[marks.end() :])


def _mark_wordy_cells(_: Sphinx, document: nodes.document) -> None:
    """On a phone these keep some width, and the table scrolls if it must."""
    for cell in document.findall(nodes.entry):
        if len(cell.astext()) > _WORDY and not cell.next_node(nodes.image):
            cell["classes"].append("labkit-wordy")


def _mend_links(app: Sphinx, document: nodes.document) -> None:
    """Lead a link to a folder to its listing, and leave only the words of one to nothing."""
    page = app.env.docname
    for link in list(document.findall(addnodes.pending_xref)):
        if not link.get("myst_link_uri"):  # MyST sets this where it has found no file.
            continue
        target = link["reftarget"]
        listing = posixpath.normpath(posixpath.join(posixpath.dirname(page), target, "index"))
        if listing in app.env.found_docs:
            link.attributes.update(refdomain="doc", reftarget=listing, reftargetid=None)
            continue
        # The manual rightly links to source files, and any page to a lab that was left out.
        if page.startswith("notebooks/") and ".ipynb" not in target:
            _LOG.warning("the book has no %s to link to", target, location=link)
        link.replace_self(link[0].children)


def _refuse_outside_pictures(_: Sphinx, document: nodes.document) -> None:
    for picture in list(document.findall(nodes.image)):
        if "://" in picture["uri"]:
            problem = "the picture %s needs the network, so it is left out. Paste it into the cell."
            _LOG.warning(problem, picture["uri"], location=picture)
            picture.replace_self(nodes.inline(text=picture.get("alt", "")))


def _add_font(app: Sphinx, error: Exception | None) -> None:
    """MathML needs a font with mathematical tables, and not every system has one."""
    if error is None and (ziamath := find_spec("ziamath")) and ziamath.origin:
        font = Path(ziamath.origin).with_name("fonts") / "STIXTwoMath-Regular.ttf"
        copyfile(font, app.outdir / "_static" / font.name)
