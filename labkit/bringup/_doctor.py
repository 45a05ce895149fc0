"""Diagnosing the way from the computer to the servos. It never switches a motor on."""

from collections.abc import Iterable, Iterator
from statistics import median

from labkit._files import PathLike
from labkit.bringup._findings import Finding, judge
from labkit.bringup._search import (
    BRIDGE_SKETCH,
    FACTORY_BAUD,
    FACTORY_ID,
    Sighting,
    look,
    printed_text,
    rates,
    search,
)
from labkit.rig import Profile
from labkit.servo import (
    FAULTY_WATCHDOG_FIRMWARE,
    MODELS,
    UPDATE_FIRMWARE,
    Bus,
    Identity,
    ServoError,
    VirtualBus,
    fault_names,
)

Port = PathLike | VirtualBus

FIRMWARE_SUBJECT = "Firmware"
LOOP_RATE = 25.0  # Hz
WARM = 55  # °C; a servo at rest is far cooler
_LATENCY = 0.008  # s; between the timer's two usual settings of 1 and 16 ms
_CYCLES = 100
_LONG_LISTENING = 5.5  # s; for a sketch that prints seldom, before the servos are blamed
_PING_BYTES = 24
_READING_BYTES = 84  # a sync read of both servos, and their replies
_RETURN_DELAY = 0.0005  # s before each reply; the factory setting
_HARMLESS_DELAY = 0.008  # s; by 16 ms, stiff levers overshoot by 18°

_SETUP = "Run `labkit setup-servos`, which sets them one at a time."
_FAULT_REMEDIES = {
    "voltage": "Measure the supply",
    "overheating": "Let it cool",
    "electrical": "Check that the supply gives 3 A",
    "overload": "Free the joint",
}


def diagnose(port: Port, ids: tuple[int, int] = (3, 4), baud: int = 1_000_000) -> Iterator[Finding]:
    """Check a port and the two servos that should be on it. Torque that is on is switched off.

    >>> from labkit.rig import virtual_bus
    >>> {finding.status for finding in diagnose(virtual_bus("levers"))}
    {'ok'}
    """
    Profile(ids=ids, baud=baud)  # Refuses IDs and rates that cannot be.
    subject = "Port"
    try:
        with Bus(port, baud) as bus:
            yield Finding("ok", "Port", f"{bus.port} is open")
            subject = "Bus"
            yield from _examine(bus, ids, baud)
    except ServoError as error:
        yield Finding("FAIL", subject, str(error))


def _examine(bus: Bus, ids: tuple[int, int], baud: int) -> Iterator[Finding]:
    if text := printed_text(bus):
        yield Finding("FAIL", "Board", text, BRIDGE_SKETCH)
        # Text would pass for servos that clash, so there is no search.
        yield from _servos(bus, look(bus, ids), ids)
        return
    found: list[Sighting] = []
    for rate in rates(baud):
        here = search(bus, rate, ids)
        found += here
        yield from _servos(bus, here, ids)
        if _ready(found, ids, baud):
            yield Finding("ok", "IDs", f"{ids[0]} and {ids[1]} answer at {baud:,} baud")
            yield from _timing(bus, ids)
            return
        if rate == baud:
            yield Finding("note", "Search", "trying the other baud rates, for about 10 s")
    bus.set_baud(baud)
    if not any(one.identity for one in found) and (text := printed_text(bus, _LONG_LISTENING)):
        yield Finding("FAIL", "Board", text, BRIDGE_SKETCH)
    else:
        yield from _what_is_amiss(found, ids, baud)


def _ready(found: list[Sighting], ids: tuple[int, int], baud: int) -> bool:
    return set(ids) <= {one.id for one in found if one.identity and one.baud == baud}


def _what_is_amiss(found: list[Sighting], ids: tuple[int, int], baud: int) -> Iterator[Finding]:
    if not found:
        yield Finding(
            "FAIL",
            "Power",
            "no servo answers at any baud rate, which most often means no power",
            "Check the switch, the 5 V supply and the cable to the first servo. A U2D2 gives no "
            "power. An OpenRB-150 needs its jumper on VIN(DXL) and the usb_to_dynamixel sketch.",
        )
        return
    if clashes := [one for one in found if one.identity is None]:
        for one in clashes:
            detail = f"{one}: two servos probably share this ID"
            yield Finding(
                "FAIL", "IDs", detail, f"{_SETUP} If one alone does this, try a new cable."
            )
        return
    for id in ids:
        own = [one for one in found if one.id == id]
        if own and all(one.baud != baud for one in own):
            detail = f"servo {id} runs at {own[0].baud:,} baud, not {baud:,}"
            yield Finding("FAIL", "Baud rate", detail, f"{_SETUP} Or pass --baud {own[0].baud}.")
        elif not own:
            detail = f"there is no servo {id}; found {', '.join(map(str, found))}"
            yield Finding("FAIL", "IDs", detail, _remedy_for_missing(found, ids))


def _remedy_for_missing(found: list[Sighting], ids: tuple[int, int]) -> str:
    if any((one.id, one.baud) == (FACTORY_ID, FACTORY_BAUD) for one in found):
        return f"That is how servos leave the factory, and two new ones can pass for one. {_SETUP}"
    if all(one.id in ids for one in found):
        return "Check the cable between the servos. If it is sound, both may have the same ID."
    return f"{_SETUP} Or pass the IDs that they have with --ids."


