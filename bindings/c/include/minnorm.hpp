// A header-only C++17 wrapper over minnorm.h: results own their arrays, and errors are exceptions.
// SPDX-License-Identifier: MIT
#ifndef MINNORM_HPP
#define MINNORM_HPP

#include <algorithm>
#include <array>
#include <exception>
#include <limits>
#include <memory>
#include <minnorm_results.hpp>
#include <minnorm_scene.hpp>
#include <minnorm_shapes.hpp>
#include <numeric>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace minnorm {

inline constexpr double forever = std::numeric_limits<double>::infinity();

struct Options : minnorm_options {
    Options() : minnorm_options(minnorm_default_options()) {}
};

// Set lower and upper for bounds. It keeps its rows alive as far as the Points did.
struct Polyhedron : minnorm_polyhedron {
    Polyhedron(const Points &rows, const double *sides)
        : minnorm_polyhedron{sizeof(minnorm_polyhedron), rows, sides, Points(), nullptr, nullptr, nullptr},
          inequalities_(rows) {}

    // One with no inequalities.
    explicit Polyhedron(int64_t dimension)
        : Polyhedron(Points(static_cast<const double *>(nullptr), 0, dimension), nullptr) {}

    void set_equalities(const Points &rows, const double *sides) {
        equalities_ = rows;
        a_eq = rows;
        b_eq = sides;
    }

private:
    Points inequalities_, equalities_;
};

// Scratch memory for problems of up to a size. An empty one lets the library allocate.
class Workspace {
public:
    Workspace() = default;
    Workspace(minnorm_problem problem, int64_t count, int64_t dimension, const Options &options = {})
        : size_(minnorm_workspace_size(problem, count, dimension, &options)), data_(::operator new(size_)) {
        if (size_ == 0) {
            throw Error(MINNORM_TOO_LARGE, "workspace: the count or the dimension is out of range");
        }
    }

    explicit Workspace(const Scene &scene, const Options &options = {})
        : size_(minnorm_scene_workspace_size(scene.data(), &options)), data_(::operator new(size_)) {}

    [[nodiscard]] void *data() const { return data_.get(); }
    [[nodiscard]] size_t size() const { return size_; }

private:
    struct Release {
        void operator()(void *memory) const { ::operator delete(memory); }
    };

    size_t size_ = 0;
    std::unique_ptr<void, Release> data_;
};

namespace detail {

// The reason why a verifier refuted a claim, or nothing.
inline std::string verdict(minnorm_status status, const minnorm_result &proven) {
    if (status < 0 && status != MINNORM_REFUTED) {
        throw Error(status, proven.message);
    }
    return proven.message;
}

// An oracle's solve takes over the options' context, to be given room for its vertices. The caller's own callbacks pass
// through.
template <class Lowest> struct OracleCall {
    Lowest &lowest;
    std::vector<double> &vertices;
    int64_t dimension;
    minnorm_options callers;
    std::exception_ptr thrown;

    template <class Call> bool succeeds(Call call) {
        try {
            call();
        } catch (...) {
            thrown = std::current_exception();
        }
        return thrown == nullptr;
    }

    static OracleCall &from(void *context) { return *static_cast<OracleCall *>(context); }

    static int32_t MINNORM_CALL ask(void *context, const double *direction, double *vertex) {
        return !from(context).succeeds([&] { from(context).lowest(direction, vertex); });
    }

    static double *MINNORM_CALL make_room(void *context, int64_t count) {
        OracleCall &self = from(context);
        return self.succeeds([&] { self.vertices.resize(static_cast<size_t>(count * self.dimension)); })
            ? self.vertices.data()
            : nullptr;
    }

    static int32_t MINNORM_CALL should_stop(void *context) {
        return from(context).callers.should_stop(from(context).callers.context);
    }

    static int32_t MINNORM_CALL on_iteration(void *context, const minnorm_iterate *iterate) {
        return from(context).callers.on_iteration(from(context).callers.context, iterate);
    }
};

inline int64_t room(const Points &points) { return (std::min)(points.count, points.dimension + 1); }

} // namespace detail

// Solves one problem after another in the same memory. Each answer lasts until the next call; copy it to keep it.
class Solver {
public:
    Options options;

    // Start each solve from the answer before it.
    bool warm = false;

    explicit Solver(const Options &settings = {}, Workspace workspace = {})
        : options(settings), workspace_(std::move(workspace)) {}

