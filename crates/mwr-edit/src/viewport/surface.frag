const int PLAIN = 0, ZEBRA = 1, CURVATURE = 2, GHOST = 3;

uniform int mode;
uniform vec3 color;
// The colours of curvature, and its values at their two ends.
uniform vec3 ramp[5];
uniform vec2 range;

in vec3 place, facing;
in float bend, height;
out vec4 fragment;

void main() {
    vec3 facet = normalize(cross(normalize(dFdx(place)), normalize(dFdy(place))));
    vec3 n = dot(facing, facing) > 1e-8 ? normalize(facing) : facet;
    bool is_back = dot(n, facet) < 0.0;
    if (is_back) n = -n;

    // A key light from the upper left, and a weaker one at the eye.
    vec3 key = normalize(vec3(-0.42, 0.72, 0.55));
    float light = 0.3 + 0.3 * (1.0 + dot(n, key)) + 0.12 * max(dot(n, key), 0.0) + 0.22 * n.z;
    float gleam = pow(max(dot(n, normalize(key + vec3(0.0, 0.0, 1.0))), 0.0), 60.0);

    if (mode == ZEBRA) {
        // Level bands of light, as the surface reflects them to an eye near enough to see some in a plane.
        vec3 ray = reflect(normalize(vec3(0.0, 0.45 * height, -1.0)), n);
        float wave = sin(26.0 * asin(clamp(ray.y, -1.0, 1.0)));
        float band = clamp(0.5 + wave / max(fwidth(wave), 1e-4), 0.0, 1.0);
        fragment = vec4(mix(0.22 * color, mix(color, vec3(1.0), 0.82) * (0.7 + 0.3 * light), band), 1.0);
    } else if (mode == CURVATURE) {
        float along = 4.0 * clamp((bend - range.x) / (range.y - range.x), 0.0, 0.9999);
        int stop = int(along);
        fragment = vec4(mix(ramp[stop], ramp[stop + 1], fract(along)) * (0.68 + 0.32 * light), 1.0);
    } else if (mode == GHOST) {
        float opacity = mix(0.1, 1.0, pow(1.0 - clamp(n.z, 0.0, 1.0), 1.6));
        fragment = vec4(color, 1.0) * opacity;
    } else {
        fragment = vec4(color * light * (is_back ? 0.78 : 1.0) + 0.22 * gleam, 1.0);
    }
}
