"""Refuses work that the free memory cannot hold, before it begins."""

from fatigue_desktop.core.errors import InputError

_ALWAYS_FITS = 64 << 20


def fits(needed: float) -> bool:
    return needed <= _ALWAYS_FITS or needed <= free_bytes()


def free_bytes() -> int:
    import psutil

    return psutil.virtual_memory().available


def need_memory(source: str, needed: float) -> None:
    if not fits(needed):
        raise InputError(
            f"{source} needs about {needed / 1e9:.1f} GB of memory, and {free_bytes() / 1e9:.1f} GB are "
            "free. Close other programs, or export fewer cases or nodes."
        )
