// The overview of many datasets or parameter sets.

function sweepPage() {
  const [units, failures] = [rows("datasets"), rows("failures")];
  const motifs = rows("motifs");
  const names = (items) => new Set(items.map((one) => one.dataset)).size;
  const judged = motifs.some((motif) => motif.significant != null);
  return [
    h("h1", {}, about.run),
    h("p", { class: "lead" }, distinct(about.parameters.map((one) => one.step)).join(", ")),
    h(
      "section",
      {},
      facts([
        ["datasets", count(names([...units, ...failures]))],
        ["with a significant motif", judged ? count(names(motifs.filter((motif) => motif.significant))) : null],
        ["failed", count(names(failures))],
        ["parameter sets", about.parameters.length > 1 ? count(about.parameters.length) : null],
        ["motifs", count(motifs.length)],
        ["sites", count(sum(motifs.map((motif) => motif.site_count ?? 0)))],
      ]),
    ),
    failures.length > 0 && section("Failures", failureTable(failures)),
    sweepMetrics(),
    units.length > 0 && section("Datasets", note("The first motif of each. Click a name for more, or a heading to sort."), overview(units)),
    settings(range(about.parameters.length)),
  ];
}

const allNumbers = (labels) => labels.every((row) => row.value?.trim() && Number.isFinite(Number(row.value)));
const settingColumn = () => about.parameters.length > 1 && column("Parameters", (row) => settingName(row.params));

function failureTable(failures) {
  const message = column("Cause", "message", (text) => h("span", { class: "wrap" }, text));
  return table(failures, [column("Dataset", "dataset"), settingColumn(), message], { size: 5 });
}

/** A column for each label of the manifest. One that holds only numbers sorts as numbers. */
function labelColumns() {
  return [...groupBy(rows("labels"), (row) => row.label)].map(([label, group]) => {
    const values = new Map(group.map((row) => [row.dataset, row.value]));
    const numeric = allNumbers(group);
    const text = (unit) => values.get(unit.dataset);
    return column(label, numeric ? (unit) => (text(unit) == null ? null : Number(text(unit))) : text, (_, unit) => text(unit));
  });
}

function overview(units) {
  const items = units.map((unit) => {
    const motifs = ofUnit("motifs", unit);
    return { ...unit, motifs: motifs.length, first: motifs[0], nCC: ofUnit("scores", unit)[0]?.nCC };
  });
  const columns = [
    column("Dataset", "dataset", (name, unit) => h("a", { href: addressOf(unit), title: name }, shorten(name, 40))),
    settingColumn(),
    column("Motif", (unit) => unit.first && motifTitle(unit.first), code),
    ...motifColumns((unit) => unit.first),
    column("nCC", "nCC", (share) => bar(share), MEASURES.nCC),
    column("Motifs", "motifs"),
    ...labelColumns(),
    column("Sequences", "sequence_count", count),
    column("Notes", "notes", (text) => h("span", { title: text }, shorten(text, 40))),
  ];
  return table(items, columns, { id: "overview" });
}
