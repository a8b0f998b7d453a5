"""Rendering without OpenGL. It needs numpy only."""
