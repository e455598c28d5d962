"""A variant file of any form: tells which it is, and gives its records."""

import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace

import polars as pl

from motifshift.errors import InputError, UsageError
from motifshift.files import Input
from motifshift.formats.text import delimited
from motifshift.formats.text.source import Opened, Source, some
from motifshift.formats.variants import (
    bare_columns,
    bcf,
    brackets,
    fasta_pair,
    ids,
    named_columns,
    parts,
    rsids,
    variant_table,
    vcf,
)
from motifshift.formats.variants.records import UNORDERED, FileForm, allele_rows

_OTHER_FILES = {
    b"PK\x03\x04": "a zip archive or a spreadsheet; save the variants as tab-separated text",
    b"\xd0\xcf\x11\xe0": "a spreadsheet; save the variants as tab-separated text",
    b"\x6c\x1b": "PLINK's genotypes; give the .bim or .pvar file that goes with it",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or pipe it through zstdcat",
    b"PAR1": "Parquet; save the variants as tab-separated text",
}

log = logging.getLogger(__name__)


class VariantFile(Opened):
    """Read either `records()`, or, where the file is VCF or BCF, `sites`."""

    def __init__(self, path: Input, form: FileForm, fields: Iterable[str] = vcf.NEEDED) -> None:
        """`fields` are those of VCF to read; with `info` among them, frequencies are read."""
        self._fields = tuple(fields)
        self.sites: vcf.VcfSites | None = None
        paths = {"variants": path, "rsid_vcf": form.rsid_vcf, "alt_fasta": form.alt_fasta}
        with ExitStack() as opened:
            self._sources = {
                role: opened.enter_context(Source(given))
                for role, given in paths.items()
                if given is not None
            }
            source = self._sources["variants"]
            self.name = source.name
            self.header = parts.PartHeader.of(source)
            # What was said of the whole file's form has been applied to its parts.
            self._form = FileForm(rsid_vcf=form.rsid_vcf) if self.header else form
            if self.header:
                self._sources.pop("alt_fasta", None)
            self.unordered = form.unordered_alleles or bool(self.header and self.header.unordered)
            self._records = self._open(source)
            self._opened = opened.pop_all()

    @property
    def checksums(self) -> dict[str, str]:
        """Of each file that was read, by role, once the records have been."""
        return {role: source.checksum for role, source in self._sources.items()}

    def records(self) -> Iterator[pl.DataFrame]:
        """Frames of `RECORD_SCHEMA`, none of them empty."""
        frames = self._records
        # The rows of a table part have had that applied already.
        if self.unordered and (self.sites or not (self.header and self.header.unordered)):
            frames = (frame.with_columns(order=pl.lit(UNORDERED, pl.Int8)) for frame in frames)
        if self._form.rsid_vcf is None:
            return frames
        source = self._sources["rsid_vcf"]
        if not (sites := _as_vcf(source, self._fields) or _as_bare_vcf(source, self._fields)):
            raise InputError("is not VCF or BCF, which --rsid-vcf needs", source.name)
        return rsids.resolve(frames, allele_rows(vcf.records(sites)))

    def _open(self, source: Source) -> Iterator[pl.DataFrame]:
        form, header = self._form, self.header
        if form.columns and form.variant_format not in ("auto", "table"):
            raise UsageError(
                f"columns are named for tables, not for --variant-format {form.variant_format}"
            )
        if header and parts.TABLE_HEADER in source.head_text[: 1 << 16]:
            return header.checked(parts.table_records(source), source)
        if form.variant_format in ("auto", "vcf") and not form.columns and form.alt_fasta is None:
            self.sites = _as_vcf(source, self._fields)
        if header:
            sites = self.sites or vcf.VcfSites([], iter(()))
            self.sites = replace(sites, frames=header.checked(sites.frames, source))
        frames = vcf.records(self.sites) if self.sites else self._open_text(source)
        return allele_rows(frames, header.first_record if header else 1)

    def _open_text(self, source: Source) -> Iterator[pl.DataFrame]:
        _refuse_other_files(source)
        if self._form.alt_fasta is not None:
            return fasta_pair.records(source, self._sources["alt_fasta"])
        lines = [line for _, line in delimited.head_lines(source)]
        if lines and lines[0].startswith(">") and not brackets.BRACKETS.search(lines[0]):
            if not any("[" in line for line in lines):
                message = (
                    "is FASTA; if it has the REF sequences, give the ALT ones with --alt-fasta"
                )
                raise InputError(message, source.name)
            return brackets.fasta_records(source)

        kind, found = _find_form(source, self._form)
        first_line = found.layout.first_line
        above = (line for number, line in delimited.head_lines(source) if number < first_line)
        if not found.layout.header and not all(map(delimited.is_comment, above)):
            log.info("%s: took the lines above line %d for titles", source.name, first_line)
        match kind:
            case "brackets":
                return brackets.records(source, first_line)
            case "list":
                return ids.list_records(source, first_line)
            case "vcf":
                self.sites = vcf.read_sites(source, found.layout, self._fields)
                return vcf.records(self.sites)
        return variant_table.records(source, found, frequencies="info" in self._fields)


