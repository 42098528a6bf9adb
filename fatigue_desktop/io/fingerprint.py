"""Recognising a file by its content."""

import hashlib
from pathlib import Path

from fatigue_desktop.core.progress import SILENT, Progress

_BLOCK = 8 << 20


def signature(path: Path) -> tuple[int, ...] | None:
    """What changes when a file is rewritten or replaced, found without reading it; None if it is absent."""
    try:
        state = path.stat()
    except OSError:
        return None
    return state.st_size, state.st_mtime_ns, state.st_ctime_ns, state.st_ino


def sha256_of(path: Path, progress: Progress = SILENT) -> str | None:
    """The SHA-256 of a file; None if it is not a readable, regular file."""
    digest = hashlib.sha256()
    try:
        if not path.is_file():
            return None
        size = max(path.stat().st_size, 1)
        with path.open("rb") as file:
            while block := file.read(_BLOCK):
                digest.update(block)
                progress(min(file.tell() / size, 1), f"Checking {path.name}")
    except OSError:
        return None
    return digest.hexdigest()
