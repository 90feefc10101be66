"""Tells a text file's encoding, and turns it into UTF-8."""

import codecs
import io
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from vitalicia.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WINDOWS, _OLDER_PAGES = "windows-1252", ("cp850", "mac-roman")
_STRAY_BYTES = "vitalicia.stray_bytes"
_LAST_ASCII = 127
_BLOCK, _GLANCE = 2**17, 2**9  # bytes
_WHOLE_BLOCKS = 8
_LETTERS_ALONE = bytes(byte if byte > _LAST_ASCII or chr(byte).isalpha() else ord(" ") for byte in range(256))
_SPANISH = re.compile(
    r"(?!.*(?i:[^aeiouáéíóú]ñ|ñ(?![aeiouáéíóú])|ç[^aouáóú]))"  # ñ stands between vowels, and ç before some
    r"(?:[A-ZÁÉÍÓÚ]?[a-záéíóúñüç]{2,}|[A-ZÁÉÍÓÚÑÜÇ]{3,}|[Ss]í|[A-Za-z]*[ºª]|€)"
)
# What Windows-1252 makes of an older page's letters, and hardly anybody writes.
_GARBLED = re.compile(
    r"[\ufffd‚ƒ„†‡ˆ‹Ž˜›žŸ¢¤¥¦¨¬¯µ¶¸¼¾]|^Û$|[A-Za-z][§£¡œ](?!u)|[a-z][À-Þ]|[A-Z]{2}[àé][A-Z]|[a-z]—$"
    r"|^(?i:[b-df-hj-np-tv-z])+[\xa0—][a-z]{3,5}$|[a-z][\xa0—][ns]$"  # a space or a dash, but not between two words
    r"|[aeiouA]–[aeiou][a-z]?$|[A-Za-z][a-z]’(?!s$)[a-z]|^S’$"
)
_SOUND = re.compile("[A-Za-z][À-ÿ]|[À-ÿ][A-Za-z]|[a-z][\xa0–—][A-Za-z]")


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


def _is_ascii(data: bytes) -> bool:
    """`bytes.isascii` is slower, and holds up other threads."""
    return bool(np.frombuffer(data, np.uint8).max(initial=0) <= _LAST_ASCII)


def accented_words(file: BinaryIO) -> set[bytes]:
    """Those that are not ASCII, from all through a file. After a megabyte with such, the first of each block do."""
    words, blocks = set[bytes](), 0
    while block := file.read(_BLOCK) + file.readline(_GLANCE):
        if _is_ascii(block):
            continue
        if (blocks := blocks + 1) > _WHOLE_BLOCKS:
            first = int((np.frombuffer(block, np.uint8) > _LAST_ASCII).argmax())
            block = block[block.rfind(b"\n", 0, first) + 1 : block.find(b"\n", first + _GLANCE) + 1 or None]
        words.update(block.translate(_LETTERS_ALONE).split())
    return {word for word in words if not word.isascii()}


def encoding_of(words: Collection[bytes], telling: Iterable[str] = ()) -> str:
    """UTF-8, or else Windows-1252, unless that garbles most of the words and an older page makes Spanish of them.

    A word counts once however often it comes, so that one office's name cannot outvote the headers. One that an
    encoding makes a word of the `telling` texts speaks for that encoding, whatever it looks like.
    """
    others = [word for word in words if "\ufffd" in word.decode("utf-8", "replace")]
    if not others:
        return "utf-8"
    in_windows = {word: word.decode(_WINDOWS, "replace") for word in others}
    known = _words_of(telling)

    def expected(page: str) -> set[bytes]:
        return {word for word in others if len(word) > 2 and _plain(word.decode(page, "replace")) in known}

    meant = expected(_WINDOWS)
    garbled = {word for word, text in in_windows.items() if _GARBLED.search(text)} - meant
    sound = {word for word, text in in_windows.items() if _SOUND.search(text)} - garbled

    def lead(page: str) -> int:
        spanish = {word for word in others if _SPANISH.fullmatch(word.decode(page))} - meant
        return len(spanish & (garbled | expected(page))) - 2 * len(sound - spanish)

    older = max(_OLDER_PAGES, key=lead)
    is_invalid = any("\ufffd" in text for text in in_windows.values())
    page = older if lead(older) > 0 or (is_invalid and len(sound) < len(garbled)) else _WINDOWS
    # UTF-8 is hardly ever chance, and the rows that a Windows program added to it are read too.
    in_utf8 = sum(bool(_SPANISH.fullmatch(word.decode())) for word in set(words).difference(others))
    return "utf-8" if in_utf8 * (10 if page == _WINDOWS else 1) >= len(others) else page


def guessed_encoding(data: bytes) -> str:
    return encoding_of(accented_words(io.BytesIO(data)))


def misread_words(words: Iterable[bytes], encoding: str, telling: Iterable[str]) -> Iterator[tuple[str, str, str]]:
    """Each word as it was read, and as another encoding, which is named, makes it a word of the `telling` texts."""
    known = _words_of(telling)
    for word in sorted(words):
        if _plain(read := word.decode(encoding, _STRAY_BYTES)) not in known:
            for other in ("utf-8", _WINDOWS, *_OLDER_PAGES):
                if len(meant := word.decode(other, "replace")) > 2 and _plain(meant) in known:
                    yield read, meant, other


def _words_of(texts: Iterable[str]) -> set[str]:
    return {_plain(word.decode()) for word in " ".join(set(texts)).encode().translate(_LETTERS_ALONE).split()}


def _plain(word: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word)).casefold()


def is_bytewise(encoding: str) -> bool:
    """Whether lines and separators can be found in the bytes, without decoding them."""
    return not encoding.startswith(("utf-16", "utf-32", "utf-7", "shift", "cp932", "gb", "big5")) and (
        '\n",;|'.encode(encoding, "ignore").endswith(b'\n",;|')
    )


def as_utf8(data: bytes, encoding: str, name: str, first_line: int) -> bytes:
    if _is_ascii(data):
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


def rewrite(path: Path, encoding: str, target: Path, name: str) -> None:
    """A copy in UTF-8 whose lines end with a line feed."""
    line = 1
    try:
        errors = _STRAY_BYTES if encoding == "utf-8" else "strict"
        with path.open(encoding=encoding, errors=errors) as text, target.open("w", encoding="utf-8", newline="") as out:
            while block := text.read(2**22):
                line += block.count("\n")
                out.write(block)
    except UnicodeError:
        raise _undecodable(name, f"from line {line} on", encoding) from None


def _undecodable(name: str, where: str, encoding: str) -> InputError:
    return InputError(
        f"{name}, {where}: the text is not valid {encoding}. If the file is whole, say what it is in the run "
        'file, as in encoding = "windows-1252".'
    )
