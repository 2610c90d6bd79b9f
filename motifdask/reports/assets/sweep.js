// The overview of many datasets or parameter sets.

function sweepPage() {
  const [units, failures] = [rows("datasets"), rows("failures")];
  const names = (items) => new Set(items.map((one) => one.dataset)).size;
  const judged = units.some((unit) => unit.significant != null);
  return [
    h("h1", {}, about.run),
    h("p", { class: "lead" }, distinct(about.parameters.map((one) => one.step)).join(", ")),
    h(
      "section",
      {},
      facts([
        ["datasets", count(names([...units, ...failures]))],
        ["with a significant motif", judged ? count(names(units.filter((unit) => unit.significant))) : null],
        ["failed", count(names(failures))],
        ["parameter sets", about.parameters.length > 1 ? count(about.parameters.length) : null],
        ["motifs", count(sum(units.map((unit) => unit.motif_count ?? 0)))],
        ["sites", count(sum(units.map((unit) => unit.site_count ?? 0)))],
      ]),
    ),
    failures.length > 0 && section("Failures", failureTable(failures)),
    sweepMetrics(),
    units.length > 0 &&
      section(
        "Datasets",
        note("The first motif of each. Click a name for more, or a heading to sort."),
        overview(units),
      ),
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
    return column(label, numeric ? (unit) => (text(unit) == null ? null : Number(text(unit))) : text, (_, unit) =>
      text(unit),
    );
  });
}

function overview(units) {
  const first = (unit) => ofUnit("motifs", unit)[0];
  const columns = [
    column("Dataset", "dataset", (name, unit) => h("a", { href: addressOf(unit), title: name }, shorten(name, 40))),
    settingColumn(),
    column("Motif", (unit) => first(unit) && motifTitle(first(unit)), code),
    ...motifColumns(first),
    column(
      "nCC",
      (unit) => ofUnit("scores", unit)[0]?.nCC,
      (share) => bar(share),
      MEASURES.nCC,
    ),
    column("Motifs", (unit) => unit.motif_count ?? 0),
    ...labelColumns(),
    column("Sequences", "sequence_count", count),
    column("Notes", "notes", (text) => h("span", { title: text }, shorten(text, 40))),
  ];
  return table(units, columns, { id: "overview" });
}
