"""Text files, however an editor or a spreadsheet saved them."""

import codecs
import logging
import re
from pathlib import Path

from hivrepro.errors import InputError
from hivrepro.inputs import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
"""How .xlsx and .ods files start, and .xls."""
_BYTE_ORDER_MARK = "\ufeff"
_END_OF_FILE_IN_DOS = "\x1a"
_OUTSIDE_ASCII = re.compile(r"[^\x00-\x7f]")
_CODE_PAGES = ["cp874", "cp932", "cp949", "cp950", "gbk", *(f"cp{page}" for page in range(1250, 1259))]


def read_text(path: Path, limit: int = limits.FILE_BYTES, is_xml: bool = False) -> str:
    """The file's text, with Unix line ends and without a byte-order mark."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(path, "", f"cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise InputError(path, "", f"larger than the limit of {limit:,} bytes")

    if data.startswith(_WORKBOOKS):
        raise InputError(path, "", "not a text file but a workbook, or another packed file; save the sheet as CSV")

    declared = _declared_encoding(data) if is_xml else ""
    text = data.decode(declared or _encoding(data, path), errors="replace")
    if "\0" in text:
        raise InputError(path, "", "not a text file; save it as plain text in UTF-8")
    text = text.lstrip(_BYTE_ORDER_MARK).rstrip(_END_OF_FILE_IN_DOS)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def is_file(path: Path) -> bool:
    """False also for a name that the system cannot take, such as a very long one."""
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def names_beside(path: Path, pattern: str) -> list[str]:
    try:
        return [other.name for other in path.parent.glob(pattern)]
    except (OSError, ValueError):
        return []


def _declared_encoding(data: bytes) -> str:
    """The code page that an XML file names. Editors leave 'UTF-8' in place whatever they save, so that is none."""
    declaration = re.match(rb"\s*<\?xml[^>]{0,100}encoding\s*=\s*[\"']([\w.-]{1,30})", data)
    if not declaration:
        return ""
    encoding = declaration[1].decode()
    if encoding.lower().startswith("utf") or not _decodes(data, encoding):
        return ""
    return encoding


def _encoding(data: bytes, path: Path) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding

    if data.count(0) > len(data) / 4:  # In UTF-16, one of the two bytes of each ASCII character is zero.
        zeros_come_first = data[::2].count(0) > data[1::2].count(0)
        return "utf-16-be" if zeros_come_first else "utf-16-le"

    as_utf8 = data.decode("utf-8", errors="replace")
    undecodable = as_utf8.count("\ufffd")
    outside_ascii = len(_OUTSIDE_ASCII.findall(as_utf8))
    if undecodable <= outside_ascii / 4:  # A stray byte may pass.
        return "utf-8"

    # Keys and numbers are ASCII, so the code page decides only how titles and sources read. Accents here
    # and there mean Western European; whole words outside ASCII are another script, such as Thai.
    has_other_script = re.search(rb"[\x80-\xff]{4}", data)
    if not has_other_script and _decodes(data, "cp1252"):
        return "cp1252"
    return _guessed_code_page(data, path)


def _guessed_code_page(data: bytes, path: Path) -> str:
    from charset_normalizer import from_bytes

    match = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    encoding = match.encoding if match else "latin-1"
    notice = f"{path} is not in UTF-8; read as {encoding}. If its text looks wrong, save it as UTF-8."
    logging.getLogger(__name__).warning(notice)
    return encoding


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (UnicodeError, LookupError):
        return False
    return True
