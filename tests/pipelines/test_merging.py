import json

import polars as pl
import pytest


@pytest.fixture
def split_run(run, data, motifs, tmp_path):
    """Splits a file, tests each part, and gives the results, summaries and skipped lists."""

    def call(tool, *options, variants=data / "variants.vcf", ending=".tsv"):
        folder = tmp_path / f"parts{len(list(tmp_path.iterdir()))}"
        assert (
            run(
                "split-variants", "--variants", variants, "--parts", 4, "--output-dir", folder
            ).status
            == 0
        )
        files = []
        for part in sorted(folder.iterdir()):
            files.append([part.with_name(part.name + end) for end in (ending, ".json", ".skipped")])
            outputs = [
                x
                for pair in zip(("--output", "--summary", "--skipped"), files[-1], strict=True)
                for x in pair
            ]
            done = run(
                tool,
                "--variants",
                part,
                "--genome",
                data / "genome.fa.gz",
                *motifs,
                *options,
                *outputs,
            )
            assert done.status == 0, done.err
        return map(list, zip(*files, strict=True))

    return call


@pytest.mark.parametrize(
    ("tool", "options", "ending"),
    [
        ("test-snps", [], ".tsv"),
        ("test-snps", ["--test", "laplace", "--max-p", 1, "--max-q", 0.5], ".tsv.gz"),
        ("test-indels", ["--all"], ".parquet"),
    ],
)
def test_the_merge_equals_the_unsplit_run(
    run, split_run, inputs, motifs, tmp_path, tool, options, ending
):
    results, summaries, skipped = split_run(tool, *options, ending=ending)
    merge = [
        "merge-results",
        "--results",
        *results[::-1],
        "--summaries",
        *summaries[1:],
        summaries[0],
    ]
    commands = {
        "whole": [tool, *inputs, *motifs, *options],
        "merged": [*merge, "--skipped-parts", *skipped[::-1]],
    }
    found = []
    for name, command in commands.items():
        paths = [tmp_path / f"{name}{end}" for end in (".json", ".skipped", ".parquet")]
        done = run(*command, "--summary", paths[0], "--skipped", paths[1])
        summary = json.loads(paths[0].read_text())
        del summary["checksums"]["variants"]
        run(*command, "--skipped", paths[1], "--output", paths[2])
        found.append((done.out, summary, paths[1].read_text(), pl.read_parquet(paths[2]).rows()))
    assert found[0][0].count("\n") > 20
    assert found[0] == found[1]


def test_files_split_by_hand_merge_in_the_order_given(run, data, inputs, motifs, tmp_path):
    lines = (data / "variants.vcf").read_text().splitlines(keepends=True)
    for name, records in {"a": lines[4:900], "b": lines[900:]}.items():
        (tmp_path / name).write_text("".join(lines[:4] + records))
        files = ["--output", tmp_path / f"{name}.tsv", "--summary", tmp_path / f"{name}.json"]
        run("test-snps", "--variants", tmp_path / name, *inputs[2:], *motifs, *files)
    merged = run(
        "merge-results",
        "--results",
        *tmp_path.glob("*.tsv"),
        "--summaries",
        *sorted(tmp_path.glob("*.json")),
    )
    assert merged.out == run("test-snps", *inputs, *motifs).out


def test_parts_that_do_not_make_the_whole_are_refused_by_name(run, split_run, tmp_path):
    results, summaries, _ = split_run("test-snps")

    def refusal(results, summaries):
        done = run(
            "merge-results",
            "--results",
            *results,
            "--summaries",
            *summaries,
            "--output",
            tmp_path / "o",
        )
        assert done.status == 1
        assert not (tmp_path / "o").exists()
        return done.err

    assert "part 4" in refusal(results[:3], summaries[:3])
    assert summaries[1].name in refusal([results[0], *results[2:]], summaries)
    assert "both part 1" in refusal([*results, results[0]], [*summaries, summaries[0]])
    assert results[0].name in refusal([*results, results[0]], summaries)
    for options, word in ((["--max-p", 0.02], "max_p"), (["--background", "uniform"], "tables")):
        other_results, other_summaries, _ = split_run("test-snps", *options)
        message = refusal([*results[:3], other_results[3]], [*summaries[:3], other_summaries[3]])
        assert word in message
        assert str(other_summaries[3]) in message
    results[2].write_text("".join(results[2].read_text().splitlines(keepends=True)[:-1]))
    assert results[2].name in refusal(results, summaries)
    summaries[2].write_text(summaries[2].read_text()[:-40])
    assert f"{summaries[2].name}: is cut off" in refusal(results, summaries)


@pytest.mark.parametrize(("wrong", "status"), [(100, 0), (350, 1)])
def test_the_mismatch_limit_holds_for_the_whole_and_not_for_a_part(
    run, split_run, data, tmp_path, wrong, status
):
    lines = [line.split("\t") for line in (data / "variants.vcf").read_text().splitlines()]
    for cells in lines[4 : 4 + wrong]:
        cells[3], cells[4] = cells[4], cells[3]
    (tmp_path / "v").write_text("".join("\t".join(cells) + "\n" for cells in lines))
    results, summaries, _ = split_run("test-snps", variants=tmp_path / "v")
    done = run("merge-results", "--results", *results, "--summaries", *summaries)
    assert done.status == status
    assert "REF differs from the genome" in done.err
