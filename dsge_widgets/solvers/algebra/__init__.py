"""The mathematics that the methods share: polynomials, series and distributions."""
