"""What the window and the command line do with a machine: set it up, probe it, save it and compile it."""
