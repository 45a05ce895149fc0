"""The kit's parts as files to print (STL) and to cut (SVG), in the simulator's dimensions.

Writing them needs the optional extra `parts`. None of them has been made yet.
"""

from labkit.parts._export import write_maze, write_parts
from labkit.parts._fit import Fit
from labkit.parts._reading import read_fit, read_maze
from labkit.parts._screws import servo_screws as servo_screws

__all__ = ["Fit", "read_fit", "read_maze", "write_maze", "write_parts"]
