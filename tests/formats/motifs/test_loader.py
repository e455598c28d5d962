import hashlib
import shutil

import pytest

from motifshift import InputError
from motifshift.formats.motifs import bundles, loader
from motifshift.formats.motifs.loader import load_motifs

MATRIX = "9 1 0 0\n0 8 1 1\n0 0 9 1\n"


@pytest.fixture
def folder(tmp_path):
    top = tmp_path / "motifs"
    (top / "deep").mkdir(parents=True)
    (top / "b.pcm").write_text(MATRIX)
    (top / "a.pcm").write_text(f">named\n{MATRIX}")
    (top / "deep" / "c.pcm").write_text(MATRIX)
    (top / "._a.pcm").write_bytes(b"\0\5")
    (top / "README").write_text("Motifs of\n2 kinds\n")
    return top


def packed(folder, kind):
    return folder if kind == "folder" else shutil.make_archive(str(folder), kind, folder)


@pytest.mark.parametrize("kind", ["folder", "zip", "tar", "gztar", "xztar"])
def test_a_collection_is_read_by_file_name_and_says_what_it_skips(folder, kind, caplog):
    assert [m.id for m in load_motifs([packed(folder, kind)]).motifs] == ["named", "b", "c"]
    assert "README" in caplog.text
    assert "._a" not in caplog.text


@pytest.mark.parametrize("kind", ["folder", "zip", "tar"])
def test_a_damaged_motif_in_a_collection_is_an_error(folder, kind):
    (folder / "b.pcm").write_text(MATRIX + "1 2 3\n")
    with pytest.raises(InputError, match=r"b\.pcm, line 4"):
        load_motifs([packed(folder, kind)])


@pytest.mark.parametrize(("kind", "kept"), [("zip", 300), ("gztar", 200), ("tar", 4608)])
def test_a_truncated_archive_is_an_error(folder, load, kind, kept):
    packed(folder, kind)
    (archive,) = folder.parent.glob("motifs.*")
    with pytest.raises(InputError, match="truncated"):
        load(archive.read_bytes()[:kept])


@pytest.mark.parametrize("kind", ["zip", "gztar"])
def test_an_archive_past_the_limit_is_refused(folder, kind, monkeypatch):
    monkeypatch.setattr(bundles, "MAX_ARCHIVE_BYTES", 50_000)
    (folder / "big").write_text("\n" * 100_000)
    with pytest.raises(InputError, match="unpacks to over"):
        load_motifs([packed(folder, kind)])


def test_motifs_past_the_limit_are_refused(load, monkeypatch):
    monkeypatch.setattr(loader, "MAX_MOTIFS", 3)
    assert len(load(f">a\n{MATRIX}" * 3)) == 3
    with pytest.raises(InputError, match="over 3, the limit"):
        load(f">a\n{MATRIX}" * 4)


def test_a_large_file_is_counted_before_it_is_parsed(load):
    with pytest.raises(InputError, match="over 100,000, the limit"):
        load(">no matrix\n" + f">a\n{MATRIX}" * 100_000)


def test_a_repeated_id_is_renamed_without_taking_another_motifs(load, caplog):
    motifs = load("".join(f">{name}\n{MATRIX}" for name in ("a", "a", "a_2", "a")))
    assert [motif.id for motif in motifs] == ["a", "a_3", "a_2", "a_4"]
    assert "a to a_3" in caplog.text


def test_control_characters_stay_out_of_ids_and_names(load):
    (motif,) = load(f">a\x1bb c\td\x0be\n{MATRIX}")
    assert (motif.id, motif.name) == ("a_b", "c d e")


def test_each_input_has_its_checksum(data):
    file = data / "motifs.jaspar"
    assert load_motifs([file, "JASPAR:Diatoms"]).checksums == {
        str(file): hashlib.sha256(file.read_bytes()).hexdigest(),
        "JASPAR:Diatoms": "jaspar2024:diatoms",
    }


def test_jaspar_is_the_2024_core_vertebrates(data):
    motifs = {motif.id: motif for motif in load_motifs(["jaspar"]).motifs}
    assert len(motifs) == 879
    for motif in load_motifs([data / "motifs.jaspar"]).motifs:
        assert motifs[motif.id].matrix.tolist() == motif.matrix.tolist()


def test_jaspar_gives_what_pyjaspar_does():
    from pyjaspar import jaspardb

    theirs = jaspardb("JASPAR2022").fetch_motifs(collection="CORE", tax_group=["nematodes"])
    assert {
        m.id: (m.name, m.matrix.T.tolist()) for m in load_motifs(["jaspar2022:nematodes"]).motifs
    } == {m.matrix_id: (m.name, [list(m.counts[base]) for base in "ACGT"]) for m in theirs}


@pytest.mark.parametrize(("name", "choice"), [("jaspar1999", "2024"), ("jaspar:cats", "insects")])
def test_an_unknown_release_or_taxon_lists_the_choices(name, choice):
    with pytest.raises(InputError, match=f"choose from.*{choice}"):
        load_motifs([name])
