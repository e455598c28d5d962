"""The files of MOTIFSHIFT_DATA/cases, which were once misread or refused."""

import pytest

from motifshift.errors import InputError
from tests.variant_files import read_path

A, B, C = "20:1001988:G:A", "20:1002042:C:A", "20:1001760:T:C"
INSERTION, DELETION = "20:1018638:C:CA", "20:1020116:GC:G"
VARIANTS = {
    "vep_ids.txt": [INSERTION, "20:1042786:C:CCA", "20:1066904:T:TG"],
    "spdi.txt": ["20:1000851:G:A", INSERTION, DELETION],
    "vep_minus_strand.txt": [INSERTION, "20:1066904:T:TG"],
    "pgs_one_allele.txt": [A, B],
    "ldproxy.txt": [C, B],
    "saige.txt": [A, C],
    "regenie.txt": [DELETION, "20:1029573:TG:T"],
    "id_last.tsv": [A, B],
    "hgvs.txt": [A, C, B, DELETION, INSERTION],
    "icgc.tsv": [A],
    "ucsc_dbsnp.tsv": [A],
    "ensembl.gvf": [A],
    "supplement.xlsx": [A],
    "vep_output.tsv": [A],
    "motifbreakr_block.bed": ["20:1001987:CG:GA"],
}


@pytest.fixture(params=[False, True], ids=["alone", "with rsIDs"])
def read(request, reference_data, data):
    known = data / "variants.vcf" if request.param else None
    folder, genome = reference_data / "cases/variants", data / "genome.fa.gz"
    return lambda name: read_path(folder / name, genome=genome, rsid_vcf=known)


@pytest.mark.parametrize("name", VARIANTS)
def test_a_case_gives_its_variants(read, name):
    assert (read(name).variants, read(name).reasons) == (VARIANTS[name], [])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("lead_and_tag.tsv", "'lead_pos'.*'tag_pos'"),
        ("finemap.cred2", "'cred1', 'cred2'.*--id-column"),
        ("pgs_harmonised.txt", "'chr_position' and 'hm_pos'"),
    ],
)
def test_a_case_with_two_readings_stops(read, name, message):
    with pytest.raises(InputError, match=message):
        read(name)


def test_ids_notes_and_frequencies(read):
    assert read("id_last.tsv").column("variant_id") == ["my_variant_1", "my_variant_2"]
    assert read("saige.txt").column("note") == [None, None]
    for name in ("finngen.tsv", "dbsnp.vcf"):
        found = read(name).column("allele_frequency")[:3]
        assert found == pytest.approx([0.002, 0.004, 0.0129], abs=5e-5)
