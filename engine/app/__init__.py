"""The window's application: its loop, its modes, the session of one running machine, and the table of commands."""
