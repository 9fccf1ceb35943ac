// The C++ wrapper.
#include "harness.h"

#include <cmath>
#include <minnorm.hpp>

namespace {

constexpr std::array<double, 8> square{0, 0, 1, 0, 0, 1, 1, 1};
constexpr std::array<float, 4> segment{3, -1, 3, 2};

template <class Exception, class Call> std::string thrown_by(Call call) {
    try {
        call();
    } catch (const Exception &error) {
        return error.what();
    }
    return "";
}

} // namespace

TEST(cpp_results_own_their_certificates) {
    minnorm::Points p(square, 2), q(segment, 2);
    minnorm::Result pair = minnorm::closest_pair(p, q), one = minnorm::min_norm_point(q);
    CHECK_NEAR(pair.distance, 2);
    CHECK_NEAR(pair.direction[0], -1);
    CHECK_NEAR(one.point[0], 3);
    CHECK(one.support_p.indices.size() == 2 && one.support_q.indices.empty() && minnorm::verify(pair, p, &q).empty());
    one.upper_bound = 2;
    CHECK(minnorm::verify(one, q).find("upper_bound") == 0);
}

TEST(cpp_errors_are_exceptions) {
    CHECK(thrown_by<minnorm::Error>([] {
        minnorm::closest_pair({square, 2}, {square, 4});
    }) == "q: has 4 columns where 2 are expected");
    CHECK(thrown_by<minnorm::Error>([] {
        minnorm::min_norm_point({square, 3});
    }).find("whole rows")
        != std::string::npos);
    CHECK(thrown_by<minnorm::Error>([] { minnorm::Workspace(MINNORM_PROBLEM_HULLS, -1, 3); }).find("workspace") == 0);
    auto refuses = [](const double *, double *) { throw std::domain_error("mine"); };
    CHECK(thrown_by<std::domain_error>([&] { minnorm::Solver().min_norm_oracle(refuses, 2); }) == "mine");
}

TEST(cpp_a_warm_solver_needs_no_step_for_the_same_problem) {
    std::vector<double> simplex(400);
    for (size_t i = 0; i < 20; i++) {
        simplex[21 * i] = 1;
    }
    minnorm::Solver solver({}, minnorm::Workspace(MINNORM_PROBLEM_HULLS, 20, 20));
    solver.warm = true;
    CHECK(solver.min_norm_point({simplex, 20}).iterations == 19);
    const minnorm::Result &again = solver.min_norm_point({simplex, 20});
    CHECK(again.iterations == 0);
    CHECK_NEAR(again.distance, std::sqrt(0.05));
    CHECK_NEAR(solver.min_norm_gram({simplex, 20}).distance, std::sqrt(0.05));
}

TEST(cpp_batches_polyhedra_and_oracles_give_closed_form_answers) {
    minnorm::Solver solver;
    std::array<double, 2> shift{0, 5}, sides{10, 10};
    minnorm::Points p(square, 2), q(segment, 2);
    CHECK_NEAR(solver.project(p, q, true).distances[1], std::sqrt(5));
    const minnorm::Batch &batch =
        solver.closest_pairs({p, q, p.posed(nullptr, shift.data())}, {{0, 1}, {2, 0}, {3, 0}});
    CHECK(batch.failures == 1 && batch.statuses[2] == MINNORM_BAD_ARGUMENT);
    CHECK_NEAR(batch.distances[1], 4);
    CHECK_NEAR(solver.min_norm_polyhedron({q, sides.data()}).point[0], 10.0 / 3);
    auto box = [](const double *direction, double *vertex) {
        vertex[0] = direction[0] > 0 ? 2 : 3;
        vertex[1] = direction[1] > 0 ? -1 : 1;
    };
    const minnorm::Result &found = solver.min_norm_oracle(box, 2);
    CHECK_NEAR(found.distance, 2);
    CHECK(found.vertices.size() == 4);
}

