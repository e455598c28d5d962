"""count-enrichment, against the testers' rows and under the null."""

import io
import json

import numpy as np
import polars as pl
import pytest
from scipy import stats

from motifshift.model.dna import decode

CTCF = "CCACCAG[G/T]GGGCGC"


def table(source):
    source = io.StringIO(source) if isinstance(source, str) else source
    return pl.read_csv(source, separator="\t", null_values="NA", infer_schema_length=None)


@pytest.fixture
def tool(run, data):
    def call(name, variants, *options):
        inputs = ["--genome", data / "genome.fa.gz", "--motifs", data / "motifs.jaspar"]
        return run(name, "--variants", variants, *inputs, *options)

    return call


@pytest.fixture
def enrich(tool):
    def call(variants, *options):
        done = tool("count-enrichment", variants, *options)
        assert done.status == 0, done.err
        return table(done.out)

    return call


@pytest.fixture
def vcf(data, tmp_path):
    """Writes some of the sample's SNPs, or of all its records, to a file."""
    lines = (data / "variants.vcf").read_text().splitlines(keepends=True)
    header = [line for line in lines if line.startswith("#")]
    records = lines[len(header) :]

    def write(name, choose=slice(None), *, snps=True):
        own = [r for r in records if not snps or len("".join(r.split("\t")[3:5])) == 2]
        (tmp_path / name).write_text("".join(header) + "".join(np.array(own)[choose]))
        return tmp_path / name

    return write


@pytest.fixture
def flanks(tmp_path):
    """Writes random SNPs, of which the first `planted` break a CTCF site."""

    def write(name, count, planted=0, seed=0):
        random, lines = np.random.default_rng(seed), []
        for at in range(count):
            left, right = ("".join(random.choice(list("ACGT"), 30)) for _ in range(2))
            middle = CTCF if at < planted else "[{}/{}]".format(*random.permutation(list("ACGT")))
            lines.append(f"v{at} {left}{middle}{right}\n")
        (tmp_path / name).write_text("".join(lines))
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    "filters", [["--max-p", 0.1], ["--test", "diff", "--max-p", 0.2, "--min-fold", 3]]
)
def test_counts_are_the_testers_rows(tool, enrich, vcf, filters):
    variants = vcf("v.vcf", slice(300), snps=False)
    rows = pl.concat(
        table(tool(name, variants, *filters).out).select("motif_id", "effect")
        for name in ("test-snps", "test-indels")
    )
    for row in enrich(variants, "--shuffles", 1, *filters).iter_rows(named=True):
        effects = rows.filter(motif_id=row["motif_id"])["effect"].to_list()
        wanted = (300, len(effects) - effects.count("none"), *map(effects.count, ("gain", "loss")))
        assert (row["variants"], row["hits"], row["gains"], row["losses"]) == wanted


def test_a_row_with_no_effect_is_no_hit(tool, enrich, data):
    rows = table(tool("test-indels", data / "variants.vcf", "--all").out)
    rows = pl.concat(
        [rows[:, :8], table(tool("test-snps", data / "variants.vcf", "--all").out)[:, :8]]
    )
    found = enrich(data / "variants.vcf", "--max-p", 1, "--shuffles", 1)
    assert found["hits"].sum() == (rows["effect"] != "none").sum() < len(rows)


def test_shuffles_find_planted_losses_by_fishers_test(enrich, flanks):
    found = enrich(flanks("v.txt", 200, planted=30))
    best = found.row(0, named=True)
    assert (best["motif_name"], best["controls"], best["empirical_p"]) == ("CTCF", 1600, None)
    assert best["loss_p"] < 1e-12 < 0.01 < best["gain_p"]
    for row in found.iter_rows(named=True):
        cells = [
            [row["hits"], 200 - row["hits"]],
            [row["control_hits"], 1600 - row["control_hits"]],
        ]
        fisher = stats.fisher_exact(cells, alternative="greater")
        assert (row["odds_ratio"], row["p_value"]) == pytest.approx(tuple(fisher), rel=1e-5)
        assert row["expected"] == row["control_hits"] / 8
    assert found["p_value"].is_sorted()
    assert best["holm_p"] == pytest.approx(10 * best["p_value"], rel=1e-5)
    q_values = stats.false_discovery_control(found["p_value"])
    assert found["q_value"].to_list() == pytest.approx(q_values, rel=1e-5)


