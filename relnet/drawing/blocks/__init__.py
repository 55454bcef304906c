"""Block diagrams: a box a component, on right-angle wires."""
