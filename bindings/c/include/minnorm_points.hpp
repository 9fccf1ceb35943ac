// The point sets of minnorm.hpp, from containers and from matrices such as Eigen's.
// SPDX-License-Identifier: MIT
#ifndef MINNORM_POINTS_HPP
#define MINNORM_POINTS_HPP

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <minnorm_simple.h>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

namespace minnorm {

// Bad input, or memory that cannot be had. what() names the cause and the place.
class Error : public std::runtime_error {
public:
    Error(minnorm_status code, const char *message) : std::runtime_error(message), status(code) {}
    minnorm_status status;
};

namespace detail {

// Types are told by their members, so no matrix library is needed here.
template <template <class> class Members, class T, class = void> inline constexpr bool has = false;
template <template <class> class Members, class T>
inline constexpr bool has<Members, T, std::void_t<Members<T>>> = true;

template <class T> using Storage = decltype(std::declval<const T &>().data());
template <class T>
using Strides =
    decltype(std::declval<const T &>().rowStride() + std::declval<const T &>().colStride(), std::declval<Storage<T>>());
template <class T> using Expression = decltype(std::declval<const T &>().eval().rowStride());
template <class T>
using Transform = decltype(std::declval<const T &>().linear(), std::declval<const T &>().translation());
template <class T> using Rotation = decltype(std::declval<const T &>().toRotationMatrix());
template <class T> using Entries = decltype(std::declval<const T &>().cols(), std::declval<const T &>()(0, 0));
template <class T> using FixedRows = decltype(T::RowsAtCompileTime + T::ColsAtCompileTime);

template <class T> using Nested = std::decay_t<decltype(std::declval<const T &>().nestedExpression())>;
template <class T> using BlockStart = decltype(std::declval<const T &>().startRow());
template <class T> using Plain = std::enable_if_t<std::is_same_v<T, typename T::PlainObject>>;
template <class T> using Projective = std::enable_if_t<int{T::Mode} == 0x20>;

template <class T> inline constexpr bool is_matrix = has<Strides, T> || has<Expression, T>;
template <class T> inline constexpr bool is_pointer = std::is_convertible_v<T, const double *> || std::is_integral_v<T>;

// A type such as Matrix3Xd fixes its rows and not its columns: its points are the columns.
template <class T> constexpr bool grows_by_columns() {
    if constexpr (has<FixedRows, T>) {
        return int{T::RowsAtCompileTime} > 0 && int{T::ColsAtCompileTime} < 0;
    } else {
        return false;
    }
}

// Whether an expression is of a matrix that has its own numbers, and not of a map.
template <class T> constexpr bool rests_on_matrix() {
    if constexpr (has<Nested, T>) {
        return rests_on_matrix<Nested<T>>();
    } else {
        return has<Plain, T>;
    }
}

// An unnamed transpose or reshape. Its type does not tell whether the matrix under it is a temporary, so it is copied.
template <class Given, class T = std::decay_t<Given>>
inline constexpr bool may_dangle =
    !std::is_lvalue_reference_v<Given> && has<Nested, T> && !has<BlockStart, T> && rests_on_matrix<T>();

// Whether the last row of a transform's matrix is 0, ..., 0, 1, but for the rounding of float32.
template <class Transform> bool is_affine(const Transform &transform) {
    if constexpr (has<Projective, Transform>) {
        auto last = transform.matrix().rows() - 1;
        for (auto j = last; j >= 0; j--) {
            if (!(std::abs(transform.matrix()(last, j) - (j == last ? 1 : 0)) <= 1e-6)) {
                return false;
            }
        }
    }
    return true;
}

// Whether the numbers end with the object. A span, a map or a block has no destructor, and points outside itself.
template <class T> bool owns_numbers(const T &source) {
    std::less<const void *> before;
    return !std::is_trivially_destructible_v<
               T> || (!before(source.data(), &source) && before(source.data(), &source + 1));
}

} // namespace detail

// A view of points. It refers to the numbers of a pointer or a named object, and keeps those of a temporary alive.
struct Points : minnorm_points {
    Points() : minnorm_points(minnorm_rows(nullptr, 0, 0)) {}

