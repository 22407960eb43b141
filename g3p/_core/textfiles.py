"""Reading users' text files, whatever their encoding, line ends or compression."""

import codecs
import re
import warnings
import zlib
from io import BufferedIOBase
from pathlib import Path

from g3p.errors import G3PWarning, InputError, did_you_mean, located

MEGABYTE = 2**20
MAX_BYTES = 256 * MEGABYTE

_GZIP_MAGIC = b"\x1f\x8b"
_BYTE_ORDER_MARKS = (  # UTF-32's come first, as one of them starts like UTF-16's.
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook, a document or a zip archive. Export it as CSV or plain text",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file. Export it as CSV or plain text",
    b"%PDF-": "a PDF, not plain text",
    b"{\\rtf1": "rich text (RTF). Save it as plain text",
    b"\xfd7zXZ": "compressed with xz. Unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it, or use gzip",
}
_SNIFFED_BYTES = 4096
_SNIFFED_CHARACTERS = 2**16
_UNIX_LINE = re.compile(r'[^"\r\n]*(?:"[^"]*"[^"\r\n]*)*\n')  # Quotes may hold any line end.
_DOS_END_OF_FILE = "\x1a"
_OPENING_FENCE = re.compile(r"(\n*)```[\w -]*(?=\n)")


def read_text(path: str | Path, *, max_bytes: int = MAX_BYTES) -> str:
    """Return the file's text, gunzipped if need be, with Unix line ends and no byte-order mark."""
    return decode_text(read_bytes(Path(path), max_bytes), path)


def decode_text(data: bytes, path: str | Path, *, keep_returns: bool = False) -> str:
    """Return the text in a file's bytes, as `read_text` does.

    With `keep_returns`, carriage returns are data if the file's first line ends without one.
    """
    for mark, description in _NOT_TEXT.items():
        if data.startswith(mark):
            raise InputError(f"this is {description}.", path)
    text = _decode(data, path)
    if not (keep_returns and _UNIX_LINE.match(text, 0, _SNIFFED_CHARACTERS)):
        text = _with_plain_line_ends(text)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("this is not a text file: it holds a zero byte.", path, line)
    return _without_code_fence(text.lstrip("\ufeff").removesuffix(_DOS_END_OF_FILE))


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """Return the file's bytes, gunzipped if need be."""
    try:
        if path.is_dir():
            raise InputError("this is a folder, not a file.", path)
        if path.stat().st_size > max_bytes:
            raise _too_large(path, max_bytes)
        with path.open("rb") as file:
            if not file.peek().startswith(_GZIP_MAGIC):
                return _read_at_most(file, path, max_bytes)
            import gzip

            try:
                return _read_at_most(gzip.GzipFile(fileobj=file), path, max_bytes)
            except (gzip.BadGzipFile, EOFError, zlib.error) as error:
                raise InputError(f"the gzip file is damaged or cut short: {error}", path) from None
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"no such file.{_missing_file_hint(path)}", path) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}.", path) from None
    except ValueError:
        raise InputError(f"{str(path)!r} is not a file name.") from None


def _read_at_most(file: BufferedIOBase, path: Path, max_bytes: int) -> bytes:
    """Read in pieces, since neither a pipe nor a gzip file tells its true size in advance."""
    pieces, size = [], 0
    while piece := file.read(MEGABYTE):
        size += len(piece)
        if size > max_bytes:
            raise _too_large(path, max_bytes)
        pieces.append(piece)
    return b"".join(pieces)


def _too_large(path: Path, max_bytes: int) -> InputError:
    return InputError(f"the file holds more than the limit of {max_bytes / MEGABYTE:g} MB.", path)


def _missing_file_hint(path: Path) -> str:
    try:
        return did_you_mean(path.name, sorted(other.name for other in path.parent.iterdir()))
    except OSError:
        return f" There is no folder {path.parent}."


def _decode(data: bytes, path: str | Path) -> str:
    declared = _detect_encoding(data)
    try:
        return data.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        line = _line_after(data[: error.start].decode(error.encoding, "replace"))
        # One sound character of several bytes shows that the rest was meant as UTF-8 too.
        if declared or not data.decode("utf-8", "ignore").isascii():
            name = (declared or "utf-8").upper()
            cause = f"the file is partly {name} and partly something else. Save it as UTF-8."
            raise InputError(cause, path, line) from None
    return _decode_code_page(data, path, line)


def _detect_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each ASCII character.
    start = data[:_SNIFFED_BYTES]
    for halves, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if 2 * halves.count(0) > len(halves):
            return encoding
    return None


def _decode_code_page(data: bytes, path: str | Path, line: int) -> str:
    """Decode as Windows-1252, the commonest code page, and warn with a sample of the result."""
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        cause = "this is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8."
        raise InputError(cause, path, line) from None
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    if word and "\0" not in text:
        message = (
            f"the file is not UTF-8, so it is read as Windows-1252, which gives {word[0]!r} here. "
            "If that is wrong, save it as UTF-8."
        )
        warnings.warn(located(message, path, line), G3PWarning, stacklevel=2)
    return text


def _with_plain_line_ends(text: str) -> str:
    if "\r" not in text:
        return text
    # Python's csv module writes \r\r\n on Windows unless it is told not to.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _without_code_fence(text: str) -> str:
    """Remove a Markdown code fence around the whole text. Lines keep their numbers."""
    opening = _OPENING_FENCE.match(text)
    if opening is None or not text.rstrip().endswith("\n```"):
        return text
    return opening[1] + text[opening.end() :].rstrip().removesuffix("```")


def _line_after(text: str) -> int:
    return _with_plain_line_ends(text).count("\n") + 1