def _find_form(source: Source, form: FileForm) -> tuple[str, variant_table.VariantTable]:
    """The reading that tells most: a full header, brackets, the look of the rows, or ids alone."""
    named = dict(form.columns)
    found = None
    if form.variant_format in ("auto", "table"):
        found = named_columns.find_table(source, named, alleles=True)
    if found and (named or found.columns.keys() & {"pos", "spelled", "left"}):
        return "table", found
    if (
        form.variant_format in ("auto", "brackets")
        and not named
        and (line := brackets.first_line(source))
    ):
        return "brackets", variant_table.VariantTable(delimited.Layout(" ", line), {})
    bare = None if found or named else bare_columns.find_table(source, form.variant_format)
    if bare and bare[0] not in ("ids", "list"):
        return bare
    if not found and form.variant_format in ("auto", "table", "ids"):
        found = named_columns.find_table(source, named, alleles=False)
        # Such a header over a list is only a title.
        if found and bare and bare[0] == "list" and len(found.layout.header) == 1:
            return bare
    if named:
        found = found or bare_columns.numbered_table(source, named)
    if found:
        return "table", found
    if bare:
        return bare
    raise _not_understood(source, form)


def _as_vcf(source: Source, fields: Iterable[str]) -> vcf.VcfSites | None:
    if source.head.startswith(bcf.MAGIC):
        return bcf.read_sites(source, fields)
    layout = delimited.find_header(source, vcf.is_header)
    lines = dict(delimited.head_lines(source))
    # Without the # it is a table, whose rows may lack a position.
    if layout and lines[layout.first_line - 1].lstrip('" ').startswith("#"):
        return vcf.read_sites(source, layout, fields)
    return None


def _as_bare_vcf(source: Source, fields: Iterable[str]) -> vcf.VcfSites | None:
    found = bare_columns.find_table(source, "vcf")
    return vcf.read_sites(source, found[1].layout, fields) if found else None


def _refuse_other_files(source: Source) -> None:
    text = source.head_text
    if "\0" in text or source.head.startswith(b"PAR1"):
        known = (what for magic, what in _OTHER_FILES.items() if source.head.startswith(magic))
        what = next(known, "not text or BCF; check that it is the variant file")
        raise InputError(f"is {what}", source.name)
    if not text.strip():
        raise InputError("is empty; check the step that made it", source.name)


def _not_understood(source: Source, form: FileForm) -> InputError:
    lines = delimited.head_lines(source)
    # Reading on finds a line that is too long, or a cut that explains the rest.
    next(source.blocks(), None)
    rows = [(number, line) for number, line in lines if not line.startswith("#")]
    if not rows and source.head_text.startswith("##"):
        return InputError("ends inside its header, so it is truncated; copy it again", source.name)
    number, line = (rows or lines or [(1, "")])[0]
    cells = some(re.split("[\t,;]" if re.search("[\t,;]", line) else " +", line[:2000]), 12)
    if form.columns:
        wanted = some(name for _, name in form.columns)
        message = f"has no header with {wanted} and columns of positions and of both alleles"
    elif form.variant_format != "auto":
        message = f"does not have the form of --variant-format {form.variant_format}"
    else:
        message = "shows no positions with two alleles, no flanks and no rsIDs"
    remedy = "name its columns with --chrom-column, --pos-column, --ref-column and --alt-column"
    return InputError(f"{message} (the line has {cells}); {remedy}", source.name, number)
