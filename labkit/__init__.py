"""The support package of the labkit robotics course.

Units are metres, radians, seconds and amperes unless a name says otherwise. Frames are
right-handed: x forward, y left, angles counter-clockwise.
"""

import sys

from labkit._aliases import Aliases as _Aliases
from labkit._errors import InputError, LabkitError

__all__ = ["InputError", "LabkitError"]

sys.meta_path.append(_Aliases())
