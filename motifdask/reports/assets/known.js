// --known: the known motifs most like a found one.

function knownMatches(motif) {
  const matches = ofMotif("matches", motif);
  if (!matches.length) return null;
  const left = Math.min(0, least(matches.map((one) => one.offset)));
  const found = { known_name: "this motif", known_matrix: motif.matrix, offset: 0 };
  const columns = [
    column("Known motif", "known_name"),
    column("ID", (one) => (one.known === one.known_name ? null : one.known)),
    column("Alignment", "known_name", (_, one) => smallLogo(one.known_matrix(), one.offset - left, 14, 38)),
    column("Strand", "strand"),
    column("p", "p_value", small),
    column("E", "e_value", small, "Matches this good that chance would give in the library"),
    column("q", "q_value", small),
  ];
  const title = motif.known_name ? `Like the known motif ${motif.known_name}` : "Like no known motif";
  const rowClass = (one) => (one === found ? "chosen" : one.e_value > about.like ? "faded" : null);
  const draw = () => [
    note(
      `Related factors share motifs, so a match names a family more than a factor. Grey rows (E above ${about.like}) may be chance.`,
    ),
    table([found, ...matches], columns, { rowClass }),
  ];
  return fold(title, draw, Boolean(motif.known_name));
}
