"""A variant that is listed again keeps its rows, and is one test in the q-values."""

import json
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import motifshift
from motifshift.analyses.variants.repeats import SeenKeys
from tests.variant_files import CHR1, CONTIGS, fasta, snps, vcf

ONCE = [*snps(30), "chr1 13 d GCA G", "chr1 23 i C CA", "chr1 5 m AC GT"]
# The same variants: as they were, padded, further along a repeat, and on a contig's other name.
AGAIN = [*snps(9), "chr1 17 d ACA A", "1 27 i A AA", "chr1 4 m TACA TGTA"]
AGAIN += [f"1 100 p {CHR1[99:102]} {CHR1[99]}{ONCE[0][-1]}{CHR1[101]}"]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory, data):
    folder = tmp_path_factory.mktemp("repeated")
    (folder / "genome").write_text(fasta(CONTIGS))
    motifshift.precompute_tables(
        motifs=data / "galaxy/motifs.meme", indel_lengths=[1, 2], output=folder / "tables"
    )
    return {"genome": folder / "genome", "tables": folder / "tables", "all": True}


def as_table(records):
    return "chr pos id ref alt\n" + "\n".join([*records, ""])


def as_sequences(records):
    changes = ((int(pos), ref, alt) for _, pos, _, ref, alt in map(str.split, records))
    return "".join(
        f"{CHR1[: at - 1]}[{ref}/{alt}]{CHR1[at - 1 + len(ref) : 300]}\n"
        for at, ref, alt in changes
    )


FORMS = pytest.mark.parametrize("form", [lambda rows: vcf(*rows), as_table, as_sequences])


@FORMS
def test_repeats_have_rows_with_the_q_values_of_the_list_without_them(inputs, tmp_path, form):
    def rows_of(records):
        (tmp_path / "v").write_text(form(records))
        files = {"variants": tmp_path / "v", "summary": tmp_path / "s"}
        return motifshift.test_variants(**files, **inputs, as_frame=True).drop("variant_id", "note")

    once, again = rows_of(ONCE), rows_of(ONCE + AGAIN)
    assert len(again) == len(once) + 2 * len(AGAIN)
    assert again.unique(maintain_order=True).equals(once)
    counts = json.loads((tmp_path / "s").read_text())["counts"]
    assert (counts["repeated"], counts["pairs_tested"]) == (len(AGAIN), len(once))


def split_and_merged(text, parts, inputs, folder):
    (folder / "v").write_text(text)
    files = motifshift.split_variants(variants=folder / "v", parts=parts, output_dir=folder / "p")
    results, summaries = ([file.with_suffix(end) for file in files] for end in (".rows", ".json"))
    for file, output, summary in zip(files, results, summaries, strict=True):
        motifshift.test_variants(variants=file, output=output, summary=summary, **inputs)
    merged = motifshift.merge_results(results=results, summaries=summaries, as_frame=True)
    return merged, motifshift.test_variants(variants=folder / "v", **inputs, as_frame=True)


@FORMS
@pytest.mark.parametrize("parts", [2, 7])
def test_a_split_run_counts_repeats_across_parts_once(inputs, tmp_path, form, parts):
    records = ONCE + AGAIN * 2
    random.Random(parts).shuffle(records)
    merged, whole = split_and_merged(form(records), parts, inputs, tmp_path)
    assert len(whole) == 2 * len(records)
    assert merged.equals(whole)


@pytest.mark.parametrize(
    "text",
    [
        "chr pos ref alt strand\n1 3 T C -\n1 29 - AG -\n",
        "SNP CHR BP A1 A2\n1:3:T:C 1 3 T C\n1:13:G:GCA 1 13 G GCA\n",
        "1:g.14_15del\n1:g.18_19del\n",
    ],
    ids=["a gene's strand", "ids that start with REF", "REF from the genome"],
)
def test_a_part_is_read_by_the_conventions_of_the_whole_file(inputs, tmp_path, text):
    merged, whole = split_and_merged(text, 2, inputs, tmp_path)
    assert len(whole) == 4
    assert merged.equals(whole)


@given(st.lists(st.lists(st.integers(0, 60), max_size=12), max_size=25))
def test_seen_keys_against_a_set(batches):
    seen, plain = SeenKeys(), set()
    for batch in batches:
        expected = [key in plain or bool(plain.add(key)) for key in batch]
        assert seen.add(np.array(batch, np.uint64)).tolist() == expected
