"""Phong shading: interpolate the normal, and light every pixel.

    n = normalize(α0 n0 + α1 n1 + α2 n2)
    I = k_a L_a + k_d L_d max(l·n, 0) + k_s L_s max(n·h, 0)^α

Try: in step 3, change normalize(normal) to normal in PER_PIXEL. Why does the highlight go?
"""

from OpenGL.GL import *

from common import Camera, Step, draw, load_mesh, mark_light, run, shapes, views
from common.errors import count
from common.gl.shaders import program

light_position = [-3.0, 1.8, 3.8, 1.0]
light_color = [1.0, 1.0, 1.0, 1.0]  # L_d and L_s
rim_color = [0.2, 0.35, 0.6, 1.0]  # a second light, behind
mat_diffuse = [0.8, 0.6, 0.4, 1.0]  # k_d and k_a
mat_specular = [0.8, 0.8, 0.8, 1.0]  # k_s
mat_shininess = 110.0  # α

show = "all"  # all | pair
left = "gouraud"  # flat | gouraud | vertex | phong | toon
right = "phong"  # flat | gouraud | vertex | phong | toon
subject = "bunny"  # bunny | sphere
slices = 12  # round the sphere (3 to 128)
bands = 4  # toon's shades (2 to 16)
outline = 0.25  # ink where n·v is less (0 to 1)

camera = Camera(eye=(-0.05, 0.45, 4.6), target=(-0.05, -0.05, 0.0), fov=22, aspect=1.08)

# OpenGL's own equation, from the same glLight and glMaterial values. All is in eye space.
LIGHTING = """#version 120
float power(float x, float e) { return pow(max(x, 1e-30), e); }  // pow(0, 0) is undefined

vec4 one_light(gl_LightSourceParameters L, vec3 p, vec3 n) {
    bool distant = L.position.w == 0.0;
    vec3 to_light = distant ? L.position.xyz : L.position.xyz / L.position.w - p;
    vec3 l = normalize(to_light), v = normalize(-p), h = normalize(l + v);

    vec4 I = gl_FrontMaterial.ambient * L.ambient;
    if (dot(l, n) > 0.0) {
        I += gl_FrontMaterial.diffuse * L.diffuse * dot(l, n);
        I += gl_FrontMaterial.specular * L.specular * power(dot(n, h), gl_FrontMaterial.shininess);
    }
    float q = length(to_light), cos_phi = dot(-l, normalize(L.spotDirection));
    if (!distant)
        I /= L.constantAttenuation + L.linearAttenuation * q + L.quadraticAttenuation * q * q;
    if (L.spotCutoff != 180.0)
        I *= step(L.spotCosCutoff, cos_phi) * power(cos_phi, L.spotExponent);
    return I;
}

vec4 shade(vec3 p, vec3 n) {
    vec4 I = gl_FrontMaterial.emission + gl_FrontMaterial.ambient * gl_LightModel.ambient;
    ADD_EACH_LIGHT
    return vec4(clamp(I.rgb, 0.0, 1.0), 1.0);
}
"""

# Gouraud shading: light the vertex, and let its colour be interpolated.
PER_VERTEX = """
// probe: per-vertex opengl
void main() {
    vec3 position = vec3(gl_ModelViewMatrix * gl_Vertex);
    gl_FrontColor = shade(position, normalize(gl_NormalMatrix * gl_Normal));
    gl_Position = ftransform();
}
"""
KEEP_COLOR = """#version 120
void main() { gl_FragColor = gl_Color; }
"""

# Phong shading: let the normal be interpolated, and light the pixel.
PASS_NORMAL = """#version 120
varying vec3 position, normal;
void main() {
    position = vec3(gl_ModelViewMatrix * gl_Vertex);
    normal = normalize(gl_NormalMatrix * gl_Normal);
    gl_Position = ftransform();
}
"""
PER_PIXEL = """
// probe: per-pixel opengl
varying vec3 position, normal;
void main() { gl_FragColor = shade(position, normalize(normal)); }
"""

