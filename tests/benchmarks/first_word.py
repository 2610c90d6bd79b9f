"""A step that costs almost nothing, so that what is timed is the engine: each dataset's motif is its first word."""

import numpy as np

from motifdask.core.options.base import Options
from motifdask.core.sequences import encode
from motifdask.steps.base import Step


class FirstWord(Step[Options]):
    defaults = Options()
    fitted = ("motifs",)
    kernels = ""

    def seconds(self, source, options):
        return 0.001

    def check(self, work):
        pass

    def fit(self, work):
        word = work.dataset.records.texts[0][:8]
        row = {"rank": 1, "name": word, "width": 8, "consensus": word, "pattern": word, "site_count": 0}
        return {"motifs": [row | {"matrix": np.eye(4)[encode(word)]}]}


STEP = FirstWord()
