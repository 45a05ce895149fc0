"""Collisions and traps in twenty seeded ten-minute drives, from random starts in every room."""

import numpy as np

from labkit.mobile import ROOMS, Drive, Room, Scan, steer_away, three_sectors
from labkit.mobile._laser.avoidance import Command


def without_memory(scan: Scan, previous: Command) -> Command:
    """The three-sector strategy as published, which decides afresh at every scan."""
    return three_sectors(scan, (0.0, 0.0))


def random_start(room: Room, seed: int) -> Room:
    """Return the room with a start somewhere in sight of its own, facing any way."""
    rng = np.random.default_rng(seed)
    while True:
        bearing, heading = rng.uniform(-np.pi, np.pi, 2)
        distance = rng.uniform(0, room.ranges((*room.start[:2], bearing), [0.0])[0])
        spot = room.start[:2] + distance * np.array([np.cos(bearing), np.sin(bearing)])
        if room.clearance(spot) > 0.5:
            return Room(room.outlines, start=(*spot, heading))


def main() -> None:
    rooms = list(ROOMS.values())
    for strategy in (steer_away, without_memory, three_sectors):
        collisions, traps, distances = 0, 0, []
        for seed in range(20):
            drive = Drive(random_start(rooms[seed % len(rooms)], seed), strategy, seed=seed)
            list(drive.stream(600))
            collisions, traps = collisions + drive.collided, traps + drive.trapped
            distances.append(drive.distance)
        print(
            f"{strategy.__name__:15}{collisions:3} collisions,{traps:3} traps, "
            f"{min(distances):.0f} to {max(distances):.0f} m driven"
        )


if __name__ == "__main__":
    main()
