// The scenes of minnorm.hpp, and their poses. A minnorm::Solver has the queries.
// SPDX-License-Identifier: MIT
#ifndef MINNORM_SCENE_HPP
#define MINNORM_SCENE_HPP

#include <array>
#include <memory>
#include <minnorm_points.hpp>
#include <vector>

namespace minnorm {

// One pose for each moving shape, configuration after configuration. It is made for one call, from its argument.
class Poses {
public:
    // That many doubles, which are row-major homogeneous matrices.
    Poses(const double *first, size_t numbers) : borrowed_(first), size_(numbers) {}

    // A container of such doubles, which is read in place; or of Eigen's transforms or matrices, which are copied.
    template <class List, class Item = typename List::value_type> Poses(const List &list) {
        if constexpr (std::is_arithmetic_v<Item>) {
            static_assert(!detail::has<detail::Strides, List>, "give a container of matrices, and not one matrix");
            borrowed_ = list.data();
            size_ = list.size();
        } else {
            for (const Item &pose : list) {
                for (int place = 0, order = static_cast<int>(pose.matrix().cols()); place < order * order; place++) {
                    // A compact transform leaves out its last row.
                    bool is_stored = place / order < pose.matrix().rows();
                    copy_.push_back(is_stored ? pose(place / order, place % order) : place == order * order - 1);
                }
            }
            size_ = copy_.size();
        }
    }

    [[nodiscard]] const double *data() const { return copy_.empty() ? borrowed_ : copy_.data(); }
    [[nodiscard]] size_t size() const { return size_; }

private:
    const double *borrowed_ = nullptr;
    size_t size_ = 0;
    std::vector<double> copy_;
};

// Shapes in two or three dimensions, numbered through the moving ones and then the fixed ones, which have their poses.
// Each moving shape is tested against every other shape, but for the ignored pairs. It keeps its own copies and never
// changes. Threads and its own copies share its memory.
class Scene {
public:
    explicit Scene(const std::vector<Points> &moving, const std::vector<Points> &fixed = {},
        const std::vector<std::array<int64_t, 2>> &ignored = {}, const minnorm_options *options = nullptr)
        : dimension_(moving.empty() ? 0 : moving[0].dimension), moving_count_(length(moving)) {
        std::vector<minnorm_points> first(moving.begin(), moving.end()), second(fixed.begin(), fixed.end());
        minnorm_scene_parts parts{sizeof parts, first.data(), length(first), second.data(), length(second),
            ignored.empty() ? nullptr : ignored[0].data(), length(ignored)};
        size_t size = minnorm_scene_size(&parts);
        buffer_.reset(::operator new(size), [](void *memory) { ::operator delete(memory); });
        minnorm_result result = minnorm_empty_result();
        if (minnorm_prepare_scene(&parts, options, buffer_.get(), size, &result) != MINNORM_OPTIMAL) {
            throw Error(result.status, result.status < 0 ? result.message : "scene: was cancelled");
        }
    }

    // What the C functions take.
    [[nodiscard]] const void *data() const { return buffer_.get(); }
    [[nodiscard]] int64_t dimension() const { return dimension_; }

    // The number of matrices, and that of whole configurations.
    [[nodiscard]] int64_t count(const Poses &poses) const {
        int64_t each = (dimension_ + 1) * (dimension_ + 1);
        if (length(poses) % each != 0) {
            throw Error(
                MINNORM_DIMENSION_MISMATCH, "poses: the numbers are not whole matrices of the scene's dimension");
        }
        return length(poses) / each;
    }
    [[nodiscard]] int64_t configurations(const Poses &poses) const { return count(poses) / moving_count_; }

private:
    template <class List> static int64_t length(const List &list) { return static_cast<int64_t>(list.size()); }

    int64_t dimension_, moving_count_;
    std::shared_ptr<void> buffer_;
};

} // namespace minnorm

#endif
