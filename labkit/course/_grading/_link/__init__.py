"""How the judge uses an answer that lives in another process.

Messages are JSON, and nothing is pickled. Data is copied. A function or an object stays where it
is, and the other side gets a stand-in that passes each use on.
"""

from labkit.course._grading._link._link import Link, LinkError

__all__ = ["Link", "LinkError"]
