"""Writing a file whole or not at all."""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fatigue_desktop.core.errors import InputError


@contextmanager
def atomic_path(target: Path, durable: bool = False) -> Iterator[Path]:
    """Yield a path with the suffix of `target`, which replaces `target` if the block succeeds.

    `durable` also waits for the disk, for files that hold the user's work.
    """
    real = Path(os.path.realpath(target))
    draft = real.with_name(f".{real.stem[:40]}.{secrets.token_hex(4)}.part{target.suffix}")
    try:
        if real.exists() and not real.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
            raise PermissionError(errno.EACCES, "it is read-only")  # Replacing it would get round that.
        draft.touch(exist_ok=False)
        yield draft
        if durable:
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
        with suppress(OSError):
            shutil.copymode(real, draft)
        draft.replace(real)
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(target: Path, text: str) -> None:
    """Store the user's work as UTF-8, atomically and durably."""
    with atomic_path(target, durable=True) as draft:
        # A file name in another encoding holds lone surrogates, whose escapes JSON reads back.
        draft.write_text(text, encoding="utf-8", errors="backslashreplace", newline="\n")
