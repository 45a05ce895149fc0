"""Running an explorer on a rig, from arming to stopping."""

import math

from labkit._errors import InputError, require_choice, require_positive
from labkit._progress import progress
from labkit.haptics._explorer import Explorer
from labkit.haptics._frontier import FrontierExplorer
from labkit.haptics._map import ExploredMap
from labkit.haptics._mrc import MrcExplorer
from labkit.mechanisms import JointWindow
from labkit.rig import Finished, Rig


def explore(
    rig: Rig, strategy: str | Explorer = "mrc", seconds: float = 900, seed: int = 0
) -> ExploredMap:
    """Arm the rig, explore its joint window for at most `seconds`, stop it, and return the map.

    `strategy` is "mrc", "frontier", or an explorer that you have set up, which carries on from
    where it was. `seed` is for the MRC's first heading and noise. The result is an `ExploredMap`,
    which is `finished` only if the explorer found nothing left to explore.

    Whatever exception ends a run early has the map so far as its `.map`.

    >>> from labkit.mechanisms import MAZES
    >>> from labkit.rig import simulate
    >>> with simulate("five-bar", maze=MAZES["islands"]) as rig:
    ...     explored = explore(rig, "frontier", seconds=4)
    >>> explored.visited.shape, bool(explored.visited.any())
    ((112, 112), True)
    """
    require_positive(seconds=seconds)
    explorer = _explorer(rig, strategy, seed)
    origin = "simulated" if rig.simulated else "real servos"
    try:
        explorer.reset()
        rig.arm()
        bar = progress(range(math.ceil(seconds / rig.period)), f"Exploring for up to {seconds:g} s")
        for cycle in bar:
            try:
                rig.drive(*explorer(rig.read()))
            except Finished:
                bar.total = cycle  # Early, but complete: the bar ends at 100 %.
                break
    except BaseException as error:
        error.map = explorer.map(origin)  # type: ignore[attr-defined]
        error.add_note("The map so far is this exception's .map: in a notebook, sys.last_value.map")
        raise
    finally:
        rig.stop()
    return explorer.map(origin)


def _explorer(rig: Rig, strategy: str | Explorer, seed: int) -> Explorer:
    window = getattr(rig, "window", None)
    if window is None and isinstance(rig, Rig) and not rig.simulated:
        window = JointWindow()  # Servos that were connected without a profile: assume the kit's.
    if window is None:
        raise InputError(
            f"Exploring needs a rig with a joint window, but got {rig!r:.80}. "
            'Use simulate("five-bar", maze=...) or connect(profile="five-bar").'
        )
    if isinstance(strategy, Explorer):
        return strategy
    require_choice("strategy", strategy, ("mrc", "frontier"))
    return MrcExplorer(window, seed=seed) if strategy == "mrc" else FrontierExplorer(window)
