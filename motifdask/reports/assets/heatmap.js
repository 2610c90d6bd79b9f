// The heat map of families by datasets: what it shows, and its controls. heatgrid.js draws it.

const FIRST_ROWS = 30;
const MOST_COLUMNS = 300; // Of more datasets, neighbours share a column.

/** What a cell's colour can mean. Each shade starts at one of the `steps`. */
const SHADINGS = {
  p: {
    title: "p-value",
    value: (cell) => cell.log10_p && -cell.log10_p,
    steps: [0, 2, 3, 5, 10, 20, 50, 100, 200],
    text: (value) => (value ? `1e-${value}` : "weak"),
  },
  share: {
    title: "share of sequences with a site",
    value: (cell) => cell.input_share,
    steps: [0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9],
    text: percent,
  },
  fold: {
    title: "fold enrichment",
    value: (cell) => cell.fold_enrichment,
    steps: [0, 1.25, 1.5, 2, 3, 5, 10, 20, 50],
    text: (value) => `${value}×`,
  },
  sites: {
    title: "sites per sequence",
    value: (cell) => cell.site_count / unitOf(cell).sequence_count,
    steps: [0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2],
    text: String,
  },
};

const heatUnits = () => remembered("heat units", () => rows("heat_columns").map((one) => ofUnit("datasets", one)[0]));
const unitOf = (cell) => heatUnits()[cell.column];
const cellsOf = (family) =>
  remembered("cells by family", () => groupBy(rows("cells"), (cell) => cell.family)).get(family.family) ?? [];
const mappedSets = () => distinct(heatUnits().map((unit) => unit.params));

function heatSection() {
  if (distinct(rows("datasets").map((unit) => unit.dataset)).length < 2) return null;
  if (!rows("families").length)
    return note(code("motifdask families RUN"), " groups like motifs, and adds a heat map of which occur where.");
  const title = about.analyses.includes("families") ? "Families by dataset" : "Known motifs by dataset";
  if (!rows("cells").length) return section(title, note("No motif is significant in any dataset."));

  const view = { params: mappedSets()[0], label: groupingLabels()[0] ?? null, shading: "p", rows: FIRST_ROWS };
  Object.assign(view, { pooled: false, words: [], zoom: null });
  const [menus, drawing] = [h("div", { class: "tools" }), h("div")];
  const oninput = (event) => change({ words: event.target.value.toLowerCase().split(/\s+/).filter(Boolean) });
  const search = h("input", { type: "search", placeholder: "Find datasets", "aria-label": "Find datasets", oninput });
  const controls = h("span", { style: "display:contents" });

  function change(settings) {
    const focused = controls.contains(document.activeElement) && document.activeElement.getAttribute("aria-label");
    Object.assign(view, "params" in settings && { zoom: null }, settings);
    const cells = rows("cells").filter((cell) => unitOf(cell).params === view.params);
    const shadings = Object.keys(SHADINGS).filter((name) => cells.some((cell) => SHADINGS[name].value(cell) != null));
    if (!shadings.includes(view.shading)) view.shading = shadings[0];
    show(controls, heatControls(view, shadings, change));
    show(
      drawing,
      heatBody(view, (units) => change({ zoom: new Set(units) })),
    );
    if (focused) controls.querySelector(`[aria-label="${focused}"]`)?.focus();
  }

  change({});
  return h("section", { id: "heat" }, h("h2", {}, title), show(menus, controls, search), drawing);
}

function heatControls(view, shadings, change) {
  const picker = (title, name, choices) => menu(title, choices, view[name], (value) => change({ [name]: value }));
  const total = rows("heat_rows").length;
  const sizes = [10, FIRST_ROWS, 60, 100].filter((size) => size < total).map((size) => [size, size]);
  return [
    picker(
      "Parameters",
      "params",
      mappedSets().map((params) => [params, settingName(params)]),
    ),
    picker(
      "Colour",
      "shading",
      shadings.map((name) => [name, SHADINGS[name].title]),
    ),
    picker("Group by", "label", [
      [null, "nothing"],
      ...[...labelsByName().keys()].map((one) => [one, shorten(one, 30)]),
    ]),
    view.label != null &&
      picker("A column for each", "pooled", [
        [false, "dataset"],
        [true, "group"],
      ]),
    picker("Rows", "rows", [...sizes, [Math.max(total, FIRST_ROWS), "all"]]),
    view.zoom && h("button", { class: "link", onclick: () => change({ zoom: null }) }, "← Zoom out"),
  ];
}

