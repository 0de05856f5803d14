"""What each view shows, as plain data. Nothing here imports a widget library."""
