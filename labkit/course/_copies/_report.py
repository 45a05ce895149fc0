"""What became of a folder's notebooks, in words for the student."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from labkit._files import FileError


class Updated(NamedTuple):
    path: Path
    backup: Path
    cells_at_end: int

    def __str__(self) -> str:
        backup = self.backup.relative_to(self.path.parent)
        line = f"Updated {self.path.name}. The old file is {backup}."
        count = f"{self.cells_at_end} of your cells {'is' if self.cells_at_end == 1 else 'are'}"
        return f"{line} {count} now at the end." if self.cells_at_end else line


@dataclass
class Report:
    folder: Path
    added: list[Path] = field(default_factory=list)
    current: list[Path] = field(default_factory=list)
    replaced: list[Path] = field(default_factory=list)  # They held no work.
    outdated: list[Path] = field(default_factory=list)  # They hold work, and are as they were.
    updated: list[Updated] = field(default_factory=list)
    unread: list[FileError] = field(default_factory=list)
    unwritten: list[FileError] = field(default_factory=list)

    def __str__(self) -> str:
        folder, failures = self.folder.resolve(), self.unread + self.unwritten
        counts = {
            "added": len(self.added),
            "updated": len(self.updated),
            "unchanged and replaced by a newer version": len(self.replaced),
            "up to date": len(self.current),
            "out of date": len(self.outdated),
            "left alone": len(failures),
        }
        summary = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
        lines = [f"Your labs are in {folder}: {summary or 'none was found'}."]
        lines += map(str, self.updated)
        lines += [f"Left alone: {error}" for error in failures]
        if self.outdated:
            lines.append("These hold your work, and the course has a newer version of them:")
            lines += [f"  {path.name}" for path in self.outdated]
            lines.append(f'To carry your work into it, run: python3 run.py update "{folder}"')
            lines.append(f'Or, where labkit is installed: labkit update "{folder}"')
        if self.updated or self.replaced:
            lines.append(
                "If a lab is open in JupyterLab, choose File > Reload Notebook from Disk. To keep "
                "unsaved work instead, save it, choose Overwrite, and update again."
            )
        return "\n".join(lines)
