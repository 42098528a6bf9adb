"""The stress units that files may state."""

import re
import unicodedata

_PSI = 4.4482216152605 / 25.4**2
STRESS_UNITS = {"Pa": 1e-6, "kPa": 1e-3, "MPa": 1.0, "GPa": 1e3, "psi": _PSI, "ksi": 1e3 * _PSI}
"""Unit -> its size in MPa."""

_SPELLINGS = {
    **{unit.lower(): unit for unit in STRESS_UNITS},
    **dict.fromkeys(("n/mm2", "nmm-2", "mn/m2", "megapascal", "н/мм2", "мпа", "兆帕"), "MPa"),
    **dict.fromkeys(("n/m2", "nm-2", "pascal", "па", "帕"), "Pa"),
    **dict.fromkeys(("kn/m2", "кпа", "千帕"), "kPa"),
    "kn/mm2": "GPa",
    "lbf/in2": "psi",
}
STRESS_UNIT_PATTERN = r"[kmg]?pa|psi|ksi|[km]?n/mm?\^?[2²]"


def stress_unit(text: str) -> str | None:
    """The key of `STRESS_UNITS` that `text` spells, if any."""
    return _SPELLINGS.get(re.sub(r"[\s^*]", "", unicodedata.normalize("NFKC", text).lower()))
