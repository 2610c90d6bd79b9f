"""Plain scoring of predictions, which shares no code with the product."""

import csv
import statistics
from collections import defaultdict

import numpy as np
from Bio import SeqIO
from sklearn.metrics import roc_auc_score


def read_table(path):
    with open(path, newline="") as handle:
        return list(csv.DictReader(handle, delimiter="\t"))


def read_fasta(path):
    return [str(record.seq).upper() for record in SeqIO.parse(path, "fasta")]


def confusion(known, found, size):
    """Count true positive, false positive, false negative and true negative bases."""
    real, called = ({(name, i) for name, start, stop in sites for i in range(start, stop)} for sites in (known, found))
    return np.array([len(real & called), len(called - real), len(real - called), size - len(real | called)], float)


def ncc(counts):
    tp, fp, fn, tn = counts
    spread = np.sqrt((tp + fp) * (tp + fn) * (tn + fp) * (tn + fn))
    return float((tp * tn - fp * fn) / spread) if spread else 0.0


def site_scores(suite, answers):
    """Give mean nCC, pooled nCC and the mean width error of `answers`, by dataset."""
    truth = defaultdict(list)
    for row in read_table(suite / "truth.tsv"):
        truth[row["dataset"]].append((row["sequence"], int(row["start"]), int(row["stop"])))
    pooled, each, errors = np.zeros(4), [], []
    for entry in read_table(suite / "datasets.tsv"):
        known, answer = truth[entry["dataset"]], answers[entry["dataset"]]
        counts = confusion(known, answer.sites, sum(map(len, read_fasta(suite / entry["path"]))))
        pooled += counts
        if known:
            each.append(ncc(counts))
            if answer.sites:
                errors.append(abs(len(answer.matrix) - statistics.mode(stop - start for _, start, stop in known)))
    return {"nCC": np.mean(each), "pooled nCC": ncc(pooled), "width error": np.mean(errors)}


def best_window_scores(matrix, texts):
    logs = np.pad(np.log(4 * (matrix + 0.0025) / 1.01), ((0, 0), (0, 1)), constant_values=-1e3)
    columns, scores = np.arange(len(logs)), []
    for text in texts:
        codes = np.array(["ACGT".find(base) for base in text])
        words = np.lib.stride_tricks.sliding_window_view(codes, len(logs))
        opposite = np.where(words < 0, -1, 3 - words)[:, ::-1]
        scores.append(max(logs[columns, words].sum(1).max(), logs[columns, opposite].sum(1).max()))
    return np.round(scores, 9)


def held_out_auroc(suite, name, matrix):
    """Rank the dataset's test peaks and their controls by their best window."""
    if matrix is None:
        return 0.5
    peaks, controls = (read_fasta(suite / f"{name}.{kind}.fa") for kind in ("test", "test-control"))
    return roc_auc_score([1] * len(peaks) + [0] * len(controls), best_window_scores(matrix, peaks + controls))


def is_like(matrix, wanted):
    """Tell whether some stretch of `matrix`, on either strand, has a cosine of 0.8 with `wanted`, both less 0.25."""
    width, wanted = len(wanted), wanted - 0.25
    strands = (np.pad(one - 0.25, ((width, width), (0, 0))) for one in (matrix, np.flip(matrix)))
    parts = (strand[k : k + width] for strand in strands for k in range(1, len(matrix) + width))
    return any((part * wanted).sum() > 0.8 * np.linalg.norm(part) * np.linalg.norm(wanted) for part in parts)


def recovery(given, expected):
    """Of the first ten motifs: whether the first is expected, the share of the expected found, and how many others."""
    places = [[k for k, matrix in enumerate(given[:10]) if is_like(matrix, wanted)] for wanted in expected]
    firsts = [some[0] for some in places if some]
    return 0 in firsts, len(firsts) / len(expected), len(given[:10]) - len(set(firsts))
