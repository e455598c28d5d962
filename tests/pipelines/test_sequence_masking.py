from motifshift.formats.genome.sequence_file import SequenceFile


def masked(run, tmp_path, path, *options):
    result = run("mask-sequences", "--sequences", path, "--output", tmp_path / "out", *options)
    assert result.status == 0, result.err
    return SequenceFile(tmp_path / "out").records()


def test_each_rule_masks_its_own_record(run, tmp_path, data):
    for at, rule in enumerate(["homology", "low-complexity", "repeats"], 1):
        records = masked(run, tmp_path, data / "repeats.fa", "--rules", rule)
        assert [b"N" * 60 in r.letters for r in records] == [row == at for row in range(4)]


def test_soft_masking_marks_the_same_bases_and_keeps_them(run, tmp_path, data):
    given = SequenceFile(data / "repeats.fa").records()
    hard = masked(run, tmp_path, data / "repeats.fa")
    soft = masked(run, tmp_path, data / "repeats.fa", "--soft")
    assert [r.letters.upper() for r in soft] == [r.letters for r in given]
    as_n = bytes.maketrans(b"acgt", b"NNNN")
    assert [r.letters.translate(as_n) for r in soft] == [r.letters for r in hard]


def test_headers_case_codes_and_empty_records_are_kept(run, tmp_path):
    (path := tmp_path / "in.fa").write_text(">a one\nacGTRN\n>empty\n>a one\nUU\n")
    assert run("mask-sequences", "--sequences", path).out == path.read_text()


def test_an_empty_file_stays_empty(run, tmp_path):
    (path := tmp_path / "in.fa").touch()
    assert masked(run, tmp_path, path) == []


def test_alignments_keep_their_relatives(run, tmp_path, data):
    given = SequenceFile(data / "peaks.maf").records()
    records = masked(run, tmp_path, data / "peaks.maf")
    assert [r.relatives for r in records] == [r.relatives for r in given]
