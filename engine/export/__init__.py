"""Files of pictures and sound, made offline or from the live window."""
