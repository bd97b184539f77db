"""From light to pixels: OpenGL, the eye and the camera, artwork, and the compositor that adds them up."""
