"""Sequence logos as SVG. The letters are outlines, so a logo needs no font."""

import html

import numpy as np

from motifdask.core.arrays import Array

LETTERS = (
    ("#109648", "M0 100L39 0H61L100 100H79L70 75H30L21 100ZM36 58H64L50 19Z"),
    ("#255c99", "M99 33A51 50 0 1 0 99 67L79 62A30 33 0 1 1 79 38Z"),
    ("#f2a516", "M98 31A51 50 0 1 0 83 89L87 98H100V48H53V64H78A30 33 0 1 1 78 36Z"),
    ("#d62839", "M0 0H100V17H60V100H40V17H0Z"),
)
"""The colour and the outline of A, C, G and T, each in a square of 100."""
RNA_LETTERS = (*LETTERS[:3], ("#d62839", "M0 0H20V60A30 23 0 0 0 80 60V0H100V60A50 40 0 0 1 0 60Z"))

_COLUMN, _BIT, _LEFT, _TOP, _BOTTOM = 26, 45, 40, 8, 22


def letter_heights(probabilities: Array) -> Array:
    """Share the information of each position, at most 2 bits, among its letters (Schneider and Stephens 1990)."""
    bits = 2 + (probabilities * np.log2(np.maximum(probabilities, 1e-30))).sum(1, keepdims=True)
    heights: Array = probabilities * bits
    return heights


def logo(probabilities: Array, title: str = "", *, rna: bool = False) -> str:
    """Draw a (width, 4) matrix. The result is an SVG file, and can also stand inside HTML."""
    width, floor = _LEFT + _COLUMN * len(probabilities) + 4, _TOP + 2 * _BIT
    letters, labels = [], [f'<text transform="translate(12 {_TOP + _BIT}) rotate(-90)">bits</text>']
    labels += [f'<text x="{_LEFT - 15}" y="{floor - bits * _BIT + 4}">{bits}</text>' for bits in range(3)]
    for position, heights in enumerate(letter_heights(probabilities).tolist()):
        x, y = _LEFT + position * _COLUMN, float(floor)
        labels.append(f'<text x="{x + _COLUMN // 2}" y="{floor + 15}">{position + 1}</text>')
        for height, (colour, outline) in sorted(zip(heights, RNA_LETTERS if rna else LETTERS, strict=True)):
            y -= height * _BIT
            if height > 0.004:
                place = f"matrix({(_COLUMN - 1) / 100} 0 0 {height * _BIT / 100:.4f} {x} {y:.2f})"
                letters.append(f'<path fill="{colour}" transform="{place}" d="{outline}"/>')
    text = html.escape("".join(c if c.isprintable() else " " for c in title))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{floor + _BOTTOM}" '
        f'viewBox="0 0 {width} {floor + _BOTTOM}" role="img"><title>{text}</title>'
        f'<path d="M{_LEFT - 8} {_TOP}h4V{floor}h-4m0 -{_BIT}h4" fill="none" stroke="#777"/>'
        f'<g font-family="sans-serif" font-size="11" fill="#777" text-anchor="middle">{"".join(labels)}</g>'
        f'<g fill-rule="evenodd">{"".join(letters)}</g></svg>'
    )
