"""Maps: a line an edge, at the positions given or at ones that are found."""