# Toon shading: the same normal, with l·n rounded to a few levels.
TOON = """#version 120
uniform float bands, outline;
varying vec3 position, normal;
void main() {
    vec4 at = gl_LightSource[0].position;
    vec3 n = normalize(normal), v = normalize(-position), l = normalize(at.xyz - at.w * position);
    float level = clamp(floor(dot(l, n) * bands), 0.0, bands - 1.0) / (bands - 1.0);
    gl_FragColor = gl_FrontMaterial.ambient * gl_LightModel.ambient
        + gl_FrontMaterial.diffuse * gl_LightSource[0].diffuse * level;
    if (abs(dot(n, v)) < outline) gl_FragColor = vec4(0.03, 0.03, 0.05, 1.0);
}
"""

SHADERS = {
    "vertex": (LIGHTING + PER_VERTEX, KEEP_COLOR),
    "phong": (PASS_NORMAL, LIGHTING + PER_PIXEL),
    "toon": (PASS_NORMAL, TOON),
}
TITLES = {
    "flat": "flat: per face",
    "gouraud": "Gouraud: per vertex",
    "vertex": "GLSL, in the vertex stage",
    "phong": "Phong: per pixel",
    "toon": f"toon: {bands} bands",
}


def set_lights_and_material() -> None:
    glEnable(GL_LIGHTING)
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, GL_TRUE)  # the true v, as in the shaders
    glEnable(GL_LIGHT0)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_color)
    glLightfv(GL_LIGHT0, GL_SPECULAR, light_color)
    glEnable(GL_LIGHT1)
    glLightfv(GL_LIGHT1, GL_POSITION, [3.0, 0.5, -1.0, 0.0])
    glLightfv(GL_LIGHT1, GL_DIFFUSE, rim_color)
    glLightfv(GL_LIGHT1, GL_SPECULAR, rim_color)

    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_diffuse)
    glMaterialfv(GL_FRONT, GL_SPECULAR, mat_specular)
    glMaterialf(GL_FRONT, GL_SHININESS, mat_shininess)


def draw_shaded(shading: str) -> None:
    mesh = load_mesh("bunny.obj") if subject == "bunny" else shapes.sphere(0.8, slices)
    glShadeModel(GL_FLAT if shading == "flat" else GL_SMOOTH)
    if shading not in SHADERS:  # plain OpenGL
        draw(mesh.faceted() if shading == "flat" else mesh)
        return
    # GLSL can read a light's values, but not whether it is enabled.
    enabled = [i for i in range(8) if glIsEnabled(GL_LIGHT0 + i)]
    each = " ".join(f"I += one_light(gl_LightSource[{i}], p, n);" for i in enabled)
    shader = program(*(source.replace("ADD_EACH_LIGHT", each) for source in SHADERS[shading]))
    glUseProgram(shader)
    glUniform1f(glGetUniformLocation(shader, "bands"), count("bands", bands, 2, 16))
    glUniform1f(glGetUniformLocation(shader, "outline"), outline)
    draw(mesh)
    glUseProgram(0)


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    glEnable(GL_CULL_FACE)
    shadings = ["flat", "gouraud", "phong", "toon"] if show == "all" else [left, right]
    for i in views(*(TITLES[shading] for shading in shadings), columns=2):
        camera.apply()
        set_lights_and_material()
        draw_shaded(shadings[i])
        if i == 0:
            mark_light(GL_LIGHT0)


steps = [
    Step("One mesh, with the same lights and material, shaded in four ways."),
    Step(
        "Gouraud smears each highlight along the triangles' edges. Phong's highlights follow the "
        "curve of the surface.",
        show="pair",
        mat_diffuse=[0.08, 0.4, 0.68, 1.0],
    ),
    Step(
        "Gouraud loses it: no vertex is in the highlight, so there is none to interpolate. Phong "
        "finds it, though the outline is still a polygon.",
        ask="On a coarse mesh, what becomes of a highlight that falls between the vertices?",
        show="pair",
        subject="sphere",
    ),
    Step(
        "Our own GLSL, with shade() called in the vertex stage, gives the same picture as "
        "fixed-function OpenGL.",
        show="pair",
        right="vertex",
    ),
    Step(
        "Call the same shade() in the fragment stage. The lighting model has not changed, only "
        "where it is worked out.",
        ask="What is the least that we must change in that shader to get Phong shading?",
        show="pair",
        left="vertex",
    ),
    Step(
        "A fragment shader may do anything with n. This one rounds l·n to a few levels, and inks "
        "the places where n·v is near 0.",
        show="pair",
        left="phong",
        right="toon",
    ),
]

if __name__ == "__main__":
    run(display)
