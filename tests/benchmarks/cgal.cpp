// CGAL's exact Polytope_distance_d, with its floating-point filter.
#include "job.hpp"

#include <CGAL/Cartesian_d.h>
#include <CGAL/Gmpzf.h>
#include <CGAL/Polytope_distance_d.h>
#include <CGAL/Polytope_distance_d_traits_d.h>
#include <cmath>
#include <vector>

extern "C" Job *cgal_pairs(const Set *sets, int64_t count) {
    using Kernel = CGAL::Cartesian_d<double>;
    using Distance = CGAL::Polytope_distance_d<CGAL::Polytope_distance_d_traits_d<Kernel, CGAL::Gmpzf, double>>;
    std::vector<std::vector<Kernel::Point_d>> points(2 * count);
    for (int64_t i = 0; i < 2 * count; i++) {
        for (int64_t row = 0; row < sets[i].count; row++) {
            const double *first = sets[i].data + row * sets[i].dimension;
            points[i].emplace_back(static_cast<int>(sets[i].dimension), first, first + sets[i].dimension);
        }
    }
    return new Job([points, count](double *distances) {
        for (int64_t i = 0; i < count; i++) {
            Distance found(
                points[2 * i].begin(), points[2 * i].end(), points[2 * i + 1].begin(), points[2 * i + 1].end());
            CGAL::Quotient<CGAL::Gmpzf> square(
                found.squared_distance_numerator(), found.squared_distance_denominator());
            distances[i] = std::sqrt(CGAL::to_double(square));
        }
        return 0;
    });
}
