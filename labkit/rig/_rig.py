"""Two joints that can be read and driven, and that stop whenever anything is amiss."""

import atexit
import math
import threading
import warnings
import weakref
from contextlib import suppress
from typing import Any, NoReturn, Self

from labkit._errors import InputError, LabkitError
from labkit.mechanisms import JointWindow
from labkit.rig._causes import INTERRUPTED, describe_failure
from labkit.rig._guard import Guard
from labkit.rig._joints import Joints
from labkit.rig._kernel import in_notebook, on_interrupt
from labkit.rig._profile import Profile
from labkit.rig._reading import Reading
from labkit.servo import WATCHDOG, Bus, NoReply, ServoError, ServoPair, State, VirtualBus

PERIOD = 0.04  # s
_UNCONFIRMED = " The servos did not confirm the stop: if anything moves, switch off the power."
_NO_WINDOW = (
    "A real five-bar needs a joint window, or its links could collide. Leave `window` out of the "
    "profile to get the kit's."
)
_UNCALIBRATED = (
    "This five-bar's zeros were never calibrated, so its joint window may not protect it. Run "
    "`labkit calibrate five-bar`, and pass the file to connect(profile=...)."
)

open_rigs: "weakref.WeakSet[Rig]" = weakref.WeakSet()


class RigStopped(LabkitError):
    """The rig is not armed, or cannot be. The message gives the cause."""