def test_neighbours_are_the_default_and_any_shuffle_option_gives_shuffles(tool, vcf, tmp_path):
    variants, summary = vcf("v.vcf", slice(200), snps=False), tmp_path / "s.json"
    choices = {
        "neighbours": [[], ["--controls", "neighbours"]],
        "shuffled": [
            ["--controls", "shuffled"],
            ["--shuffles", 8],
            ["--shuffle-keeps", "dinucleotides"],
        ],
    }
    for controls, spellings in choices.items():
        runs = [
            tool("count-enrichment", variants, *each, "--summary", summary) for each in spellings
        ]
        assert len({done.out for done in runs}) == 1
        assert set(table(runs[0].out)["controls"]) == {1_600}
        assert json.loads(summary.read_text())["settings"]["controls"] == controls
        assert ("1,600 neighbours" in runs[0].err) == (controls == "neighbours")


def test_neighbours_carry_the_repeats_that_shuffles_destroy(run, data, tmp_path):
    random = np.random.default_rng(0)
    text = "".join(decode(random.integers(0, 4, 40)) + "CCACCAGGGGGCGC" for _ in range(2_000))
    (tmp_path / "g.fa").write_text(f">c\n{text}\n")
    places = np.sort(random.choice(len(text), 600, replace=False))
    lines = [f"c:{at + 1}:{text[at]}:{'ACGT'['CGTA'.index(text[at])]}\n" for at in places]
    (tmp_path / "v").write_text("".join(lines))
    files = [
        "--variants",
        tmp_path / "v",
        "--genome",
        tmp_path / "g.fa",
        "--motifs",
        data / "motifs.jaspar",
    ]
    shuffles, neighbours = (
        table(run("count-enrichment", *files, *each).out) for each in (["--shuffles", 8], [])
    )
    assert shuffles["holm_p"][0] < 1e-10
    assert neighbours["holm_p"].min() > 0.05


def test_neighbours_find_variants_that_were_chosen_for_their_sites(enrich, data):
    best = enrich(data / "galaxy/disrupting.vcf").row(0, named=True)
    assert (best["motif_name"], best["holm_p"] < 1e-6) == ("FOS::JUN", True)


def test_variants_with_no_neighbours_get_shuffles_and_a_warning(run, motifs, tmp_path):
    (tmp_path / "g.fa").write_text(">c\nGATTGGCCACCAGGGGGCGCTATTCGGAT\n")
    (tmp_path / "v").write_text("c:14:G:T\n")
    files = ["--variants", tmp_path / "v", "--genome", tmp_path / "g.fa", *motifs]
    done = run("count-enrichment", *files)
    assert "warning: the controls are 0 neighbours and 8 shuffles" in done.err
    assert done.out == run("count-enrichment", *files, "--controls", "shuffled").out


def test_effect_chooses_what_counts_as_a_hit(enrich, flanks):
    found = enrich(flanks("v.txt", 100, planted=30), "--effect", "gain")
    assert found.select("hits", "p_value").rows() == found.select("gains", "gain_p").rows()


def test_expected_is_weighted_by_frequency_bin(tool, enrich, vcf):
    variants, pool = vcf("v.vcf", slice(0, 400, 2)), vcf("pool.vcf")
    rows = table(tool("test-snps", pool, "--max-p", 0.05).out)

    def bins(path):
        records = pl.read_csv(path, separator="\t", comment_prefix="##")
        frequency = pl.col("INFO").str.strip_prefix("AF=").cast(float)
        rarer = pl.min_horizontal(frequency, 1 - frequency)
        return records.select(pos="POS", alt="ALT", bin=(rarer * 100 + 1e-6).floor())

    sizes = bins(variants)["bin"].value_counts().join(bins(pool)["bin"].value_counts(), "bin")
    weights = bins(pool).join(sizes, "bin").with_columns(w=pl.col("count") / pl.col("count_right"))
    wanted = dict(rows.join(weights, ["pos", "alt"]).group_by("motif_id").agg(pl.sum("w")).rows())
    found = enrich(variants, "--controls", pool, "--max-p", 0.05)
    assert dict(found.select("motif_id", "expected").rows()) == pytest.approx(wanted, rel=1e-5)


