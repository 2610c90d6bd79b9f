// Sequence logos, with the letters and heights of core/logo.py.

const opposite = (matrix) =>
  Object.assign(matrix.map((position) => [...position].reverse()).reverse(), { rna: matrix.rna });
const onStrand = (matrix, strand) => (strand === "-" ? opposite(matrix) : matrix);

function letters(matrix, left, floor, column, bit) {
  return matrix.map((position, i) => {
    const bits = 2 + sum(position.map((p) => (p ? p * Math.log2(p) : 0)));
    let y = floor;
    return range(4)
      .sort((a, b) => position[a] - position[b])
      .map((base) => {
        const height = position[base] * bits * bit;
        const [colour, d] = (matrix.rna ? about.rna_letters : about.letters)[base];
        y -= height;
        const transform = `matrix(${(column * 0.96) / 100} 0 0 ${height / 100} ${left + i * column} ${y})`;
        return height > 0.15 && s("path", { fill: colour, "fill-rule": "evenodd", transform, d });
      });
  });
}

const spelled = (matrix) =>
  matrix.map((position) => (matrix.rna ? "ACGU" : "ACGT")[position.indexOf(most(position))]).join("");

/** A logo with axes. */
function logo(matrix, column = matrix.length > 19 ? 17 : 24) {
  const [left, floor, bit] = [40, 98, 45];
  const labels = s(
    "g",
    { "font-family": "sans-serif", "font-size": 11, fill: "#777", "text-anchor": "middle" },
    s("text", { transform: `translate(12 ${floor - bit}) rotate(-90)` }, "bits"),
    range(3).map((bits) => s("text", { x: left - 15, y: floor - bits * bit + 4 }, bits)),
    matrix.map((_, i) => s("text", { x: left + (i + 0.5) * column, y: floor + 15 }, i + 1)),
  );
  const axis = s("path", {
    d: `M${left - 8} ${floor - 2 * bit}h4V${floor}h-4m0 -${bit}h4`,
    fill: "none",
    stroke: "#777",
  });
  const drawn = canvas(left + matrix.length * column + 4, 120, tip(spelled(matrix)), axis, labels);
  return fill(drawn, { class: "logo", role: "img" }, letters(matrix, left, floor, column, bit));
}

/** A logo for a row of a table, `shift` positions from the left. */
function smallLogo(matrix, shift = 0, column = 11, height = 30) {
  const drawn = canvas((shift + matrix.length) * column, height, tip(spelled(matrix)));
  return fill(drawn, { class: "logo small", role: "img" }, letters(matrix, shift * column, height, column, height / 2));
}

/** A link that saves a drawing. */
function saveLink(drawn, name) {
  const href = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(drawn))}`;
  return h("a", { href, download: `${name.replace(/[^\w.-]+/g, "_").replace(/^[._-]+/, "")}.svg` }, "save SVG");
}

/** The logos of both strands, or of the one that RNA has, with links that save them. */
function savedLogos(matrix, name) {
  const saved = (caption, drawn, file) => figure([caption, " · ", saveLink(drawn, file)], drawn);
  return h(
    "div",
    {},
    saved("Logo", logo(matrix), name),
    !matrix.rna && saved("Reverse complement", logo(opposite(matrix)), `${name}_rc`),
  );
}

/** Turn and shift each matrix to lie under `reference`. Gives a small logo for each. */
function alignedLogos(reference, matrices, ...size) {
  const placed = matrices.map((matrix) => {
    let best = { score: -Infinity };
    for (const turned of [matrix, opposite(matrix)]) {
      for (let shift = 1 - turned.length; shift < reference.length; shift++) {
        let score = 0;
        turned.forEach((position, i) =>
          reference[i + shift]?.forEach((p, base) => (score += (p - 0.25) * position[base])),
        );
        if (score > best.score + 1e-9) best = { score, shift, turned };
      }
    }
    return best;
  });
  const left = least(placed.map(({ shift }) => shift));
  return placed.map(({ turned, shift }) => smallLogo(turned, shift - left, ...size));
}
