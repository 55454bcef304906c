"""What a diagram says about its parts: numbers, colours, highlights and states."""
