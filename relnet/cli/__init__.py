"""The command `relnet` and its report."""
