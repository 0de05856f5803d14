"""From the text of a .mod file to equations, calibration and steady state."""
