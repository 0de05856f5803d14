"""What the statements of a .mod file say: equations, values and shocks."""
