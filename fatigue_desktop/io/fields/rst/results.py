"""The header and the result sets of an ANSYS result file."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.field import Floats, Ints, find_rows
from fatigue_desktop.core.progress import Progress, map_chunks
from fatigue_desktop.io.fields.common.corners import rows_in_ranges
from fatigue_desktop.io.fields.common.remarks import MODES
from fatigue_desktop.io.fields.rst.geometry import CHUNK, packed_ranges, read_elements
from fatigue_desktop.io.fields.rst.records import Records, long
from fatigue_desktop.io.fields.rst.stresses import corner_stress

_RESULT_HEADER = 103
_BUCKLING, _MODAL, _HARMONIC, _SPECTRUM = 1, 2, 3, 8
_RUN = 16 * CHUNK
"""The elements whose corner stresses are in memory at once."""
_KILLED = 1e-4
"""A killed element keeps less than this share of the peak stress."""


class ResultFile:
    def __init__(self, path: Path) -> None:
        self.records = records = Records(path)
        if records.words[0] != 100 or records.words[2] != 12:
            raise InputError(
                f"{path.name} is not an ANSYS result file. Choose the .rst file of the solution."
            )
        self.header = header = records.header(_RESULT_HEADER)
        if long(header[22], header[23]) > len(records.words) + 1:
            raise records.damaged("it is shorter than its header says")
        index, times, steps, order, self.geometry = long(
            header[[10, 11, 12, 13, 15]], header[[40, 41, 42, 44, 46]]
        )
        room, count = header[3], header[8]
        if not 0 <= count <= room:
            raise records.damaged("its number of result sets is impossible")
        halves = records.table(index, 2 * room)
        self.sets = long(halves[:count], halves[room : room + count])
        self.names = self._names(records.table(steps, 3 * count).reshape(-1, 3), records.one(times))
        self.elements = read_elements(records, self.geometry)
        self._solved = find_rows(records.table(order, header[6]), self.elements.id)
        self.units = int(header[19])
        """The code of the /UNITS label."""
        self.layered = 0
        """How many elements of the sets read so far have more than one layer."""

    def read_set(self, index: int, progress: Progress) -> Iterator[tuple[slice, Floats]]:
        """Runs of elements in order, each with its (n, 8, 6) stress; see `stresses.corner_stress`.

        The next run overwrites that array. A set without element results gives none.
        """
        records, start = self.records, self.sets[index]
        header = records.header(start)
        if not (offset := long(header[118], header[119]) or header[11]):
            return
        self._check_same_mesh(index, header)
        table = np.append(records.pointers(start + offset, self.header[6]), 0)[self._solved]
        pointers = np.where(table != 0, start + offset + table, 0)
        items = 6 if self.header[39] else 11
        count, layered = len(pointers), 0
        stress = np.empty((min(count, _RUN), 8, 6))

        def fill(first: int, part: slice) -> int:
            rows = slice(first + part.start, first + part.stop)
            return corner_stress(records, pointers[rows], self.elements, rows, items, stress[part])

        for first in range(0, count, _RUN):
            last = min(first + _RUN, count)
            step, text = progress.part(first / count, last / count), f"Reading {records.name}"
            layered += sum(map_chunks(partial(fill, first), last - first, CHUNK, step, text))
            records.map_anew()
            yield slice(first, last), stress[: last - first]
        self.layered = max(self.layered, layered)

    def killed(self, index: int, progress: Progress) -> np.ndarray:
        """Which elements are dead in a set. Those that the geometry flags may have come alive since."""
        start = self.sets[index]
        header, dead = self.records.header(start), self.elements.dead
        if header[122] > 0 and (offset := long(header[123], header[124])):
            listed, dead = self.records.table(start + offset, header[122]), dead.copy()
            dead[rows_in_ranges(self.elements.id, packed_ranges(listed))] = True
        if not dead.any():
            return dead
        peaks = np.zeros(len(dead))
        for rows, stress in self.read_set(index, progress):
            peaks[rows] = np.abs(np.nan_to_num(stress)).max(axis=(1, 2))
        return dead & (peaks <= _KILLED * peaks.max())

    def doubts(self) -> list[str]:
        """Reservations about the kind of solution."""
        header, analysis = self.header, self.header[7]
        doubts = {
            MODES: analysis in (_BUCKLING, _MODAL),
            "The sets are results of a spectrum analysis: modes, or combinations of them that have no sign. "
            "They are not load cases.": analysis == _SPECTRUM or header[53] == 1,
            "The sets are real and imaginary parts, not load cases.": analysis == _HARMONIC or header[32],
            "The model is cyclic. Its stored sectors are read and not expanded.": header[20] > 1,
            "This is one part of a distributed solution. Open the combined file.": header[48] > header[2],
        }
        return [text for text, holds in doubts.items() if holds]

    def _names(self, steps: Ints, times: Floats) -> list[str]:
        if len(times) < len(steps):
            raise self.records.damaged("its table of times is too short")
        value = {_BUCKLING: "factor {:g}", _MODAL: "{:g} Hz", _HARMONIC: "{:g} Hz"}.get(
            self.header[7], "time {:g}"
        )
        return [f"Set {i + 1} (step {step}, {value.format(times[i])})" for i, step in enumerate(steps[:, 0])]

    def _check_same_mesh(self, index: int, header: Ints) -> None:
        geometry = int(long(header[148], header[149]))
        if geometry in (0, self.geometry):
            return
        if not np.array_equal(read_elements(self.records, geometry).nodes, self.elements.nodes):
            raise InputError(
                f"{self.records.name}: the mesh changes at {self.names[index]}. "
                "Export the sets of one mesh with the APDL macro."
            )
