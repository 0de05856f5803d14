"""Live charts and lessons on risk in DSGE models."""
