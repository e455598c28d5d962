"""`motifshift test-indels`."""

from dataclasses import dataclass
from typing import Annotated, Literal

from motifshift.cli.options import FilterOptions, TesterOptions
from motifshift.cli.tool import Option, tool


@dataclass(frozen=True, kw_only=True)
class Options(TesterOptions):
    group = FilterOptions.group

    test: Annotated[Literal["rank", "diff"], Option("the test that gives p_value")] = "rank"


@tool(Options)
def test_indels(options: Options) -> None:
    """Test each insertion, deletion and longer replacement against each motif for the gain or loss
    of a binding site."""
    from motifshift.pipelines.variant_testing import run_tester

    run_tester(options, "indels")
