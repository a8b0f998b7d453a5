"""The window, the command line, and everything else that runs a script."""
