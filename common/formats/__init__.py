"""Readers for scene, object and material files. They need numpy only."""
