"""The report: one HTML file that needs no other."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from importlib import resources
from string import Template
from typing import Any

import polars as pl

from motifshift.analyses.variants.best_rows import BestRows, overview
from motifshift.analyses.variants.columns import VARIANT
from motifshift.formats.results.summary import Summary
from motifshift.formats.variants.accounts import REASONS
from motifshift.plots.logo_layout import Row
from motifshift.plots.page_parts import Picture, data_address, facts, figure, grid, paragraph, table
from motifshift.version import VERSION

RESULT_COLUMNS = (
    *VARIANT,
    *("motif_name", "motif_id", "effect", "p_value", "q_value", "variant_q", "log2_fold_change"),
    *("ref_site_p", "alt_site_p", "gene", "note"),
)
ENRICHMENT_COLUMNS = (
    *("motif_name", "motif_id", "cluster_name", "cluster", "context", "hits", "gains", "losses"),
    *("expected", "odds_ratio", "odds_ratio_low", "odds_ratio_high", "p_value", "q_value"),
    *("holm_p", "expression"),
)

_TESTED = {"test-variants": "variants", "test-snps": "SNPs", "test-indels": "InDels"}
_NULLS = {
    "genome": "nulls fitted to control variants drawn from the genome",
    "controls": "nulls fitted to the control variants that were given",
    "model": "nulls sampled from the background model, which real genomes depart from",
}
_VARIANTS_IN_GRID, _FACTORS_IN_GRID = 25, 30


@dataclass(frozen=True)
class EnrichmentSection:
    name: str
    rows: pl.DataFrame
    picture: Picture


@dataclass(frozen=True)
class Contents:
    """`files` are the names of the results and their numbers of rows."""

    title: str
    files: Sequence[tuple[str, int]]
    summaries: Sequence[Summary]
    best: BestRows
    logos: Sequence[tuple[Row, Picture]]
    enrichments: Sequence[EnrichmentSection]
    most_rows: int


def render_page(contents: Contents) -> bytes:
    """In ASCII, since Galaxy also strips the tag that names the encoding."""
    sections = list(_sections(contents))
    folder = resources.files(__package__)
    # As addresses, so that a sanitiser takes the style and the script away whole.
    style, script = (
        data_address(kind, folder.joinpath(name).read_bytes())
        for kind, name in [("text/css", "page.css"), ("text/javascript", "page.js")]
    )
    page = Template(folder.joinpath("page.html").read_text("utf-8")).substitute(
        title=escape(contents.title),
        style=style,
        script=script,
        tiles=_tiles(contents),
        menu=" ".join(f'<a href="#{name.lower()}">{name}</a>' for name, _ in sections),
        sections="\n".join(
            f'<section id="{name.lower()}"><h2>{name}</h2>\n{body}\n</section>'
            for name, body in sections
        ),
        version=VERSION,
    )
    return page.encode("ascii", "xmlcharrefreplace")


def _sections(contents: Contents) -> Iterator[tuple[str, str]]:
    best = contents.best
    if contents.logos:
        yield "Logos", _logos(contents.logos)
    if len(best.rows):
        yield "Overview", _overview(best.rows)
    if best.rows.width:
        yield "Results", _results(contents)
    if contents.enrichments:
        parts = (
            _enrichment(each, at, contents.most_rows)
            for at, each in enumerate(contents.enrichments)
        )
        yield "Enrichment", "".join(parts)
    yield "Runs", _runs(contents)


def _tiles(contents: Contents) -> str:
    effects, counts = contents.best.effects, Counter[str]()
    for summary in contents.summaries:
        if kind := _TESTED.get(summary.tool):
            counts[f"{kind} tested"] += summary.counts.tested
    if contents.best.rows.width:
        counts.update(
            {"result rows": effects.total(), "gains": effects["gain"], "losses": effects["loss"]}
        )
    for each in contents.enrichments:
        unit = "motifs" if "motif_id" in each.rows else "clusters"
        enriched = each.rows.filter(pl.col("q_value") <= 0.05)
        key = "motif_id" if unit == "motifs" else "cluster"
        counts[f"enriched {unit} (q \N{LESS-THAN OR EQUAL TO} 0.05)"] += enriched[key].n_unique()
    return "".join(f"<li><b>{count:,}</b> {name}</li>" for name, count in counts.items())


def _logos(logos: Sequence[tuple[Row, Picture]]) -> str:
    figures = "\n".join(
        figure(picture, f"logo-{place}") for place, (_, picture) in enumerate(logos, 1)
    )
    text = (
        "The motif stands over its best site in each allele. The arrow is the motif's direction: "
        "on the minus strand it is drawn reverse-complemented."
    )
    return f'{paragraph(text)}<div class="figures">{figures}</div>'


def _overview(rows: pl.DataFrame) -> str:
    text = (
        "The best variants against their factors, from the rows shown under Results. "
        "\N{BLACK UP-POINTING TRIANGLE} is a gain and \N{BLACK DOWN-POINTING TRIANGLE} a loss, "
        "darker for a smaller p-value; \N{BULLET} is neither."
    )
    return paragraph(text) + grid(overview(rows, _VARIANTS_IN_GRID, _FACTORS_IN_GRID))


def _results(contents: Contents) -> str:
    def key(row: Row) -> tuple[Any, ...]:
        return tuple(row[name] for name in [*VARIANT, "motif_id"])

    rows, total = contents.best.rows, contents.best.effects.total()
    anchors = {key(row): f"logo-{place}" for place, (row, _) in enumerate(contents.logos, 1)}
    listing = table(rows, RESULT_COLUMNS, "result-rows", lambda row: anchors.get(key(row)))
    used = {each.settings["nulls"]: None for each in contents.summaries if each.tool in _TESTED}
    nulls = paragraph(
        f"The p-values come from {'; and '.join(_NULLS.get(name, name) for name in used)}."
    )
    return _extent(len(rows), total) + nulls * bool(used) + listing * bool(total)


def _enrichment(enrichment: EnrichmentSection, place: int, most: int) -> str:
    rows, name = enrichment.rows, f"enrichment-{place + 1}"
    text = f"<h3>{escape(enrichment.name)}</h3>"
    if rows.is_empty():
        return text + _extent(0, 0)
    best = rows.sort("p_value", maintain_order=True, nulls_last=True).head(most)
    return (
        text
        + figure(enrichment.picture, name)
        + _extent(len(best), len(rows))
        + table(best, ENRICHMENT_COLUMNS, f"{name}-rows")
    )


def _extent(shown: int, total: int) -> str:
    if shown < total:
        return (
            f'<p class="notice">Showing the best {shown:,} of {total:,} rows, by p-value. Sorting '
            "and filtering act on these alone; the result files have them all.</p>"
        )
    return paragraph(f"All {total:,} rows, the best first." if total else "There are no rows.")


def _runs(contents: Contents) -> str:
    text = "<h3>Result files</h3>" + "".join(
        paragraph(f"{name}: {count:,} rows") for name, count in contents.files
    )
    if not contents.summaries:
        return text + paragraph("For the runs' counts and settings, give their --summaries.")
    return text + f'<div class="runs">{"".join(map(_run, contents.summaries))}</div>'


def _run(summary: Summary) -> str:
    numbers = dict(vars(summary.counts))
    skipped = numbers.pop("skipped_by_reason")
    counts = {name.replace("_", " "): f"{count:,}" for name, count in numbers.items()}
    counts |= {f"skipped: {REASONS.get(why, why)}": f"{count:,}" for why, count in skipped.items()}
    settings = {
        name: ", ".join(map(str, value)) if isinstance(value, list) else value
        for name, value in summary.settings.items()
        if value not in (None, [])
    }
    tables = {
        "Counts": counts,
        "Settings": settings,
        "Versions and checksums": summary.versions | summary.checksums,
    }
    parts = "".join(f"<h4>{name}</h4>{facts(values)}" for name, values in tables.items())
    return f"<div><h3>{escape(summary.tool)}</h3>{parts}</div>"
