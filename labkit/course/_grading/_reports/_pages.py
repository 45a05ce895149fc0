"""The feedback pages and the class page. They need no network, and run no script."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from html import escape
from pathlib import Path
from urllib.parse import quote

from labkit.course._grading._marking._results import Mark
from labkit.course._grading._reports._table import Row
from labkit.course._verdict import prose

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_MOST_MISTAKES, _MOST_NAMES, _LONGEST_ANSWER = 4, 12, 10_000


def feedback_page(student: str, rows: list[Row]) -> str:
    """Return a student's verdicts and notes, lab by lab."""
    parts = ["<p>These are the automatic points. Written answers are marked by hand.</p>"]
    for row in rows:
        parts += [f"<h2>{escape(row.lab)}: {_points(row.sheet.score, row.sheet.max_score)}</h2>"]
        parts += [f'<p class="quiet">{escape(row.file)}</p>', _list(map(prose, row.notes))]
        for mark in row.sheet.marks if row.file else ():
            points = _points(mark.points, mark.task.points)
            parts += [f'<div class="mark">{mark.verdict._repr_html_()}<span>{points}</span></div>']
    return _page(f"Feedback for {student}", parts)


def class_page(rows: list[Row]) -> str:
    """Return how the class did in each exercise, whom to look at, and the written answers."""
    labs = sorted({row.lab for row in rows})
    links = [f'<a href="#lab-{k}">{escape(lab)}</a>' for k, lab in enumerate(labs)]
    parts = [f"<nav>{' '.join(links)}</nav>"] if len(labs) > 1 else []
    for k, lab in enumerate(labs):
        everyone = [row for row in rows if row.lab == lab]
        marked = [row for row in everyone if row.file]
        parts += [
            f'<h2 id="lab-{k}">{escape(lab)}</h2>',
            f"<p>Marked: {len(marked)} of {len(everyone)} students.</p>",
            _exercises(marked),
            _notes(everyone),
            *_questions(marked),
        ]
    return _page("The class", parts)


def _exercises(rows: list[Row]) -> str:
    marks: dict[str, list[tuple[str, Mark]]] = defaultdict(list)
    for row in rows:
        for mark in row.sheet.marks:
            marks[mark.task.name].append((row.student, mark))
    lines = ["<tr><th>Exercise<th>Passed<th>Blank<th>Commonest mistakes"]
    for name, found in marks.items():
        states = Counter(mark.verdict.status for _, mark in found)
        share = 100 * states["right"] / len(found)
        lines.append(
            f"<tr><td>{escape(found[0][1].verdict.title)}<br><code>{escape(name)}</code>"
            f'<td class="share"><b>{share:.0f} %</b> ({states["right"]} of {len(found)})'
            f'<div class="bar"><div style="width:{share:.0f}%"></div></div>'
            f"<td>{states['not attempted']}<td>{_mistakes(found)}"
        )
    return f"<table>{''.join(lines)}</table>" if marks else ""


def _mistakes(marks: list[tuple[str, Mark]]) -> str:
    """Verdicts that differ only in their numbers are one mistake."""
    kinds: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for student, mark in marks:
        if mark.verdict.status == "wrong":
            message = mark.verdict.message
            kinds[re.sub(r"-?\d+(\.\d+)?", "#", message)].append((student, message))
    items = []
    for found in sorted(kinds.values(), key=len, reverse=True)[:_MOST_MISTAKES]:
        names = ", ".join(_link(student) for student, _ in found[:_MOST_NAMES])
        names += ", …" * (len(found) > _MOST_NAMES)
        items.append(
            f'<b>{len(found)}×</b> {prose(found[0][1])} <span class="quiet">{names}</span>'
        )
    return _list(items)


def _notes(rows: list[Row]) -> str:
    noted = sorted((row for row in rows if row.notes), key=lambda row: not row.is_flagged)
    lines = [
        f"<tr><td>{_link(row.student)}<td>{_points(row.sheet.score, row.sheet.max_score)}"
        f"<td>{_list(map(prose, row.notes))}"
        for row in noted
    ]
    return f"<h3>Notes</h3><table class='notes'>{''.join(lines)}</table>" if lines else ""


def _questions(rows: list[Row]) -> list[str]:
    answers: dict[str, dict[str, str]] = defaultdict(dict)
    for row in rows:
        for question, text in row.written.items():
            answers[question][row.student] = text
    parts = []
    for question, texts in answers.items():
        cards = [
            f"<div>{_link(student)}<p>{escape(text[:_LONGEST_ANSWER])}"
            f"{' …' * (len(text) > _LONGEST_ANSWER)}</p></div>"
            for student, text in texts.items()
            if text
        ]
        blank = ", ".join(_link(student) for student, text in texts.items() if not text)
        parts += [f"<h3>Written answers</h3><blockquote>{prose(question)}</blockquote>"]
        parts += [f'<div class="answers">{"".join(cards)}</div>']
        parts += [f'<p class="quiet">Left blank: {blank}</p>'] * bool(blank)
    return parts


def _points(points: float, most: float) -> str:
    return f"{points:g} of {most:g}"


def _link(student: str) -> str:
    address = quote(f"feedback/{student}.html", errors="surrogateescape")
    return f'<a href="{address}">{escape(student)}</a>'


def _list(items: Iterable[str]) -> str:
    content = "".join(f"<li>{item}</li>" for item in items)
    return content and f"<ul>{content}</ul>"


def _page(title: str, parts: list[str]) -> str:
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    head = (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{style}</style><h1>{escape(title)}</h1>"
    )
    return "\n".join([head, *parts, "</html>\n"])
