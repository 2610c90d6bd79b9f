// The page of one dataset under one parameter set.

const CARDS = 5;
const addressOf = (unit) => `#${unit.params}/${encodeURIComponent(unit.dataset)}`;
const factsOf = (motif) => ofMotif("facts", motif)[0] ?? {};
const motifTitle = (motif) => shorten(motif.title ?? motif.pattern, 60);

function datasetPage(unit) {
  const motifs = ofUnit("motifs", unit);
  const lengths = ofUnit("lengths", unit)[0];
  const labels = ofDataset("labels", unit.dataset).map(({ label, value }) => ` · ${label}: ${value}`);
  const span = lengths && distinct([lengths.shortest, lengths.longest]).map(count).join(" to ");
  const size = span ? ` of ${span} bases` : `, ${plural(unit.base_count, "base")}`;
  const command = `motifdask report RUN --dataset=${shellWord(unit.dataset)} -o dataset.html`;
  return [
    h("h1", {}, unit.dataset),
    h("p", { class: "lead" }, `${stepOf(unit)} · ${plural(unit.sequence_count, "sequence")}${size}`, labels),
    settingTabs(unit),
    unit.notes && h("p", { class: "notice" }, unit.notes),
    ofDataset("failures", unit.dataset).map((one) =>
      h("p", { class: "notice" }, `${settingName(one.params)} failed: ${one.message}`),
    ),
    !lengths &&
      h(
        "p",
        { class: "notice" },
        "This page holds only the first motifs of this dataset. For the rest, run ",
        code(command),
      ),
    headline(motifs),
    motifCards(unit, motifs),
    siteMap(unit, motifs),
    finderSection(unit),
    datasetMetrics(unit),
    settings([unit.params]),
  ];
}

function settingTabs(unit) {
  const units = ofDataset("datasets", unit.dataset);
  const tab = (one) =>
    h("a", { href: addressOf(one), "aria-current": one === unit && "page" }, settingName(one.params));
  if (units.length < 2) return null;
  const tabs = () => h("nav", { class: "tabs" }, units.map(tab));
  return units.length > 8 ? fold(`${settingName(unit.params)}, one of ${units.length} parameter sets`, tabs) : tabs();
}

function headline(motifs) {
  if (!motifs.length) return h("p", { class: "notice" }, "No motif was reported.");
  const chance = motifs.every((motif) => motif.significant === false);
  return (
    chance &&
    h("p", { class: "notice" }, h("b", {}, "Nothing significant was found. "), "What follows could well be chance.")
  );
}

/** One card for each of a few motifs. Of many, a list, and the card of the one that is picked in it. */
function motifCards(unit, motifs) {
  const cards = h(
    "div",
    {},
    motifs.slice(0, motifs.length > CARDS ? 1 : CARDS).map((motif) => motifCard(unit, motif)),
  );
  if (motifs.length < 2) return cards;
  const pick = (motif) => () => {
    if (motifs.length > CARDS) show(cards, motifCard(unit, motif));
    document.getElementById(`motif-${motif.rank}`).scrollIntoView();
  };
  const coverage = new Map(ofUnit("coverage", unit).map((one) => [one.rank, one.sequences]));
  const columns = [
    column("Rank", "rank"),
    column("Motif", motifTitle, (text, motif) => h("button", { class: "link", onclick: pick(motif) }, text)),
    ...motifColumns((motif) => motif),
    column(
      "In sequences",
      (motif) => coverage.get(motif.rank),
      (n) => percent(n / unit.sequence_count),
    ),
  ];
  return [section(plural(motifs.length, "motif"), table(motifs, columns, { size: 10 })), cards];
}

/** The columns that describe `motifOf(row)`. */
function motifColumns(motifOf) {
  const field = (name) => (row) => motifOf(row)?.[name];
  return [
    column("Logo", field("pattern"), (_, row) => smallLogo(motifOf(row).matrix())),
    column("Like", field("known_name"), (name) => shorten(name, 24), "The most similar known motif"),
    column("Width", field("width")),
    column("Sites", field("site_count"), count),
    column("By chance", field("expected_sites"), expected, "Sites expected in random sequence of the same composition"),
    column("p", field("log10_p"), power),
    column("Verdict", field("significant"), verdict),
  ];
}

function motifCard(unit, motif) {
  const [more, coverage, scan] = [factsOf(motif), ofMotif("coverage", motif)[0], ofMotif("scans", motif)[0]];
  const [matrix, file] = [motif.matrix(), `${unit.dataset}_${motif.rank}`];
  const shape = more.period ? `direct repeat, ${more.period} bases apart` : more.palindrome && "palindrome";
  const figures = facts([
    ["p-value", power(motif.log10_p), "The chance of so strong a motif in sequences that have none"],
    ["sites", count(motif.site_count)],
    ["expected by chance", expected(motif.expected_sites), "In random sequence of the same composition"],
    [
      `of ${plural(unit.sequence_count, "sequence")}`,
      coverage && `${count(coverage.sequences)} (${percent(coverage.sequences / unit.sequence_count)})`,
    ],
    ["p-value limit of a site", small(scan?.p_threshold)],
    ["best p-value: raise --p-value to get sites", scan?.p_threshold == null ? small(scan?.best_p_value) : null],
    ["bases wide", motif.width],
    ["bits of information", fixed(1)(more.information)],
  ]);
  return h(
    "section",
    { id: `motif-${motif.rank}`, class: "motif", style: `border-top-color:${colourOf(motif.rank - 1)}` },
    h(
      "h2",
      {},
      `Motif ${motif.rank} `,
      code(motifTitle(motif)),
      verdict(motif.significant),
      shape ? badge(shape) : null,
    ),
    figures,
    beside(
      h("div", {}, savedLogo("Logo", matrix, file), savedLogo("Reverse complement", opposite(matrix), `${file}_rc`)),
      positionPlot(unit, motif),
    ),
    knownMatches(motif),
    beforeAndAfter(motif),
    finderAgreement(motif, coverage?.sites),
    siteList(motif, coverage?.sites, false),
    widthChoice(motif),
  );
}

function settings(numbers) {
  const one = (params) => [
    h("h3", {}, `${settingName(params)} (params ${params})`),
    h(
      "p",
      { class: "options" },
      Object.entries(optionsOf({ params }))
        .filter(([, value]) => value != null)
        .map(([name, value]) => code(`${name} = ${optionText(value)}`)),
    ),
  ];
  return h(
    "section",
    {},
    fold("Options", () => [numbers.map(one), note("The columns of a manifest override these for their own datasets.")]),
  );
}
