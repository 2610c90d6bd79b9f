// enrich: one line for each independent motif, and the best of those that were not reported.

/** A table of the independent motifs, which can be opened to all. A run of format 2 knows only families. */
function byIndependence(motifs, columns) {
  const hasLeaders = motifs.some((motif) => motif.leader != null);
  const groupOf = (motif) => (hasLeaders ? (motif.leader ?? motif.rank) : motif.family);
  const [groups, list] = [groupBy(motifs, groupOf), h("div")];
  const others = (motif) => groups.get(groupOf(motif)).slice(1).map(motifTitle).join(", ") || null;
  const also = column(
    "Explains",
    others,
    (text, motif) => h("span", { title: text }, `${groups.get(groupOf(motif)).length - 1}: ${shorten(text, 22)}`),
    "The enriched motifs that are no longer so once its sites are masked",
  );
  const independent = motifs.filter((motif) => !motif.variant);
  const draw = (all) => show(list, table(all ? motifs : independent, [...columns, !all && also], { size: 10 }));
  const choices = [
    [false, `the independent motifs (${count(independent.length)})`],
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
