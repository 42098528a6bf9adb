"""Which Windows code page a text is in. Only names depend on the choice: digits are the same in all."""

import codecs
import re
import unicodedata

_LIKELY = ["gb18030", "cp932", "cp949", "cp950", "cp1251", "cp1252", "cp1250"]
STRAY_BYTES = "fatigue-desktop-stray-bytes"
"""Decodes what was typed into UTF-8 text in the Western code page."""
_CHINESE_HEADINGS = re.compile("[节结]点|工况|编号|单位|荷")
_SAMPLE = 1 << 16
# A syllable with a single first consonant and a common last one or none, as nearly all in Korean text are.
_USUAL_SYLLABLE = re.compile("[ᄀᄂᄃᄅᄆᄇᄉᄋᄌᄎ-ᄒ][ᅡᅢᅥᅦᅧᅨᅩᅪᅭᅮᅯᅱᅲᅳᅴᅵ][ᆨᆫᆯᆷᆸᆼ]?")


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _as_western)


def code_page(data: bytes) -> str:
    """From the first lines that are not ASCII."""
    from charset_normalizer import from_bytes

    start = next((at for at in range(0, len(data), _SAMPLE) if not data[at : at + _SAMPLE].isascii()), 0)
    first = re.compile(rb"[\x80-\xff]").search(data, start)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    lines = data[start : data.find(b"\n", start + _SAMPLE) + 1 or None].splitlines()
    sample = b"\n".join(dict.fromkeys(line for line in lines if not line.isascii()))
    runs = re.findall(rb"[\x80-\xff]+", sample)
    mixed = sample.decode(errors="replace")
    if len(re.findall("[^\0-\x7f]", mixed)) > 4 * mixed.count("\ufffd"):
        return "utf-8"
    if _CHINESE_HEADINGS.search(_letters(sample, "gb2312")):
        return "gb18030"
    if _is_japanese(_letters(sample, "cp932")):
        return "cp932"
    if sum(map(len, runs)) < 1.5 * len(runs) or re.search(rb"[a-z][\xdf-\xfc]{2}[a-z]", sample):
        return "cp1252"
    if _is_korean(_letters(sample, "euc_kr"), spaced=bool(re.search(rb"[\xa1-\xfe] [\xb0-\xc8]", sample))):
        return "cp949"
    if _is_russian(runs):
        return "cp1251"
    if _letters(sample, "gb2312"):
        return "gb18030"
    best = from_bytes(sample, cp_isolation=_LIKELY).best()
    return best.encoding if best else "cp1252"


def _letters(sample: bytes, encoding: str) -> str:
    """The letters beyond ASCII; none if the bytes are not of that encoding."""
    try:
        return "".join(letter for letter in sample.decode(encoding) if letter > "\x7f" and letter.isalpha())
    except UnicodeError:
        return ""


def _is_japanese(letters: str) -> bool:
    """Kana and common kanji begin with bytes that are rare in the other code pages, but for some quotes."""
    leads = {letter.encode("cp932")[0] for letter in letters}
    return len(letters) > 1 and max(leads) <= 0x98 and not leads <= set(b"\x91\x92\x93\x94\x96\x97")


def _is_korean(letters: str, spaced: bool) -> bool:
    """Korean bytes are valid Chinese too. Chinese has no blanks, and read as Korean it has rare syllables."""
    letters = re.sub("[α-ω]", "", letters)
    usual = sum(bool(_USUAL_SYLLABLE.fullmatch(unicodedata.normalize("NFD", each))) for each in letters)
    return usual > 0.85 * len(letters) or (spaced and bool(re.fullmatch("[가-힣]+", letters)))


def _is_russian(runs: list[bytes]) -> bool:
    """Words of small Cyrillic letters, whose bytes seldom follow one another in Chinese."""
    return any(re.fullmatch(rb"[\xc0-\xff][\xe0-\xff\xb8]{3,}", run) for run in runs)
