"""The one worker mechanism: request, compute on a thread, apply on the main thread."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from fatigue_desktop.core.errors import CancelledError
from fatigue_desktop.core.progress import Progress, stopping_when

T = TypeVar("T")


@dataclass(eq=False)
class _Job:
    key: str
    label: str
    done: Callable[[Any], object]
    failed: Callable[[Exception], object] | None
    cancelled: Callable[[], object] | None
    stop: threading.Event = field(default_factory=threading.Event)
    reported: float = 0.0


class Jobs(QObject):
    """Runs work off the main thread. A new job supersedes the one with the same key."""

    progressed = Signal(float, str)
    busy_changed = Signal(bool)
    failed = Signal(object)
    """The error of a job that has no handler of its own, or that is not the input's fault."""
    cancelled = Signal()
    """The user has stopped all jobs."""
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._current: dict[str, _Job] = {}
        self._threads: dict[_Job, threading.Thread] = {}
        self._closed = False
        self._ended.connect(self._apply, Qt.ConnectionType.QueuedConnection)

    def submit(
        self,
        key: str,
        label: str,
        work: Callable[[Progress], T],
        done: Callable[[T], object],
        failed: Callable[[Exception], object] | None = None,
        cancelled: Callable[[], object] | None = None,
    ) -> None:
        """Run `work`, which must touch no widget, then call one of the handlers on the main thread.

        A superseded job calls none of them.
        """
        if self._closed:
            return
        self.discard(key)
        job = self._current[key] = _Job(key, label, done, failed, cancelled)
        self._threads[job] = threading.Thread(
            target=self._run, args=(job, work), name=f"job {key}", daemon=True
        )
        self.busy_changed.emit(True)
        self.progressed.emit(0.0, label)
        self._threads[job].start()

    def busy(self, key: str | None = None) -> bool:
        return bool(self._current) if key is None else key in self._current

    def discard(self, key: str) -> None:
        """Stop a job whose result is no longer wanted, without calling its handlers."""
        if job := self._current.pop(key, None):
            job.stop.set()
            self.busy_changed.emit(self.busy())

    def cancel(self) -> None:
        """Stop all jobs at the user's request."""
        for job in list(self._current.values()):
            self.discard(job.key)
            if job.cancelled:
                job.cancelled()
        self.cancelled.emit()

    def shutdown(self) -> None:
        """Interrupt all jobs and wait for their threads."""
        self._closed = True
        for key in list(self._current):
            self.discard(key)
        for thread in self._threads.values():
            thread.join()

    def _run(self, job: _Job, work: Callable[[Progress], Any]) -> None:
        def report(fraction: float, text: str) -> None:
            if time.monotonic() - job.reported > 0.05:
                job.reported = time.monotonic()
                self.progressed.emit(fraction, text or job.label)

        try:
            with stopping_when(job.stop.is_set):
                self._ended.emit(job, work(Progress(report, job.stop.is_set)), None)
        except (
            BaseException
        ) as error:  # Includes the panics of Rust extensions, which would leave the job hanging.
            self._ended.emit(job, None, error if isinstance(error, Exception) else RuntimeError(repr(error)))

    def _apply(self, job: _Job, result: Any, error: Exception | None) -> None:
        del self._threads[job]
        if self._current.get(job.key) is not job:
            return
        del self._current[job.key]
        try:
            if error is None:
                job.done(result)
            elif not isinstance(error, CancelledError):
                if job.failed:
                    job.failed(error)
                if not (job.failed and is_input_error(error)):
                    self.failed.emit(error)
        finally:
            self.busy_changed.emit(self.busy())


def is_input_error(error: BaseException) -> bool:
    """Whether the user can mend the cause, as opposed to a fault of the product."""
    from pydantic import ValidationError

    from fatigue_desktop.core.errors import InputError

    return isinstance(error, InputError | ValidationError)
