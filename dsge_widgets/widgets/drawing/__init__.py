"""Draws a picture on the screen, with bqplot."""
