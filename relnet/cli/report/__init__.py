"""The HTML report: a `Study` of some designs, and the sections that tell of it."""
