"""Sliders and menus, the state that they share, and links that set them."""