/** Give the datasets in view as groups, each with its `value` of the label and its `columns`, which are lists of them. */
function heatGroups(view) {
  const matches = (unit) => {
    const text = [unit.dataset, ...ofDataset("labels", unit.dataset).map((one) => one.value)].join("\n").toLowerCase();
    return view.words.every((word) => text.includes(word));
  };
  const units = heatUnits().filter(
    (unit) => unit.params === view.params && (view.zoom?.has(unit) ?? true) && (!view.words.length || matches(unit)),
  );
  const groups = view.label == null ? [[null, units]] : byLabel(view.label, units);
  return groups.map(([value, group]) => {
    const pooled = view.pooled && view.label != null && groups.length > 1;
    const parts = pooled ? 1 : Math.ceil(group.length / Math.ceil(units.length / MOST_COLUMNS));
    const edge = (part) => Math.round((part * group.length) / parts);
    return { value, units: group, columns: range(parts || 0).map((part) => group.slice(edge(part), edge(part + 1))) };
  });
}

/** Give the families that stand out most in `units`, in order of likeness, each with its `cells` by unit. */
function heatRows(units, shading, limit) {
  const [inView, strongest] = [new Set(units), new Map()];
  const strength = (cell) => shading.value(cell) || 1e-9;
  const found = rows("heat_rows").map((row) => {
    const cells = cellsOf(row).filter((cell) => inView.has(unitOf(cell)));
    for (const cell of cells) strongest.set(cell.column, Math.max(strongest.get(cell.column) ?? 0, strength(cell)));
    return { family: familyOf(row), cells: new Map(cells.map((cell) => [unitOf(cell), cell])) };
  });
  const weight = (row) =>
    sum([...row.cells.values()].map((cell) => (strength(cell) / strongest.get(cell.column)) ** 2));
  const present = found.filter((row) => row.cells.size);
  const kept = new Set(sorted(present, weight, -1).slice(0, limit));
  return present.filter((row) => kept.has(row));
}

function heatBody(view, zoom) {
  const [groups, shading] = [heatGroups(view), SHADINGS[view.shading]];
  const units = groups.flatMap((group) => group.units);
  if (!units.length) return note("No dataset matches.");
  const shown = heatRows(units, shading, view.rows);
  if (!shown.length) return note("These datasets have none of the families of this map.");
  const widest = most(groups.flatMap((group) => group.columns).map((one) => one.length));
  const [{ drawn, readout }, limit] = [heatGrid(groups, shown, shading, zoom), optionsOf(view).motifs];
  const bare = units.filter((unit) => !shown.some((row) => row.cells.has(unit))).length;
  return [
    h("div", { class: "scroll" }, drawn),
    readout,
    note(
      `${count(shown.length)} of ${plural(rows("families")[0].family_count, "family", "families")}`,
      ` in ${plural(units.length, "dataset")}, both in order of likeness. `,
      stepOf(view) === "scan"
        ? "A scan tests nothing, so chance sites count too. A blank cell has no site"
        : "A blank cell has no significant motif of that family",
      limit ? ` among the first ${count(limit)} of its dataset (--motifs). ` : ". ",
      bare > 0 && `${plural(bare, "dataset has", "datasets have")} none of these. `,
      widest > 1
        ? `A column has the mean shade of up to ${count(widest)} datasets: click it to zoom in. `
        : "Click a cell for its dataset, or a logo for its family. ",
      saveLink(drawn, `${about.run}_heat_map`),
    ),
  ];
}
