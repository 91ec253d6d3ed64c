const int PLAIN = 0, ZEBRA = 1, CURVATURE = 2, GHOST = 3;

uniform int mode;
uniform vec3 color;
// The colours of curvature, and its values at their two ends.
uniform vec3 ramp[5];
uniform vec2 range;

in vec3 place, facing;
in float bend;
out vec4 fragment;

void main() {
    vec3 facet = normalize(cross(normalize(dFdx(place)), normalize(dFdy(place))));
    vec3 n = dot(facing, facing) > 1e-8 ? normalize(facing) : facet;
    bool is_back = dot(n, facet) < 0.0;
    if (is_back) n = -n;

    // A key light from the upper left, and a weak one from the right.
    vec3 key = normalize(vec3(-0.45, 0.6, 0.66)), fill = normalize(vec3(0.8, -0.1, 0.5));
    float light = 0.46 + 0.54 * max(dot(n, key), 0.0) + 0.24 * max(dot(n, fill), 0.0);
    float gleam = pow(max(dot(n, normalize(key + vec3(0.0, 0.0, 1.0))), 0.0), 60.0);

    if (mode == ZEBRA) {
        // Level bands of light around the eye, as the surface reflects them.
        float wave = sin(14.0 * asin(clamp(reflect(vec3(0.0, 0.0, -1.0), n).y, -1.0, 1.0)) + 0.7);
        float band = clamp(0.5 + wave / max(fwidth(wave), 1e-4), 0.0, 1.0);
        fragment = vec4(mix(0.22 * color, mix(color, vec3(1.0), 0.82) * (0.7 + 0.3 * light), band), 1.0);
    } else if (mode == CURVATURE) {
        float along = 4.0 * clamp((bend - range.x) / (range.y - range.x), 0.0, 0.9999);
        int stop = int(along);
        fragment = vec4(mix(ramp[stop], ramp[stop + 1], fract(along)) * (0.68 + 0.32 * light), 1.0);
    } else if (mode == GHOST) {
        float opacity = mix(0.3, 0.95, pow(1.0 - clamp(n.z, 0.0, 1.0), 2.0));
        fragment = vec4(color * min(0.35 + 0.7 * light, 1.0), 1.0) * opacity;
    } else {
        fragment = vec4(color * light * (is_back ? 0.78 : 1.0) + 0.22 * gleam, 1.0);
    }
}