    const Result &min_norm_point(const Points &points) {
        return solve({points.dimension, 0, detail::room(points)},
            [&](auto... rest) { minnorm_min_norm_point(&points, rest...); });
    }

    const Result &closest_pair(const Points &p, const Points &q) {
        return solve({p.dimension, p.dimension, detail::room(p), detail::room(q)},
            [&](auto... rest) { minnorm_closest_pair(&p, &q, rest...); });
    }

    // The bounds are for the time of first contact, unless the status is MINNORM_MISS.
    const Result &cast(const Points &p, const Points &q, const double *motion, double max_time = forever) {
        solve({p.dimension, p.dimension, detail::room(p), detail::room(q)},
            [&](auto... rest) { minnorm_cast(&p, &q, motion, max_time, rest...); });
        return timed();
    }

    // origins and motions have a row for each ray, or one for all. points_q are the contacts.
    const Batch &cast_rays(const Points &points, const Points &origins, const Points &motions,
        double max_time = forever, bool weights = false) {
        solve_batch(origins.count == 1 ? motions.count : origins.count, points.dimension, weights,
            [&](auto... rest) { return minnorm_cast_rays(&points, &origins, &motions, max_time, rest...); });
        batch_.times = batch_.distances;
        return batch_;
    }

    const Result &min_norm_gram(const Points &gram) {
        return solve({0, 0, gram.count}, [&](auto... rest) { minnorm_min_norm_gram(&gram, rest...); });
    }

    // With options.target, the point nearest to that.
    const Result &min_norm_polyhedron(const Polyhedron &set) {
        int64_t dimension = set.a.count == 0 && set.a.dimension == 0 ? set.a_eq.dimension : set.a.dimension;
        return solve({dimension, 0, 0, 0, set.a.count + set.a_eq.count + dimension},
            [&](auto... rest) { minnorm_min_norm_polyhedron(&set, rest...); });
    }

    // lowest(direction, vertex) writes a vertex that minimises direction . vertex. Its exception reaches the caller.
    template <class Lowest> const Result &min_norm_oracle(Lowest lowest, int64_t dimension) {
        using Call = detail::OracleCall<Lowest>;
        return solve({dimension, 0, dimension + 1}, [&](minnorm_options *settings, auto... rest) {
            Call call{lowest, result_.vertices, dimension, *settings, nullptr};
            minnorm_oracle oracle{sizeof oracle, dimension, &call, Call::ask};
            settings->context = &call;
            settings->vertex_room = Call::make_room;
            settings->should_stop = settings->should_stop == nullptr ? nullptr : Call::should_stop;
            settings->on_iteration = settings->on_iteration == nullptr ? nullptr : Call::on_iteration;
            minnorm_min_norm_oracle(&oracle, settings, rest...);
            if (call.thrown) {
                std::rethrow_exception(call.thrown);
            }
        });
    }

    const Batch &project(const Points &points, const Points &queries, bool weights = false) {
        return solve_batch(queries.count, points.dimension, weights,
            [&](auto... rest) { return minnorm_project(&points, &queries, rest...); });
    }

    // The nearest non-negative combination of the rays to each query, in points_p and supports_p.
    const Batch &project_cone(const Points &rays, const Points &queries) {
        return solve_batch(queries.count, rays.dimension, true,
            [&](auto... rest) { return minnorm_project_cone(&rays, &queries, rest...); });
    }

    // The same from inner products. The batch's dimension is the number of rays, and its vectors are not written.
    const Batch &project_cone_gram(const Points &gram, const Points &products, const double *squares) {
        return solve_batch(products.count, gram.count, true,
            [&](auto... rest) { return minnorm_project_cone_gram(&gram, &products, squares, rest...); });
    }

    const Batch &closest_pairs(
        const std::vector<Points> &shapes, const std::vector<std::array<int64_t, 2>> &pairs, bool weights = false) {
        shapes_.assign(shapes.begin(), shapes.end());
        auto count = static_cast<int64_t>(pairs.size());
        return solve_batch(count, shapes.empty() ? 0 : shapes[0].dimension, weights, [&](auto... rest) {
            return minnorm_closest_pairs(shapes_.data(), static_cast<int64_t>(shapes.size()),
                count > 0 ? pairs[0].data() : nullptr, count, rest...);
        });
    }