    // Packed rows; set the strides for any other layout.
    Points(const double *first, int64_t rows, int64_t columns) : minnorm_points(minnorm_rows(first, rows, columns)) {}
    Points(const float *first, int64_t rows, int64_t columns)
        : minnorm_points(minnorm_float_rows(first, rows, columns)) {}

    // A matrix, block or expression with one point per row.
    template <class Matrix, class = std::enable_if_t<detail::is_matrix<std::decay_t<Matrix>>>>
    Points(Matrix &&matrix) : Points(std::forward<Matrix>(matrix), matrix.cols(), ByRows{true}) {}

    // Points of that many coordinates: a container's packed rows, or a matrix's rows, or else its columns.
    template <class Numbers>
    Points(Numbers &&numbers, int64_t columns) : Points(std::forward<Numbers>(numbers), columns, ByRows{false}) {}

    // Point v stands for R v + t, with R row-major. Either may be null.
    [[nodiscard]] Points posed(const double *r, const double *t) const {
        Points moved = *this;
        moved.rotation = r;
        moved.translation = t;
        return moved;
    }

    // The same where R is a matrix or a quaternion, or t is a vector. Those are copied.
    template <class R, class T, class = std::enable_if_t<!(detail::is_pointer<R> && detail::is_pointer<T>)>>
    [[nodiscard]] Points posed(const R &r, const T &t) const {
        if constexpr (detail::has<detail::Rotation, R>) {
            return posed(r.toRotationMatrix(), t);
        } else {
            auto copy = std::make_shared<std::vector<double>>();
            copy->reserve(static_cast<size_t>(std::max<int64_t>(dimension * (dimension + 1), 0)));
            const double *own_r =
                append(*copy, r, dimension, "rotation: must be a square matrix of the points' dimension");
            const double *own_t = append(*copy, t, 1, "translation: must be a vector of the points' dimension");
            Points moved = posed(own_r, own_t);
            moved.pose_ = std::move(copy);
            return moved;
        }
    }

    // The same for an affine transform, such as Eigen::Isometry3d.
    template <class Transform, class = detail::Transform<Transform>>
    [[nodiscard]] Points posed(const Transform &transform) const {
        if (!detail::is_affine(transform)) {
            throw Error(MINNORM_BAD_ARGUMENT, "pose: is projective; the last row of its matrix must be 0, ..., 0, 1");
        }
        return posed(transform.linear(), transform.translation());
    }

    // A copy that is checked and indexed once for many queries, with the same pose. Its own copies share its memory.
    [[nodiscard]] Points prepared(double radius = 0, const minnorm_options *options = nullptr) const {
        return filled(minnorm_prepared_size(count, dimension, element),
            [&](auto... rest) { return minnorm_prepare(this, radius, options, rest...); });
    }

    // What minnorm_prepare_shape makes. The functions of minnorm_shapes.hpp call it.
    static Points shape(minnorm_shape_kind kind, const double *sizes, int64_t dimension) {
        return Points().filled(minnorm_shape_size(dimension),
            [&](auto... rest) { return minnorm_prepare_shape(kind, sizes, dimension, 0, rest...); });
    }

private:
    struct ByRows {
        bool is_certain;
    };

    template <class Numbers> Points(Numbers &&numbers, int64_t columns, ByRows layout) : Points() {
        bool by_rows = layout.is_certain;
        using Source = std::decay_t<Numbers>;
        if constexpr (
            detail::may_dangle<
                Numbers> || (!detail::has<detail::Strides, Source> && detail::has<detail::Expression, Source>)) {
            keep(numbers.eval(), columns, by_rows);
        } else if constexpr (!std::is_lvalue_reference_v<Numbers> && std::is_constructible_v<Source, Numbers>) {
            if (detail::owns_numbers(numbers)) {
                keep(std::forward<Numbers>(numbers), columns, by_rows);
            } else {
                view(numbers, columns, by_rows);
            }
        } else {
            view(numbers, columns, by_rows);
        }
    }

