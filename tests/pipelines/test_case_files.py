"""The files of MOTIFSHIFT_DATA/cases whose right result takes a whole tool."""

import numpy as np
import pytest
from Bio import motifs as biopython

import motifshift
from motifshift.formats.genome.genome_file import Genome
from motifshift.formats.motifs.expression import read_expression
from tests.plain import motifs_in


@pytest.fixture
def cases(reference_data):
    return reference_data / "cases"


def summary_of(path, **options):
    return motifshift.convert_motifs(motifs=path, to="summary", as_frame=True, **options)


def test_a_variant_for_each_gene_has_the_q_value_of_the_variant_alone(cases, data):
    options = {"genome": data / "genome.fa.gz", "motifs": cases / "motifs/ap1.jaspar", "all": True}
    once, each = (
        motifshift.test_snps(variants=cases / f"variants/{name}", as_frame=True, **options)
        for name in ("eqtl_once.tsv", "eqtl_per_gene.tsv")
    )
    assert (len(once), len(each)) == (20, 39)
    assert each.unique(maintain_order=True).equals(once)


def test_modisco_s_one_site_is_no_count(cases, caplog):
    (motif,) = motifs_in(cases / "motifs/modisco.meme")
    assert motif.sites is None
    assert np.exp(motif.weights(1)).max() > 0.9
    assert "placeholder" in caplog.text


def test_a_cis_bp_download_loses_only_its_empty_matrix(cases, caplog):
    found = motifs_in(cases / "motifs/cisbp")
    assert len(found) == 2
    assert found[0].name == "FOS"
    assert [record.levelname for record in caplog.records].count("WARNING") == 2


def test_the_limit_of_length_applies_after_selecting_and_trimming(cases):
    path = cases / "motifs/one_too_long.pfm"
    assert summary_of(path, select="FOS_1")["motif_id"].to_list() == ["FOS_1"]
    assert summary_of(path, trim_flanks=0.5)["motif_id"].to_list() == ["FOS_1", "LONGZF_1"]
    with pytest.raises(motifshift.InputError, match="LONGZF_1"):
        summary_of(path)


def test_a_matrix_written_by_r(cases):
    assert summary_of(cases / "motifs/written_by_r.csv")["consensus"].to_list() == ["ATGAGTCAY"]


def test_genes_are_found_inside_long_names(cases):
    assert (
        len(summary_of(cases / "motifs/long_names.meme", expression=cases / "other/levels.tsv"))
        == 3
    )


def test_a_motif_of_one_strand_gets_a_warning(cases, caplog):
    assert len(motifs_in(cases / "motifs/rna.meme")) == 1
    assert "both strands are scanned" in caplog.text


def test_a_bamm_is_refused_by_name(cases):
    with pytest.raises(motifshift.InputError, match="BaMM"):
        motifs_in(cases / "motifs/bamm.ihbcp")


def test_fractional_counts_are_written_so_that_biopython_reads_them(cases, tmp_path):
    motifshift.convert_motifs(motifs=cases / "motifs/fractional.jaspar", output=tmp_path / "out")
    with (tmp_path / "out").open() as stream:
        assert [motif.num_occurrences for motif in biopython.parse(stream, "minimal")] == [1000]


@pytest.mark.parametrize(
    ("results", "links", "scores"),
    [
        ("results.tsv", "re2g.tsv", [0.9]),
        ("results.tsv", "epiregio.csv", [0.75]),
        ("cattle_results.tsv", "cattle_links.bed", []),
    ],
)
def test_links_give_their_own_scores(cases, results, links, scores):
    files = {"results": cases / "other" / results, "links": cases / "other" / links}
    assert motifshift.link_genes(**files, as_frame=True)["link_score"].to_list() == scores


def test_an_idr_peak_is_centred_on_its_summit(cases, data, tmp_path):
    files = {"sequences": cases / "other/idr.narrowPeak", "genome": data / "genome.fa.gz"}
    motifshift.mask_sequences(**files, width=21, output=tmp_path / "out")
    with Genome(files["genome"]) as genome:
        expected = genome.fetch("20", 1_001_040, 1_001_061).decode()
    assert (tmp_path / "out").read_text().split()[-1].upper() == expected.upper()


def test_cufflinks_names_its_genes(cases):
    assert read_expression(cases / "other/cufflinks.fpkm_tracking") == {"FOS": 99, "JUN": 70}
