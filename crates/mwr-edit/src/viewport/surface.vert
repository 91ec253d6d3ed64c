// From a skin's coordinates to the view's axes, and from those to clip space.
uniform mat3 axes;
uniform vec3 scale, shift;

in vec3 position, normal;
in float curvature;
out vec3 place, facing;
out float bend, height;

void main() {
    place = axes * position;
    facing = axes * normal;
    bend = curvature;
    vec3 clip = scale * place + shift;
    height = clip.y;
    gl_Position = vec4(clip.xy, clamp(clip.z, -0.999, 0.999), 1.0);
}