class Rig:
    """Two servos, real or virtual, from `connect` or `simulate`. Threads may share it.

    A cycle lasts `period` seconds and holds one `read` and one `drive`. Once stopped, for whatever
    `cause`, the rig refuses to drive until it is armed again. `clamped` tells whether the last
    duties were cut to the profile's limit.

    >>> from labkit.rig import simulate
    >>> with simulate("levers") as rig:
    ...     rig.arm()
    ...     for _ in range(25):
    ...         reading = rig.read()
    ...         rig.drive(0.1, 0.0)
    >>> [round(math.degrees(speed), -1) for speed in reading.speed]
    [190.0, 0.0]
    """

    period = PERIOD

    def __init__(self, bus: Bus, profile: Profile, virtual_bus: VirtualBus | None = None) -> None:
        self.bus, self.profile, self.virtual_bus = bus, profile, virtual_bus
        self.cause: str | None = None
        self.clamped = False
        self.closed = False
        self._servos = ServoPair(bus, profile.ids, profile.max_duty)
        if self._uncalibrated:
            warnings.warn(_UNCALIBRATED, stacklevel=3)  # at the call of connect
        self._joints = Joints()
        self._lock = threading.RLock()
        self._guard: Guard | None = None
        self._oscillation_allowed: bool | None = None
        self._duty = 0.0, 0.0
        self._maybe_powered = False
        self._has_read = False
        self._opened = self._tick = self._last_packet = bus.now()
        open_rigs.add(self)
        if not self.simulated:
            atexit.register(self.close)
        on_interrupt(_interrupt_all)

    def __repr__(self) -> str:
        state = "closed" if self.closed else "armed" if self.armed else "torque off"
        return f"<Rig: {self.description}, {state}>"

    @property
    def simulated(self) -> bool:
        """Whether the rig runs in simulated time. One on a serial port always counts as real."""
        return self.virtual_bus is not None

    @property
    def description(self) -> str:
        """Which rig this is, in a few words."""
        if self.simulated:
            return f"simulated {self.profile.body}"
        models = " and ".join(dict.fromkeys(model.name for model in self._servos.models))
        body = f"{self.profile.body}{' (UNCALIBRATED)' if self._uncalibrated else ''}"
        return f"real {body}, {models} on {self.bus.port}"

    @property
    def armed(self) -> bool:
        return self._guard is not None

    @property
    def window(self) -> JointWindow | None:
        """The joint angles that the rig may take, if they are limited."""
        return self.profile.window

    @property
    def body(self) -> Any:
        """The simulated mechanism, with its `hand`. Real rigs have None."""
        return self.virtual_bus.body if self.virtual_bus else None

    def arm(self) -> None:
        """Switch the torque on, at zero duty. In a notebook, only a panel arms real servos."""
        if in_notebook() and not self.simulated:
            raise RigStopped(
                "A notebook cannot arm real servos, so that Run All never moves them. Show "
                "LivePanel(rig, controller) and press Arm."
            )
        self._arm()

    def read(self) -> Reading:
        """Wait for the next cycle, and measure. This works whether or not the rig is armed."""
        try:
            self._wait_for_tick()
            with self._lock:
                return self._read()
        except BaseException as error:
            self._stop_after(error)
            raise

    def drive(self, duty1: float, duty2: float) -> None:
        """Set the duties, from -1 to 1, until the next cycle. The profile limits them."""
        if self.armed and not self._has_read:
            self.read()  # No cycle goes by without the checks.
        with self._lock:
            if self._guard is None:
                raise RigStopped(f"{self.cause or 'The rig is not armed.'} Arm it to drive.")
            try:
                wanted = _finite(duty1, 1), _finite(duty2, 2)
                limit, directions = self.profile.max_duty, self.profile.directions
                duty = max(-limit, min(limit, wanted[0])), max(-limit, min(limit, wanted[1]))
                self._check_silence()
                self._servos.drive(directions[0] * duty[0], directions[1] * duty[1])
            except BaseException as error:
                self._stop_after(error)
                raise
            self._duty, self.clamped, self._has_read = duty, duty != wanted, False
            self._guard.commanded(self._last_packet - self._opened)

    def stop(self, cause: str = "The rig was stopped.") -> None:
        """Brake, and switch the torque off until armed again. The first cause is kept."""
        with self._lock:
            running = self.armed
            if running:
                self.cause = cause
            self._guard, self._duty, self.clamped = None, (0.0, 0.0), False
            if self._maybe_powered and not self.closed:
                try:
                    with suppress(ServoError):
                        if running:
                            self._servos.brake()
                    self._release()
                except KeyboardInterrupt:  # An impatient second Ctrl-C must not spoil the stop.
                    self._release()
                    raise

    def close(self, cause: str = "The rig was closed.") -> None:
        """Stop, and free the port. Closing twice does no harm."""
        with self._lock:
            try:
                self.stop(cause)
            finally:
                if not self.closed and not self.cause:
                    self.cause = cause
                self.closed = True
                self.bus.close()
                open_rigs.discard(self)
                atexit.unregister(self.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def _real_five_bar(self) -> bool:
        return self.profile.body == "five-bar" and not self.simulated

    @property
    def _uncalibrated(self) -> bool:
        return self._real_five_bar and not any(self.profile.zeros)

    def _arm(self) -> None:
        """Arm without asking who wants it. This is the control loop's way in."""
        with self._lock:
            if self.closed:
                raise RigStopped("The rig is closed. Run the cell that opens it again.")
            self.stop()
            try:
                if self._real_five_bar and self.window is None:
                    raise RigStopped(_NO_WINDOW)
                reading = self._convert(self._servos.read_when_awake())
                guard = Guard(self.profile, reading)
                if cause := guard.objection(reading, (0.0, 0.0)):
                    raise RigStopped(cause)
                self._maybe_powered = True
                self._servos.engage(accept_faulty_watchdog=self.profile.accept_faulty_watchdog)
            except BaseException as error:
                self.cause = describe_failure(error)
                self.stop()
                raise
            self._tick = self._last_packet = self.bus.now()
            first = reading._replace(time=self._tick - self._opened)
            self._guard = Guard(self.profile, first, may_oscillate=self._may_oscillate())
            self.cause, self._has_read = None, False

    def _may_oscillate(self) -> bool:
        """Real servos never may. Simulated ones may on request, or while they have no delay."""
        wire = self.virtual_bus
        if wire is None:
            return False
        if self._oscillation_allowed is None:
            return not (wire.delay or wire.latency or self.profile.measured)
        return self._oscillation_allowed

    def _wait_for_tick(self) -> None:
        now = self.bus.now()
        self._tick += PERIOD
        if self._tick < now - PERIOD / 2:  # Cycles that were missed are not made up for.
            self._tick = now
        self.bus.sleep(max(0.0, self._tick - now))

    def _read(self) -> Reading:
        if self._maybe_powered and not self.armed:
            self.stop()  # Otherwise our reading would keep their watchdog from doing it.
        self._check_silence()
        states = self._servos.read()
        reading = self._convert(states)
        self._has_read = True
        if self._guard:
            for state, duty in zip(states, self._duty, strict=True):
                if state.alert or (abs(duty) > 0.01 and not state.duty):
                    self._check_servos()
            if cause := self._guard.objection(reading, self._duty):
                self._halt(cause)
        return reading

    def _check_silence(self) -> None:
        last, self._last_packet = self._last_packet, self.bus.now()
        if self.armed and self._last_packet - last > WATCHDOG:
            self._check_servos()

    def _check_servos(self) -> None:
        if cause := self._servos.trouble():
            self._halt(cause)

    def _convert(self, states: list[State]) -> Reading:
        return self._joints.reading(self.profile, self._last_packet - self._opened, states)

    def _halt(self, cause: str) -> NoReturn:
        self.stop(cause)
        raise RigStopped(self.cause)

    def _stop_after(self, error: BaseException) -> None:
        if self.armed:
            self.stop(describe_failure(error))
            if isinstance(error, NoReply) and not self._maybe_powered:  # They answer again.
                with self._lock, suppress(ServoError):
                    self.cause = self._servos.find_restart() or self.cause
            if isinstance(error, ServoError):
                raise RigStopped(self.cause) from error

    def _release(self) -> None:
        known = (self.cause or "").removesuffix(_UNCONFIRMED)
        try:
            self._servos.release()
        except ServoError:
            self.cause = known + _UNCONFIRMED
        else:
            self.cause, self._maybe_powered = known or None, False


def _finite(duty: Any, joint: int) -> float:
    with suppress(TypeError, ValueError, OverflowError):
        if math.isfinite(duty):
            return float(duty)
    shown = duty if isinstance(duty, float) else repr(duty)
    raise InputError(
        f"The duty for joint {joint} must be a finite number, but it is {shown!s:.60}."
    )


def _interrupt_all() -> None:
    for rig in list(open_rigs):
        rig.stop(INTERRUPTED)
