"""SIGTERM ends the command in order, so that its temporary files are removed."""

import os
import signal
import sys
import threading
import time

from grouprange.writing import unhandled_terminations

_REMINDER = 0.2  # seconds


def exit_on_termination() -> None:
    for number in unhandled_terminations():
        signal.signal(number, _exit)
    if sys.platform != "win32":
        arrivals, bell = os.pipe()
        os.set_blocking(bell, False)
        signal.set_wakeup_fd(bell)
        threading.Thread(
            target=_remind, args=(arrivals, threading.get_ident()), daemon=True
        ).start()


def _exit(number: int, _: object) -> None:
    signal.signal(number, signal.SIG_IGN)  # a second one must not cut the cleaning short
    sys.exit(128 + number)


def _remind(arrivals: int, main_thread: int) -> None:
    """Python overlooks a signal that comes just before it blocks on a pipe, so send it again."""
    while True:
        number = os.read(arrivals, 1)[0]
        time.sleep(_REMINDER)
        if signal.getsignal(number) is _exit:
            signal.pthread_kill(main_thread, number)
