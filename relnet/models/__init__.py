"""What one component does."""
