"""Reading and writing networks: one module a format."""
