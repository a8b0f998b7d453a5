"""Recording a frame, to explain a pixel or to find what is wrong with a picture."""
