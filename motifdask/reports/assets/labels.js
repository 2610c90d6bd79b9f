// The labels of a manifest.

const allNumbers = (labels) => labels.every((row) => row.value?.trim() && Number.isFinite(Number(row.value)));

/** By label: the `values` of the datasets, and whether all are `numeric`. */
function labelsByName() {
  const describe = (group) => ({
    values: new Map(group.map((row) => [row.dataset, row.value])),
    numeric: allNumbers(group),
  });
  const all = () => [...groupBy(rows("labels"), (row) => row.label)].map(([label, group]) => [label, describe(group)]);
  return remembered("labels by name", () => new Map(all()));
}

/** The labels that put datasets together: those with several values, but not one for each dataset. */
function groupingLabels() {
  const datasets = distinct(rows("datasets").map((unit) => unit.dataset));
  return [...labelsByName().keys()].filter((label) => {
    const kinds = distinct(datasets.map((dataset) => labelValue(label, { dataset }))).length;
    return kinds > 1 && kinds < datasets.length;
  });
}

const labelValue = (label, unit) => labelsByName().get(label).values.get(unit.dataset) ?? "(none)";

/** Split `units` into [value, units]. Numbers come in their own order, and other values in that of their middle unit. */
function byLabel(label, units) {
  const places = new Map(units.map((unit, place) => [unit, place]));
  const number = ([value]) => (Number.isFinite(Number(value)) ? Number(value) : null);
  const middle = ([, group]) => places.get(group[group.length >> 1]);
  const groups = [...groupBy(units, (unit) => labelValue(label, unit))];
  return sorted(groups, labelsByName().get(label).numeric ? number : middle, 1);
}

/** A column for each label. One that holds only numbers sorts as numbers. */
function labelColumns() {
  return [...labelsByName()].map(([label, { values, numeric }]) => {
    const text = (unit) => values.get(unit.dataset);
    const number = (unit) => (text(unit) == null ? null : Number(text(unit)));
    return column(label, numeric ? number : text, (_, unit) => text(unit));
  });
}
