"""File dialogs that remember the folder."""

import html
import re
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from fatigue_desktop.gui.settings import settings

TABLE_FILES = "Tables (*.csv *.tsv *.txt *.dat *.xlsx *.xls *.ods);;All files (*)"


def ask_open(parent: QWidget, title: str, filters: str = TABLE_FILES) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_folder()), filters)
    return _remembered(Path(name)) if name else None


def ask_open_many(parent: QWidget, title: str, filters: str = TABLE_FILES) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_folder()), filters)
    return [_remembered(Path(name)) for name in names]


def ask_folder(parent: QWidget, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(_folder()))
    if not name:
        return None
    remember_folder(Path(name))
    return Path(name)


def ask_save(parent: QWidget, title: str, name: str, kinds: Mapping[str, str]) -> Path | None:
    """A path that ends in one of `kinds`, which maps suffixes such as ``.csv`` to descriptions."""
    filters = {f"{words} (*{suffix})": suffix for suffix, words in kinds.items()}
    suggestion = _folder() / (" ".join(re.sub(r'[<>:"/\\|?*\x00-\x1f]', " ", name).split())[:80] or "export")
    chosen, used = QFileDialog.getSaveFileName(parent, title, str(suggestion), ";;".join(filters))
    if not chosen:
        return None
    path = Path(chosen)
    if path.suffix.lower() not in kinds:
        path = path.with_name(path.name + filters.get(used, next(iter(kinds))))
        # The dialog asked about the name without its suffix.
        if path.exists() and not confirm(parent, title, f"{path.name} exists. Replace it?"):
            return None
    return _remembered(path)


def confirm(parent: QWidget, title: str, question: str) -> bool:
    return QMessageBox.question(parent, title, literal(question)) == QMessageBox.StandardButton.Yes


def literal(text: str) -> str:
    """`text` for a message box or tooltip, which would read a name such as <b> as markup."""
    return f"<p>{html.escape(text)}</p>".replace("\n", "<br>")


def remember_folder(folder: Path) -> None:
    """Start the next file dialog here."""
    settings().setValue("folder", str(folder))


def _folder() -> Path:
    return Path(str(settings().value("folder", str(Path.home()))))


def _remembered(path: Path) -> Path:
    remember_folder(path.parent)
    return path
