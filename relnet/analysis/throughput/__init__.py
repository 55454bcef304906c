"""How much a network carries."""
