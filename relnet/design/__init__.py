"""Design decisions: budgets, upgrades, arrangements and requirements."""
