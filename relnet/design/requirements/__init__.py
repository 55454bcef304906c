"""`worst_acceptable`: from targets for a system to a limit on one of its parameters."""
