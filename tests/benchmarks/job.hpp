// What the timing loops share: a list of problems, prepared once and then solved again and again.
#pragma once

#include <cstdint>
#include <functional>

// Packed rows of doubles.
struct Set {
    const double *data;
    int64_t count;
    int64_t dimension;
};

// Solves every problem once and writes the distances. Returns the passes over the data, if it knows them.
using Job = std::function<int64_t(double *distances)>;
