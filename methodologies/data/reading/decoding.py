"""Text in any common encoding to UTF-8."""

import codecs
import re

from methodologies.data.reading.state import Question, Reading
from methodologies.errors import DataError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "cp949": "Korean (CP949)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)",
    "mac_roman": "Mac Roman",
    "cp850": "DOS Western (CP850)",
}
# Long runs of accents, rare signs and signs inside words are what other code pages look like in Windows-1252.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{4}|[\x83\u0192\u201a\u2020\u2021\u02c6\u2030\u2039\u203a\u02dc\xa4\xa6\xa8\xac\xaf\xb8\xb9]"
    r"|[A-Za-z][\xa1-\xa9\xb1-\xb3\xb5\xb6\xbc-\xbf\u2022\u201e\u2026][a-z]|[a-z][\u017d\u0160\u0152\u0178]|\xc3[\xa0-\xbf]"
)
# Chinese text also decodes as Korean syllables, but seldom as those of company names and headers.
_COMMON_HANGUL = frozenset(
    "가강개거건격경계고공과관광교구국권그금기나날남네노뉴니닉다대더데도동드디라래러레로롯루룹리마메명모목무문물미"
    "바반발방버보부비사산삼상생서석선설성세셀소솔수스시식신아안약양업에엔엘여연영오온용우운원위유융은의이인일자장재"
    "전점정제조종주준중증지진차철체카케코크타터테템토통투트티파포프피하학한해행현호홀화회"
)


def as_utf8(reading: Reading, content: bytes) -> bytes:
    """With no byte-order mark and no end-of-file mark."""
    if encoding := _wide_encoding(content):
        content = _decoded(reading, content, encoding).encode()
    elif not content.isascii():
        content = content.removeprefix(codecs.BOM_UTF8)
        try:
            content.decode()
        except UnicodeDecodeError as error:
            content = _decoded(reading, content, _code_page(reading, content, error.start)).encode()
    content = content.rstrip(b"\x1a\0")
    if b"\0" in content:
        # Fixed-width exports pad a cell with these.
        content = re.sub(rb'(?<!\0)\0+(?=[",;|\t\r\n])', b"", content)
    if (at := content.find(b"\0")) >= 0:
        raise DataError(f"{reading.name}, row {_row(content, at)}: this is not text. Save the file as CSV UTF-8.")
    return content


def _row(content: bytes, at: int) -> int:
    return content.count(b"\n", 0, at) + 1


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decoded(reading: Reading, content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        raise DataError(
            f"{reading.name}, row {_row(content, error.start)}: the text is not {encoding}. Save the file as CSV UTF-8."
        ) from None


def _code_page(reading: Reading, content: bytes, first_bad: int) -> str:
    start = content.rfind(b"\n", 0, first_bad) + 1
    sample = content[start : start + (1 << 20)]
    sample = sample[: sample.rfind(b"\n") + 1] if len(sample) == 1 << 20 else sample
    shown = content[max(start, first_bad - 15) : first_bad + 15].splitlines()[0].decode("cp1252", "replace")
    if (
        re.search(rb"[A-Za-z]\xc3[\xa0-\xbf][a-z]", content[: start + len(sample)])
        and "encoding" not in reading.answers
    ):
        where = f"{reading.name}, row {_row(content, first_bad)}"
        raise DataError(f"{where}: {shown!r} is not UTF-8, as other text in the file is. Type it again.")
    evident = _evident_code_page(sample)
    hint = "" if evident else _likeliest(sample)
    text = f"the text is not UTF-8, and its code page decides what {shown!r} says.{hint}"
    choices = {**_CODE_PAGES, **_other_code_page(reading.answers.get("encoding", ""))}
    encoding = reading.ask(Question("encoding", "Encoding", text, choices, _row(content, first_bad)), evident)
    if "encoding" not in reading.answers:
        reading.warn(f"the text is not UTF-8, and is read as {_CODE_PAGES[encoding]}.")
    return encoding


def _other_code_page(given: str) -> dict[str, str]:
    """One that is not offered may be given by any of its usual names, such as `latin-1` or `windows-1254`."""
    try:
        name = codecs.lookup(given).name if given and given not in _CODE_PAGES else ""
    except (LookupError, ValueError):
        return {}
    return {given: given} if re.match("cp|iso8859|koi8|mac|gb|big5|euc|shift", name) else {}


def _evident_code_page(sample: bytes) -> str | None:
    korean = sample.decode("cp949", "replace")
    syllables = "".join(re.findall("[\uac00-\ud7a3]{2,}", korean))
    if "\ufffd" not in korean and len(syllables) > 0.7 * len(re.findall(r"[^\x00-\x7f]", korean)):
        return "cp949" if sum(each in _COMMON_HANGUL for each in syllables) >= len(syllables) / 2 else None
    western = sample.decode("cp1252", "replace")
    return None if "\ufffd" in western or _NOT_WESTERN.search(western) else "cp1252"


def _likeliest(sample: bytes) -> str:
    # Imported here because few files need it.
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best()
    return f" It looks most like {_CODE_PAGES[best.encoding]}." if best and best.encoding in _CODE_PAGES else ""
