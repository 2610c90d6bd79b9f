// The drawing of the heat map: one path for each shade, so that its size does not grow with the datasets.

const SHADES = ["#dbe9f6", "#c0d9ee", "#9dc7e4", "#74afd8", "#4f95ca", "#3079b8", "#1a5ca1", "#0d4283", "#082a5c"];
const GRID = { names: 120, logos: 170, row: 24, width: 930, letter: 6.4, headed: 12 };

/** From 1 to the number of shades, or 0 for no cell. */
function shadeOf(cell, shading) {
  return cell ? Math.max(1, shading.steps.findLastIndex((step) => step <= shading.value(cell)) + 1) : 0;
}

/** Give each column, a list of units, its place `x`. All have one `width`, and a gap follows each group. */
function placeColumns(groups) {
  const total = sum(groups.map((group) => group.columns.length));
  const gap = total === groups.length ? 0 : Math.min(8, 120 / groups.length);
  const width = Math.max(1.5, Math.min(44, (GRID.width - gap * (groups.length - 1)) / total));
  let next = GRID.names + GRID.logos;
  const columns = groups.flatMap((group) => {
    const placed = group.columns.map((units, i) => ({ units, group, x: next + i * width }));
    Object.assign(group, { x: next, width: placed.length * width });
    next += group.width + gap;
    return placed;
  });
  return { columns, width, right: next - gap };
}

/** Names over spans of {x, width, text, wrap}: level if all fit, or else upright, where there is room. */
function headings(spans, floor) {
  const level = spans.every((span) => span.text.length * GRID.letter <= span.width);
  let free = -Infinity;
  const fitting = spans.filter((span) => {
    const middle = span.x + span.width / 2;
    return (level || middle >= free) && (free = middle + GRID.headed - 0.1);
  });
  const height = level ? 18 : 10 + GRID.letter * most(fitting.map((span) => Math.min(span.text.length, 24)));
  const draw = ({ x, width, text, wrap }) => {
    const place = level
      ? { x: x + width / 2, y: floor - 5, "text-anchor": "middle" }
      : { transform: `translate(${x + width / 2 + 4} ${floor - 5}) rotate(-90)` };
    return wrap(s("text", place, level ? text : shorten(text, 24)), tip(text));
  };
  return { height, drawn: fitting.map(draw) };
}

/** The names of datasets and of groups, above the line y = 0. */
function heatHeader(groups, columns, width, zoom) {
  const link =
    (unit) =>
    (...parts) =>
      s("a", { href: addressOf(unit) }, parts);
  const single = width >= GRID.headed && columns.every((one) => one.units.length === 1);
  const names = single
    ? headings(
        columns.map(({ x, units: [unit] }) => ({ x, width, text: unit.dataset, wrap: link(unit) })),
        0,
      )
    : { height: 0 };
  if (groups[0].value == null) return names;
  const floor = -names.height - 5;
  const button =
    (group) =>
    (...parts) =>
      s("g", { class: "group", onclick: () => zoom(group.units) }, parts);
  const values = headings(
    groups.map((group) => ({ ...group, text: group.value, wrap: button(group) })),
    floor,
  );
  const bars = groups.map((group, i) =>
    s("rect", { x: group.x, y: floor, width: group.width, height: 3, fill: i % 2 ? GREY : "#39424e" }),
  );
  return { height: values.height - floor, drawn: [names.drawn, values.drawn, bars] };
}

function heatLabel(family, y) {
  const matrix = family.matrix();
  const column = Math.min(10, (GRID.logos - 12) / matrix.length);
  return s(
    "a",
    { href: familyAddress(family) },
    tip([familyName(family), family.other_names].filter(Boolean).join(", ")),
    s("rect", { y, width: GRID.names + GRID.logos - 6, height: GRID.row, fill: "#fff" }),
    s("text", { y: y + 16 }, familyName(family, 17)),
    letters(matrix, GRID.names, y + GRID.row - 2, column, GRID.row / 2 - 2),
  );
}

function heatKey(shading, y) {
  const left = GRID.names + GRID.logos;
  const shade = (step, i) => [
    s("rect", { x: left + 48 * i, y, width: 48, height: 9, fill: SHADES[i] }),
    s("text", { x: left + 48 * i, y: y + 22 }, shading.text(step)),
  ];
  const title = s("text", { x: left - 10, y: y + 9, "text-anchor": "end" }, shading.title);
  return s("g", { class: "faint" }, title, shading.steps.map(shade));
}

