// Loops around peers that the user has built. The functions arrive as addresses.
#include "job.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

namespace {

// The argument layouts of openGJK's double-precision compute_minimum_distance.
struct Body {
    int count;
    std::array<double, 3> furthest;
    int furthest_row;
    const double *const *rows;
};

struct Witness {
    int corners;
    std::array<double, 64> rest;
};

} // namespace

extern "C" {

Job *opengjk_pairs(const Set *sets, int64_t count, double (*distance)(Body, Body, Witness *)) {
    auto rows = std::make_shared<std::vector<std::vector<const double *>>>(2 * count);
    std::vector<Body> bodies;
    for (int64_t i = 0; i < 2 * count; i++) {
        for (int64_t row = 0; row < sets[i].count; row++) {
            (*rows)[i].push_back(sets[i].data + 3 * row);
        }
        bodies.push_back({static_cast<int>(sets[i].count), {}, 0, (*rows)[i].data()});
    }
    return new Job([rows, bodies, count, distance](double *distances) {
        Witness witness{};
        for (int64_t i = 0; i < count; i++) {
            witness.corners = 0;
            distances[i] = distance(bodies[2 * i], bodies[2 * i + 1], &witness);
        }
        return 0;
    });
}

// DAQP's daqp_update_ldp and daqp_solve, on a workspace whose problem reads its linear term and writes its answer in
// the two given vectors. Each query starts with no active constraint.
struct DaqpLoop {
    int (*update)(int, void *, void *);
    void (*solve)(void *, void *);
    void (*reset)(void *);
    void (*deactivate)(void *);
    void *workspace;
    void *problem;
    void *answer;
    double *linear;
    double *point;
};

void daqp_each(const DaqpLoop *loop, const double *terms, int64_t count, int64_t size, double *points) {
    const int linear_term_and_sides = 4 + 8;
    for (int64_t i = 0; i < count; i++) {
        std::copy_n(terms + i * size, size, loop->linear);
        loop->deactivate(loop->workspace);
        loop->reset(loop->workspace);
        loop->update(linear_term_and_sides, loop->workspace, loop->problem);
        loop->solve(loop->answer, loop->workspace);
        std::copy_n(loop->point, size, points + i * size);
    }
}

// Calls function(a, b, c) for each of that many triples of pointers.
void call_each(void (*function)(void *, void *, void *), void *const *triples, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        function(triples[3 * i], triples[3 * i + 1], triples[3 * i + 2]);
    }
}
}
