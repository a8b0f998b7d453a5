"""Drawing with OpenGL, in a context that someone else has opened."""
