"""Finished pictures of a script, with no window."""

from collections.abc import Iterable

import numpy as np
import pygame

from common.gl.canvas import Canvas
from common.gl.frame import Frame, Sprite
from common.lab.experiment import Experiment
from common.vectors import Array


def render(experiment: Experiment, canvas: Canvas, frame: Frame) -> None:
    script = experiment.script()
    with canvas.drawing(frame.size):
        script.draw(frame)


def compose(pixels: Array, sprites: Iterable[Sprite] = ()) -> pygame.Surface:
    """Rows of RGB bytes, with the labels laid over them."""
    height, width, _ = pixels.shape
    image = pygame.image.frombytes(np.ascontiguousarray(pixels).tobytes(), (width, height), "RGB")
    for sprite in sprites:
        image.blit(sprite.image, sprite.rect)
    return image
