"""Keeps two servers from saving to one file, where each would undo the other's rounds."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lipsearch.files import notes, outputs


@contextmanager
def locked(path: str | None) -> Iterator[None]:
    """Every command's `check_outputs` heeds the lock. A kill frees it."""
    if path is None or outputs.is_stream(path) or sys.platform == "win32":
        yield
        return
    lock, descriptor = outputs.lock_of(path), None
    try:
        descriptor = _acquire(lock)
    except BlockingIOError:
        raise outputs.in_use(path) from None
    except OSError as error:
        notes.warn(f"{path} is not locked against other servers: {error.strerror}")
    holder = os.getpid()  # A forked child that leaves must not free its parent's lock.
    try:
        yield
    finally:
        if descriptor is not None and os.getpid() == holder:
            with suppress(OSError):
                lock.unlink()
            os.close(descriptor)


def _acquire(lock: Path) -> int:
    import fcntl  # Windows has none.

    while True:
        try:  # NFS gives an exclusive lock only on a file that is open for writing.
            descriptor = os.open(lock, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
        except PermissionError:  # It may be another user's.
            descriptor = os.open(lock, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o666)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            os.close(descriptor)
            raise
        with suppress(FileNotFoundError):  # Its last holder may have just removed it.
            if os.path.samestat(os.fstat(descriptor), lock.stat()):
                return descriptor
        os.close(descriptor)
