"""Tables with a header: which column is which, by name."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

import polars as pl

from motifshift.errors import InputError
from motifshift.formats.text import delimited
from motifshift.formats.text.source import Source, some
from motifshift.formats.variants import ids
from motifshift.formats.variants.variant_table import VariantTable

_RSID = "rsid rsids rs rs_number rs_id_dbSNP dbSNP_RS dbSNP refsnp_id hm_rsid SNPS avsnp150"
_REF = (
    "ReferenceAlleleVCF ref reference ref_allele reference_allele allele_ref ref_base strong "
    "wild_type wt"
)
_ALT = (
    "AlternateAlleleVCF alt alternate alternative alt_allele alternate_allele alternative_allele "
    "allele_alt alt_base Tumor_Seq_Allele2 tumor_allele variant_allele var_allele mutant_allele "
    "mutant mut weak obs"
)
_EFFECT = "effect_allele ea tested_allele coded_allele risk_allele assessed_allele inc_allele"
_OTHER = "other_allele non_effect_allele nea oa non_coded_allele non_risk_allele dec_allele"

# Earlier names win.
_NAMES = {
    "id": "variant_id id snpid varid MarkerName marker marker_id snp snp_name variant name",
    "rsid": _RSID,
    "chrom": "chrom chr chromosome contig seqnames chr_id chr_name chromosome_name hg19chrc",
    "pos": "pos position bp base_pair_location chr_pos chr_position genpos snp_pos bp_pos ps "
    "PositionVCF variant_pos base_pair phys_pos physical_position coordinate location locus",
    "start": "start start_position chromStart chrom_start start_pos pos_start begin",
    "end": "end end_position chromEnd chrom_end end_pos pos_end stop",
    "alleles": "alleles ref_alt allele_string allele",
    "left": "left left_flank flank_left upstream 5_flank flank5 five_prime_flank left_seq",
    "right": "right right_flank flank_right downstream 3_flank flank3 three_prime_flank right_seq",
    "first_alt": "Tumor_Seq_Allele1",
    "frequency": "af alt_af alt_freq alt_freqs eaf effect_allele_frequency eaf_a1 a1freq freq_a1 "
    "freq1 frq freq allele_frequency frequency maf minor_allele_frequency",
}
# REF and ALT, and whether REF is said to be the genome's. The effect allele starts as ALT.
_PAIRS = (
    (_REF, _ALT, True),
    (_OTHER, _EFFECT, False),
    ("a2 allele2 allele0 a0 allele_b", "a1 allele1 allele_a", False),
    ("major major_allele", "minor minor_allele", False),
    (_REF, f"{_EFFECT} a1", False),
    (_OTHER, _REF, False),
)
_IS_VALUE = re.compile(r"(?:rs|chr)?\d[\d:./-]*$")
_IS_CELL = re.compile(r"(?:rs|chr)?\d|[ACGT-]+$")
_WITH_ASSEMBLY = re.compile(r"(.+?)(hg|b|grch|build)\d\d|(hg|b|grch|build)\d\d(.+)")


def find_table(source: Source, named: Mapping[str, str], *, alleles: bool) -> VariantTable | None:
    """The table under the first header that has the `named` columns and enough for variants.

    Without `alleles`, a column of ids is enough.
    """

    def is_header(cells: list[str]) -> bool:
        # Free text in a row can have the very words of a header.
        if any(_IS_VALUE.match(cell) for cell in cells[:2]) or not (found := _roles(cells, named)):
            return False
        roles = found[0].keys()
        if not alleles:
            return bool(roles & {"id", "rsid"})
        return bool(roles & {"ref", "alleles"} and roles & {"pos", "start", "id", "rsid", "left"})

    layout = delimited.find_header(source, is_header)
    if not layout or not (found := _roles(layout.header, named)):
        return None
    columns, ordered = found
    rows = [
        row for n, row in delimited.head_rows(source, layout.separator) if n >= layout.first_line
    ]
    _refuse_twins(layout, columns, named, source)
    is_span = "pos" not in columns and "start" in columns
    if is_span:
        columns["pos"] = columns["start"]
    else:
        columns.pop("end", None)
    columns.pop("start", None)
    if not {"chrom", "pos"} <= columns.keys() or not columns.keys() & {"ref", "alleles"}:
        _use_ids(columns, rows, layout.header)
    if not columns.keys() & {"left", "spelled", "id", "rsid", "chrom"}:
        message = "has no column of contigs; name it with --chrom-column"
        raise InputError(f"{message} (the columns are {some(layout.header, 12)})", source.name)
    if not alleles and rows and "spelled" not in columns and not _has_rsids(columns, rows):
        return None
    is_bed = is_span and delimited.column_key(layout.header[columns["pos"]]) == "chromstart"
    zero_based = is_span and starts_at_zero(rows, columns, default=is_bed)
    return VariantTable(layout, columns, ordered, zero_based)


def starts_at_zero(rows: list[list[str]], columns: Mapping[str, int], *, default: bool) -> bool:
    """Whether most spans are as long as REF when counted as in BED, rather than as in ANNOVAR."""
    if "end" not in columns:
        return default
    starts, ends = (numbers_in(rows, columns[role]) for role in ("pos", "end"))
    refs = cells_in(rows, columns.get("ref", columns.get("alleles", -1)))
    excess = [
        end - start - (len(ref.partition("/")[0]) or 1)
        for start, end, ref in zip(starts, ends, refs, strict=True)
        if start is not None and end is not None and not ref.startswith("-")
    ]
    return default if excess.count(0) == excess.count(-1) else excess.count(0) > excess.count(-1)


def cells_in(rows: list[list[str]], place: int) -> list[str]:
    return [row[place] if 0 <= place < len(row) else "" for row in rows]


def numbers_in(rows: list[list[str]], place: int) -> list[int | None]:
    return delimited.whole_numbers(pl.Series(cells_in(rows, place), dtype=pl.String)).to_list()


def _roles(header: Sequence[str], named: Mapping[str, str]) -> tuple[dict[str, int], bool] | None:
    """The columns and whether the alleles are ordered; None if a named column is not there."""
    keys = _keys(header)
    columns = _find(keys, **_NAMES)
    ordered = "alleles" not in columns
    for ref, alt, is_ordered in _PAIRS:
        if len(pair := _find(keys, ref=ref, alt=alt)) == 2:
            ordered = is_ordered
            stated = _find(keys, reference=_REF)
            columns |= pair | {k: v for k, v in stated.items() if v not in pair.values()}
            break
    else:
        columns |= _find(keys, ref=_REF, alt=_ALT)
    if "pos" not in columns and {"snpid", "snp", "a1", "a2"} <= keys.keys():
        # atSNP's `snp` is the position, and its `a1` the reference allele.
        columns |= _find(keys, pos="snp", ref="a1", alt="a2")
    if "frequency" not in columns:
        columns |= _find(keys, info="info")
    for role, name in named.items():
        place = header.index(name) if name in header else keys.get(delimited.column_key(name))
        if name.isdecimal() and 0 < int(name) <= len(header):
            place = None if _IS_CELL.match(header[int(name) - 1]) else int(name) - 1
        if place is None:
            return None
        columns[role] = place
    if named.keys() & {"ref", "alt"}:
        ordered = "ref" in named or ordered
    for pair_roles in ({"ref", "alt"}, {"left", "right"}):
        if not pair_roles <= columns.keys():
            columns = {role: place for role, place in columns.items() if role not in pair_roles}
    if "ref" in columns:
        columns.pop("alleles", None)
    return columns, ordered


def _keys(header: Sequence[str]) -> dict[str, int]:
    """The place of each name. `pos_hg19` also stands for `pos`, if nothing else does."""
    keys: dict[str, int] = {}
    for place, name in enumerate(header[:1000]):
        keys.setdefault(delimited.column_key(name[:100]), place)
    for key, place in list(keys.items()):
        keys.setdefault(_without_assembly(key), place)
    return keys


def _without_assembly(key: str) -> str:
    match = _WITH_ASSEMBLY.fullmatch(key)
    return match[1] or match[4] if match else key


def _find(keys: Mapping[str, int], **names: str) -> dict[str, int]:
    found = {
        role: [keys[key] for key in _split(text) if key in keys] for role, text in names.items()
    }
    return {role: places[0] for role, places in found.items() if places}


@cache
def _split(names: str) -> list[str]:
    return [delimited.column_key(name) for name in names.split()]


def _refuse_twins(
    layout: delimited.Layout, columns: Mapping[str, int], named: Mapping[str, str], source: Source
) -> None:
    """Two columns that are as likely as each other, such as positions on two assemblies."""
    keys = [delimited.column_key(name) for name in layout.header]
    for role in sorted({"pos", "ref", "alt"} & columns.keys() - named.keys()):
        key = keys[columns[role]]
        twins = [
            name
            for name, other in zip(layout.header, keys, strict=True)
            if other == key or key != _without_assembly(key) == _without_assembly(other)
        ]
        if len(twins) > 1:
            message = f"has both {twins[0]!r} and {twins[1]!r}; choose one with --{role}-column"
            raise InputError(message, source.name, layout.first_line - 1)


def _use_ids(columns: dict[str, int], rows: list[list[str]], header: Sequence[str]) -> None:
    """Let a column of ids such as 1:942934:G:C give what the table has no columns for."""
    likely = [columns[role] for role in ("id", "rsid", "pos") if role in columns]
    has_alleles = columns.keys() & {"ref", "alleles"}
    searches = [(ids.SPELLED, place) for place in [*likely, *range(min(len(header), 50))]]
    for pattern, place in searches + [(ids.LOCUS, place) for place in likely if has_alleles]:
        if _mostly(pattern, cells_in(rows, place)):
            columns["spelled"] = place
            if pattern == ids.SPELLED and "rsid" not in columns:
                columns.setdefault("id", place)
            if columns.get("pos") == place:
                del columns["pos"]
            return
    if "chrom" not in columns and "left" in columns:
        columns.pop("pos", None)


def _has_rsids(columns: Mapping[str, int], rows: list[list[str]]) -> bool:
    cells = (cell for role in ("id", "rsid") for cell in cells_in(rows, columns.get(role, -1)))
    return any(re.match(ids.RSID, cell) for cell in cells)


def _mostly(pattern: str, cells: list[str]) -> bool:
    filled = pl.Series([cell for cell in cells if cell not in delimited.MISSING], dtype=pl.String)
    return 2 * filled.str.contains(pattern).sum() > len(filled)
