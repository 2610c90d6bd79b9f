import json

import pytest

from tests.formats.motifs.samples import FIRST, read, refused


def values(row):
    cells = (f'<value letter_id="{base}">{share}</value>' for base, share in zip("ACGT", row, strict=True))
    return f"<alphabet_array>{''.join(cells)}</alphabet_array>"


MEME = f"""<?xml version='1.0' encoding='UTF-8'?>
<MEME><model><background_frequencies>{values([0.3, 0.2, 0.2, 0.3])}</background_frequencies></model><motifs>
<motif id="motif_1" name="WORD" alt="MEME-1" sites="40" e_value="1.0e-009">
<scores><alphabet_matrix>{"".join(map(values, FIRST * 9 + 100))}</alphabet_matrix></scores>
<probabilities><alphabet_matrix>{"".join(map(values, FIRST / 40))}</alphabet_matrix></probabilities>
</motif></motifs></MEME>"""
POSITIONS = "".join(f'<pos i="1" A="{a}" C="{c}" G="{g}" U="{u}"/>' for a, c, g, u in FIRST / 40)
DREME = f"""<dreme><model><background A="0.3" C="0.2" G="0.2" U="0.3" from="dataset"/></model><motifs>
<motif id="m01" seq="WORD" alt="MEME-1" nsites="40" evalue="1e-9">{POSITIONS}</motif></motifs></dreme>"""
DATA = {
    "background": {"freqs": [0.3, 0.2, 0.2, 0.3]},
    "motifs": [{"id": "WORD", "alt": "MEME-1", "nsites": 40, "evalue": "1e-9", "pwm": (FIRST / 40).tolist()}],
}
PAGE = f"<!DOCTYPE HTML><html><script>\nvar data = {json.dumps(DATA)};\n</script></html>"


@pytest.mark.parametrize("text", [MEME, DREME, PAGE], ids=["meme", "dreme", "html"])
def test_each_gives_the_same(text):
    (motif,) = read(text, FIRST)
    assert (motif.name, motif.description, motif.sites, motif.log10_evalue) == ("WORD", "MEME-1", 40, -9)
    assert motif.background.tolist() == pytest.approx([0.3, 0.2, 0.2, 0.3])


def test_refusals():
    refused(MEME[:-30], "the XML is damaged.*line")
    refused(DREME.replace(' U="', ' Q="'), "not DNA or RNA")
    refused('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities")
    refused("<html><body>404</body></html>", "a web page")
    refused(PAGE.replace("pwm", "other"), "no motifs that can be read")