def _servos(bus: Bus, found: Iterable[Sighting], ids: tuple[int, int]) -> Iterator[Finding]:
    for sighting in found:
        if sighting.identity:
            yield from _servo(bus, sighting.identity, wanted=sighting.id in ids)


def _servo(bus: Bus, identity: Identity, *, wanted: bool) -> Iterator[Finding]:
    id, subject = identity.id, f"Servo {identity.id}"
    known = identity.model_number in MODELS
    yield judge(
        known,
        subject,
        f"{identity.model}, firmware {identity.firmware}",
        f"labkit drives only {', '.join(model.name for model in MODELS.values())}.",
        bad="FAIL" if wanted else "note",
    )
    if not known:  # Its registers may mean something else.
        return
    if identity.firmware in FAULTY_WATCHDOG_FIRMWARE:
        detail = (
            f"servo {id} has firmware {identity.firmware}, whose watchdog does not stop the motor"
        )
        remedy = f"labkit will not arm it. {UPDATE_FIRMWARE}"
        yield Finding("FAIL" if wanted else "note", FIRMWARE_SUBJECT, detail, remedy)
    bus.sync_write("status_return_level", {id: 2})
    if bus.read(id, "torque_enable"):
        bus.write(id, "torque_enable", 0)
        yield Finding("note", subject, "its torque had been left on, and is now off")
    volts = bus.read(id, "present_input_voltage") / 10
    yield supply(subject, identity.model_number, volts, volts)
    heat = bus.read(id, "present_temperature")
    yield judge(heat < WARM, subject, f"{heat} °C", "Let it cool with the power off.", bad="warn")
    bits = bus.read(id, "hardware_error_status")
    names = fault_names(bits)
    detail = f"hardware fault: {' and '.join(names) or bits}" if bits else "no hardware fault"
    steps = [*(_FAULT_REMEDIES[name] for name in names), "Switch the power off and on"]
    yield judge(not bits, subject, detail, ". ".join(steps) + ".")


def supply(subject: str, model_number: int, lowest: float, highest: float) -> Finding:
    """Judge the voltages that a servo has seen by what its model is made for."""
    model = MODELS[model_number]
    low, high = model.supply
    detail = f"supply {lowest:.1f}{f' to {highest:.1f}' if highest > lowest else ''} V"
    if highest > high:
        remedy = f"SWITCH OFF NOW. The {model.name} takes {high} V at most: use {model.volts} V."
        return Finding("FAIL", subject, detail, remedy)
    remedy = f"It should be {model.volts} V. Use a stronger supply, or shorter and thicker wires."
    enough = lowest >= 0.9 * model.volts
    return judge(enough, subject, detail, remedy, "warn" if lowest >= low else "FAIL")


def _timing(bus: Bus, ids: tuple[int, int]) -> Iterator[Finding]:
    lost, pings, cycles = bus.lost, [], []
    for _ in range(_CYCLES // 10):
        start = bus.now()
        bus.ping(ids[0])
        pings.append(bus.now() - start)
    for _ in range(_CYCLES):
        # The control loop's traffic, but with the LED for a goal: a goal can switch torque on.
        start = bus.now()
        bus.sync_read(ids, "present_pwm", "present_temperature")
        bus.sync_write("led", dict.fromkeys(ids, 0))
        cycles.append(bus.now() - start)
    lost = bus.lost - lost
    remedy = "Press the plugs home, try other cables, and keep them short."
    yield judge(not lost, "Line", f"{lost} replies lost in {_CYCLES} cycles", remedy, bad="warn")
    # The quickest ping shows the adapter's own delay, however busy the computer is.
    delay = max(0.0, min(pings) - 10 * _PING_BYTES / bus.baud)
    yield judge(
        delay < _LATENCY,
        "Latency",
        f"the adapter holds a reply back for {1000 * delay:.1f} ms",
        "Set its latency timer to 1 ms. Linux: install hardware/70-labkit.rules. Windows: Device "
        "Manager, Ports, Properties, Port Settings, Advanced.",
        bad="warn",
    )
    yield _delay(median(cycles), delay, bus.baud)
    rate = 1 / median(cycles)
    yield judge(
        rate >= LOOP_RATE,
        "Loop rate",
        f"up to {rate:.0f} Hz; the labs need {LOOP_RATE:.0f}",
        "Lower the latency timer, or raise the baud rate with `labkit setup-servos`.",
    )


def _delay(delay: float, latency: float, baud: int) -> Finding:
    """Judge the time from a reading to the command that answers it, and name what takes it."""
    steps = []
    if latency >= _LATENCY:
        steps.append("set the adapter's latency timer to 1 ms")
    if wire_time(baud) >= _HARMLESS_DELAY / 2:
        steps.append("go to 1,000,000 baud with `labkit setup-servos`")
    remedy = (
        f"To shorten it, {' and '.join(steps) or 'close other programs, and use no USB hub'}. "
        "Until then, keep the levers' Kp at 0.7 and Kd at 0.5 or below. "
        f"simulate(body, delay={delay:.3f}) shows what it does."
    )
    detail = f"a command follows its reading by {1000 * delay:.0f} ms"
    return judge(delay < _HARMLESS_DELAY, "Delay", detail, remedy, bad="note")


def wire_time(baud: int) -> float:
    """Return the seconds that one reading of both servos takes behind a perfect adapter."""
    return 10 * _READING_BYTES / baud + 2 * _RETURN_DELAY
