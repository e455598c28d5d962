"""report: its files, and its page in Chromium."""

import os
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import bleach
import numpy as np
import polars as pl
import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

import motifshift
from motifshift.analyses.variants.best_rows import BestRows

MARKUP = '<i>x</i>"$a$&<img/src=x>'
LEFT, RIGHT = "TTCGGCATGCCATAGC", "GGTCAGTCCGATTAGC"
# A GATA site reads CTTATCT, and the dinucleotide motif TGACTCA.
VARIANTS = {
    "plus": "CTTA[T/G]CT",
    "minus": "AG[A/C]TAAG",
    "moves": "AGATAA[G/C]TTATCT",
    "insertion": "CTT[-/GG]ATCT",
    "deletion": "CTT[GGC/-]ATCT",
    "long": f"CTT[{'GGCAC' * 20}/-]ATCT",
    "pairs": "TGA[C/T]TCA",
    MARKUP: "CTTAT[C/A]T",
}
PAIRS = [f"{name}:{'DI' if name == 'pairs' else 'GATA1'}" for name in VARIANTS]


@pytest.fixture(scope="module")
def made(data, tmp_path_factory):
    """A folder with results of all kinds from flanks, and a page made of them."""
    folder = tmp_path_factory.mktemp("report")
    lines = [f">{name}\n{LEFT}{middle}{RIGHT}\n" for name, middle in VARIANTS.items()]
    (folder / "v.txt").write_text("".join(lines))
    cells = np.ones((6, 16), int)
    cells[range(6), [14, 8, 1, 7, 13, 4]] = 200
    rows = "\n".join(" ".join(map(str, row)) for row in cells)
    (folder / "di.dpcm").write_text(f">DI\n{rows}\n")
    named = (data / "motifs.jaspar").read_text().replace("Arnt", "<b>Arnt</b>")
    (folder / "m.jaspar").write_text(named)
    motifs = [folder / "m.jaspar", folder / "di.dpcm"]
    for name, tool, options in [
        ("snps", motifshift.test_snps, {"all": True}),
        ("indels", motifshift.test_indels, {"all": True}),
        ("enriched", motifshift.count_enrichment, {"max_p": 0.1}),
    ]:
        files = {"output": folder / f"{name}.tsv", "summary": folder / f"{name}.json"}
        tool(variants=folder / "v.txt", motifs=motifs, **files, **options)
    names = ("snps", "indels", "enriched")
    motifshift.report(
        results=[folder / f"{name}.tsv" for name in names],
        summaries=[folder / f"{name}.json" for name in names],
        motifs=motifs,
        pairs=PAIRS,
        title=MARKUP,
        output=folder / "page.html",
        figure_dir=folder / "figures",
    )
    return folder


@pytest.fixture
def report(run, made):
    motifs = ["--motifs", made / "m.jaspar", made / "di.dpcm"]
    return lambda *options: run("report", "--results", made / "snps.tsv", *motifs, *options)


