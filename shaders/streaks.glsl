// An LED's light along the arc that it swept: a round spot dragged from one end to the other.
#include "common"
#include "eye"

#ifdef VERTEX
uniform sampler2D seen;     // with a position for each arc of the turn
uniform mat4 camera;
uniform vec2 half_picture;  // in pixels
uniform float spot_size;    // the spot's radius in pixels, at a distance of 1
uniform float gain;

in vec3 run;                // the receptor, its first arc, and the number of arcs
in vec2 orbit;              // the LED's radius and height

out vec2 offset;            // from the middle of the run, in radii of the spot
flat out vec2 streak;       // its half length, and its brightness

void main() {
    int receptor = int(run.x), first = int(run.y), count = int(run.z);

    // A long run is part of an even ring, and a few of its arcs stand for all.
    int samples = min(count, 4);
    float duty = 0.0;
    for (int taken = 0; taken < samples; taken++) duty += seen_at(seen, receptor, first + taken * count / samples);
    duty *= float(count) / float(samples);

    vec2 radial = vec2(orbit.x, 0.0);
    vec2 angles = -TAU * vec2(first, first + count) / float(textureSize(seen, 0).y / FOLD);
    vec4 start = camera * vec4(turned(radial, angles.x), orbit.y, 1.0);
    vec4 end = camera * vec4(turned(radial, angles.y), orbit.y, 1.0);
    vec2 from = start.xy / start.w * half_picture, to = end.xy / end.w * half_picture;

    // A spot too small for the pixels is drawn larger and fainter.
    float true_radius = spot_size / start.w, radius = max(true_radius, 1.6);
    float half_length = max(distance(from, to) / (2.0 * radius), 0.02);
    vec2 along = normalize(to - from + 1e-5);
    streak = vec2(half_length, gain * duty * true_radius * true_radius / (radius * radius * 2.0 * half_length));
    offset = quad_corner() * vec2(half_length + 1.0, 1.0);
    vec2 pixel = (from + to) / 2.0 + radius * (offset.x * along + offset.y * vec2(-along.y, along.x));
    gl_Position = gain * duty > 0.004 * float(count) ? vec4(pixel / half_picture, 0.0, 1.0) : vec4(2.0);
}
#else
in vec2 offset;
flat in vec2 streak;

out vec4 light;

// The spot is (1 - r^2)^2. This is its integral up to x, along a line on which 1 - y^2 = chord^2.
float gathered(float x, float chord) {
    x = clamp(x, -chord, chord);
    float room = chord * chord, squared = x * x;
    return x * (room * room + squared * (0.2 * squared - 0.66667 * room));
}

void main() {
    float chord = sqrt(max(1.0 - offset.y * offset.y, 0.0));
    light = vec4(streak.y * (gathered(offset.x + streak.x, chord) - gathered(offset.x - streak.x, chord)));
}
#endif
