"""What a course's nbgrader_config.py imports. It needs the `grading` extra."""

from nbgrader.converters import Autograde, GenerateAssignment
from nbgrader.preprocessors import ClearSolutions, DeduplicateIds, Execute
from traitlets.config import Config

from labkit.course._grading._nbgrader import BlankAnswers, MarkAndExecute, MendMetadata

__all__ = ["configure"]


def configure(config: Config) -> None:
    """Make nbgrader hand out the blanks of notebooks/, and give the marks of `labkit grade`."""
    for converter, setting, theirs, ours in [
        (GenerateAssignment, "preprocessors", ClearSolutions, BlankAnswers),
        (Autograde, "sanitize_preprocessors", DeduplicateIds, MendMetadata),
        (Autograde, "autograde_preprocessors", Execute, MarkAndExecute),
    ]:
        steps = converter.class_traits()[setting].default()
        config[converter.__name__][setting] = [ours if step is theirs else step for step in steps]
    config.OverwriteCells.add_missing_cells = True
    config.Execute.timeout = 120
    config.Execute.iopub_timeout = 60  # It does not follow `timeout`, and 4 s is soon over.