/** Say in a few lines what a family is in the datasets of one column. */
function cellText({ family, cells }, { units, group }) {
  const found = units.map((unit) => cells.get(unit)).filter(Boolean);
  const middle = (name, format) => [median(found.map((cell) => cell[name]))].map((x) => x != null && format(x))[0];
  const figures = [
    middle("log10_p", (x) => `p = ${power(x)}`),
    middle("input_share", (x) => `${percent(x)} of sequences`),
    middle("fold_enrichment", times),
    middle("site_count", (x) => plural(Math.round(x), "site")),
  ].filter(Boolean);
  const blank = stepOf(units[0]) === "scan" ? "No site" : "No significant motif";
  const where = units.length > 1 ? `${count(found.length)} of ${count(units.length)} datasets` : units[0].dataset;
  const motif = units.length === 1 && found[0] && ofMotif("motifs", { ...units[0], rank: found[0].rank })[0];
  return [
    h("b", {}, `${familyName(family)} in ${where}`, group.value != null && ` (${group.value})`),
    motif && h("div", {}, `Motif ${motif.rank}: ${motifTitle(motif)}`),
    h("div", {}, found.length > 1 && "Medians: ", figures.join(", ") || blank),
  ];
}

/** Draw the `shown` rows against `groups`. A click on several datasets gives them and their neighbours to `zoom`. */
function heatGrid(groups, shown, shading, zoom) {
  const { columns, width, right } = placeColumns(groups);
  const [header, bottom, rule] = [heatHeader(groups, columns, width, zoom), shown.length * GRID.row, width > 6 ? 1 : 0];
  const paths = [[], ...SHADES.map(() => [])];
  shown.forEach(({ cells }, row) => {
    for (const { units, x } of columns) {
      const shade = Math.ceil(sum(units.map((unit) => shadeOf(cells.get(unit), shading))) / units.length);
      const [from, to] = [x, x + width - rule].map((edge) => edge.toFixed(1));
      paths[shade].push(`M${from} ${row * GRID.row}H${to}v${GRID.row - 1}H${from}z`);
    }
  });
  const readout = h("div", { class: "readout", hidden: true });
  const at = (event) => {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(field.getScreenCTM().inverse());
    const row = Math.max(0, Math.min(Math.floor(y / GRID.row), shown.length - 1));
    return [
      shown[row],
      Math.max(
        0,
        columns.findLastIndex((one) => one.x <= x),
      ),
    ];
  };
  const onmousemove = (event) => {
    const [row, place] = at(event);
    show(readout, cellText(row, columns[place])).hidden = false;
    readout.style.left = `${Math.min(event.clientX + 14, innerWidth - 360)}px`;
    readout.style.top = `${Math.min(event.clientY + 14, innerHeight - 90)}px`;
  };
  const onclick = (event) => {
    const place = at(event)[1];
    const { units, group } = columns[place];
    readout.hidden = true;
    if (units.length === 1) location.hash = addressOf(units[0]);
    else {
      const [own, reach] = [group.columns.indexOf(units), Math.floor(30 / units.length)];
      zoom(group.columns.slice(Math.max(0, own - reach), own + reach + 1).flat());
    }
  };
  const field = s(
    "g",
    {
      class: "field",
      "shape-rendering": "crispEdges",
      onmousemove,
      onclick,
      onmouseleave: () => (readout.hidden = true),
    },
    s("rect", { x: columns[0].x, width: right - columns[0].x, height: bottom, fill: "#fff" }),
    paths.map((cells, shade) => s("path", { fill: SHADES[shade - 1] ?? "#f6f7f9", d: cells.join("") })),
  );
  const drawn = canvas(
    Math.max(right + 10, GRID.names + GRID.logos + 48 * SHADES.length),
    header.height + bottom + 38,
    s(
      "g",
      { transform: `translate(0 ${header.height})`, "font-family": "sans-serif", "font-size": 11 },
      header.drawn,
      shown.map((row, i) => heatLabel(row.family, i * GRID.row)),
      field,
      heatKey(shading, bottom + 12),
    ),
  );
  return { drawn: fill(drawn, { class: "heatmap" }, []), readout };
}
