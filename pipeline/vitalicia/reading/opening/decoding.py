"""Tells a text file's encoding, and turns it into UTF-8."""

import codecs
from pathlib import Path

import numpy as np

from vitalicia.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CANDIDATES = ("windows-1252", "cp850", "mac-roman", "utf-8")
_USUAL_LETTERS = "áéíóúñÁÉÍÓÚÑüçºª€£"
_STRAY_BYTES = "vitalicia.stray_bytes"
_ASCII = bytes(range(128))


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2], head[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 > letters.count(0):
            return encoding
    return None


def guessed_encoding(data: bytes) -> str | None:
    """UTF-8, or else the code page that gives the most Spanish letters. None when all is ASCII."""
    if np.frombuffer(data, np.uint8).max(initial=0) < len(_ASCII):  # `isascii` would hold up other threads
        return None
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        accented = data.translate(None, _ASCII)[:10_000]
        letters = {page: sum(map(accented.decode(page, "ignore").count, _USUAL_LETTERS)) for page in _CANDIDATES}
        # Letters that read as UTF-8 are hardly ever chance.
        return max(letters, key=lambda page: letters[page] * (2 if page == "utf-8" else 1))
    return "utf-8"


def is_bytewise(encoding: str) -> bool:
    """Whether lines and separators can be found in the bytes, without decoding them."""
    return not encoding.startswith(("utf-16", "utf-32", "utf-7", "shift", "cp932", "gb", "big5")) and (
        '\n",;|'.encode(encoding, "ignore").endswith(b'\n",;|')
    )


def as_utf8(data: bytes, encoding: str, name: str, first_line: int) -> bytes:
    if data.isascii():
        return data
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8":
            return data.decode(encoding, _STRAY_BYTES).encode()
        line = first_line + data.count(b"\n", 0, error.start)
        raise _undecodable(name, f"line {line}", encoding) from None
    return data if encoding == "utf-8" else text.encode()


def without_marks(text: bytes) -> bytes:
    """Files that were joined leave a byte-order mark at the start of a line, where it would hide in an id."""
    if codecs.BOM_UTF8[:1] not in text:  # one byte is far quicker to look for
        return text
    return text.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 come from rows that a Windows program added. They never hide a digit or a separator."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("windows-1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_windows_text)


def rewrite(path: Path, encoding: str | None, target: Path, name: str) -> None:
    """A copy in UTF-8 whose lines end with a line feed. An encoding still unknown is left as it is."""
    line, (old, new) = 1, (encoding, "utf-8") if encoding else ("latin-1", "latin-1")
    try:
        with path.open(encoding=old) as text, target.open("w", encoding=new, newline="") as out:
            while block := text.read(2**22):
                line += block.count("\n")
                out.write(block)
    except UnicodeError:
        raise _undecodable(name, f"from line {line} on", old) from None


def _undecodable(name: str, where: str, encoding: str) -> InputError:
    return InputError(
        f"{name}, {where}: the text is not valid {encoding}. If the file is whole, say what it is in the run "
        'file, as in encoding = "windows-1252".'
    )
