"""The wire between a computer and its virtual servos: bytes in, bytes out, and what goes wrong."""

import math
import random
from collections import deque
from collections.abc import Iterable
from typing import Any, Protocol

from labkit._errors import InputError, require_choice
from labkit.servo._virtual.instructions import answer
from labkit.servo._virtual.packets import Parser
from labkit.servo._virtual.servo import VirtualServo

LINE_FAULTS = ("drop", "corrupt", "truncate", "late", "noise", "ignore")
LATE = 0.065  # s; longer than the SDK or the driver waits
_RETURN_DELAY = 0.0005  # s; the factory setting
_SHORTEST_STEP, _LONGEST_STEP = 0.005, 0.04  # s; the physics catches up in steps between these
_NO_TIME = 0.0002  # s; a step shorter than this is left to the next one


class Body(Protocol):
    """Whatever the servos' shafts are fixed to."""

    def advance(self, dt: float) -> None:
        """Move the shafts on by dt seconds."""


class VirtualBus:
    """Servos on one wire, in simulated time.

    These may be set at any time: `latency`, the seconds that the USB adapter holds a reply back;
    `delay`, the seconds from a Goal PWM to its effect; `error_rate`, the share of packets that meet
    a random line fault; `chatter`, the text that a board's sketch prints every `chatter_period`
    seconds; and `unplugged`. Time moves the shafts through `physics`, which is the `body` unless
    something lies between the two.

    >>> bus = VirtualBus([VirtualServo(id=1)])
    >>> bus.send(bytes.fromhex("ff ff fd 00 01 03 00 01 19 4e"), baud=57_600)  # a ping
    >>> bus.advance(0.01)
    >>> bus.receive().hex(" ")
    'ff ff fd 00 01 07 00 55 00 a6 04 34 89 55'
    """

    def __init__(
        self, servos: Iterable[VirtualServo], body: Body | None = None, *, seed: int = 0
    ) -> None:
        self.servos = list(servos)
        self.body: Any = body
        self.physics: Body | None = None
        self.time = 0.0
        self.delay = 0.0
        self.latency = 0.0
        self.error_rate = 0.0
        self.unplugged = False
        self.chatter, self.chatter_period = "", 0.1
        self._printed = 0.0  # when the sketch last did
        self._random = random.Random(seed)
        for servo in self.servos:
            servo.random = self._random
        self._parser = Parser()
        self._faults: deque[str] = deque()
        self._replies: deque[tuple[float, bytes]] = deque()
        self._simulated_to = 0.0

    def __getitem__(self, id: int) -> VirtualServo:
        for servo in self.servos:
            if servo.id == id:
                return servo
        raise InputError(f"No servo has ID {id!r}. The IDs are {[s.id for s in self.servos]}.")

    def inject(self, fault: str, times: int = 1) -> None:
        """Spoil the next exchanges.

        "ignore" loses the instruction. The others befall the next reply: "drop", "corrupt",
        "truncate", "late", or "noise" ahead of it.
        """
        require_choice("fault", fault, LINE_FAULTS)
        self._faults.extend([fault] * times)

    def send(self, data: bytes, baud: int) -> None:
        """Put bytes on the wire. Only the servos that use this baud rate understand them."""
        if self.unplugged:
            return
        listeners = [s for s in self.servos if s.on and not s.booting and s.baud == baud]
        for packet in self._parser.feed(data):
            if self.error_rate and not self._faults and self._random.random() < self.error_rate:
                self._faults.append(self._random.choice(LINE_FAULTS))
            if self._faults and self._faults[0] == "ignore":
                self._faults.popleft()
                continue
            for servo in listeners:
                servo.silence = self._simulated_to - self.time
                servo.acts_at = self.time + self.delay if self.delay else None
            if replies := answer(listeners, packet):
                reply = b"".join(replies)
                wire = 10 * (len(data) + len(reply)) / baud + _RETURN_DELAY * len(replies)
                self._deliver(reply, self.time + wire + self.latency)

    def receive(self) -> bytes:
        """Take the bytes that have reached the computer by now."""
        data = b""
        while self._replies and self._replies[0][0] <= self.time:
            data += self._replies.popleft()[1]
        if self._next_print() <= self.time:
            data, self._printed = self.chatter.encode() + data, self.time
        return data

    @property
    def next_arrival(self) -> float:
        """The time at which more bytes will reach the computer, or infinity."""
        return min(self._replies[0][0] if self._replies else math.inf, self._next_print())

    def advance(self, seconds: float) -> None:
        """Let time pass."""
        self.advance_to(self.time + seconds)

    def advance_to(self, time: float) -> None:
        """Let time pass until the clock shows `time`."""
        self.time = max(time, self.time)
        if self.time - self._simulated_to < _SHORTEST_STEP:
            return
        while (due := self._next_goal()) <= self.time:
            self._simulate_to(due)
            for servo in self.servos:
                servo.take_up_goals(due)
        self._simulate_to(self.time)

    def _next_print(self) -> float:
        heard = self.chatter and not self.unplugged
        return self._printed + self.chatter_period if heard else math.inf

    def _next_goal(self) -> float:
        due = math.inf
        for servo in self.servos:
            if servo.waiting_goals:
                due = min(due, servo.waiting_goals[0][0])
        return due

    def _simulate_to(self, time: float) -> None:
        behind = time - self._simulated_to
        if behind > _NO_TIME:
            self._simulated_to = time
            steps = math.ceil(behind / _LONGEST_STEP - 1e-6)
            for _ in range(steps):
                self._step(behind / steps)

    def _step(self, dt: float) -> None:
        physics, angles = self.physics or self.body, []
        for servo in self.servos:
            servo.energise()
            angles.append(servo.shaft.angle)
        if physics is not None:
            physics.advance(dt)
        for servo, before in zip(self.servos, angles, strict=True):
            if physics is None:
                for _ in range(8):
                    servo.shaft.advance(dt / 8)
            servo.tachometer.record(dt, servo.shaft.angle - before)
            servo.age(dt)

    def _deliver(self, reply: bytes, arrival: float) -> None:
        match self._faults.popleft() if self._faults else None:
            case "drop":
                return
            case "corrupt":
                at = self._random.randrange(len(reply))
                flipped = reply[at] ^ 1 << self._random.randrange(8)
                reply = reply[:at] + bytes([flipped]) + reply[at + 1 :]
            case "truncate":
                reply = reply[: self._random.randrange(1, len(reply))]
            case "late":
                arrival += LATE
            case "noise":
                reply = self._random.randbytes(self._random.randint(1, 12)) + reply
        self._replies.append((arrival, reply))
