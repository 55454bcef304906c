"""Systems whose components are repaired."""
