"""One module or folder a method, and the choice among them."""
