"""What people look at: the HTML report of a run, logos as files, and motifs in a notebook."""
