"""One end of the connection between the judge and a student's kernel."""

import builtins
import inspect
import json
import socket
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import partial
from typing import Any

from numpy.random import Generator

from labkit._errors import LabkitError
from labkit._files import MB
from labkit.course._grading._link._stand_ins import OPERATIONS, describe, stand_in
from labkit.course._grading._link._values import Values, overwrite

_LARGEST_MESSAGE = 64 * MB
_WAKE_EVERY = 0.1  # s; a time limit cannot stop a thread that waits inside the system


class LinkError(LabkitError):
    """The other process has ended, or is no longer in step."""


class Link:
    """Either end may use what the other has lent it, also while it is being called itself.

    The first thing lent is `root`. `around` is given each operation that the other end asks for,
    and returns the function to run in its place.
    """

    def __init__(
        self,
        connection: socket.socket,
        root: Any = None,
        around: Callable[[Any, Callable[..., Any]], Callable[..., Any]] = lambda _, run: run,
    ) -> None:
        self.broken = ""  # Why, once it is. It completes "The answer ...".
        self.was_changed = False  # Whether the other end has changed any data of this one.
        self._connection, self._around = connection, around
        self.waiting: Callable[[], AbstractContextManager[None]] = nullcontext  # for each reply
        self._unread = bytearray()
        self._lent: dict[int, Any] = {0: root}
        self._borrowed: dict[int, Any] = {}
        self._their_numbers: dict[int, int] = {}
        self._values = Values(self._lend, self._borrow)
        connection.settimeout(_WAKE_EVERY)

    def ask(self, method: str, *arguments: Any) -> Any:
        """Call a method of the other end's root."""
        return self._use(0, "__getattr__", method)(*arguments)

    def serve(self) -> None:
        """Answer the other end until it hangs up."""
        with suppress(LinkError):
            self._await_reply()

    def _lend(self, value: Any) -> list[Any]:
        if id(value) in self._their_numbers:
            return ["yours", self._their_numbers[id(value)]]
        if inspect.ismodule(value) or inspect.isframe(value):
            raise TypeError(f"A {type(value).__name__} cannot be handed in.")
        self._lent[id(value)] = value
        return ["mine", id(value), describe(value)]

    def _borrow(self, loan: list[Any]) -> Any:
        whose, number, *description = loan
        if whose == "yours":
            return self._lent[number]
        if number not in self._borrowed:
            self._borrowed[number] = stand_in(description[0], partial(self._use, number))
            self._their_numbers[id(self._borrowed[number])] = number
        return self._borrowed[number]

    def _use(self, number: int, operation: str, /, *arguments: Any, **keywords: Any) -> Any:
        if self.broken:
            raise LinkError(self.broken)
        given = [*arguments, *keywords.values()]
        request = ["use", number, operation, list(map(self._values.write, given)), list(keywords)]
        try:
            with self.waiting():
                self._send(request)
                outcome, content, changes = self._await_reply()
        except BaseException as error:  # Whatever it is, a reply may still be on its way.
            self.broken = str(error) if isinstance(error, LinkError) else "never came back"
            raise
        # What the function did to its copies of the arguments, it does to the real ones.
        for position, changed in changes:
            self.was_changed |= not isinstance(given[position], Generator)
            overwrite(given[position], self._values.read(changed))
        if outcome == "error":
            raise _rebuild(*content)
        return self._values.read(content)

    def _await_reply(self) -> list[Any]:
        while (message := self._receive())[0] == "use":
            self._send(self._reply(*message[1:]))
        return message

    def _reply(self, number: int, operation: str, written: list[Any], names: list[str]) -> Any:
        changes: list[Any] = []
        self.was_changed |= operation in ("__setattr__", "__setitem__")
        try:
            given = list(map(self._values.read, written))
            before = list(map(self._as_text, given))
            split = len(given) - len(names)
            owner, keywords = self._lent[number], dict(zip(names, given[split:], strict=True))
            run = self._around(owner, OPERATIONS[operation])
            result = run(owner, *given[:split], **keywords)
            after = enumerate(map(self._as_text, given))
            changes = [[k, json.loads(text)] for k, text in after if text != before[k]]
            return ["value", self._values.write(result), changes]
        except LinkError:
            raise
        except BaseException as error:  # `exit()` in an answer must not end this thread.
            known = [kind.__name__ for kind in type(error).__mro__ if _known(kind.__name__)]
            return ["error", [type(error).__name__, known[0], str(error)[:2000]], changes]

    def _as_text(self, value: Any) -> str:
        return json.dumps(self._values.write(value))

    def _send(self, message: Any) -> None:
        unsent = memoryview(json.dumps(message).encode() + b"\n")
        while unsent:
            unsent = unsent[self._patiently(self._connection.send, unsent) :]

    def _receive(self) -> list[Any]:
        searched = 0
        while (end := self._unread.find(b"\n", searched)) < 0:
            searched = len(self._unread)
            if searched > _LARGEST_MESSAGE:
                raise LinkError(f"gave a result of over {_LARGEST_MESSAGE // MB} MB")
            self._unread += self._patiently(self._connection.recv, 1 << 18)
        line, self._unread = self._unread[:end], self._unread[end + 1 :]
        with suppress(ValueError, RecursionError):
            if isinstance(message := json.loads(line), list) and message:
                return message
        raise LinkError("gave a result that cannot be read")

    def _patiently(self, transfer: Callable[[Any], Any], argument: Any) -> Any:
        with suppress(OSError):
            while True:
                with suppress(TimeoutError):
                    if done := transfer(argument):
                        return done
                    break
        raise LinkError("ended the kernel")


def _known(name: str) -> Any:
    """Return Python's or labkit's exception class of this name, if there is one."""
    ours: list[type] = [LabkitError]
    for kind in ours:
        below: list[type] = kind.__subclasses__()
        ours += [each for each in below if each.__module__.startswith("labkit.")]
    found = next((each for each in ours if each.__name__ == name), vars(builtins).get(name))
    return found if isinstance(found, type) and issubclass(found, BaseException) else None


def _rebuild(name: str, base: str, text: str) -> BaseException:
    parent = _known(base) or Exception
    # These would end the judge, or need more than a message.
    if not issubclass(parent, Exception) or issubclass(parent, ExceptionGroup):
        parent = Exception
    body = {"__module__": "remote", "__init__": Exception.__init__, "__str__": lambda _: str(text)}
    return type(str(name), (parent,), body)(text)
