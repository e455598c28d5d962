"""`motifshift test-snps`."""

from dataclasses import dataclass
from typing import Annotated

from motifshift.cli.options import TableOptions, TesterOptions
from motifshift.cli.tool import File, Option, tool


@dataclass(frozen=True, kw_only=True)
class Options(TesterOptions):
    group = TableOptions.group

    scales: Annotated[
        File | None, Option("output of calibrate-laplace (default: scales fitted with the tables)")
    ] = None


@tool(Options)
def test_snps(options: Options) -> None:
    """Test each SNP against each motif for the gain or loss of a binding site."""
    from motifshift.pipelines.variant_testing import run_tester

    run_tester(options, "snps", options.scales)
