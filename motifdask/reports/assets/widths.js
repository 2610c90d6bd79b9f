// discover: the candidates of one motif by width, MCOIN's removals, and each selector's choice.

const SELECTORS = {
  evidence: { name: "Evidence", score: "evidence", axis: "evidence (higher is better)", rule: "the most evidence for its size" },
  mcoin: { name: "MCOIN", score: "bic", rule: "the lowest BIC of the models that no wider one contains" },
  evalue: { name: "E-value", score: "log10_evalue", axis: "log10 E (lower is better)", rule: "the lowest E-value" },
  bic: { name: "BIC", score: "bic", axis: "BIC (lower is better)", rule: "the lowest BIC" },
};
const selectorColour = (selector) => colourOf(Object.keys(SELECTORS).indexOf(selector));
const selectorName = (selector) => SELECTORS[selector]?.name ?? selector;

function widthChoice(motif) {
  const [candidates, picks] = [ofMotif("candidates", motif), ofMotif("selections", motif)];
  const reported = picks.find((pick) => pick.reported);
  if (!reported) return null;
  const others = picks
    .filter((pick) => pick !== reported)
    .map((pick) => `${selectorName(pick.selector)} ${pick.width}`);
  const draw = () => [
    note(
      `A model was fitted at each width from ${candidates[0].width} to ${candidates.at(-1).width}. `,
      `Width ${reported.width} has ${SELECTORS[reported.selector]?.rule ?? "the best score"}. `,
      `The other selectors chose: ${others.join(", ")}.`,
    ),
    beside(
      Object.values(SELECTORS)
        .filter((one) => one.axis)
        .map((one) => scoreChart(one, candidates, picks)),
    ),
    legend([["#39424e", "kept by MCOIN"], [GREY, "removed by MCOIN"], ...picks.map(pickLegend)]),
    candidateTable(motif, candidates, picks),
  ];
  return fold(`Why ${reported.width} bases wide?`, draw);
}

const pickLegend = (pick) => [selectorColour(pick.selector), `chosen by ${selectorName(pick.selector)}`];

function scoreChart({ score, axis }, candidates, picks) {
  const known = candidates.filter((one) => one[score] != null);
  if (!known.length) return null;
  const across = { span: padded(known.map((one) => one.width)), title: "width", whole: true };
  return chart(340, 190, across, { span: padded(known.map((one) => one[score])), title: axis }, (x, y) => [
    line(
      known.map((one) => [x(one.width), y(one[score])]),
      "#dde1e6",
    ),
    known.map((one) => {
      const at = { cx: x(one.width), cy: y(one[score]) };
      const rings = picks.filter((pick) => pick.width === one.width && SELECTORS[pick.selector]?.score === score);
      return [
        s("circle", { ...at, r: 3, fill: one.kept ? "#39424e" : GREY }, tip(`width ${one.width}: ${one.reason}`)),
        rings.map((pick, i) =>
          s("circle", { ...at, r: 6 + 3 * i, class: "ring", stroke: selectorColour(pick.selector) }),
        ),
      ];
    }),
  ]);
}

function candidateTable(motif, candidates, picks) {
  const logos = alignedLogos(
    motif.matrix(),
    candidates.map((one) => one.matrix()),
    10,
    26,
  );
  const choosers = (one) => picks.filter((pick) => pick.width === one.width).map((pick) => pick.selector);
  const tag = (name) =>
    h("span", { class: "badge tag", style: `background:${selectorColour(name)}` }, selectorName(name));
  const figures = (one) =>
    one.similarity == null
      ? null
      : `divergence from width ${one.compared_with}: ${one.similarity.toFixed(2)} (limit ${one.t_sim})`;
  return table(
    candidates,
    [
      column("Width", "width"),
      column("Logo", "pattern", (_, one) => logos[candidates.indexOf(one)]),
      column(
        "Chosen by",
        (one) => choosers(one).join(" ") || null,
        (_, one) => choosers(one).map(tag),
      ),
      column("Sites", "site_count", count),
      column("Evidence", "evidence", fixed(1)),
      column("E-value", "log10_evalue", power),
      column("BIC", "bic", fixed(0)),
      column("MCOIN", "reason", (text, one) => h("span", { class: "reason", title: figures(one) }, text)),
    ],
    { size: 50, rowClass: (one) => (one.width === motif.width ? "chosen" : one.kept ? null : "faded") },
  );
}
