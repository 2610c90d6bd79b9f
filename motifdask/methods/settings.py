"""The tuned constants of the methods. `python -m tests.benchmarks.settings` moves those of the search and its test."""

from dataclasses import dataclass

VERSION = 2
"""Of the methods that make p-values. Results of two versions must not share one false discovery rate."""


@dataclass(frozen=True)
class Settings:
    """Each comment says what its figure trades against what."""

    # Cleaning.
    # Matching bases that make a copy. Fewer hide older repeats, and long sharp motifs.
    shortest_copy: int = 28
    # So many copies whose lengths are within this share of each other are an element, and stay. Laxer figures report
    # rarer elements, and let repeats through.
    element_copies: int = 5
    element_spread: float = 0.15

    # The pool.
    # Bases of control that are tested, within these multiples of the input's. More add power, take longer, and dilute
    # a motif for the blind fit.
    control_bases: int = 800_000
    control_factors: tuple[int, int] = (3, 40)
    # Shuffles of the input: as many as give so many bases, within these limits. Power against time.
    shuffled_bases: int = 200_000
    shuffles: tuple[int, int] = (2, 10)
    # Bases within which a shuffle stays. Fewer keep more of a trend in composition, and more of the motifs.
    shuffle_block: int = 50
    # Long sequences are cut into so many pieces, within these lengths. More pieces add power, and cut through sites.
    fewest_pieces: int = 20
    piece_lengths: tuple[int, int] = (250, 1000)
    # The gap between the distributions of length from which input and control are cut alike. Below it the covariates
    # allow for length, at a loss of power. Cutting favours what stands at the ends of the shorter set.
    length_gap: float = 0.6
    # Pieces for EM under `auto`. More pieces see more sites in a sequence, and make a motif of one site each fainter.
    fewest_fitted_pieces: int = 4
    fitted_lengths: tuple[int, int] = (1000, 3000)

    # The regression.
    # Nats that each term of a further tier of covariates must gain. Less guards better, and absorbs more of a motif.
    term_cost: float = 2.0
    # The precision of the prior on each coefficient. More steadies small sets, and leaves more unexplained.
    ridge: float = 0.3
    # Nats that one sequence on the wrong side can be worth: an outlier's motif, against power.
    most_loss: float = 5.0
    # Posterior odds below which a window is ignored: faint sites against time.
    least_odds: float = 0.1

    # Numbers as the response.
    # Numbers for each term that is fitted. Fewer guard a small table better, and leave less to test with.
    values_for_a_term: int = 6
    # The share of sequences without a number from which a column gets covariates of its own. More saves time on many
    # columns, and understates their effects.
    missing_share: float = 0.05
    # Standard deviations that one residual can be worth: an outlier's motif, against power where few numbers differ.
    most_deviations: float = 8.0
    # The factor by which a sequence's spread may differ from the mean. More follows a trend further, and its errors.
    most_spread: float = 5.0
    # EM learns from the sequences at one end of the residuals: this many times the root of their count. More suits
    # common motifs with a faint effect, and dilutes rare ones.
    extremes: float = 5.0

    # Weights that are fitted to a response.
    # The precision of the priors on bases, on pairs, and on steps between positions. More is steadier, and blunter.
    weight_ridges: tuple[float, float, float] = (1.0, 30.0, 100.0)
    # Standard deviations from which a residual counts less than its square: outliers against the strongest sites.
    outlier: float = 2.0
    # The least width that is fitted: flanks that matter, against noise and time.
    tuned_width: int = 13
    # Positions get weights if all sequences have one length, up to this. Longer ones have too few sites at each.
    placed_length: int = 300
    # Evaluations of the loss on one choice of windows: the last of the fit, against time.
    tuning_steps: int = 20
    # The nats from which a motif of numbers is tuned. Below them the data hardly move it, and that takes time.
    tuned_nats: float = 50.0
    # Nats that a column of a tuned matrix must earn at least. More keeps EM's matrix, and trims weak flanks.
    tuned_column: float = 2.0

    # Training.
    # Nats by which a word must beat the best of chance to start a motif. Fewer add motifs of noise, and take time.
    word_nats: float = 4.0
    # Steps of EM that make the prior of a motif. More drift from what tells the sequences apart to what is common.
    prior_steps: int = 2
    # As `weight_ridges` around that prior, for numbers and for labels. More is steadier on a few hundred sites, and
    # blunter on thousands.
    trained_ridges: tuple[tuple[float, float, float], ...] = ((3.0, 30.0, 100.0), (15.0, 100.0, 1000.0))
    # The part of the motifs' prediction that the words build on. Less averages two models with different errors;
    # more keeps what words cannot express.
    motif_share: float = 0.3
    # By how much a word counts more in the middle of a sequence, and less at its ends: peaks against other sequences.
    word_centring: float = 0.6
    # Bits in the outer columns from which a motif is widened: weak flanks against noise.
    edge_bits: float = 0.15
    # The precision of the prior on the weights of composition and motifs. More steadies small sets.
    feature_ridge: float = 3.0
    # The bases of a gapped word, within eight. Fewer generalise from less data, and resolve less.
    gapped_bases: tuple[int, ...] = (5, 6)
    # The variance of the words' score before the data, for numbers and for labels. More follows the data and its noise.
    word_variance: tuple[float, float] = (0.3, 2.0)
    # Steps that solve for the words' weights: rare words against time.
    ridge_steps: int = 12

    # The correction for the search.
    # A word's rate strays from the Markov chain's by about one over the root of this. More lets the common words of
    # real DNA pass for motifs; less favours rare words over a widespread motif.
    word_trust: float = 40.0
    # Words of a motif that are tested. Faint motifs against time.
    tested_words: int = 3
    # The share of a word's excess that a motif must account for, to be tested by that word. Less finds more words for
    # it, and lends it those of other motifs.
    explained: float = 0.15
    # The share from which the word is not grown too. Less spares fits, and passes over related motifs.
    struck: float = 0.4
    # Without a control: nats by which a Bayes factor overstates the p-value at least. More gains power until false
    # calls pass their rate.
    evidence_slack: float = 4.3
    # Nats that the test against shuffles is charged for the fit: from few sites to many, and half way at so many.
    # More calls fewer faults of the background model, and fewer faint motifs.
    shuffle_correction: tuple[float, float] = (4.5, 14.0)
    half_corrected_sites: float = 40.0
    # The say of the search's simpler background where it gives less evidence than the full one. More calls fewer
    # motifs in DNA full of runs, and fewer faint ones.
    second_opinion: float = 0.25

    # The background model.
    # Its higher orders are half believed at so many bases for each site, since a chain learns a common motif. From
    # about so many sequences they are believed in any case, or common words would pass for motifs.
    half_trust_length: float = 400.0
    half_trust_sequences: float = 50.0
    # It is fitted again when this share of the bases has been masked, or lies in a motif's sites. Until then it expects
    # their composition. Less costs time.
    stale_background: float = 0.02

    # The ranking.
    # The power of the share of sequences with a site in a motif's prior: common faint motifs against rare sharp ones.
    widespread: float = 3.0
    # Bits at which a column is fully conserved, and the nats for each square bit that neighbours share. More nats
    # favour real motifs over chance alignments, at the cost of motifs with scattered columns.
    conserved_bits: float = 1.2
    block_nats: float = 2.0

    # Starts.
    # The probability that a window gives its own bases as a seed. Higher favours sharp motifs, lower soft ones.
    seed_match: float = 0.6
    # A word's share of uniform bases, and its free columns on each side. More finds softer motifs, and strays more.
    blur: float = 0.1
    blurred_flank: int = 2
    # Without a control, one in so many words grown may have just two kinds of base. Real DNA has so many such words
    # that they would crowd out the rest; fewer miss motifs like SP1's.
    simple_words: int = 4

    # Effort. Each trades faint motifs, or the precision of a matrix, against time.
    first_words: int = 6  # grown before the best proposals are tested
    more_words: int = 8  # grown before the search ends
    faintest_word: float = -7.5  # the least score of a word that is grown
    common_word: float = 0.05  # the share of sequences from which a grown word is fitted on its faint sites too
    rivals: int = 6  # proposals from the windows
    seeded_bases: int = 12_000  # up to which every window is tried as a seed, before any word
    clear_evidence: float = 35.0  # beside which no more windows are tried
    sites_to_grow: int = 100  # in the subsample on which a proposal is fitted
    sites_to_fit: int = 400  # in the subsample on which every width is fitted
    seed_comparisons: float = 36e6  # of a seed with a window, at one width
    hopeless_evidence: float = -10.0  # below which a proposal is not tested without a control
    faint_nats: float = 0.25  # that each site adds for that, since a quick fit leaves out a short motif's faint sites
    fewest_places: int = 1500  # windows on which a rare motif is fitted
    places_for_a_site: int = 4
    negligible: float = 0.0005  # posterior odds below which a last fit ignores a window
    frame_gain: float = 0.3  # nats that a new frame must gain to be moved again
    frame_behind: float = 8.0  # nats behind the best, at which a frame of one width is given up
    shape_behind: float = 16.0  # the same for a symmetry

    # Accepting a motif.
    # Nats that a column must earn for each site beyond the first so many. More trims real weak flanks; less keeps the
    # faint bias around hundreds of sites, and fuses neighbours.
    column_costs: tuple[tuple[float, int], ...] = ((0.012, 15), (0.05, 60))
    # But no more than this share of what the motif's own columns earn, or a faint motif would be trimmed away.
    most_column_cost: float = 0.2
    # The share of its proposal's log p-value that a width must keep. More lets the control's noise set the width;
    # less lets one win that only fits the input's composition.
    kept_enrichment: float = 0.7
    # The likeness from which two matrices are forms of one motif, and from which one is a part of the other. Lower
    # merges related factors; higher reports a motif twice.
    same_motif: float = 0.8
    part_of_motif: float = 0.85
    # Nats for each site that two motifs must gain over one. Less parts closer relatives, and the variants of a factor.
    split_gain: float = 0.2
    # And for each column, since chance gives a mixture some for each. The columns include so many on either side: a
    # relative with a longer spacer, against the noise of the flanks.
    split_column: float = 2.5
    split_flank: int = 3
    # Posterior odds from which a window is masked. Lower leaves fewer echoes of a motif, and hides more of others.
    masked_odds: float = 0.3

    # A library.
    # The share of sequences that a given motif is expected in. More counts weak sites, and chance matches.
    library_share: float = 0.3
    # Bits that a site loses at the end of its sequence in the central score. More suits sharper summits.
    central_bits: float = 6.0
    # No base of a given motif is tested as rarer. Less lets one mismatch rule out a site; more blurs sharp motifs.
    least_probability: float = 0.01


DEFAULTS = Settings()
