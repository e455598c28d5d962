"""Variants in .xlsx workbooks."""

import io
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifshift.errors import InputError, UsageError
from tests.variant_files import Folder

TABLE = [["Table S1. Hits"], [], ["SNP", "Chr", "BP", "REF", "ALT"], ["a\nb", 1, 3.0, "T", "C"]]
OTHER = [["variant"], ["1:13:GCA:G"]]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return Folder(tmp_path_factory.mktemp("books"))


def workbook(**sheets):
    book, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def edited(change):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(hits=TABLE))) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == SHEET else source.read(name))
    return stream.getvalue()


def test_the_only_sheet_with_variants_is_read(folder):
    read = folder.read(workbook(legend=[["What the columns mean"]], empty=[], hits=TABLE))
    assert (read.variants, read.column("variant_id")) == (["chr1:3:T:C"], ["a b"])


def test_one_of_several_sheets_must_be_chosen(folder):
    book = workbook(hits=TABLE, more=OTHER)
    with pytest.raises(InputError, match=r"several sheets; choose one of 'hits', 'more'.*--sheet"):
        folder.read(book)
    with pytest.raises(InputError, match="no sheet '3'; choose one of 'hits', 'more'"):
        folder.read(book, sheet="3")
    for sheet in ("more", "2"):
        assert folder.read(book, sheet=sheet).variants == ["chr1:13:GCA:G"]
    with pytest.raises(UsageError, match="--sheet goes with"):
        folder.read("1:3:T:C\n", sheet="1")


@given(st.data())
def test_a_damaged_workbook_is_read_or_refused_as_bad_input(folder, data):
    def damage(content):
        at = data.draw(st.integers(0, 2_000)) % len(content)
        return content[:at] + data.draw(st.binary(max_size=3)) + content[at + 2 :]

    try:
        read = folder.read(edited(damage))
    except InputError:
        return
    assert read.reader.counts.records <= 1


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml.replace(b"<sheetData>", b"<sheetData>" + b" " * (200 << 20)),
        lambda xml: xml.replace(b'<row r="4"', b'<row r="999999999"'),
        lambda xml: xml.replace(
            b"</sheetData>", b'<row><c r="XFD9"/></row>' * 9_999 + b"</sheetData>"
        ),
    ],
    ids=["padding", "a far row", "far columns"],
)
def test_a_workbook_that_unpacks_far_beyond_its_size_is_refused_in_little_memory(folder, change):
    script = (
        "import sys; from motifshift.cli.main import main\n"
        "main(['split-variants', '--variants', sys.argv[1], '--parts=1', '--output-dir=parts'])\n"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    command = [sys.executable, "-c", script, folder.write(edited(change))]
    done = subprocess.run(command, cwd=folder.path, capture_output=True, text=True)
    assert "unpacks to far too much" in done.stderr
    assert int(done.stdout) < 300_000
