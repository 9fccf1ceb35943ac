// The C++ wrapper with Eigen's types, and with temporaries.
#include "harness.h"

#include <Eigen/Geometry>
#include <cmath>
#include <minnorm.hpp>

namespace {

// A triangle whose nearest point is (3, 0). Its numbers in any other order give another.
Eigen::MatrixXd triangle() { return (Eigen::MatrixXd(3, 2) << 3, -1, 3, 2, 7, 5).finished(); }

bool is_the_triangle(const minnorm::Points &points) {
    minnorm::Result result = minnorm::min_norm_point(points);
    return points.count == 3 && std::abs(result.point[0] - 3) + std::abs(result.point[1]) < 1e-14;
}

template <class Call> bool is_refused(Call call, minnorm_status status = MINNORM_DIMENSION_MISMATCH) {
    try {
        call();
    } catch (const minnorm::Error &error) {
        return error.status == status;
    }
    return false;
}

} // namespace

TEST(cpp_matrices_are_read_in_place_by_their_strides) {
    Eigen::MatrixXd by_columns = triangle(), larger = Eigen::MatrixXd::Zero(7, 5);
    Eigen::Matrix<float, Eigen::Dynamic, 2, Eigen::RowMajor> by_rows = by_columns.cast<float>();
    Eigen::Matrix2Xd as_columns = by_columns.transpose();
    larger.block(2, 1, 3, 2) = by_columns;
    CHECK(is_the_triangle(by_columns) && is_the_triangle({by_columns, 2}) && is_the_triangle(by_rows));
    CHECK(is_the_triangle(larger.block(2, 1, 3, 2)) && is_the_triangle({larger.block<3, 2>(2, 1), 2}));
    CHECK(is_the_triangle(as_columns.transpose()) && is_the_triangle({as_columns, 2}));
    CHECK(is_the_triangle(by_columns * 2 - by_columns));
    CHECK(minnorm::Points(larger.block(2, 1, 3, 2)).data == &larger(2, 1));
    CHECK(is_refused([&] { return minnorm::Points(larger.topLeftCorner(4, 3), 2); }));
}

TEST(cpp_a_vector_holds_packed_rows_and_a_square_matrix_has_its_points_where_its_type_says) {
    Eigen::MatrixXd holder = Eigen::MatrixXd::Zero(2, 6);
    holder.row(1) << 3, -1, 3, 2, 7, 5;
    CHECK(is_the_triangle({holder.row(1), 2}) && is_the_triangle({Eigen::VectorXd(holder.row(1)), 2}));
    Eigen::MatrixXd rows = triangle().topRows(2);
    Eigen::Matrix2Xd columns = rows.transpose();
    CHECK_NEAR(minnorm::min_norm_point({rows, 2}).distance, 3);
    CHECK_NEAR(minnorm::min_norm_point({columns, 2}).distance, 3);
}

TEST(cpp_rotations_turn_points_as_eigen_does) {
    Eigen::RowVector3d point(1, 2, 3);
    Eigen::Isometry3d pose = Eigen::Translation3d(4, 5, 6) * Eigen::AngleAxisd(1, Eigen::Vector3d(2, 3, 6) / 7);
    Eigen::Vector3d expected = pose * point.transpose(), shift = pose.translation();
    minnorm::Points shape(point);
    for (const minnorm::Points &posed :
        {shape.posed(pose), shape.posed(pose.rotation(), shift), shape.posed(pose.linear(), shift.data()),
            shape.posed(Eigen::Quaterniond(pose.linear()), 2 * shift - shift)}) {
        CHECK_NEAR((Eigen::Vector3d(minnorm::min_norm_point(posed).point.data()) - expected).norm(), 0);
    }
    CHECK_NEAR(minnorm::min_norm_point(shape.posed(nullptr, shift)).point[2], 9);
    CHECK(is_refused([&] { return shape.posed(Eigen::Matrix2d::Identity(), nullptr); }));
}

TEST(cpp_stored_points_keep_a_temporary_alive) {
    auto numbers = [] { return std::vector<double>{3, -1, 3, 2, 7, 5}; };
    std::vector<minnorm::Points> stored{{numbers(), 2}, {std::array<double, 6>{3, -1, 3, 2, 7, 5}, 2}, triangle()};
    const double sides[] = {3, 3, 0};
    minnorm::Polyhedron set({numbers(), 2}, sides);
    std::vector<std::vector<double>> reused(16, std::vector<double>(6));
    for (const minnorm::Points &points : stored) {
        CHECK(is_the_triangle(points));
    }
    minnorm::Result nearest = minnorm::Solver().min_norm_polyhedron(set);
    CHECK(nearest.distance == 1 && minnorm::verify_polyhedron(nearest, set).empty());
}

TEST(cpp_the_transpose_of_a_temporary_outlives_it_and_that_of_a_map_is_a_view) {
    auto load = [] { return Eigen::MatrixXd(triangle().transpose()); };
    std::vector<minnorm::Points> stored{load().transpose(), load().topRows(2).transpose(), triangle().array()};
    std::vector<Eigen::MatrixXd> reused(16, Eigen::MatrixXd::Ones(2, 3));
    for (const minnorm::Points &points : stored) {
        CHECK(is_the_triangle(points));
    }
    Eigen::Map<Eigen::MatrixXd> map(reused[0].data(), 2, 3);
    CHECK(minnorm::Points(map.transpose()).data == reused[0].data());
}

TEST(cpp_a_projective_pose_is_refused_unless_it_is_affine) {
    Eigen::RowVector3d point(3, 0, 0);
    Eigen::Projective3d pose(Eigen::Translation3d(0, 4, 0));
    CHECK_NEAR(minnorm::min_norm_point(minnorm::Points(point).posed(pose)).distance, 5);
    for (int column : {0, 3}) {
        Eigen::Projective3d projective = pose;
        projective(3, column) += 1;
        CHECK(is_refused([&] { return minnorm::Points(point).posed(projective); }, MINNORM_BAD_ARGUMENT));
    }
}

TEST(cpp_an_array_of_points_still_serves_the_c_function) {
    std::vector<minnorm::Points> shapes{triangle(), {std::vector<double>{1, 0}, 2}};
    const int64_t pair[] = {0, 1};
    double distance = 0;
    minnorm_batch batch = minnorm_empty_batch();
    batch.capacity = 1;
    batch.distances = &distance;
    CHECK(minnorm_closest_pairs(shapes.data(), 2, pair, 1, nullptr, nullptr, 0, &batch) == MINNORM_OPTIMAL);
    CHECK_NEAR(distance, 2);
}

TEST(a_scene_takes_transforms_and_matrices_as_poses) {
    minnorm::Scene scene(
        {minnorm::box(Eigen::Vector3d(1, 2, 3))}, {minnorm::half_space(Eigen::Vector3d::UnitZ().eval())});
    Eigen::Isometry3d pose =
        Eigen::Translation3d(0, 0, 5) * Eigen::AngleAxisd(std::acos(0.0), Eigen::Vector3d::UnitX());
    minnorm::Solver solver;
    CHECK_NEAR(solver.clearance(scene, std::vector{pose}).distances[0], 3);
    CHECK_NEAR(solver.clearance(scene, std::vector<Eigen::Matrix4d>{pose.matrix()}).distances[0], 3);
    CHECK_NEAR(solver.clearance(scene, std::vector{Eigen::AffineCompact3d(pose.affine())}).distances[0], 3);
}
