// Bullet's GJK in double precision, with no margins and no penetration solver.
#include "job.hpp"

#include <BulletCollision/CollisionShapes/btConvexHullShape.h>
#include <BulletCollision/NarrowPhaseCollision/btGjkPairDetector.h>
#include <BulletCollision/NarrowPhaseCollision/btPointCollector.h>
#include <BulletCollision/NarrowPhaseCollision/btVoronoiSimplexSolver.h>
#include <algorithm>
#include <memory>
#include <vector>

extern "C" Job *bullet_pairs(const Set *sets, int64_t count) {
    std::vector<std::shared_ptr<btConvexHullShape>> shapes;
    for (int64_t i = 0; i < 2 * count; i++) {
        shapes.emplace_back(new btConvexHullShape(sets[i].data, static_cast<int>(sets[i].count), 3 * sizeof(double)));
        shapes.back()->setMargin(0);
    }
    return new Job([shapes, count](double *distances) {
        btVoronoiSimplexSolver simplex;
        btGjkPairDetector::ClosestPointInput input;
        input.m_transformA = input.m_transformB = btTransform::getIdentity();
        for (int64_t i = 0; i < count; i++) {
            btPointCollector found;
            btGjkPairDetector(shapes[2 * i].get(), shapes[2 * i + 1].get(), &simplex, nullptr)
                .getClosestPoints(input, found, nullptr);
            distances[i] = found.m_hasResult ? std::max(found.m_distance, 0.0) : 0;
        }
        return 0;
    });
}
