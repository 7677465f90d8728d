"""Call untried code in a forked process, so that the caller survives whatever it does.

This guards against accidents, not against an attacker. A fork needs nothing pickled but arguments
and results, so lambdas and closures work. Where there is no fork, calls run unguarded.
"""

from __future__ import annotations

import faulthandler
import mmap
import multiprocessing
import os
import select
import signal
import struct
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from multiprocessing.connection import Connection
from time import monotonic
from typing import Any, Generic, ParamSpec, Self, TypeVar

from wakeproof.checkers.running.memory import is_hogging, volunteer_for_the_kill
from wakeproof.spec.witness import Witness

P = ParamSpec("P")
R = TypeVar("R")

_KEPT = 2000  # bytes, from the end of what one call prints
_WATCH_EVERY = 0.1  # seconds between looks at the memory of a call
_HEAD = struct.Struct("qq")  # of a child's board: how many notes it has had, and the last's length
_BOARD = 2**26  # bytes, of which only those in use take memory
_UNANNOUNCED = 300.0  # seconds more, for what a call does after announcing no note
_UNNAMED = b"?"  # a note that only starts the clock

TIMED_OUT, OUT_OF_MEMORY = "timed-out", "out-of-memory"


class Stopped(Exception):
    """A call gave no result: its process ended, or it took too much time or memory."""

    def __init__(self, kind: str, text: str) -> None:
        super().__init__(text)
        self.witness: Witness[int] = Witness.saying(kind, text)

    @staticmethod
    def with_status(status: int | None) -> Stopped:
        """The process ended with `status`, which is negative for a signal."""
        if status is None:
            return Stopped("crashed", "ended its process without an answer")
        if status < 0:
            return Stopped(
                "crashed", f"was ended by signal {-status} ({signal.strsignal(-status)})"
            )
        return Stopped("crashed", f"exited with status {status}")

    @staticmethod
    def after(seconds: float) -> Stopped:
        """The time was up."""
        return Stopped(TIMED_OUT, f"did not end within {seconds:g} s")


class Sandbox(Generic[P, R]):
    """`function`, served by a child process that is replaced whenever it is lost.

    A call may take `timeout` seconds. `printed` is the end of what the last call printed.
    A call that does many things may `announce` each: then each may take that long, and `announced`
    is the note of the one that was stopped.
    A `trusted` function is plain Python that at worst runs too long: a timer is enough for it.
    """

    def __init__(self, function: Callable[P, R], timeout: float, *, trusted: bool = False) -> None:
        self.timeout, self._trusted = timeout, trusted
        self.printed, self.announced = "", b""
        self._function = function
        self._child: _Child | None = None

    def __call__(self, *arguments: P.args, **options: P.kwargs) -> R:
        if not hasattr(os, "fork"):
            return self._function(*arguments, **options)
        if self._trusted and _can_interrupt():
            try:
                with _time_limit(self.timeout):
                    return self._function(*arguments, **options)
            except Overtime:
                raise Stopped.after(self.timeout) from None
        child = self._child = self._child or _Child(self._function)
        try:
            succeeded, value = child.call((arguments, options), self.timeout)
        except Stopped:
            self.close()
            raise
        except (EOFError, OSError):
            raise Stopped.with_status(self.close()) from None
        finally:
            self.printed, self.announced = child.printed.decode(errors="replace"), child.note()
        if not succeeded:
            raise value
        result: R = value
        return result

    def close(self) -> int | None:
        """End the child and all that it started, and return its exit status."""
        child, self._child = self._child, None
        return child.end() if child else 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def announce(note: bytes) -> None:
    """In a sandbox, start the clock afresh and say for what. An empty note all but stops it."""
    if _BOARDS:
        board = _BOARDS[-1]
        board[_HEAD.size : _HEAD.size + len(note)] = note
        _HEAD.pack_into(board, 0, next(_NOTES), len(note))


@contextmanager
def off_the_clock() -> Iterator[None]:
    """In a sandbox, do something that is no part of what is being timed."""
    note = _note_on(_BOARDS[-1]) if _BOARDS else b""
    announce(b"")
    yield
    announce(note or _UNNAMED)


def _note_on(board: mmap.mmap) -> bytes:
    return board[_HEAD.size : _HEAD.size + _HEAD.unpack_from(board)[1]]


_BOARDS: list[mmap.mmap] = []  # the last is the one that this process shares with its caller
_NOTES = count(1)


class Overtime(BaseException):
    """Raised inside the code that `_time_limit` interrupts."""


def _can_interrupt() -> bool:
    """Whether `_time_limit` works here: it needs the main thread, and the timer for itself."""
    return (
        hasattr(signal, "setitimer")
        and threading.current_thread() is threading.main_thread()
        and signal.getitimer(signal.ITIMER_REAL)[0] == 0
    )


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    def interrupt(*_: object) -> None:
        raise Overtime

    before = signal.signal(signal.SIGALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_REAL, min(seconds, 1e8))
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