@pytest.fixture(scope="module")
def browser():
    binary, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (binary and driver):
        pytest.skip("chromium and chromedriver are not on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    for flag in ("headless", "no-sandbox", "disable-dev-shm-usage", "window-size=1400,1000"):
        options.add_argument(f"--{flag}")
    # No name resolves, so the page has to work offline.
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


@pytest.fixture
def page(browser, made):
    browser.get((made / "page.html").as_uri())
    yield browser
    assert browser.get_log("browser") == []


def find(page, selector):
    return page.find_element(By.CSS_SELECTOR, selector)


def texts(page, selector):
    script = (
        "return [...document.querySelectorAll(arguments[0])].map(e => e.title || e.textContent)"
    )
    return page.execute_script(script, selector)


def column(page, name):
    place = page.execute_script(
        "return [...document.querySelectorAll('#result-rows th')].map(e => e.textContent)"
    ).index(name)
    return texts(page, f"#result-rows tbody td:nth-child({place + 1})")


def image_widths(page):
    return page.execute_script("return [...document.images].map(image => image.naturalWidth)")


def results(made):
    files = (made / "snps.tsv", made / "indels.tsv")
    tables = (pl.read_csv(f, separator="\t", quote_char=None, null_values="NA") for f in files)
    return pl.concat(tables, how="diagonal_relaxed")


def test_page_shows_every_figure_and_keeps_markup_as_text(page):
    assert len(image_widths(page)) == len(PAIRS) + 1
    assert min(image_widths(page)) > 300
    assert page.title == find(page, "h1").text == MARKUP
    assert MARKUP in texts(page, ".grid th")
    assert "<b>Arnt</b>" in texts(page, "#enrichment td")
    assert texts(page, "i, td b, th b") == []
    assert "pairs tested" in find(page, "#runs").text
    if folder := os.environ.get("MOTIFSHIFT_SCREENSHOTS"):
        page.set_window_size(1400, 1800)
        page.save_screenshot(Path(folder, "report.png"))


def test_headings_sort_by_number_both_ways(page, made):
    heading = page.find_element(By.XPATH, "//*[@id='result-rows']//button[.='log2_fold_change']")
    changes = results(made)["log2_fold_change"]
    for descending in (False, True):
        heading.click()
        shown = list(map(float, column(page, "log2_fold_change")))
        assert shown == changes.sort(descending=descending).head(25).to_list()


def test_filters_combine_and_clear(page, made):
    find(page, "#result-rows [name=find]").send_keys("gata")
    find(page, "#result-rows [name=p_value]").send_keys("0.01")
    Select(find(page, "#result-rows select")).select_by_visible_text("loss")
    wanted = results(made).filter(pl.col("p_value") <= 0.01, motif_name="GATA1", effect="loss")
    assert sorted(column(page, "variant_id")) == sorted(wanted["variant_id"]) != []
    find(page, "#result-rows [name=find]").send_keys(" nothing")
    assert find(page, "#result-rows output").text == "No row matches"
    find(page, "#result-rows [type=reset]").click()
    WebDriverWait(page, 10).until(lambda _: len(column(page, "effect")) == 25)


def test_pages_follow_one_another(page, made):
    find(page, "#result-rows [name=on]").click()
    assert (
        list(map(float, column(page, "p_value")))
        == results(made)["p_value"].sort()[25:50].to_list()
    )
    assert find(page, "#result-rows output").text == "Rows 26 to 50 of 88"
    find(page, "#result-rows [name=back]").click()
    assert not find(page, "#result-rows [name=back]").is_enabled()


def test_overview_leads_to_the_row_and_the_row_to_its_logo(page):
    row = texts(page, ".grid tbody th").index(MARKUP) + 1
    find(page, f".grid tbody tr:nth-child({row}) [title^='GATA1']").click()
    WebDriverWait(page, 10).until(lambda _: column(page, "variant_id") == [MARKUP])
    find(page, "#result-rows tbody a").click()
    assert find(page, "figure:target img").get_attribute("alt") == f"{MARKUP}: loss of GATA1"


def test_page_is_readable_once_sanitised_as_galaxy_does(browser, made):
    tags = "a div figure form h1 h2 h3 h4 img input label li option p pre section select source"
    tags += " button output span table tbody td th thead tr ul"
    attributes = ["alt", "bgcolor", "border", "class", "height", "hidden", "href", "id", "src"]
    clean = bleach.clean((made / "page.html").read_text(), tags.split(), attributes, strip=True)
    (path := made / "figures/sanitised.html").write_text(clean)
    browser.get(path.as_uri())
    text = find(browser, "body").text
    assert len(image_widths(browser)) == len(PAIRS) + 1
    assert min(image_widths(browser)) > 300
    assert len(texts(browser, "#result-rows tbody tr")) == 88
    assert "Download it to sort" in text
    assert not re.search("[{}]|base64|Previous", text)


def test_text_logos_lie_on_the_right_strand_with_gaps(made):
    logos = re.findall("<pre>(.*?)</pre>", (made / "page.html").read_text(), re.DOTALL)
    lines = {
        name: [re.sub("  (plus|minus) .*", r" \1", line[6:]).rstrip() for line in logo.split("\n")]
        for name, logo in zip(VARIANTS, logos, strict=True)
    }
    assert lines["plus"] == ["CTAATCT plus", "CTTATCT", "CTAATCT plus", "CTTAGCT", "    ^"]
    assert lines["minus"] == ["AGATTAG minus", "AGATAAG", "AGATTAG minus", "AGCTAAG", "  ^"]
    assert lines["moves"][::2] == ["AGATTAG       minus", "      CTAATCT plus", "      ^"]
    assert lines["deletion"][2:] == ["CTA   ATCT plus", "CTT---ATCT", "   ^^^"]
    assert lines["insertion"][:2] == ["CTA  ATCT  plus", "CTT--ATCTG"]


@pytest.mark.parametrize(
    ("ending", "magic"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_output_may_be_one_logo(report, tmp_path, ending, magic):
    assert report("--pairs", MARKUP, "--output", tmp_path / f"logo.{ending}").status == 0
    assert (tmp_path / f"logo.{ending}").read_bytes().startswith(magic)


def test_figures_alone_have_safe_names_and_well_formed_svg(report, tmp_path):
    options = ["--figure-dir", tmp_path / "new", "--figure-formats", "svg"]
    assert report("--pairs", f"{MARKUP}:<b>Arnt</b>", "plus", *options).out == ""
    files = sorted((tmp_path / "new").iterdir())
    assert [f.name for f in files] == [
        "logo-1-_i_x_i_a_img_src_x_-MA0004.1.svg",
        "logo-2-plus-MA0035.5.svg",
    ]
    assert not any(each.tag.endswith("img") for each in ElementTree.parse(files[0]).iter())


def test_page_says_when_it_shows_only_the_best(report):
    assert "Showing the best 7 of 55 rows" in report("--max-rows", 7, "--logos", 0).out


def test_best_rows_of_pieces_are_those_of_the_whole(made):
    rows = results(made).sample(fraction=1, shuffle=True, seed=0)
    whole, pieces = BestRows(10, 3, PAIRS), BestRows(10, 3, PAIRS)
    whole.add(rows)
    for piece in rows.iter_slices(7):
        pieces.add(piece)
    assert pieces.rows["p_value"].to_list() == rows["p_value"].sort().head(10).to_list()
    assert pieces.leaders["variant_id"].n_unique() == 3
    for name in ("rows", "leaders", "chosen"):
        assert getattr(pieces, name).equals(getattr(whole, name))


def test_tables_and_a_genome_serve_placed_results(run, data, tmp_path):
    tables, rows, genome = tmp_path / "t.npz", tmp_path / "r.parquet", data / "genome.fa.gz"
    run("precompute-tables", "--motifs", data / "motifs.jaspar", "--output", tables)
    inputs = ["--tables", tables, "--genome", genome]
    run("test-snps", "--variants", data / "variants.vcf", *inputs, "--output", rows)
    options = ["report", "--results", rows, "--pairs", "rs74181565:FOS::JUN"]
    assert "REF   TACGTGACTCACAAG" in run(*options, *inputs).out
    (tmp_path / "other.fa").write_text(">20\nACGT\n")
    done = run(*options, "--tables", tables, "--genome", tmp_path / "other.fa")
    assert (done.status, "not on the genome" in done.err) == (1, True)


@pytest.mark.parametrize("name", ["snps.tsv", "enriched.tsv"])
def test_header_alone_gives_a_page(run, made, tmp_path, name):
    (tmp_path / name).write_text((made / name).read_text().partition("\n")[0] + "\n")
    assert "There are no rows" in run("report", "--results", tmp_path / name).out


def test_bad_input_is_named_and_leaves_no_page(run, report, made, data, tmp_path):
    output = ["--output", tmp_path / "page.html"]
    for done, words in [
        (report("--pairs", "plus:SOX2", *output), "no row for 'plus:SOX2'"),
        (report("--motifs", made / "di.dpcm", *output), "the motifs lack"),
        (run("report", "--results", data / "links.tsv", *output), "lacks the columns"),
    ]:
        assert (done.status, words in done.err) == (1, True)
    assert list(tmp_path.iterdir()) == []
