"""Make Ctrl-C a plain KeyboardInterrupt, wherever it lands.

With z3 at work it often lands in a destructor, which swallows it; in a constructor, whose half-made
object complains later; or in ctypes, which turns it into another exception.
"""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def plain_interrupts() -> Iterator[None]:
    """After Ctrl-C the block ends in KeyboardInterrupt, and destructors stay quiet for good."""
    in_charge = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not in_charge or threading.current_thread() is not threading.main_thread():
        yield
        return
    interrupted = False

    def quietly(unraisable: "sys.UnraisableHookArgs") -> None:
        if unraisable.exc_type is KeyboardInterrupt:  # try again once the destructor is over
            # A Timer's `start` would wait, and the interrupt could land in this hook and be lost.
            _thread.start_new_thread(threading.Timer(0.05, _thread.interrupt_main).run, ())

    def interrupt(number: int, frame: object) -> None:
        nonlocal interrupted
        interrupted, sys.unraisablehook = True, quietly
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN if interrupted else signal.default_int_handler)
        if interrupted:
            raise KeyboardInterrupt
