// The exact shapes of minnorm.hpp. Each is a prepared Points, which takes a pose and which minnorm::prepare rounds.
// SPDX-License-Identifier: MIT
#ifndef MINNORM_SHAPES_HPP
#define MINNORM_SHAPES_HPP

#include <array>
#include <minnorm_points.hpp>
#include <vector>

namespace minnorm {

namespace detail {

// The numbers of a container, a braced list or a vector such as Eigen's.
template <class Numbers> std::vector<double> doubles(const Numbers &numbers) {
    std::vector<double> copy;
    for (decltype(numbers.size()) i = 0; i < numbers.size(); i++) {
        copy.push_back(numbers[i]);
    }
    return copy;
}

inline Points along_z(minnorm_shape_kind kind, double radius, double half_length) {
    return Points::shape(kind, std::array{radius, half_length}.data(), 3);
}

} // namespace detail

template <class Numbers = std::vector<double>> Points box(const Numbers &half_extents) {
    return Points::shape(
        MINNORM_SHAPE_KIND_BOX, detail::doubles(half_extents).data(), static_cast<int64_t>(half_extents.size()));
}

template <class Numbers = std::vector<double>> Points ellipsoid(const Numbers &semi_axes) {
    return Points::shape(
        MINNORM_SHAPE_KIND_ELLIPSOID, detail::doubles(semi_axes).data(), static_cast<int64_t>(semi_axes.size()));
}

// A rounded point, so no pose changes its radius.
inline Points sphere(double radius, int64_t dimension = 3) {
    return Points::shape(MINNORM_SHAPE_KIND_SPHERE, &radius, dimension);
}

// These three run from z = -half_length to half_length. The cone's apex is at the top.
inline Points capsule(double radius, double half_length) {
    return detail::along_z(MINNORM_SHAPE_KIND_CAPSULE, radius, half_length);
}
inline Points cylinder(double radius, double half_length) {
    return detail::along_z(MINNORM_SHAPE_KIND_CYLINDER, radius, half_length);
}
inline Points cone(double radius, double half_length) {
    return detail::along_z(MINNORM_SHAPE_KIND_CONE, radius, half_length);
}

// The points with normal . x <= offset.
template <class Numbers = std::vector<double>> Points half_space(const Numbers &normal, double offset = 0) {
    std::vector<double> sizes = detail::doubles(normal);
    sizes.push_back(offset);
    return Points::shape(MINNORM_SHAPE_KIND_HALF_SPACE, sizes.data(), static_cast<int64_t>(normal.size()));
}

} // namespace minnorm

#endif
