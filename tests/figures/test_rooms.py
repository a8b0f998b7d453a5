import pytest

from common.figures import rooms
from tests.demos.loading import load
from tests.support import shoot, write_script

TOP = "from common.figures import rooms"


@pytest.mark.parametrize("light", [[0, 0.99, 0, 1], [5, 5, -5, 1], [0, -3, 0, 1]])
def test_the_lamp_faces_down_and_stays_in_the_room(light):
    room, lamp = map(load(25, light_position=light).get, ("ROOM", "LAMP"))
    assert lamp.normal == pytest.approx([0, -1, 0])
    assert room.contains(lamp.lattice(1, 1)).all()


def test_a_face_takes_its_walls_colour_or_the_other_one():
    room, lamp = map(load(25).get, ("ROOM", "LAMP"))
    faces = room.faces["left"], room.faces["right"], lamp
    colors = [rooms.color_of(face, room, {"left": [1, 0, 0]}, [0, 1, 0]).tolist() for face in faces]
    assert colors == [[1, 0, 0], [0, 1, 0], [0, 1, 0]]


def test_the_sky_hides_nothing_however_far_away(tmp_path):
    body = """
        clear()
        camera.apply()
        rooms.show_sky(camera, lambda directions: 0 * directions + (0, 0, 1))
        glTranslatef(0, 0, -20)
        draw(shapes.sphere())
    """
    pixels = shoot(write_script(tmp_path, body, f"{TOP}\ncamera = Camera()")).pixels
    assert pixels[5, 5].tolist() == [0, 0, 255] and pixels[180, 320].tolist() == [255] * 3
