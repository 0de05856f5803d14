"""Finding and checking the deterministic steady state."""