    // For each configuration, 0 if every pair is proved to be further apart than the margin, and else 1.
    const std::vector<uint8_t> &collides(const Scene &scene, const Poses &poses, double margin = 0) {
        flags_.resize(detail::size(scene.configurations(poses)));
        minnorm_result raw = minnorm_empty_result();
        if (minnorm_scene_collides(scene.data(), poses.data(), scene.count(poses), margin, &options, workspace_.data(),
                workspace_.size(), flags_.data(), &raw)
            < 0) {
            throw Error(raw.status, raw.message);
        }
        return flags_;
    }

    // For each configuration, the least signed distance and its pair.
    const Batch &clearance(const Scene &scene, const Poses &poses) {
        return solve_pairs(
            scene, scene.configurations(poses), [&](auto *settings, void *memory, size_t size, auto *raw) {
                return minnorm_scene_clearance(
                    scene.data(), poses.data(), scene.count(poses), settings, memory, size, batch_.pairs.data(), raw);
            });
    }

    // All pairs of one configuration that are within the margin, in order.
    const Batch &contacts(const Scene &scene, const Poses &poses, double margin = 0) {
        int64_t count = 0;
        do {
            contact_room_ = (std::max)(contact_room_, 2 * count);
            solve_pairs(scene, contact_room_, [&](auto *settings, void *memory, size_t size, auto *raw) {
                minnorm_status status = minnorm_scene_contacts(scene.data(), poses.data(), scene.count(poses), margin,
                    settings, memory, size, batch_.pairs.data(), &count, raw);
                if (status == MINNORM_CANCELLED) {
                    throw Error(status, "contacts: was cancelled");
                }
                return count > contact_room_ ? minnorm_status{MINNORM_OPTIMAL} : status;
            });
        } while (count > contact_room_);
        detail::resize(batch_, count, false);
        batch_.pairs.resize(2 * detail::size(count));
        return batch_;
    }

    // The first time at which a pair comes within the margin, as minnorm_scene_sweep finds it; or MINNORM_MISS.
    const Result &sweep(const Scene &scene, const Poses &path, double margin = 0) {
        int64_t dimension = scene.dimension();
        solve({dimension, dimension, dimension + 1, dimension + 1},
            [&](auto *settings, void *memory, size_t size, auto *raw) {
                minnorm_scene_sweep(scene.data(), path.data(), scene.count(path), margin, settings, memory, size,
                    result_.pair.data(), raw);
            });
        return timed();
    }

private:
    struct Sizes {
        int64_t point = 0, closest = 0, support_p = 0, support_q = 0, multipliers = 0;
    };

    template <class Call> const Result &solve(Sizes sizes, Call call) {
        Result &r = result_;
        size_t count_p = r.support_p.indices.size(), count_q = r.support_q.indices.size();
        r.point.resize(detail::size(sizes.point));
        r.direction.resize(detail::size(sizes.point));
        r.point_p.resize(detail::size(sizes.closest));
        r.point_q.resize(detail::size(sizes.closest));
        r.support_p.resize(std::max<int64_t>(sizes.support_p, 0));
        r.support_q.resize(std::max<int64_t>(sizes.support_q, 0));
        r.vertices.clear();
        r.time = r.depth = 0;
        r.pair = {-1, -1};
        r.multipliers.resize(detail::size(sizes.multipliers));
        r.multiplier_remainders.resize(r.multipliers.size());
        minnorm_result raw = detail::record(r);
        raw.support_p.count = static_cast<int64_t>(count_p);
        raw.support_q.count = static_cast<int64_t>(count_q);
        minnorm_options settings = options;
        settings.warm_start = warm ? &raw : options.warm_start;
        call(&settings, workspace_.data(), workspace_.size(), &raw);
        r.support_p.resize(raw.support_p.count);
        r.support_q.resize(raw.support_q.count);
        r.status = raw.status;
        r.distance = raw.distance;
        r.lower_bound = raw.lower_bound;
        r.upper_bound = raw.upper_bound;
        r.point_error = raw.point_error;
        r.scale = raw.scale;
        r.offset = raw.offset;
        r.violation = raw.violation;
        r.iterations = raw.iterations;
        r.passes = raw.passes;
        r.refinements = raw.refinements;
        std::copy(std::begin(raw.hint), std::end(raw.hint), r.hint.begin());
        if (raw.status < 0) {
            throw Error(raw.status, raw.message);
        }
        return r;
    }

