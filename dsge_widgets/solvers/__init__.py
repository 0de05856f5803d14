"""From a calibrated model to a decision rule."""
