"""The panels that lie over the picture, and the toolkit that they are drawn with."""
