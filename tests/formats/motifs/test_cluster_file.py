import pytest

from motifshift import InputError
from motifshift.formats.motifs.cluster_file import read_clusters


def test_a_table_of_the_users_own_is_read(tmp_path):
    (tmp_path / "table").write_text("Families\nCluster,Motif ID\nAP-1,M1\nAP-1,M2\n7,M3\n")
    assert read_clusters(tmp_path / "table") == {"M1": "AP-1", "M2": "AP-1", "M3": "7"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("motif_id\tfamily\nM1\ta\n", "lacks the columns"),
        ("motif_id\tcluster\n", "lists no motifs"),
        ("motif_id\tcluster\nM1\ta\nM2\n", "line 3: lacks"),
        ("motif_id\tcluster\nM1\ta\nM1\tb\n", "line 3: puts M1 in a second cluster"),
    ],
)
def test_an_unclear_table_is_refused(tmp_path, text, message):
    (tmp_path / "table").write_text(text)
    with pytest.raises(InputError, match=message):
        read_clusters(tmp_path / "table")