    template <class Call> const Batch &solve_batch(int64_t count, int64_t dimension, bool weights, Call call) {
        Batch &b = batch_;
        b.dimension = static_cast<int64_t>(detail::size(dimension));
        detail::resize(b, count, weights);
        b.times.clear();
        b.pairs.clear();
        minnorm_batch raw = detail::record(b);
        minnorm_options settings = options;
        settings.warm_batch = warm ? &raw : options.warm_batch;
        minnorm_status status = call(&settings, workspace_.data(), workspace_.size(), &raw);
        if (status < 0 && raw.failures == 0) {
            throw Error(status, raw.message);
        }
        b.failures = raw.failures;
        b.message = raw.message;
        return b;
    }

    const Result &timed() {
        Result &r = result_;
        r.time = r.distance;
        r.depth = r.violation < 0 ? -std::inner_product(r.point.begin(), r.point.end(), r.direction.begin(), 0.0) : 0;
        return r;
    }

    // A planner must not read past a bad pose, so a failed item is an error here.
    template <class Call> const Batch &solve_pairs(const Scene &scene, int64_t count, Call call) {
        return solve_batch(count, scene.dimension(), false, [&](auto *settings, void *memory, size_t size, auto *raw) {
            batch_.pairs.resize(2 * detail::size(count));
            minnorm_status status = call(settings, memory, size, raw);
            if (status < 0) {
                throw Error(status, raw->message);
            }
            return status;
        });
    }

    Workspace workspace_;
    std::vector<uint8_t> flags_;
    int64_t contact_room_ = 16;
    Result result_;
    Batch batch_;
    std::vector<minnorm_points> shapes_;
};

inline Result min_norm_point(const Points &points, const Options &options = {}) {
    return Solver(options).min_norm_point(points);
}

inline Result closest_pair(const Points &p, const Points &q, const Options &options = {}) {
    return Solver(options).closest_pair(p, q);
}

inline Result cast(
    const Points &p, const Points &q, const double *motion, double max_time = forever, const Options &options = {}) {
    return Solver(options).cast(p, q, motion, max_time);
}

// A prepared hull goes wherever points do, and keeps its own memory alive. A radius rounds it by a ball.
inline Points prepare(const Points &points, double radius = 0, const Options &options = {}) {
    return points.prepared(radius, &options);
}

// The rows of the hull's vertices, in order, with the first of each set of copies.
inline std::vector<int64_t> extreme_points(const Points &points, const Options &options = {}) {
    std::vector<int64_t> rows(std::max<size_t>(detail::size(points.count), 1));
    minnorm_result raw = minnorm_empty_result();
    raw.support_p = minnorm_support_in(rows.data(), nullptr, points.count);
    if (minnorm_extreme_points(&points, &options, &raw) != MINNORM_OPTIMAL) {
        throw Error(raw.status, raw.status < 0 ? raw.message : "extreme_points: was cancelled");
    }
    rows.resize(detail::size(raw.support_p.count));
    return rows;
}

// Whether each query is in the hull, to rounding; or with a cutoff, within that distance of it.
inline std::vector<bool> contains(const Points &points, const Points &queries, Options options = {}) {
    std::vector<uint8_t> inside(detail::size(queries.count));
    minnorm_result raw = minnorm_empty_result();
    minnorm_status status = minnorm_contains(&points, &queries, &options, nullptr, 0, inside.data(), &raw);
    if (status < 0 || status == MINNORM_CANCELLED) {
        throw Error(status, status < 0 ? raw.message : "contains: was cancelled");
    }
    return {inside.begin(), inside.end()};
}

// The reason why a claim for p and q, or for p alone, falls; empty if it stands.
inline std::string verify(
    const Result &claim, const Points &p, const Points *q = nullptr, const Options &options = {}) {
    minnorm_result raw = detail::record(claim), proven = minnorm_empty_result();
    return detail::verdict(minnorm_verify(&p, q, &raw, &options, &proven), proven);
}

// The same for a polyhedron's point or Farkas vector.
inline std::string verify_polyhedron(const Result &claim, const Polyhedron &set, const Options &options = {}) {
    minnorm_result raw = detail::record(claim), proven = minnorm_empty_result();
    return detail::verdict(minnorm_verify_polyhedron(&set, &raw, &options, &proven), proven);
}

// The same for a cast.
inline std::string verify_cast(const Result &claim, const Points &p, const Points &q, const double *motion,
    double max_time = forever, const Options &options = {}) {
    minnorm_result raw = detail::record(claim), proven = minnorm_empty_result();
    return detail::verdict(minnorm_verify_cast(&p, &q, motion, max_time, &raw, &options, &proven), proven);
}

} // namespace minnorm

#endif