def test_rounds_agree_with_the_exact_tail_for_variants_from_the_pool(enrich, vcf):
    options = ["--controls", vcf("pool.vcf"), "--max-p", 0.1, "--rounds", 10_000]
    found = enrich(
        vcf("v.vcf", slice(0, None, 5)), *options, "--match", "frequency", "gc", "substitution"
    )
    assert found["empirical_p"].to_list() == pytest.approx(found["p_value"].to_list(), abs=0.02)


def test_pool_of_the_variants_themselves_shows_nothing(enrich, vcf):
    found = enrich(vcf("v.vcf"), "--controls", vcf("pool.vcf"))
    assert found.select("odds_ratio", "p_value", "empirical_p").unique().rows() == [(1, 1, 1)]


@pytest.mark.parametrize("controls", ["pool", "neighbours", "shuffled"])
def test_null_p_values_are_uniform_or_conservative(enrich, vcf, flanks, controls):
    random, p_values = np.random.default_rng(3), []
    pool = ["--controls", vcf("pool.vcf"), "--rounds", 1] if controls == "pool" else []
    for seed in range(15):
        chosen = random.choice(1500, 200, replace=False)
        variants = (
            flanks("v.txt", 200, seed=seed) if controls == "shuffled" else vcf("v.vcf", chosen)
        )
        p_values += enrich(variants, "--max-p", 0.1, *pool)["p_value"].to_list()
    assert stats.kstest(p_values, "uniform", alternative="greater").pvalue > 0.01
    assert np.mean(p_values) < 0.65


def test_threads_do_not_change_the_output(tool, vcf):
    variants = vcf("v.vcf", slice(300))
    for controls in ([], ["--controls", vcf("pool.vcf")]):
        one, three = (tool("count-enrichment", variants, *controls, "--threads", n) for n in (1, 3))
        assert one.out == three.out != ""


def test_small_pool_and_unmatched_indels_are_reported(tool, vcf, tmp_path):
    options = ["--controls", vcf("pool.vcf", slice(900, 950)), "--summary", tmp_path / "s.json"]
    done = tool("count-enrichment", vcf("v.vcf", slice(300), snps=False), *options)
    for words in ("pool is too small", "are left out", "take the nearest", "outnumber"):
        assert words in done.err
    counts = json.loads((tmp_path / "s.json").read_text())["counts"]
    assert counts["tested"] == table(done.out)["variants"][0] == 300 - counts["skipped"] < 300


def test_pool_without_frequencies_is_matched_on_kind_alone(tool, vcf, flanks):
    done = tool("count-enrichment", vcf("v.vcf", slice(50)), "--controls", flanks("p.txt", 99))
    assert "controls give no allele frequencies" in done.err
    assert set(table(done.out)["controls"]) == {99}


def test_pool_takes_the_column_options_only_when_asked(tool, vcf, tmp_path):
    odd = tmp_path / "odd.tsv"
    odd.write_text("w\tx\ty\tz\n20\t1000226\tA\tT\n20\t1000341\tC\tA\n")
    columns = ["--chrom-column", "w", "--pos-column", "x", "--ref-column", "y", "--alt-column", "z"]
    for controls in ([vcf("pool.vcf")], [odd, "--same-form"]):
        assert tool("count-enrichment", odd, *columns, "--controls", *controls).status == 0


def test_repeated_variant_counts_once(tool, vcf):
    once = tool("count-enrichment", vcf("once.vcf", np.arange(100)))
    twice = tool("count-enrichment", vcf("twice.vcf", np.arange(200) % 100))
    assert twice.out == once.out
    assert "100 tested against 10 motifs, 100 skipped" in twice.err


def test_snp_only_test_skips_indels(tool, data):
    done = tool("count-enrichment", data / "variants.vcf", "--test", "dmax", "--shuffles", 1)
    assert set(table(done.out)["variants"]) == {1508}


@pytest.mark.parametrize("with_pool", [True, False])
def test_contexts_share_out_the_hits(enrich, vcf, with_pool):
    options = [vcf("v.vcf", slice(400)), *(["--controls", vcf("pool.vcf")] * with_pool)]
    whole, split = enrich(*options), enrich(*options, "--contexts", "CpG", "TpC")
    assert set(split["context"]) == {"CpG", "TpC", "other"}
    sums = split.group_by("motif_id").agg(pl.sum("variants", "hits"))
    assert set(sums.rows()) == set(whole.select(sums.columns).rows())


