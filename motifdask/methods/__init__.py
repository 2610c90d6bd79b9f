"""The algorithms, over arrays. They know no cluster, command line, table or file."""
