"""Finding servos whose IDs and baud rate are unknown. Nothing is written to them."""

import re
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
LISTENING = 1.2  # s; enough for a sketch that prints once a second
BRIDGE_SKETCH = (
    "Upload a sketch that only passes bytes on: usb_to_dynamixel for an OpenRB-150, or your own "
    "without its Serial.print calls."
)
_TEXT = re.compile(rb"[ -~\t\r\n]{8,}|[ -~]+\r\n")  # No reply to a ping looks like this.


class Sighting(NamedTuple):
    """Something that answers to an ID. Without an `identity`, its answers are garbled."""

    id: int
    baud: int
    identity: Identity | None

    def __str__(self) -> str:
        what = self.identity.model if self.identity else "garbled replies"
        return f"ID {self.id} at {self.baud:,} baud ({what})"


def printed_text(bus: Bus, seconds: float = LISTENING) -> str | None:
    """Describe the text that a board prints on the line, by itself or when it is sent a packet."""
    found = _TEXT.search(bus.listen(seconds)) or _TEXT.search(bus.listen(0.1, ping=FACTORY_ID))
    if not found:
        return None
    sample = " ".join(found[0].decode().split())[:40]
    return f'its sketch prints text on the line, which garbles the replies: "{sample}"'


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
