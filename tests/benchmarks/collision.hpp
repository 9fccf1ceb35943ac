// What the collision benchmark asks of MinNorm, and of a peer that its user has wrapped in a shared library.
#pragma once

#include <cstdint>

// Two shapes, each with a row-major rotation and a translation. Q had the earlier pose one frame ago.
struct Pair {
    void *p;
    void *q;
    double pose_p[12];
    double pose_q[12];
    double earlier_q[12];
    // The solver's own, for its warm start.
    double memory[8];
};

enum Query : int32_t {
    // The distance, and the closest points.
    DISTANCE,
    // One if the shapes are apart, and zero if not.
    OVERLAP,
    // The same from the pair's memory, which stays as it is.
    WARM_OVERLAP,
    // The signed distance, and its points.
    DEPTH,
    // The overlap test at the earlier pose, which fills the memory. It is not timed.
    REMEMBER,
};

// Centred on the origin. The sizes are half extents; a radius, and half the length along z; or semi-axes.
enum Primitive : int32_t { BOX, CYLINDER, ELLIPSOID };

extern "C" {

// A shape from its vertices and its hull's outward triangles; or null for one that the solver does not take.
void *peer_shape(const double *vertices, int64_t count, const int32_t *triangles, int64_t triangle_count);

// Null for a kind that the solver does not have.
void *peer_primitive(int32_t kind, const double *sizes);

void peer_run(int32_t query, Pair *pairs, int64_t count, double *answers);
}
