// Scenes and exact shapes, from C++ and in a caller's memory.
#include "harness.h"

extern "C" {
#include "system.h"
}

#include <cmath>
#include <minnorm.hpp>

namespace {

// Poses that turn about z by these angles.
std::vector<double> turns(std::initializer_list<double> angles) {
    std::vector<double> poses;
    for (double angle : angles) {
        double c = std::cos(angle), s = std::sin(angle);
        poses.insert(poses.end(), {c, -s, 0, 0, s, c, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1});
    }
    return poses;
}

// A rod along x that is 2 long, above a floor, and 40 posts in a row along y.
minnorm::Scene rod_among_posts() {
    std::vector<minnorm::Points> fixed{minnorm::half_space({0, 0, 1}, -3)};
    for (int i = 1; i <= 40; i++) {
        fixed.push_back(minnorm::cylinder(0.25, 1).posed(nullptr, std::array<double, 3>{0, 1.0 * i, 0}));
    }
    return minnorm::Scene({{std::vector<double>{0, 0, 0, 2, 0, 0}, 3}}, fixed);
}

const double quarter = std::acos(0.0);

void ask_all(minnorm::Solver &solver, const minnorm::Scene &scene, const std::vector<double> &path) {
    CHECK(solver.collides(scene, path).size() == 2 && solver.collides(scene, path)[1] == 1);
    const minnorm::Batch &room = solver.clearance(scene, path);
    CHECK(std::abs(room.distances[0] - 0.75) < 1e-11 && room.pairs[1] == 2);
    const minnorm::Batch &near = solver.contacts(scene, {&path[16], 16}, 30.5);
    CHECK(near.distances.size() == 33 && near.pairs.size() == 66 && near.pairs[65] == 33);
    const minnorm::Result &hit = solver.sweep(scene, path);
    CHECK(std::abs(hit.time - (1 - std::asin(0.25) / quarter)) < 1e-9 && hit.pair[1] == 2);
}

} // namespace

TEST(cpp_a_scene_answers_and_allocates_nothing_with_its_workspace) {
    minnorm::Scene scene = rod_among_posts();
    minnorm::Solver solver({}, minnorm::Workspace(scene));
    std::vector<double> path = turns({0, quarter});
    ask_all(solver, scene, path);
    watch_allocations();
    long before = allocations;
    ask_all(solver, scene, path);
    CHECK(allocations == before);
}

TEST(cpp_threads_with_small_stacks_share_a_scene) {
    static const minnorm::Scene scene = rod_among_posts();
    run_threads(4, 128 << 10, [](int thread) {
        minnorm::Solver solver;
        solver.options.threads = thread;
        ask_all(solver, scene, turns({0, quarter}));
    });
}

TEST(too_little_room_for_the_contacts_says_how_many_there_are) {
    minnorm::Scene scene = rod_among_posts();
    minnorm_batch batch = minnorm_empty_batch();
    std::array<int64_t, 4> pairs{7, 7, 7, 7};
    int64_t count = 0;
    batch.capacity = 1;
    CHECK(minnorm_scene_contacts(
              scene.data(), turns({quarter}).data(), 1, 0, nullptr, nullptr, 0, pairs.data(), &count, &batch)
        == MINNORM_SHORT_BUFFER);
    CHECK(count == 2 && pairs[2] == 7 && std::string(batch.message) == "batch.capacity: is 1 but there are 2 contacts");
    CHECK(minnorm_scene_clearance(pairs.data(), turns({0}).data(), 1, nullptr, nullptr, 0, nullptr, &batch)
        == MINNORM_BAD_ARGUMENT);
}

TEST(cpp_exact_shapes_give_closed_form_answers) {
    minnorm::Solver solver;
    solver.options.signed_distance = 1;
    minnorm::Points floor = minnorm::half_space({0, 0, 2}, -1);
    CHECK_NEAR(solver.closest_pair(minnorm::cone(1, 2), floor).distance, -1.5);
    CHECK_NEAR(solver.closest_pair(minnorm::ellipsoid({1, 2, 0.25}), floor).distance, 0.25);
    CHECK_NEAR(solver.closest_pair(minnorm::cylinder(1, 2), minnorm::capsule(0.5, 1)).distance, -1.5);
    std::array<double, 3> up{0, 0, 1}, start{0, 0, -9};
    const minnorm::Result &sunk = solver.cast(minnorm::sphere(2), floor, up.data());
    CHECK(sunk.time == 0);
    CHECK_NEAR(sunk.depth, 1.5);
    CHECK_NEAR(minnorm::Solver().cast_rays(minnorm::box({1, 2, 3}), {start, 3}, {up, 3}).times[0], 6);
}
