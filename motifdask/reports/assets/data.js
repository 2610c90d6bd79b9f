// The run's tables, as payload.py packs them.

const { about, tables } = JSON.parse(document.getElementById("data").textContent);
const unpacked = new Map();

function remembered(key, make) {
  if (!unpacked.has(key)) unpacked.set(key, make());
  return unpacked.get(key);
}

/** Give a table as a list of objects. A matrix is a function that gives its positions. */
function rows(name) {
  return remembered(name, () => {
    const table = tables[name] ?? { length: 0, columns: {}, matrices: {} };
    const result = Array.from({ length: table.length }, () => ({}));
    for (const [column, values] of Object.entries(table.columns)) result.forEach((row, i) => (row[column] = values[i]));
    for (const [column, { widths, bytes }] of Object.entries(table.matrices)) {
      const text = atob(bytes);
      let next = 0;
      widths.forEach((width, i) => {
        const start = next;
        next += 4 * width;
        if (width) result[i][column] = () => range(width).map((j) => shares(text, start + 4 * j));
      });
    }
    return result;
  });
}

function shares(text, start) {
  const cells = range(4).map((base) => text.charCodeAt(start + base));
  return cells.map((cell) => cell / sum(cells));
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

const ofDataset = (name, dataset) =>
  remembered(`${name} by dataset`, () => groupBy(rows(name), (row) => row.dataset)).get(dataset) ?? [];
const ofUnit = (name, unit) => ofDataset(name, unit.dataset).filter((row) => row.params === unit.params);
const ofMotif = (name, motif) => ofUnit(name, motif).filter((row) => row.rank === motif.rank);
const stepOf = (unit) => about.parameters[unit.params].step;
const optionsOf = (unit) => about.parameters[unit.params].options;
const optionText = (value) => (Array.isArray(value) ? value.join(", ") : String(value ?? "default"));

/** Name a parameter set by its step and by what tells it from the others of that step. */
function settingName(params) {
  return remembered(`name of ${params}`, () => {
    const { step, options, parent } = about.parameters[params];
    const others = about.parameters.filter((other) => other.step === step);
    const varied = Object.keys(options).filter((name) => distinct(others.map((o) => optionText(o.options[name]))).length > 1);
    const own = [step, ...varied.map((name) => `${name}=${optionText(options[name])}`)].join(" ");
    return others.some((other) => other.parent !== parent) && parent != null ? `${settingName(parent)} → ${own}` : own;
  });
}
