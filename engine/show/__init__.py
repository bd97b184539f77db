"""What the window and the recorder share: scenes, the renderer that draws them, and the tour."""
