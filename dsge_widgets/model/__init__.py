"""What a model is, whatever it was read from: expressions, structure and steady state."""
