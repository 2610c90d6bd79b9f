"""Motifs that are known from experiment."""

import re

import motifdask
from tests.support import SHARED, needs_shared

pytestmark = needs_shared
PEAKS = SHARED / "data" / "peaks"


def test_crp(tmp_path):
    motifs = motifdask.discover(PEAKS / "crp0.s", tmp_path / "run", motifs=1)
    assert re.search("TGTGA.{6}TCACA", motifs["consensus"][0])
    headers = [line[1:].split() for line in (PEAKS / "crp0.s").read_text().splitlines() if line.startswith(">")]
    known = {(name, int(start) - 1) for name, *starts in headers for start in starts if start.isdigit()}
    found = motifdask.table(tmp_path / "run", "sites").select("sequence", "start").rows()
    assert sum(any(name == other and abs(start - at) <= 4 for other, at in found) for name, start in known) >= 15


def test_lexa(tmp_path):
    assert re.search("CTGT.{8}ACAG", motifdask.discover(PEAKS / "lex0.s", tmp_path / "run")["consensus"][0])
