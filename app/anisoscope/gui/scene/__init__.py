"""The 3D view. Only `rendering` touches OpenGL, and it is imported after `probe` has passed."""