def test_cluster_counts_a_variant_once(tool, enrich, vcf, tmp_path):
    clusters, output, variants = tmp_path / "c.tsv", tmp_path / "out.tsv", vcf("v.vcf")
    clusters.write_text("motif_id\tcluster\nMA0080.7\tMA0062.4\nMA0062.4\tMA0062.4\n")
    motifs = enrich(variants, "--clusters", clusters, "--cluster-output", output, "--shuffles", 1)
    rows = table(tool("test-snps", variants).out).filter(
        pl.col("motif_name").is_in(["Spi1", "GABPA"])
    )
    both = table(output).row(by_predicate=pl.col("cluster_size") == 2, named=True)
    assert both["hits"] == rows["variant_id"].n_unique() < len(rows)
    assert (both["cluster_name"], len(table(output))) == ("GABPA", 9)
    assert motifs.filter(motif_name="Spi1")["cluster_q"].item() == both["q_value"]


def test_expression_of_enriched_factors_is_a_rank_sum_test(enrich, flanks, data, tmp_path):
    options = ["--expression", data / "expression.tsv", "--expression-output", tmp_path / "e.tsv"]
    found = enrich(flanks("v.txt", 200, planted=40), *options, "--enriched-odds-ratio", 1.2)
    is_enriched = found["odds_ratio"] >= 1.2
    high, low = (found["expression"].filter(side) for side in (is_enriched, ~is_enriched))
    row = table(tmp_path / "e.tsv").row(0, named=True)
    assert (row["enriched"], row["others"]) == (len(high), len(low))
    wanted = stats.mannwhitneyu(high, low, alternative="greater").pvalue
    assert row["p_value"] == pytest.approx(wanted, rel=1e-5)


def test_the_summary_names_the_columns_of_expression(enrich, flanks, tmp_path):
    (tmp_path / "e.csv").write_text("gene,symbol,tpm\nMYC,GABPA,7\n")
    options = ["--expression", tmp_path / "e.csv", "--expression-gene-column", "symbol"]
    found = enrich(flanks("v.txt", 20), *options, "--summary", tmp_path / "s.json")
    assert found.drop_nulls("expression").select("motif_name", "expression").rows() == [
        ("GABPA", 7)
    ]
    assert "gene from column 2 ('symbol')" in (tmp_path / "s.json").read_text()


@pytest.mark.parametrize("with_pool", [True, False])
def test_no_records_give_a_header_and_an_empty_figure(tool, vcf, data, tmp_path, with_pool):
    options = ["--plot", tmp_path / "p.png", "--expression", data / "expression.tsv"]
    pool = ["--controls", vcf("pool.vcf")] * with_pool
    done = tool("count-enrichment", vcf("v.vcf", slice(0)), *options, *pool)
    assert (done.status, done.out.count("\n")) == (0, 1)
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_empty_pool_is_an_error_and_leaves_no_file(tool, vcf, tmp_path):
    options = ["--controls", vcf("pool.vcf", slice(0)), "--output", tmp_path / "out.tsv"]
    done = tool("count-enrichment", vcf("v.vcf", slice(9)), *options)
    assert (done.status, (tmp_path / "out.tsv").exists()) == (1, False)
    assert "pool.vcf: has no usable control" in done.err


@pytest.mark.parametrize(
    "options",
    [
        ["--match", "gc"],
        ["--cluster-output", "x"],
        ["--controls", "x", "--match", "none", "gc"],
        ["--controls", "shuffled", "--match", "gc"],
        ["--controls", "neighbours", "--shuffles", 2],
    ],
)
def test_options_that_do_not_go_together(tool, data, options):
    assert tool("count-enrichment", data / "variants.vcf", *options).status == 2


def test_ctcf_leads_by_losses_where_its_binding_is_allele_specific(enrich, reference_data):
    best = enrich(reference_data / "data/truth/asb/CTCF_shi2016.tsv").row(0, named=True)
    assert best["motif_name"] == "CTCF"
    assert best["loss_q"] < 1e-20 < 0.05 < best["gain_p"]
