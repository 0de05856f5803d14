"""Taylor rules around the deterministic steady state."""
