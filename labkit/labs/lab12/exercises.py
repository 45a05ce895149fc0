"""The exercises of lab 12."""

from labkit.labs.lab12._belief import BELIEVABLE
from labkit.labs.lab12._icp import ICP_STEP
from labkit.labs.lab12._occupancy import UPDATE_GRID
from labkit.labs.lab12._optimiser import EDGE_JACOBIAN, GAUSS_NEWTON_STEP, RESIDUALS

TITLE = "Closing the loop"
EXERCISES = [ICP_STEP, UPDATE_GRID, RESIDUALS, EDGE_JACOBIAN, GAUSS_NEWTON_STEP, BELIEVABLE]
