"""Our own format: one schema, written as TOML or as JSON."""
