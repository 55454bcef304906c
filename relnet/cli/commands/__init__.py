"""One module a subcommand, listed in `relnet.cli.main`.

Its docstring is its help. `configure(parser)` adds its options, and `run(args)` returns its exit
status.
"""
