"""The bulk data cards of a Nastran deck, in small, large or free field, through its INCLUDE files."""

import io
import math
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from pathlib import Path

from fatigue_desktop.core.errors import InputError
from fatigue_desktop.core.progress import Progress
from fatigue_desktop.io.text import included_file, read_text

_LONGEST_PATH = 4096
_MOST_INCLUDES = 10_000
_DEEPEST_INCLUDE = 50
_REMARK = re.compile(rb"\s*(#|//)")
_BARE_EXPONENT = re.compile(r"(?<=[\d.])(?=[+-])")


@dataclass(eq=False)
class Card:
    name: str
    fields: list[str]
    """From the card's second field on, without continuation marks."""
    path: Path
    line: int

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.path.name}, line {self.line}: {self.name} {cause}.")

    def text(self, index: int) -> str:
        return self.fields[index].strip() if index < len(self.fields) else ""

    def integer(self, index: int, default: int | None = None) -> int:
        text = self.text(index)
        if not text and default is not None:
            return default
        if not (text.removeprefix("+").isdecimal() and len(text) <= 16):
            raise self.refusal(f"has '{text}' where an id belongs" if text else "lacks an id")
        return int(text)

    def real(self, index: int) -> float:
        """Blank is zero. ``1.5-3`` and ``1.5D-3`` mean 0.0015."""
        text = self.text(index)
        try:
            value = float(_BARE_EXPONENT.sub("E", text.replace("D", "E")) or 0)
        except ValueError:
            value = math.nan
        if not abs(value) < 1e30:
            raise self.refusal(f"has '{text}' where a number belongs")
        return value


def cards(path: Path, wanted: Container[str], progress: Progress, included: list[Path]) -> Iterator[Card]:
    card = None
    for source, number, line in _Deck(path, included).lines(path, progress):
        if line.lstrip().startswith("ENDDATA"):
            break
        free = "," in line[:10]
        head = (line.partition(",")[0] if free else line[:8]).strip()
        if head.startswith("="):
            raise InputError(
                f"{source.name}, line {number}: replication (=) is not read. Write the cards out."
            )
        if head and head[0] not in "+*":
            if card:
                yield card
            name = head.rstrip("* ")
            card = Card(name, [], source, number) if name in wanted else None
        if card:
            card.fields += _fields(line, free, large="*" in (head[:1], head[-1:]))
    if card:
        yield card


def _fields(line: str, free: bool, large: bool) -> list[str]:
    count, width = (4, 16) if large else (8, 8)
    if not free:
        return [line[start : start + width] for start in range(8, 72, width)]
    fields = line.split(",")[1:]
    mark = fields[count].strip() if len(fields) == count + 1 else None
    if mark is not None and (not mark or mark[0] in "+*"):
        fields.pop()
    return fields + [""] * (-len(fields) % count)


class _Deck:
    def __init__(self, main: Path, included: list[Path]) -> None:
        self._main, self._included = main, included

    def lines(
        self, path: Path, progress: Progress, within: tuple[Path, ...] = ()
    ) -> Iterator[tuple[Path, int, str]]:
        """Each line that is not blank, in capitals and without its comment."""
        data, chain = read_text(path, [], progress.part(0, 0)), (*within, path.resolve())
        file = io.BytesIO(data)
        numbered = enumerate(file, 1)
        for number, raw in numbered:
            if number % 5000 == 1:
                progress(file.tell() / len(data), f"Reading {path.name}")
            if raw.lstrip()[:7].upper() == b"INCLUDE":
                while raw.count(b"'") == 1 and len(raw) < _LONGEST_PATH and (more := next(numbered, None)):
                    raw = raw.strip() + more[1].strip()
                target = self._target(raw.strip()[7:].decode(), chain, f"{path.name}, line {number}")
                if target.stat().st_size:
                    done = file.tell() / len(data)
                    yield from self.lines(target, progress.part(done, done), chain)
            elif (line := raw.partition(b"$")[0].rstrip()) and not _REMARK.match(line):
                yield path, number, line.upper().decode("latin-1").expandtabs(8)

    def _target(self, text: str, chain: tuple[Path, ...], place: str) -> Path:
        quoted = re.match(r"""\s*(['"])(.*?)\1""", text)
        name = (quoted[2] if quoted else text.partition("$")[0]).strip()
        target = included_file(name, [chain[-1].parent, self._main.parent], place)
        self._included.append(target)
        if target.resolve() in chain:
            raise InputError(f"{place}: '{name}' includes itself.")
        if len(chain) > _DEEPEST_INCLUDE or len(self._included) > _MOST_INCLUDES:
            raise InputError(f"{place}: more than {_MOST_INCLUDES:,} INCLUDEs, or {_DEEPEST_INCLUDE} levels.")
        return target
