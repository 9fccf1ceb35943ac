// A spinning prism passes a fixed one. Each frame changes only a pose, and starts from the frame before.
#include <cmath>
#include <cstdio>
#include <minnorm.hpp>

int main() try {
    constexpr int sides = 60, frames = 400;
    std::vector<double> prism;
    for (int i = 0; i < 2 * sides; i++) {
        double angle = 2 * std::acos(-1.0) * i / sides;
        prism.insert(prism.end(), {0.5 * std::cos(angle), 0.5 * std::sin(angle), i < sides ? -1.0 : 1.0});
    }

    minnorm::Points fixed(prism, 3);
    minnorm::Solver tracker({}, minnorm::Workspace(MINNORM_PROBLEM_HULLS, fixed.count, 3));
    tracker.warm = true;
    long warm_steps = 0, cold_steps = 0;
    for (int frame = 0; frame < frames; frame++) {
        double t = static_cast<double>(frame) / frames, c = std::cos(2 * t), s = std::sin(2 * t);
        std::array<double, 9> rotation{1, 0, 0, 0, c, -s, 0, s, c};
        std::array<double, 3> translation{6 * t - 3, 1.3, 0.4};
        minnorm::Points moving = fixed.posed(rotation.data(), translation.data());

        const minnorm::Result &found = tracker.closest_pair(moving, fixed);
        minnorm::Result cold = minnorm::closest_pair(moving, fixed);
        if (found.lower_bound > cold.upper_bound || cold.lower_bound > found.upper_bound) {
            return 1;
        }
        warm_steps += found.iterations;
        cold_steps += cold.iterations;
        if (frame % 50 == 0) {
            std::printf("frame %3d: distance %.6f\n", frame, found.distance);
        }
    }
    std::printf("%ld steps with warm starts, %ld without\n", warm_steps, cold_steps);
    return warm_steps < cold_steps ? 0 : 1;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
