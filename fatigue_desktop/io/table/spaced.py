"""Columns set apart by runs of blanks, rewritten with single spaces so that Polars can parse them."""

import numpy as np

from fatigue_desktop.core.progress import Progress, map_chunks
from fatigue_desktop.io.text import whole_lines

_PIECE = 1 << 19  # Small enough for the processor's cache.
_SPACE, _NEWLINE = b" \n"


def single_spaced(data: bytes, start: int, progress: Progress, text: str) -> bytes:
    """`data` from `start` on, line for line."""
    codes, pieces = np.frombuffer(data, np.uint8), whole_lines(data, _PIECE, start)

    def squeeze(which: slice) -> bytes:
        piece = codes[pieces[which.start]]
        keep = piece > _SPACE
        keep[1:] |= keep[:-1].copy()
        keep |= piece == _NEWLINE
        piece = piece[keep]
        if (odd := (piece < _SPACE) & (piece != _NEWLINE)).any():
            piece[odd] = _SPACE
        return piece.tobytes()

    return b"".join(map_chunks(squeeze, len(pieces), 1, progress, text))
