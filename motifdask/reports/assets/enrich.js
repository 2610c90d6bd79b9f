// enrich: one line for each family of known motifs, and the best of those that were not reported.

/** A table of the best motif of each family, which can be opened to all. */
function byFamily(motifs, columns) {
  const [families, list] = [groupBy(motifs, (motif) => motif.family), h("div")];
  const others = (motif) => families.get(motif.family).slice(1).map(motifTitle).join(", ") || null;
  const also = column(
    "Like motifs",
    others,
    (text, motif) => h("span", { title: text }, `${families.get(motif.family).length - 1}: ${shorten(text, 22)}`),
    "The further enriched motifs of its family",
  );
  const leads = motifs.filter((motif) => !motif.variant);
  const draw = (all) => show(list, table(all ? motifs : leads, [...columns, !all && also], { size: 10 }));
  const choices = [
    [false, `the best of each family (${count(leads.length)})`],
    [true, `all (${count(motifs.length)})`],
  ];
  return [h("div", { class: "tools" }, menu("Show", choices, false, draw)), draw(false)];
}

function runnersUp(unit) {
  const rest = ofUnit("enrichment", unit).filter((one) => one.rank > unit.motif_count);
  const columns = [
    column("Rank", "rank"),
    column("Known motif", "title", (title) => shorten(title, 40)),
    column("Consensus", (one) => spelledFor(one, one.consensus), code),
    column("Input", "input_share", percent),
    column("Control", "control_share", percent),
    column("Fold", "fold_enrichment", times, FOLD),
    column("p", "adjusted_log10_p", power, "Allows for the size of the library"),
    column("q in the library", "q_value", small, "The false discovery rate among the library's motifs in this dataset"),
    verdictColumn((one) => one),
  ];
  const draw = () => [note("The table ", code("enrichment"), " has all."), table(rest, columns, { size: 10 })];
  return rest.length > 0 && h("section", {}, fold("The next motifs of the library", draw));
}
