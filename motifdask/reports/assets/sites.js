// Where the sites are: the position plot, the list and the map.

function positionPlot(unit, motif) {
  const counts = ofMotif("positions", motif);
  const total = sum(counts.map((one) => one.sites));
  if (!total) return null;
  const { shortest, longest } = ofUnit("lengths", motif)[0];
  const bins = total < 60 ? about.bins / 4 : total < 400 ? about.bins / 2 : about.bins;
  const heights = { "+": Array(bins).fill(0), "-": Array(bins).fill(0) };
  for (const one of counts) heights[one.strand][Math.floor((one.bin * bins) / about.bins)] += one.sites;
  const reach = (longest - motif.width + 1) / 2;
  let across = { span: [0, 100], title: "place along the sequence", format: (value) => `${value}%` };
  if (shortest === longest)
    across = { span: [-reach, reach], title: "bases from the middle of the sequence", whole: true };
  if (unit.sequence_count === 1) across = { span: [0, 2 * reach], title: "position in the sequence", whole: true };
  const edge = (bin) => across.span[0] + (bin / bins) * (across.span[1] - across.span[0]);
  const up = {
    span: [0, Math.max(4, most(range(bins).map((i) => heights["+"][i] + heights["-"][i])))],
    title: "sites",
    whole: true,
  };
  const colour = motifColour(motif);
  const plot = chart(440, 240, across, up, (x, y) => [
    range(bins).map((i) => {
      const [left, right, plus, minus] = [x(edge(i)), x(edge(i + 1)) - 1, heights["+"][i], heights["-"][i]];
      return [
        box(left, right, y(0), y(plus), colour, `${plus} on the plus strand`),
        box(left, right, y(plus), y(plus + minus), `${colour}77`, `${minus} on the minus strand`),
      ];
    }),
    line(
      [0, bins].map((bin) => [x(edge(bin)), y(total / bins)]),
      "#39424e",
      { "stroke-dasharray": "3 4", "stroke-width": 1 },
    ),
  ]);
  const key = legend([
    [colour, "plus strand"],
    [`${colour}77`, "minus strand"],
    ["transparent", "dashes: an even spread"],
  ]);
  return figure("Positions of the sites", plot, key);
}

function siteText(text, site) {
  const bases = [...text].map((base) =>
    h("b", { style: `color:${about.letters["ACGT".indexOf(base)]?.[0] ?? GREY}` }, spelledFor(site, base)),
  );
  const flank = (side) => spelledFor(site, side)?.toLowerCase();
  return h("code", { class: "site" }, flank(site.before)?.padStart(8), bases, flank(site.after));
}

function siteList(motif, total, open) {
  const sites = ofMotif("sites", motif);
  const place = (site) => site.chrom && `${site.chrom}:${site.chrom_start + 1}-${site.chrom_stop} ${site.chrom_strand}`;
  const columns = [
    column("Sequence", "sequence"),
    column("Start", "start", count, "0-based, as in BED"),
    column("Stop", "stop", count, "The first base after the site, as in BED"),
    column("Strand", "strand"),
    column("Site", "text", siteText, "Read on its own strand"),
    column("Bits", "score", fixed(1), "Log-odds against the background"),
    column("Probability", "probability", fixed(2)),
    column("p", "p_value", small),
    column("q", "q_value", small, "The false discovery rate of the sites this good or better"),
    column("Finders", (site) => site.finders?.join(", ")),
    column("Genome browser", place, undefined, "1-based, to paste into a genome browser"),
  ];
  const cut =
    sites.length < total &&
    note(`The best ${count(sites.length)}. `, code("motifdask export RUN --format bed"), " gives all.");
  return sites.length > 0 && fold(plural(total, "site"), () => [cut, table(sites, columns, { size: 10 })], open);
}

function siteMap(unit, motifs) {
  const [lines, marks] = [ofUnit("lines", unit), ofUnit("marks", unit)];
  if (!marks.length) return null;
  const [width, longest] = [720, most(lines.map((one) => one.length))];
  const [onLine, byRank] = [groupBy(marks, (one) => one.position), groupBy(marks, (one) => one.rank)];
  const best = new Map([...byRank].map(([rank, group]) => [rank, most(group.map((one) => one.score ?? 1))]));
  const titles = new Map(motifs.map((one) => [one.rank, motifTitle(one)]));
  const keyed = stepOf(unit) === "enrich" ? motifs.filter((one) => byRank.has(one.rank)) : motifs;
  const x = (position) => (position / longest) * width;
  const block = (site) => {
    const height = 3 + 6 * Math.max(0, Math.min(1, (site.score ?? 1) / best.get(site.rank) || 0));
    const bits = site.score == null ? "" : `, ${site.score.toFixed(1)} bits`;
    const text = `${titles.get(site.rank)}: ${count(site.start)}–${count(site.stop)} (${site.strand})${bits}`;
    const right = Math.max(x(site.stop), x(site.start) + 2);
    return box(x(site.start), right, 11, site.strand === "+" ? 11 - height : 11 + height, motifColour(site), text);
  };
  const track = (_, one) =>
    canvas(
      width + 2,
      22,
      s("path", { class: "axis", d: `M0 11H${x(one.length)}` }),
      (onLine.get(one.position) ?? []).map(block),
    );
  const columns = [
    column("Sequence", "sequence", (name) => h("span", { title: name }, shorten(name, 30))),
    column("Length", "length", count),
    column("Sites", (one) => one.sites ?? 0, count),
    column(`0 to ${count(longest)} bases`, "sequence", track),
  ];
  const there = sum(lines.map((one) => one.sites ?? 0));
  return section(
    "Site map",
    note(
      "Sites on the plus strand stand above the line, those on the minus strand below. Taller is a better match. ",
      lines.length < unit.sequence_count &&
        `${count(lines.length)} of the ${count(unit.sequence_count)} sequences are drawn. `,
      marks.length < there && `The best ${count(marks.length)} of their ${count(there)} sites are marked.`,
    ),
    keyed.length > COLOURS.length
      ? note("Colours repeat. Point at a site for its motif.")
      : legend(keyed.map((one) => [motifColour(one), `${one.rank}: ${motifTitle(one)}`])),
    h("div", { class: "map" }, table(lines, columns, { size: 30 })),
  );
}
