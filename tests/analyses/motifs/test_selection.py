import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifshift.analyses.motifs.selection import match_names, motif_expression, trim_flanks
from motifshift.model.motif import Motif

LEVELS = {"FOS": 5, "JUN": 2, "NKX2-5": 7, "EWSR1": 9, "FLI1": 3, "NKX2": 1, "5": 1}


def named(name, motif_id="M1"):
    return Motif(motif_id, name, np.ones((2, 4)))


@pytest.mark.parametrize(
    ("name", "level"),
    [
        ("Fos", 5),
        ("FOS::JUN", 2),
        ("FOS::JUN(var.2)", 2),
        ("Fos:Jun", 2),
        ("FOS(MA0476.1)", 5),
        ("FOS_HUMAN.H11MO.0.A", 5),
        ("FOS.H12CORE.0.P.B", 5),
        ("FOS_GM12878_encode:MEME#1", 5),
        ("Fos-primary", 5),
        ("NKX2-5", 7),
        ("Nkx2.5", 7),
        ("EWSR1-FLI1", 3),
        ("FOS::ATF3", math.nan),
        ("FOSL1", math.nan),
        ("JUN/FOS", 5),
        ("ATF3/JUN", 2),
        ("(FOS)_(Mus_musculus)_(DBD_0.99)", 5),
        ("AC0001:JUN/FOS:bZIP", 5),
        ("AC0001:ATF3:FOS", math.nan),
        ("MA0099.3.FOS::JUN", 2),
        ("FOS+JUN_MA0099.3", 2),
        ("M01234_2.00_FOS", 5),
        ("c-Jun-CRE(bZIP)/K562-cJun-ChIP-Seq(GSE31477)/Homer", 2),
        ("Atf3(FOS)/GBM-FOS-ChIP-Seq/Homer", math.nan),
        ("1-TGASTCA,BestGuess:Fos(bZIP)/TSC-Fos-ChIP-Seq/Homer(0.99)", 5),
        ("Fli-1(ETS),FOS", 3),
        ("pos_patterns.pattern_0_FOS_HUMAN.H11MO.0.A", 5),
        ("pos_patterns.pattern_5", math.nan),
        ("ENSG00000170345_LINE1_FOS_D_N3", 5),
        ("Hsapiens-jaspar2018-FOS-MA0476.1", 5),
        ("V$FOS_01", 5),
    ],
)
def test_a_motif_takes_the_level_of_its_least_expressed_gene(name, level):
    np.testing.assert_equal(motif_expression([named(name)], LEVELS), [level])


def test_names_match_whole_ids_and_factors_unless_they_have_wildcards():
    motifs = [named("FOS::JUN", "MA0099.4"), named("JUNB", "MA0490.3"), named("Jun", "MA0489.3")]
    assert match_names(motifs, ["jun", "JUN*", "MA0490", "fos::jun", "JU"]) == {
        "jun": {0, 2},
        "JUN*": {0, 1, 2},
        "MA0490": {1},
        "fos::jun": {0},
        "JU": set(),
    }


def test_trimming_takes_the_weaker_flank_first_and_leaves_the_middle():
    flat, weak, strong = [5, 5, 5, 5], [6, 5, 5, 4], [20, 0, 0, 0]
    motif = Motif("m", "m", np.array([weak, strong, flat, strong, flat], float))
    assert trim_flanks(motif, 0.1).matrix.tolist() == [strong, flat, strong]
    assert trim_flanks(motif, 0.1, 4).matrix.tolist() == [weak, strong, flat, strong]
    assert trim_flanks(Motif("m", "m", np.ones((9, 4))), 0.1).length == 2


@given(st.lists(st.sampled_from([*"()/:_-.+, ", "AC1", "MA0001.1", "FOS", "JUN"])).map("".join))
def test_any_name_takes_only_the_level_of_a_gene_that_is_in_it(name):
    (level,) = motif_expression([named(name)], {"FOS": 5})
    assert math.isnan(level) or (level == 5 and "FOS" in name)
