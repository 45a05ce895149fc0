"""Finding servos whose IDs and baud rate are unknown. Nothing is written to them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from labkit.servo import (
    BAUD_RATES,
    HIGHEST_ID,
    Bus,
    GarbledReply,
    Identity,
    NoReply,
    PortError,
    Refused,
)

FACTORY_ID, FACTORY_BAUD = 1, 57_600


class Sighting(NamedTuple):
    """Something that answers to an ID. Without an `identity`, its answers are garbled."""

    id: int
    baud: int
    identity: Identity | None

    def __str__(self) -> str:
        what = self.identity.model if self.identity else "garbled replies"
        return f"ID {self.id} at {self.baud:,} baud ({what})"


def rates(first: int) -> list[int]:
    """Return every baud rate, the likely ones first and the slowest to search last."""
    return list(dict.fromkeys([first, FACTORY_BAUD, *BAUD_RATES[::-1]]))


def search(bus: Bus, baud: int, likely: Iterable[int]) -> list[Sighting]:
    """Return what answers at this baud rate, and leave the port at it."""
    try:
        bus.set_baud(baud)
    except PortError:  # Not every adapter has every rate.
        return []
    ids = {FACTORY_ID, *likely}
    try:
        ids |= {identity.id for identity in bus.scan()}
    except NoReply:
        # The broadcast was garbled, and does not tell by whom. Asking every ID takes a while.
        found = list(look(bus, sorted(ids)))
        if any(sighting.identity is None for sighting in found):
            return found
        ids = set(range(HIGHEST_ID + 1))
    return list(look(bus, sorted(ids)))


def look(bus: Bus, ids: Iterable[int]) -> Iterator[Sighting]:
    """Yield what answers to these IDs at the port's baud rate."""
    for id in ids:
        identity = None
        try:
            if (identity := bus.ping(id)) is None:
                continue
            # Twins that answer in step send the same ping reply, but not the same position.
            bus.read(id, "present_position")
        except GarbledReply:
            identity = None
        except (NoReply, Refused):  # Another kind of device, or one set to answer pings only.
            pass
        yield Sighting(id, bus.baud, identity)
