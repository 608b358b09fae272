"""From a name to bytes, and from bytes to text in which each sign has one spelling."""

import codecs
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from ejacheck.errors import EjacheckError
from ejacheck.formats.tables.limits import require_bytes
from ejacheck.formats.tables.reading import Reading

CHUNK = 2**20
HEAD = 4096  # bytes that are enough to tell text from other things

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}

# Unicode's own normalisation will not do: it turns 2² into 22.
SPELLINGS = {
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212\ufe63", "-"),
    **dict.fromkeys(["\xa0", "\u202f", "\u205f", "\u3000", *map(chr, range(0x2000, 0x200B))], " "),
    **dict.fromkeys("\xad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", ""),
    **dict.fromkeys("\u2044\u2215", "/"),
    # Full-width forms, but for the quote and the backslash, which would end a JSON string.
    **{chr(c + 0xFEE0): chr(c) for c in range(0x21, 0x7F) if chr(c) not in '"\\'},
}
_RESPELT = re.compile(f"[{''.join(SPELLINGS)}]")
_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)  # round text copied from Markdown
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def contents(source: str | PathLike[str], max_dim: int) -> bytes:
    """The bytes of a file, or of standard input for "-"."""
    with file_errors():
        if source == "-":
            if not hasattr(sys.stdin, "buffer"):
                raise EjacheckError("it is closed, or gives no bytes")
            return _drained(sys.stdin.buffer, max_dim)
        require_bytes(Path(source).stat().st_size, max_dim)
        with Path(source).open("rb") as file:
            return _drained(file, max_dim)


@contextmanager
def file_errors() -> Iterator[None]:
    """Say in plain words why a file cannot be opened or read."""
    try:
        yield
    except FileNotFoundError:
        raise EjacheckError("no such file") from None
    except IsADirectoryError:
        raise EjacheckError("this is a folder, where a file is needed") from None
    except EjacheckError:
        raise
    except (OSError, ValueError) as error:
        raise EjacheckError(f"cannot be read: {getattr(error, 'strerror', '') or error}") from None


def _drained(stream: BinaryIO, max_dim: int) -> bytes:
    """A pipe has no size to look up, so count as the bytes come."""
    chunks = []
    size = 0
    while chunk := stream.read(CHUNK):
        size += len(chunk)
        require_bytes(size, max_dim)
        chunks.append(chunk)
        if len(chunk) < CHUNK:
            break  # reading on would make a terminal wait for a second Ctrl-D
    return b"".join(chunks)


def decoded(data: bytes, reading: Reading) -> str:
    """The text, with \\n between its lines."""
    encoding = _encoding(data[:HEAD])
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            name = encoding.removesuffix("-sig").upper()
            raise EjacheckError(f"byte {error.start}: the {name} is damaged or cut off") from None
        # Digits and signs are ASCII in every code page, so a wrong guess changes no number.
        text = data.decode("cp1252", errors="replace")
        reading.assume("The text is not UTF-8, and was read as Windows-1252.")
    if _CONTROL.search(text, 0, HEAD):
        raise EjacheckError("this is neither text nor a .npy, .npz or .mat file")
    if "\r" in text:
        text = re.sub(r"\r{1,2}\n|\r", "\n", text)
    text = respelt(text.removesuffix("\x1a"))  # the end-of-file mark of DOS
    return _FENCE.sub("", text) if "```" in text[:HEAD] else text


def _encoding(head: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each ASCII character.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def respelt(text: str) -> str:
    """
    >>> respelt("\\N{MINUS SIGN}1\\N{NO-BREAK SPACE}/ 2")
    '-1 / 2'
    """
    return text if text.isascii() else _RESPELT.sub(lambda m: SPELLINGS[m[0]], text)


def leading_newlines(text: str) -> int:
    """How many lines down the text's first sign stands."""
    return text.count("\n", 0, len(text) - len(text.lstrip()))


def blank(text: str) -> str:
    """Spaces in place of the text, so that what follows keeps its line and column."""
    return re.sub(r"[^\n]", " ", text)
