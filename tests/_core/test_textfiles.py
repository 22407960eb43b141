import codecs
import gzip
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from g3p._core.textfiles import MEGABYTE, read_text
from g3p.errors import G3PWarning, InputError

TEXT = "word,upper\ncafé,CAFÉ\n€,€\n"


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        (tmp_path / "file.txt").write_bytes(data)
        return read_text(tmp_path / "file.txt", **options)

    return read


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF8 * 2, "utf-8"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (codecs.BOM_UTF32_BE, "utf-32-be"),
    ],
)
def test_every_way_of_saving_unicode_gives_the_same_text(read, mark, encoding, line_end, pack):
    assert read(pack(mark + TEXT.replace("\n", line_end).encode(encoding))) == TEXT


def test_a_windows_code_page_is_read_with_a_note_that_shows_the_guess(read):
    with pytest.warns(G3PWarning, match=r"file.txt:2: .*Windows-1252, which gives 'café'"):
        assert read(TEXT.encode("cp1252")) == TEXT


def test_separators_that_only_unicode_calls_line_ends_are_data(read):
    assert read("a\u2028b\x0cc\x85d".encode()) == "a\u2028b\x0cc\x85d"


def test_a_markdown_fence_is_dropped_and_lines_keep_their_numbers(read):
    assert read(b"```csv\na,b\n1,2\n```\n") == "\na,b\n1,2\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("é\n\n".encode() + b"\xe9", ":3: the file is partly UTF-8"),
        (TEXT.encode("utf-16")[:-1], ":3: the file is partly UTF-16"),
        (b"a\nb\x81", ":2: this is not text in UTF-8, UTF-16 or Windows-1252"),
        (b"abc\r\ndef\0", ":2: this is not a text file"),
        (b"PK\x03\x04...", "a workbook, .* Export it as CSV"),
        (b"{\\rtf1\\ansi a,b}", "rich text"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-6], "damaged or cut short"),
        (b"\x1f\x8bnot gzip at all", "damaged or cut short"),
    ],
)
def test_what_is_not_text_is_refused_with_its_cause(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_for_the_unpacked_text(read, pack):
    assert len(read(pack(b"a" * MEGABYTE), max_bytes=MEGABYTE)) == MEGABYTE
    with pytest.raises(InputError, match="limit of 1 MB"):
        read(pack(b"a" * (MEGABYTE + 1)), max_bytes=MEGABYTE)


def test_a_gzip_file_is_refused_before_all_of_it_is_unpacked(read):
    with pytest.raises(InputError, match="limit of 1 MB"):
        read(gzip.compress(b"a" * MEGABYTE) * 3 + b"a damaged end", max_bytes=MEGABYTE)


def test_a_wrong_path_is_told_apart_by_its_cause(tmp_path):
    (tmp_path / "train.csv").touch()
    for path, message in [
        (tmp_path / "trian.csv", r"no such file\. Did you mean train\.csv\?"),
        (tmp_path / "data" / "train.csv", "There is no folder"),
        (tmp_path, "a folder, not a file"),
        (tmp_path / "train.csv" / "more", "cannot be read"),
        ("a\0b", "not a file name"),
    ]:
        with pytest.raises(InputError, match=message):
            read_text(path)


@settings(derandomize=True, deadline=None, database=None, max_examples=200)
@given(
    start=st.sampled_from([b"", b"\x1f\x8b\x08", codecs.BOM_UTF8, codecs.BOM_UTF16_BE]),
    rest=st.binary(),
)
def test_any_bytes_give_clean_text_or_an_input_error(tmp_path_factory, start, rest):
    path = tmp_path_factory.getbasetemp() / "bytes.txt"
    path.write_bytes(start + rest)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", G3PWarning)
        try:
            text = read_text(path)
        except InputError as error:
            assert error.path == path
        else:
            assert b"\r" not in text.encode() and b"\0" not in text.encode()
