"""The public layer: `Model` and `Solution`, which give the inner packages their methods."""
