"""Giving servos their IDs and baud rate. New ones all have ID 1, so they come one at a time."""

from labkit._errors import require_choice
from labkit.bringup._doctor import Port
from labkit.bringup._findings import Ask, Say, confirmed
from labkit.bringup._search import BRIDGE_SKETCH, Sighting, look, printed_text, rates, search
from labkit.rig import Profile
from labkit.servo import BAUD_RATES, MODELS, Bus, ServoError

# Slower cannot hold 25 Hz. Faster gains nothing, and is more than an OpenRB-150 can do.
USABLE_RATES = (57_600, 115_200, 1_000_000)
_EEPROM_WRITE = 0.1  # s
_START = 0.5  # s for a servo to start after the power comes on


def set_up_servos(
    port: Port,
    ids: tuple[int, int] = (3, 4),
    baud: int = 1_000_000,
    *,
    ask: Ask = input,
    say: Say = print,
) -> None:
    """Guide a person through numbering two servos. It can be repeated, and moves nothing."""
    require_choice("baud", baud, USABLE_RATES)
    Profile(ids=ids, baud=baud)  # Refuses IDs that cannot be.
    for side, id in zip(("left", "right"), ids, strict=True):
        while True:
            ask(f"Switch off, connect ONLY the {side} servo, switch on, and press Enter. ")
            # Opened anew each time, because switching off may have reset the adapter.
            with Bus(port, baud) as bus:
                servo = _only_servo(bus, ids, baud, say)
                if servo is None:
                    continue
                just_done = side == "right" and (servo.id, servo.baud) == (ids[0], baud)
                if just_done and not confirmed(ask, "Is this really the other servo?"):
                    continue
                _renumber(bus, servo, id, baud)
            say(f"It now has ID {id} at {baud:,} baud. Write {id} on its case.")
            break
    ask("Switch off, connect BOTH servos, switch on, and press Enter. ")
    with Bus(port, baud) as bus:
        bus.sleep(_START)
        answering = [one.id for one in look(bus, ids) if one.identity]
    if missing := [id for id in ids if id not in answering]:
        raise ServoError(
            f"Servo {missing[0]} does not answer properly with both connected. "
            "Check the cables, then run `labkit doctor`."
        )
    say("Both servos answer. Next: assemble a robot, then run `labkit calibrate`.")


def _only_servo(bus: Bus, ids: tuple[int, int], baud: int, say: Say) -> Sighting | None:
    say("Searching every baud rate, for about 10 s.")
    if text := printed_text(bus):  # Listening also gives the servo time to start.
        raise ServoError(f"The board on {bus.port} is no plain adapter: {text}. {BRIDGE_SKETCH}")
    found = [one for rate in rates(baud) for one in search(bus, rate, ids)]
    say(f"Found {', '.join(map(str, found)) or 'nothing'}.")
    if not found:
        say("Check the 5 V supply and the cable.")
    elif len(found) > 1 or found[0].identity is None:
        say("More than one servo seems to be connected, so nothing was changed.")
    elif found[0].identity.model_number not in MODELS:
        say("labkit cannot drive this model, so nothing was changed.")
    else:
        return found[0]
    return None


def _renumber(bus: Bus, servo: Sighting, id: int, baud: int) -> None:
    bus.set_baud(servo.baud)
    bus.sync_write("status_return_level", {servo.id: 2})
    bus.write(servo.id, "torque_enable", 0)  # Torque locks the EEPROM.
    if servo.id != id:
        _change(bus, (servo.id, servo.baud), "id", id, (id, servo.baud))
    if servo.baud != baud:
        _change(bus, (id, servo.baud), "baud_rate", BAUD_RATES.index(baud), (id, baud))


def _change(bus: Bus, old: tuple[int, int], name: str, value: int, new: tuple[int, int]) -> None:
    """Move a servo from one (ID, baud rate) to another."""
    for _ in range(3):
        # A write that asks for no reply, which might come under either ID and at either rate.
        bus.set_baud(old[1])
        bus.sync_write(name, {old[0]: value})
        bus.sleep(_EEPROM_WRITE)
        bus.set_baud(new[1])
        if bus.ping(new[0]):
            return
    raise ServoError(
        f"The servo does not answer as ID {new[0]} at {new[1]:,} baud. "
        "Check its cable, then run `labkit setup-servos` again."
    )
