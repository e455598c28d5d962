import numpy as np
import pytest

from motifshift.errors import InputError
from motifshift.formats.tables.background_file import load_background, write_background
from motifshift.model.background import Background

FORMAT_1 = "# motifshift background, format 1\n# order 0\nA 3.0e-01\nC 2.0e-01\nG 2.0e-01\nT 0.3\n"


def load(tmp_path, text, **limits):
    (path := tmp_path / "model.bg").write_text(text)
    return load_background(path, **limits)


def test_format_1_is_read(tmp_path):
    np.testing.assert_allclose(load(tmp_path, FORMAT_1).words, [0.3, 0.2, 0.2, 0.3])


def test_what_is_written_is_read_back(tmp_path):
    background = Background.from_words(np.random.default_rng(0).dirichlet([3] * 256))
    with (tmp_path / "model.bg").open("wb") as stream:
        write_background(background, stream)
    np.testing.assert_allclose(load_background(tmp_path / "model.bg").words, background.words, 1e-8)


def test_a_one_strand_model_is_made_symmetric(tmp_path):
    background = load(tmp_path, "a 0.4\nc 0.1\ng 0.3\nu 0.2\n")
    np.testing.assert_allclose(background.words, [0.3, 0.2, 0.2, 0.3])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no word frequencies"),
        (FORMAT_1.replace("format 1", "format 2"), "newer motifshift"),
        (FORMAT_1 + "AA 0.1\n", "lacks AC"),
        (FORMAT_1 + "A 0.3\n", "line 7: A is listed twice"),
        (FORMAT_1 + "AAA 0.3\n", "orders up to 1"),
        (FORMAT_1.replace("0.3", "0"), "above 0"),
        (FORMAT_1.replace("0.3", "0.9"), "must sum to 1"),
        ("L 0.1\n", "expected a DNA word"),
    ],
)
def test_bad_files_are_explained(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, text, max_order=1)
