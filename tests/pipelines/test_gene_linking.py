"""link-genes, against a plain search."""

import io

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifshift.analyses.links import Links

HEADER = "variant_id\tchrom\tpos\tref\talt\tmotif_name\teffect\tp_value"
RESULTS = [
    "a 1 11 A C GATA1 loss 0.002",
    "a 1 11 A C GATA1 loss 0.004",
    "a 1 11 A C TAL1 gain 0.003",
    "b 1 20 A AT GATA1 gain 0.001",
    "c 1 21 A G GATA1 gain 0.005",
    "d 2 11 A G TAL1 gain 0.006",
    "e NA NA A G TAL1 gain 0.007",
]


def table(source):
    source = io.StringIO(source) if isinstance(source, str) else source
    return pl.read_csv(source, separator="\t", null_values="NA")


@pytest.fixture
def link(run, tmp_path):
    def call(*options, rows=RESULTS, links="chr1 10 20 HBB 0.5\nchr1 5 12 HBD 0.1\n"):
        (tmp_path / "r.tsv").write_text("\n".join([HEADER, *rows, ""]).replace(" ", "\t"))
        (tmp_path / "l.bed").write_text(links)
        return run(
            "link-genes", "--results", tmp_path / "r.tsv", "--links", tmp_path / "l.bed", *options
        )

    return call


# The alleles, and their changed bases as offsets from pos.
CHANGES = [("A", "C", [0]), ("A", "AT", [0]), ("ACG", "A", [1, 2]), ("AC", "GT", [0, 1])]
PLACES = st.tuples(st.sampled_from(["1", "chr1", "2", "X"]), st.integers(1, 80))


@given(
    st.lists(st.tuples(PLACES, st.sampled_from(CHANGES)), min_size=1),
    st.lists(st.tuples(PLACES, st.integers(0, 70)), min_size=1),
)
def test_join_equals_a_plain_search(variants, elements):
    results = pl.DataFrame(
        [(at, *place, ref, alt) for at, (place, (ref, alt, _)) in enumerate(variants)],
        ["id", "chrom", "pos", "ref", "alt"],
        orient="row",
    )
    links = pl.DataFrame(
        [(chrom, at, at + size, str(n)) for n, ((chrom, at), size) in enumerate(elements)],
        ["chrom", "start", "end", "gene"],
        orient="row",
    ).with_columns(element=pl.lit("e"), score=1.0, cell_type=pl.lit("c"))
    wanted = [
        (at, str(number))
        for at, ((chrom, pos), (_, _, offsets)) in enumerate(variants)
        for number, ((other, start), size) in enumerate(elements)
        if chrom[-1] == other[-1] and any(start < pos + step <= start + size for step in offsets)
    ]
    assert Links(links).join(results, keep_unlinked=False)[0].select("id", "gene").rows() == wanted


def test_rows_keep_their_order_and_are_counted(link):
    done = link()
    assert table(done.out).select("variant_id", "gene", "element").rows() == [
        *[("a", "HBB", "chr1:10-20"), ("a", "HBD", "chr1:5-12")] * 3,
        ("b", "HBB", "chr1:10-20"),
    ]
    assert "7 rows read: 4 linked to 2 genes, 3 in no element, 7 rows written" in done.err
    assert "1 rows have no position" in done.err


def test_weak_links_go_and_unlinked_rows_stay(link):
    found = table(link("--min-score", 0.5, "--keep-unlinked").out)
    assert found["gene"].to_list() == ["HBB"] * 4 + [None] * 3


def test_summaries_count_each_variant_once(link, tmp_path):
    files = {name: tmp_path / name for name in ("by-gene", "by-factor", "by-gene-and-factor")}
    link("--keep-unlinked", *(f"--{name}={path}" for name, path in files.items()))
    assert table(files["by-gene"]).row(0) == ("HBB", 2, 2, 1, 1, 2, 0.001, 0.5, "GATA1,TAL1", "b,a")
    assert table(files["by-factor"]).row(1) == ("TAL1", 1, 1, 0, 2, 2, 0.003, 0.5, "HBB,HBD", "a")
    pairs = table(files["by-gene-and-factor"])
    assert (len(pairs), pairs.row(0)) == (4, ("HBB", "GATA1", 2, 1, 1, 1, 0.001, 0.5, "b,a"))


def test_snp_and_indel_results_join_under_one_header(run, data, tmp_path):
    inputs = ["--variants", data / "variants.vcf", "--genome", data / "genome.fa.gz"]
    files = [tmp_path / "snps.parquet", tmp_path / "indels.tsv.gz"]
    for tool, path in zip(("test-snps", "test-indels"), files, strict=True):
        run(tool, *inputs, "--motifs", data / "motifs.jaspar", "--output", path)
    found = table(run("link-genes", "--results", *files, "--links", data / "links.tsv").out)
    assert 0 < found["repeat_span"].count() == found["dmax"].null_count() < len(found)
    assert found["pos"].is_between(found["element_start"], found["element_end"]).all()


def test_no_rows_give_headers(link, tmp_path):
    done = link("--by-gene", tmp_path / "g.tsv", rows=[])
    assert done.out.count("\n") == (tmp_path / "g.tsv").read_text().count("\n") == 1


def test_no_link_reaches_the_score(link):
    assert link("--min-score", 9).out.count("\n") == 1


def test_other_contigs_are_named(link):
    assert "the links are on 'scaffold7'" in link(links="scaffold7 1 99 HBB\n").err


def test_results_from_flanks_are_refused(link):
    done = link(rows=RESULTS[-1:])
    assert (done.status, "has no positions" in done.err) == (1, True)


def test_min_score_needs_scores(link):
    done = link("--min-score", 1, links="1 1 99 HBB\n")
    assert (done.status, "--score-column" in done.err) == (1, True)


@pytest.mark.parametrize(
    ("program", "links", "wanted"),
    [
        (
            "ENCODE-rE2G",
            "chr start end name class TargetGene CellType ABC.Score ENCODE-rE2G.Score\n"
            "chr1 10 20 E1 genic HBB K562 0.02 0.9\n",
            ("HBB", "E1", 0.9),
        ),
        (
            "EpiRegio",
            "chr,start,end,geneID,REMID,regressionCoefficient,pValue,normModelScore,version\n"
            "chr1,10,20,ENSG00000101161,REM1,-0.04,0.01,0.75,1\n",
            ("ENSG00000101161", "REM1", 0.75),
        ),
    ],
)
def test_a_known_program_gives_its_own_score(link, program, links, wanted):
    result = link(rows=RESULTS[:1], links=links)
    assert table(result.out).select("gene", "element", "link_score").rows() == [wanted]
    assert f"as a table of {program}: chrom from column 1 ('chr')" in result.err


@pytest.mark.parametrize("prefix", ["chr", ""])
def test_the_chromosomes_of_cattle_are_not_linked_to_x(link, prefix):
    rows = [f"cow {prefix}{number} 11 T C MSC loss 0.005" for number in (23, 25)]
    result = link(rows=rows, links="chr1 500 900 GENE_1\nchrX 5 20 GENE_ON_X\n")
    assert (result.status, len(table(result.out))) == (0, 0)


def test_the_element_takes_three_columns(link):
    assert link("--element-columns", "1,2").status == 2
    assert link("--element-columns", "1, 2, 3").out == link().out
