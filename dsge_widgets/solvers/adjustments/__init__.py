"""Linear rules adjusted for moving risk: log-normal and conditionally linear."""