TEST(cpp_a_prepared_hull_owns_its_memory_and_takes_poses) {
    minnorm::Points hull = minnorm::prepare({std::vector<double>{0, 0, 0.5, 0.5, 1, 0, 0, 1, 1, 1}, 2});
    std::array<double, 4> queries{0.5, 1, 0.5, 1.01};
    minnorm::Result pair = minnorm::closest_pair(hull, hull.posed(nullptr, std::array<double, 2>{4, 5}));
    CHECK(pair.distance == 5 && pair.support_p.indices == std::vector<int64_t>{4});
    CHECK(minnorm::extreme_points(hull) == std::vector<int64_t>({0, 2, 3, 4}));
    CHECK(minnorm::contains(hull, {queries, 2}) == std::vector<bool>({true, false}));
}

TEST(cpp_rounded_hulls_have_depths_and_casts) {
    minnorm::Points box(square, 2), ball = minnorm::prepare({std::vector<double>{0.5, 0.875}, 2}, 0.25);
    minnorm::Options options;
    options.signed_distance = 1;
    minnorm::Result sunk = minnorm::closest_pair(ball, box, options);
    CHECK_NEAR(sunk.distance, -0.375);
    CHECK(minnorm::verify(sunk, ball, &box, options).empty());
    std::array<double, 2> up{0, 2}, down{0, -4};
    minnorm::Points raised = ball.posed(nullptr, up.data());
    minnorm::Result hit = minnorm::cast(raised, box, down.data());
    CHECK_NEAR(hit.distance, 1.625 / 4);
    CHECK(minnorm::verify_cast(hit, raised, box, down.data()).empty());
    CHECK(minnorm::cast(raised, box, down.data(), 0.4).status == MINNORM_MISS);
}

TEST(cpp_cones_and_targets_give_closed_form_answers) {
    std::array<double, 4> rays{2, 0, 1, 1}, gram{4, 2, 2, 2};
    std::array<double, 2> query{0, 2}, products{0, 2}, sides{0, 4};
    const double square_of_query = 4;
    minnorm::Solver solver({}, minnorm::Workspace(MINNORM_PROBLEM_CONE, 2, 2));
    const minnorm::Batch &nearest = solver.project_cone({rays, 2}, {query, 2});
    CHECK_NEAR(nearest.points_p[0], 1);
    CHECK(nearest.supports_p.indices == std::vector<int64_t>({1, -1, -1}));
    minnorm::Solver from_gram({}, minnorm::Workspace(MINNORM_PROBLEM_CONE_GRAM, 2, 0));
    CHECK_NEAR(from_gram.project_cone_gram({gram, 2}, {products, 2}, &square_of_query).distances[0], std::sqrt(2));

    minnorm::Solver aimed;
    aimed.options.target = query.data();
    minnorm::Polyhedron set({rays, 2}, sides.data());
    minnorm::Result found = aimed.min_norm_polyhedron(set);
    CHECK_NEAR(found.point[1], 3);
    CHECK(minnorm::verify_polyhedron(found, set, aimed.options).empty()
        && !minnorm::verify_polyhedron(found, set).empty());
    CHECK(thrown_by<minnorm::Error>([&] { aimed.min_norm_point({rays, 2}); }).find("target") == 0);
}

TEST(a_cones_workspace_suffices_for_every_way_to_solve_it) {
    minnorm::Options options;
    options.threads = 2;
    for (auto [count, dimension] : {std::pair<int64_t, int64_t>{20, 300}, {300, 20}, {500, 7}, {420, 400}}) {
        // The last ray nearly cancels the first, which sends some queries from the products to the face.
        std::vector<double> numbers((count + 9) * dimension);
        for (size_t i = 0; i < numbers.size(); i++) {
            numbers[i] = std::sin(static_cast<double>(i * i));
        }
        for (int64_t j = 0; j < dimension; j++) {
            numbers[(count - 1) * dimension + j] = 1e-6 * numbers[(count - 1) * dimension + j] - numbers[j];
        }
        minnorm::Points rays(numbers.data(), count, dimension), queries(&numbers[count * dimension], 9, dimension);
        minnorm::Solver fixed(options, minnorm::Workspace(MINNORM_PROBLEM_CONE, count, dimension, options)), growing;
        const minnorm::Batch &batch = fixed.project_cone(rays, queries);
        CHECK(batch.failures == 0 && batch.distances == growing.project_cone(rays, queries).distances);
    }
}
