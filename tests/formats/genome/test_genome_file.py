import gzip
import random
import re
import struct

import numpy as np
import pysam
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifshift.errors import InputError
from motifshift.formats.genome.genome_file import Genome
from motifshift.model import dna
from tests.variant_files import fasta


def letters(seed, runs):
    pick = random.Random(seed)
    alphabets = pick.choices(["ACGT", "acgt", "N", "n"], [8, 4, 1, 1], k=runs)
    return "".join("".join(pick.choices(each, k=pick.randint(1, 300))) for each in alphabets)


CONTIGS = {"chr1": letters(1, 1500), "2": "ACGTA" * 12, "chrM": letters(2, 5)}
TEXT = fasta(CONTIGS)


def twobit(contigs, order="<", version=0):
    def numbers(*values):
        return struct.pack(f"{order}{len(values)}I", *values)

    def blocks(pattern, text):
        found = list(re.finditer(pattern, text))
        return numbers(len(found), *(m.start() for m in found), *(len(m[0]) for m in found))

    index, body = b"", b""
    start = 16 + sum(1 + len(name) + (4 << version) for name in contigs)
    for name, text in contigs.items():
        index += bytes([len(name)]) + name.encode()
        index += struct.pack(order + "IQ"[version], start + len(body))
        digits = text.upper().translate(str.maketrans("TCAGN", "01230")) + "000"
        body += numbers(len(text)) + blocks("[Nn]+", text) + blocks("[a-z]+", text) + numbers(0)
        body += bytes(int(digits[at : at + 4], 4) for at in range(0, len(text), 4))
    return numbers(0x1A412743, version, len(contigs), 0) + index + body


FORMS = {
    "plain": TEXT.encode(),
    "one line each": fasta(CONTIGS, 10**7).rstrip().encode(),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "uneven": TEXT.replace("AC\n", "\nAC").replace("GG\n", "GG \n\n").encode(),
    "utf-16": TEXT.encode("utf-16"),
    "gzip": gzip.compress(TEXT.encode()),
    "2bit": twobit(CONTIGS),
    "2bit, long and big-endian": twobit(CONTIGS, ">", 1),
    "2bit in gzip": gzip.compress(twobit(CONTIGS)),
}


def write(folder, form):
    path = folder / "genome.dat"
    path.write_bytes(FORMS.get(form, FORMS["plain"]))
    if "bgzip" in form:
        pysam.tabix_compress(str(path), str(path := folder / "packed.dat"))
    if "indexed" in form:
        pysam.faidx(str(path))
    return path


@pytest.fixture(scope="module", params=[*FORMS, "indexed", "bgzip", "indexed bgzip"])
def genome(request, tmp_path_factory):
    path = write(tmp_path_factory.mktemp("genome"), request.param)
    before = set(path.parent.iterdir())
    with Genome(path) as opened:
        yield opened
    assert set(path.parent.iterdir()) == before


def padded(name, start, end):
    return "".join(
        CONTIGS[name][at] if 0 <= at < len(CONTIGS[name]) else "N" for at in range(start, end)
    )


def test_every_form_has_the_same_letters_and_checksum(genome, tmp_path):
    assert genome.contigs == {name: len(text) for name, text in CONTIGS.items()}
    for name, text in CONTIGS.items():
        assert genome.fetch(name, -2, len(text) + 1).decode() == f"NN{text}N"
    with Genome(write(tmp_path, "plain")) as plain:
        assert genome.checksum == plain.checksum


@pytest.mark.parametrize("count", [3, 400])
def test_windows_in_any_order_equal_slices(genome, count, monkeypatch):
    monkeypatch.setattr("motifshift.formats.genome.genome_file._PIECE", 5000)
    pick = np.random.default_rng(count)
    contigs = pick.integers(0, 3, count)
    starts = pick.integers(-80, genome.lengths[contigs] + 80)
    names = list(CONTIGS)
    expected = [padded(names[on], at, at + 70) for on, at in zip(contigs, starts, strict=True)]
    assert [dna.decode(row) for row in genome.windows(contigs, starts, 70)] == [
        text.upper() for text in expected
    ]
    assert genome.fetch(names[contigs[0]], starts[0], starts[0] + 70).decode() == expected[0]


def test_checksum_tells_genomes_apart(tmp_path):
    checksums = set()
    for text in (">a\nACGT\n", ">a\nACGA\n", ">b\nACGT\n", ">a\nACGTN\n"):
        (path := tmp_path / "genome.dat").write_text(text)
        with Genome(path) as genome:
            checksums.add(genome.checksum)
    assert len(checksums) == 4


def test_names_resolve_across_conventions(tmp_path):
    (path := tmp_path / "genome.dat").write_text(">chr1\nA\n>chrX\nA\n>chrM\nA\n>Y\nA\n")
    names = ["1", "Chr01", "NC_000001.11", "23", "XY", "MT", "26", "24", "chrY", "2", "0"]
    found = ["chr1", "chr1", "chr1", "chrX", "chrX", "chrM", "chrM", "Y", "Y", None, None]
    with Genome(path) as genome:
        assert [genome.resolve(name) for name in names] == found


def test_index_of_another_file_is_not_trusted(tmp_path):
    path = write(tmp_path, "indexed")
    path.write_text(fasta(CONTIGS, 50) + ">more\nACGT\n")
    with Genome(path) as genome:
        assert genome.fetch("more", 0, 4) == b"ACGT"


@pytest.mark.parametrize("form", ["indexed", "gzip", "bgzip", "indexed bgzip", "2bit"])
def test_truncated_genome_is_refused(tmp_path, form):
    path = write(tmp_path, form)
    path.write_bytes(path.read_bytes()[:-28])
    with pytest.raises(InputError, match="truncated"):
        Genome(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "no sequence"), ("ACGT\n", "not FASTA"), (">a\nAC\n>a\nGT\n", "two contigs named 'a'")],
)
def test_what_is_no_genome_is_refused(tmp_path, text, message):
    (path := tmp_path / "genome.dat").write_text(text)
    with pytest.raises(InputError, match=message):
        Genome(path)


@given(st.lists(st.text("ACgtN \r\n\n", max_size=30), min_size=1, max_size=3))
def test_any_layout_of_lines_gives_the_bare_letters(tmp_path, bodies):
    path = tmp_path / "genome.dat"
    path.write_bytes("".join(f">{n}\nA{body}\n" for n, body in enumerate(bodies)).encode())
    with Genome(path) as genome:
        found = [genome.fetch(name, 0, length).decode() for name, length in genome.contigs.items()]
    assert found == ["A" + "".join(body.split()) for body in bodies]
