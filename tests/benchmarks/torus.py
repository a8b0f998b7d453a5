"""A GLUT program as a student would write it: 5,000 triangles between glBegin and glEnd."""

from math import cos, pi, sin

from OpenGL.GL import *
from OpenGL.GLU import *
from OpenGL.GLUT import *

paint = [0.3, 0.6, 0.4, 1.0]
angle = 0
corners = []


def corner(i, j):
    u, v = 2 * pi * i / 50, 2 * pi * j / 50
    n = cos(u) * cos(v), sin(u) * cos(v), sin(v)
    return n, (cos(u) + 0.4 * n[0], sin(u) + 0.4 * n[1], 0.4 * n[2])


def init():
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glEnable(GL_DEPTH_TEST)
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightfv(GL_LIGHT0, GL_POSITION, [1.0, 1.0, 1.0, 0.0])
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, paint)
    grid = [[corner(i, j) for j in range(51)] for i in range(51)]
    for i in range(50):
        for j in range(50):
            a, b, c, d = grid[i][j], grid[i + 1][j], grid[i + 1][j + 1], grid[i][j + 1]
            corners.extend([a, b, c, a, c, d])


def display():
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glLoadIdentity()
    gluLookAt(0, 0, 5, 0, 0, 0, 0, 1, 0)
    glRotatef(angle, 0, 1, 0)
    glBegin(GL_TRIANGLES)
    for n, p in corners:
        glNormal3f(*n)
        glVertex3f(*p)
    glEnd()
    glutSwapBuffers()


def reshape(width, height):
    glViewport(0, 0, width, height)
    glMatrixMode(GL_PROJECTION)
    glLoadIdentity()
    gluPerspective(40, width / height, 1, 20)
    glMatrixMode(GL_MODELVIEW)


def idle():
    global angle
    angle += 3
    glutPostRedisplay()


glutInit()
glutInitDisplayMode(GLUT_DOUBLE | GLUT_RGB | GLUT_DEPTH)
glutInitWindowSize(640, 480)
glutCreateWindow(b"torus")
init()
glutDisplayFunc(display)
glutReshapeFunc(reshape)
glutIdleFunc(idle)
glutMainLoop()
