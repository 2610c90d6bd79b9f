// The page of one dataset under one parameter set.

const CARDS = 5;
const addressOf = (unit) => `#${unit.params}/${encodeURIComponent(unit.dataset)}`;
const datasetLink = (unit) => h("a", { href: addressOf(unit), title: unit.dataset }, shorten(unit.dataset, 40));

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
    unit.notes && h("div", { class: "notice notes" }, h("b", {}, "Notes"), noteList(unit.notes)),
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
    hiddenMicrosatellite(unit),
    motifCards(unit, motifs),
    runnersUp(unit),
    otherProposals(unit),
    spacingSection(unit),
    siteMap(unit, motifs),
    finderSection(unit),
    datasetMetrics(unit),
    settings([unit.params]),
  ];
}

/** Notes are joined by semicolons, which within brackets belong to one note. */
const noteList = (notes) =>
  h(
    "ul",
    {},
    notes.split(/; (?![^(]*\))/).map((one) => h("li", {}, one)),
  );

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
  const columns = [
    column("Rank", "rank"),
    column("Motif", motifTitle, (text, motif) => h("button", { class: "link", onclick: pick(motif) }, text)),
    ...motifColumns((motif) => motif),
    column("In sequences", (motif) => (motif.input_share == null ? coveredShare(motif) : null), percent),
    familyColumn(),
  ];
  const list = motifs.some((motif) => motif.variant) ? byIndependence(motifs, columns) : table(motifs, columns, { size: 10 });
  return [section(plural(motifs.length, "motif"), list), cards];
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
