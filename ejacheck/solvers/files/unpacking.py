"""From the name of a program file to its text."""

import gzip
import zlib
from io import BufferedIOBase
from pathlib import Path

from ejacheck.errors import EjacheckError, TooLargeError
from ejacheck.formats.tables.decoding import CHUNK, decoded, file_errors
from ejacheck.formats.tables.reading import Reading
from ejacheck.solvers.files import limits

GZIP = b"\x1f\x8b"


def whole_text(path: Path) -> str:
    data = unpacked(path, limits.MAX_BYTES + 1)
    if len(data) > limits.MAX_BYTES:
        raise TooLargeError(f"its text is longer than the limit of {limits.MAX_BYTES:,} bytes")
    return as_text(data)


def as_text(data: bytes) -> str:
    if b"\0" not in data:  # so it is no UTF-16; this is far quicker than `decoded` at line ends
        data = data.replace(b"\r\n", b"\n")
    try:
        # Only comments can depend on a guess of the code page, so that guess is not passed on.
        return decoded(data, Reading())
    except EjacheckError as error:
        if str(error).startswith("byte "):
            raise
        raise EjacheckError("this is neither text nor text compressed with gzip") from None


def unpacked(path: Path, most: int) -> bytes:
    """Up to `most` bytes. The content says whether it is gzip: browsers unpack and keep a name."""
    with file_errors(), path.open("rb") as file:
        if not file.peek(len(GZIP)).startswith(GZIP):
            return _first_bytes(file, most)
        try:
            with gzip.GzipFile(fileobj=file) as stream:
                return _first_bytes(stream, most)
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise EjacheckError("the gzip data is damaged or cut off") from None


def _first_bytes(stream: BufferedIOBase, most: int) -> bytes:
    """In chunks, since `read(most)` sets aside that much memory even for a short file."""
    chunks = []
    while most and (chunk := stream.read(min(CHUNK, most))):
        chunks.append(chunk)
        most -= len(chunk)
    return b"".join(chunks)
