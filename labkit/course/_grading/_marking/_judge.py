"""The judge's process. It takes submissions from `labkit grade`, and sends their marks back.

Both of these processes are the instructor's, so they may use pickle between them.
"""

import os
import pickle
import signal
import sys
import traceback
from typing import Any

from labkit._errors import LabkitError
from labkit.course._grading._link._symbolic import refuse_code_in_text
from labkit.course._grading._marking._marker import Marker


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The command ends its judges itself.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # A check may show progress.
    refuse_code_in_text()

    def send(kind: str, content: Any) -> None:
        pickle.dump((kind, content), replies)
        replies.flush()

    send("pid", os.getpid())
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        work, scratch, limits, skipped = pickle.load(sys.stdin.buffer)
        try:
            marker = Marker(work, scratch, limits, skipped, lambda name: send("step", name))
        except Exception as error:
            known = isinstance(error, LabkitError)
            send("unusable", str(error) if known else traceback.format_exc(limit=-2))
            continue
        try:
            sheet = marker.mark()
        except Exception as error:
            send("failed", f"{type(error).__name__}: {error!s:.300}")
            return
        # Data that an answer has changed could cost the next student a mark.
        send("last" if marker.session.was_changed else "sheet", sheet)


if __name__ == "__main__":
    main()
