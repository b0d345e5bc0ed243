"""Makes Ctrl-C and SIGTERM safe: both unwind the stack, and neither cuts a clean-up short.

Python handles signals in the main thread only, so in any other thread these do nothing.
"""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

_TERMINATING = (signal.SIGTERM, signal.SIGHUP)


@contextmanager
def handling(
    signals: Iterable[signal.Signals], handler: Callable[[int, FrameType | None], None]
) -> Iterator[bool]:
    """Install a handler for a while. Yields whether that was possible."""
    if threading.current_thread() is not threading.main_thread():
        yield False
        return
    with ExitStack() as restore:
        for number in signals:
            restore.callback(signal.signal, number, signal.signal(number, handler))
        yield True


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back the signals that would end the program until the block is over."""
    held: list[int] = []
    try:
        with handling((signal.SIGINT, *_TERMINATING), lambda number, _: held.append(number)):
            yield
    finally:
        if held:
            signal.raise_signal(held[0])


@contextmanager
def cleanups() -> Iterator[ExitStack]:
    """An exit stack that is unwound in full even when the program is told to end."""
    unhandled = [number for number in _TERMINATING if signal.getsignal(number) == signal.SIG_DFL]
    with handling(unhandled, _exit):
        stack = ExitStack()
        try:
            yield stack
        finally:
            with uninterrupted():
                stack.close()


def _exit(number: int, _frame: FrameType | None) -> None:
    raise SystemExit(128 + number)
