"""What failures are expected to cost."""