class _Child:
    """A process group of two: a server, and a watchdog that ends the group if the caller dies."""

    def __init__(self, function: Callable[..., object]) -> None:
        self.printed, self.board = b"", mmap.mmap(-1, _BOARD)
        watched, self.lifeline = os.pipe()
        self.watchdog = _start_watchdog(watched)
        os.close(watched)
        self.pipe, theirs = multiprocessing.Pipe()
        self.output, their_output = os.pipe()

        def serve() -> None:
            os.close(self.lifeline)
            self.pipe.close()
            _detach(their_output)
            volunteer_for_the_kill()
            _BOARDS.append(self.board)
            _serve(function, theirs)

        self.server = _fork(self.watchdog, serve)
        theirs.close()
        os.close(their_output)
        self.poll = select.poll()
        self.poll.register(self.output, select.POLLIN)
        self.poll.register(self.pipe, select.POLLIN)

    def call(self, request: object, timeout: float) -> tuple[bool, Any]:
        self.printed = b""
        deadline, look = monotonic() + timeout, monotonic() + _WATCH_EVERY
        self.board[: _HEAD.size] = bytes(_HEAD.size)
        seen, looks = 0, 0
        self.pipe.send(request)
        while True:
            left = deadline - monotonic()
            ready = dict(self.poll.poll(1000 * min(max(left, 0), _WATCH_EVERY)))
            if self.output in ready:
                if chunk := os.read(self.output, 2**16):
                    self.printed = (self.printed + chunk)[-_KEPT:]
                else:
                    self.poll.unregister(self.output)
            if self.pipe.fileno() in ready:
                reply: tuple[bool, Any] = self.pipe.recv()
                return reply
            notes, length = _HEAD.unpack_from(self.board)
            if moved := notes != seen:
                seen, deadline = notes, monotonic() + timeout + _UNANNOUNCED * (length == 0)
            elif left <= 0:
                raise Stopped.after(timeout)
            if monotonic() >= look:
                looks += 1
                if (not moved or looks % 4 == 0) and is_hogging(self.watchdog):
                    raise Stopped(OUT_OF_MEMORY, "took more memory than the machine had left")
                look = monotonic() + _WATCH_EVERY

    def note(self) -> bytes:
        return b"" if (note := _note_on(self.board)) == _UNNAMED else note

    def end(self) -> int | None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.watchdog, signal.SIGKILL)
        with suppress(ProcessLookupError):
            os.kill(self.server, signal.SIGKILL)  # it may have left the group
        os.close(self.lifeline)
        os.close(self.output)
        self.pipe.close()
        _status_of(self.watchdog)
        return _status_of(self.server)


def _status_of(child: int) -> int | None:
    """None if the host ignores SIGCHLD, or reaps every child itself."""
    try:
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    except ChildProcessError:
        return None


def _fork(group: int, life: Callable[[], None]) -> int:
    """Start `life` in the process group `group`."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning)
        pid = os.fork()
    if pid == 0:
        try:
            os.setpgid(0, group)
            life()
        finally:
            os._exit(1)
    with suppress(OSError):  # both sides do it, since either may run first
        os.setpgid(pid, group)
    return pid


def _start_watchdog(watched: int) -> int:
    """Lead a new process group, and kill it once the pipe is closed, as it is at any death."""
    arguments = ["sh", "-c", "read line; kill -s KILL 0"]  # far cheaper than a second fork
    as_input = [(os.POSIX_SPAWN_DUP2, watched, 0)]
    return os.posix_spawn("/bin/sh", arguments, {}, file_actions=as_input, setpgroup=0)


def _detach(output: int) -> None:
    """Leave the caller's input alone, and send all printing to `output`."""
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(output, 1)
    os.dup2(output, 2)
    # The old streams stay referenced: closing one would flush the caller's text a second time.
    _INHERITED.extend((sys.stdin, sys.stdout, sys.stderr))
    sys.stdin = open(0, closefd=False)  # noqa: SIM115
    sys.stdout = sys.stderr = open(  # noqa: SIM115
        1, "w", buffering=1, encoding="utf-8", errors="backslashreplace", closefd=False
    )
    faulthandler.disable()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if ignored, each command would seem to succeed
    multiprocessing.current_process().daemon = False  # a solver may start processes of its own


_INHERITED: list[object] = []


def _serve(function: Callable[..., object], pipe: Connection) -> None:
    while True:
        arguments, options = pipe.recv()
        try:
            reply = True, function(*arguments, **options)
        except Exception as error:
            reply = False, error
        with suppress(Exception):
            sys.stdout.flush()
        pipe.send(reply)
