from tests.formats.motifs.samples import FIRST, SECOND, read, rows


def table(matrix):
    return rows(matrix.T, "{base}:\t")


def test_titles_and_a_second_motif():
    text = f"Gene:  Abc1-primary  Motif:  A.TTA  Enrichment Score:  0.49\n{table(FIRST / 40)}\n"
    found = read(f"{text}Protein: Def2\tSeed k-mer: ATTA\n\n{table(SECOND / 40)}", FIRST, SECOND)
    assert [motif.name for motif in found] == ["Abc1-primary", "Def2"]


def test_only_the_probabilities_of_seed_and_wobble_count():
    parts = {
        "Energy matrix for enoLOGOS": -FIRST / 9,
        "Reverse complement matrix for enoLOGOS": -FIRST[::-1, ::-1] / 9,
        "Enrichment score matrix": FIRST / 80,
        "Probability matrix": FIRST / 40,
    }
    text = "".join(f"{title}\n\nPO\t1\t2\t3\t4\t5\t6\t7\n{table(matrix)}\n" for title, matrix in parts.items())
    found = read(f"Protein: Abc1\n\n{text}2\tA.TTAGC\t0.49\n\n{text}", FIRST, FIRST)
    assert [motif.name for motif in found] == ["Abc1", "A.TTAGC"]
