import bz2
import gzip
import hashlib
import io
import lzma

import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifshift.errors import InputError
from motifshift.formats.genome.fasta import fasta_pieces
from motifshift.formats.text.source import Source

PACKERS = [gzip.compress, bz2.compress, lzma.compress]


@given(
    st.lists(st.text("ab\t\xe9\u559d", min_size=1, max_size=30), min_size=1, max_size=6),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.sampled_from([bytes, *PACKERS]),
)
def test_text_is_the_same_however_it_is_stored(monkeypatch, lines, ending, encoding, pack):
    monkeypatch.setattr("motifshift.formats.text.source._BLOCK_BYTES", 17)
    stored = pack(ending.join(lines).encode(encoding))
    with Source("text", io.BytesIO(stored)) as source:
        source.grow_head()
        assert b"".join(source.blocks()).decode() == "\n".join(lines) + "\n"
        assert source.checksum == hashlib.sha256(stored).hexdigest()


@pytest.mark.parametrize("pack", PACKERS)
def test_cut_archive_is_refused(pack):
    with pytest.raises(InputError, match="truncated"):
        Source("text", io.BytesIO(pack(b"some text\n" * 99)[:-5]))


@pytest.mark.parametrize("block", [1, 4, 99])
def test_fasta_titles_and_letters_may_straddle_blocks(monkeypatch, block):
    monkeypatch.setattr("motifshift.formats.text.source._BLOCK_BYTES", block)
    with Source("text", io.BytesIO(b"\n>a G>T\nAC GT\nac\n>b\n>c\nN")) as source:
        pieces = [f"[{name}]" * (name is not None) + p.decode() for name, p in fasta_pieces(source)]
    assert "".join(pieces) == "[a G>T]ACGTac[b][c]N"