    template <class Fill> [[nodiscard]] Points filled(size_t size, Fill fill) const {
        std::shared_ptr<void> buffer(::operator new(size), [](void *memory) { ::operator delete(memory); });
        Points made = *this;
        minnorm_result result = minnorm_empty_result();
        if (fill(buffer.get(), size, &made, &result) != MINNORM_OPTIMAL) {
            throw Error(result.status, result.status < 0 ? result.message : "prepare: was cancelled");
        }
        made.numbers_ = std::move(buffer);
        return made;
    }

    template <class Numbers> void keep(Numbers &&numbers, int64_t columns, bool by_rows) {
        auto kept = std::make_shared<std::decay_t<Numbers>>(std::forward<Numbers>(numbers));
        view(*kept, columns, by_rows);
        numbers_ = std::move(kept);
    }

    template <class Source> void view(const Source &source, int64_t columns, [[maybe_unused]] bool by_rows) {
        auto size = static_cast<int64_t>(source.size());
        static_cast<minnorm_points &>(*this) = Points(source.data(), size / std::max<int64_t>(columns, 1), columns);
        if (columns > 0 && count * columns != size) {
            throw Error(MINNORM_DIMENSION_MISMATCH, "points: the numbers are not whole rows");
        }
        if constexpr (detail::has<detail::Strides, Source>) {
            take_strides(source, by_rows);
        }
    }

    template <class Matrix> void take_strides(const Matrix &matrix, bool by_rows) {
        int64_t down = matrix.rowStride() * column_stride, across = matrix.colStride() * column_stride;
        bool columns_fit = !by_rows && matrix.rows() == dimension;
        bool is_packed_by_rows = across == column_stride && down == across * matrix.cols();
        if (matrix.cols() == dimension && !(columns_fit && detail::grows_by_columns<Matrix>())) {
            row_stride = down;
            column_stride = across;
        } else if (columns_fit) {
            row_stride = across;
            column_stride = down;
        } else if (matrix.rows() == 1 || matrix.cols() == 1) {
            column_stride = matrix.cols() == 1 ? down : across;
            row_stride = column_stride * dimension;
        } else if (!is_packed_by_rows) {
            throw Error(
                MINNORM_DIMENSION_MISMATCH, "points: neither the rows nor the columns of the matrix have that length");
        }
    }

    // Adds a part of a pose to reserved storage, row by row, and returns where it lies. A pointer stays as it is.
    template <class Part>
    const double *append(std::vector<double> &storage, const Part &part, int64_t rows, const char *fault) const {
        if constexpr (std::is_convertible_v<Part, const double *>) {
            return part;
        } else {
            size_t start = storage.size();
            if constexpr (detail::has<detail::Entries, Part>) {
                if (part.size() != rows * dimension || (part.rows() != rows && part.cols() != rows)) {
                    throw Error(MINNORM_DIMENSION_MISMATCH, fault);
                }
                for (int64_t i = 0; i < rows * dimension; i++) {
                    storage.push_back(part(i / part.cols(), i % part.cols()));
                }
            } else {
                if (static_cast<int64_t>(part.size()) != rows * dimension) {
                    throw Error(MINNORM_DIMENSION_MISMATCH, fault);
                }
                storage.insert(storage.end(), part.begin(), part.end());
            }
            return storage.data() + start;
        }
    }

    std::shared_ptr<const void> numbers_, pose_;
};

} // namespace minnorm

// A Points is longer than the C struct, so an array of them is packed before the C function sees it.
template <class Shape, class = std::enable_if_t<std::is_base_of_v<minnorm::Points, Shape>>>
minnorm_status minnorm_closest_pairs(const Shape *shapes, int64_t shape_count, const int64_t *pairs, int64_t pair_count,
    const minnorm_options *options, void *workspace, size_t workspace_size, minnorm_batch *batch) {
    std::vector<minnorm_points> packed(shapes, shapes + (shapes == nullptr ? 0 : std::max<int64_t>(shape_count, 0)));
    return minnorm_closest_pairs(
        packed.data(), shape_count, pairs, pair_count, options, workspace, workspace_size, batch);
}

#endif
