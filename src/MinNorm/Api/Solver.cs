namespace MinNorm;

/// <summary>Writes a vertex of a polytope that minimises direction · vertex.</summary>
public delegate void VertexOracle(ReadOnlySpan<double> direction, Span<double> vertex);

/// <summary>
/// The solvers. Bad input throws <see cref="SolverException"/>; a limit shows in the status. Any number of threads may
/// call at once. Each call allocates its solution, which a <see cref="ReusableSolver"/> does not.
/// </summary>
public static class Solver
{
    /// <summary>N1: the point of the hull that is nearest to the origin.</summary>
    public static Solution MinNormPoint(PointSet points, SolverOptions? options = null)
    {
        using Invocation call = new(options);
        Solution buffers = call.Begin(Sizes.Of(points).Allocate());
        return call.End(call.Hulls(points, default, sides: 1), buffers);
    }

    /// <summary>N2: a closest pair of points of two hulls.</summary>
    public static Solution ClosestPair(PointSet p, PointSet q, SolverOptions? options = null)
    {
        using Invocation call = new(options);
        Solution buffers = call.Begin(Sizes.Of(p, q).Allocate());
        return call.End(call.Hulls(p, q, sides: 2), buffers);
    }

    /// <summary>
    /// The least time up to the limit at which P + time × motion touches Q. The solution's Distance and its bounds are
    /// that time, or its status is <see cref="Status.Miss"/>.
    /// </summary>
    public static Solution Cast(
        PointSet p,
        PointSet q,
        ReadOnlySpan<double> motion,
        double maxTime = double.PositiveInfinity,
        SolverOptions? options = null
    )
    {
        using Invocation call = new(options);
        Solution buffers = call.Begin(Sizes.Of(p, q).Allocate());
        return call.End(call.Cast(p, q, motion, maxTime), buffers);
    }

    /// <summary>
    /// The cast of one point for each origin, with its motion; either set may be one row for all rays. The Distances
    /// and their bounds are times, PointsQ are the contacts, and PointErrors the violations.
    /// </summary>
    public static BatchSolution CastRays(
        PointSet points,
        PointSet origins,
        PointSet motions,
        double maxTime = double.PositiveInfinity,
        SolverOptions? options = null,
        bool weights = false
    )
    {
        using Invocation call = new(options);
        BatchSolution batch = call.Begin(
            new BatchSolution(Sizes.Rays(origins, motions), points.Dimension, weights ? Sizes.Room(points) : 0)
        );
        return call.End(call.CastRays(points, origins, motions, maxTime), batch);
    }

    /// <summary>
    /// The nearest point of one hull to each query, as PointsP. A distance of 0 means that the hull contains it.
    /// </summary>
    public static BatchSolution Project(
        PointSet points,
        PointSet queries,
        SolverOptions? options = null,
        bool weights = false
    )
    {
        using Invocation call = new(options);
        BatchSolution batch = call.Begin(
            new BatchSolution(queries.Count, points.Dimension, weights ? Sizes.Room(points) : 0)
        );
        return call.End(call.Project(PinnedCalls.Onto.Hull, points, queries), batch);
    }

    /// <summary>
    /// The nearest non-negative combination of the rays to each query, as PointsP, SupportsP and WeightsP. Its mass is the
    /// query's length plus each weight times its ray's, and the lower bound holds for combinations of up to twice that.
    /// </summary>
    public static BatchSolution ProjectCone(PointSet rays, PointSet queries, SolverOptions? options = null)
    {
        using Invocation call = new(options);
        BatchSolution batch = call.Begin(new BatchSolution(queries.Count, rays.Dimension, Sizes.Room(rays)));
        return call.End(call.Project(PinnedCalls.Onto.Cone, rays, queries), batch);
    }

    /// <summary>
    /// The same from the rays' inner products, a row of products with them for each query, and each query's squared
    /// length. The solution has no vectors.
    /// </summary>
    public static BatchSolution ProjectConeGram(
        PointSet gram,
        PointSet products,
        ReadOnlySpan<double> squares,
        SolverOptions? options = null
    )
    {
        using Invocation call = new(options);
        BatchSolution batch = call.Begin(new BatchSolution(products.Count, 0, gram.Count));
        return call.End(call.Project(PinnedCalls.Onto.ConeGram, gram, products, squares), batch);
    }

    /// <summary>
    /// Whether each query is in the hull, to rounding; or with a cutoff, within that distance of it. A bad query
    /// throws.
    /// </summary>
    public static bool[] Contains(PointSet points, PointSet queries, SolverOptions? options = null)
    {
        bool[] inside = new bool[queries.Count];
        using Invocation call = new(options);
        call.Begin(call.Result.Message);
        call.Contains(points, queries, inside);
        return inside;
    }

    /// <summary>The rows of the hull's vertices, in order, with the first of each set of copies.</summary>
    public static long[] ExtremePoints(PointSet points, SolverOptions? options = null)
    {
        using Invocation call = new(options);
        Solution buffers = call.Begin(new Solution { SupportP = new long[Sizes.OfRows(points).SupportP] });
        Status status = call.ExtremePoints(points);
        call.ThrowIfFailed(status != Status.Optimal, status);
        return buffers.SupportP[..(int)call.Result.SupportP.Count];
    }

    /// <summary>N2 for each pair of shape numbers. A bad item has its own status and spoils no other.</summary>
    public static BatchSolution ClosestPairs(
        IReadOnlyList<Shape> shapes,
        IReadOnlyList<(int First, int Second)> pairs,
        SolverOptions? options = null,
        bool weights = false
    )
    {
        Shape[] all = [.. shapes];
        int dimension = Sizes.Dimension(all);
        using Invocation call = new(options);
        BatchSolution batch = call.Begin(new BatchSolution(pairs.Count, dimension, weights ? dimension + 1 : 0));
        Status status = call.Pairs(
            all,
            [.. pairs],
            new Points[all.Length],
            new AffinePose[all.Length],
            new long[2L * pairs.Count]
        );
        return call.End(status, batch);
    }

    /// <summary>
    /// N1 from the matrix of inner products. The solution has the numbers and the weights, and no vectors.
    /// </summary>
    public static Solution MinNormGram(PointSet gram, SolverOptions? options = null)
    {
        using Invocation call = new(options);
        Solution buffers = call.Begin(Sizes.OfRows(gram).Allocate());
        return call.End(call.Gram(gram), buffers);
    }

    /// <summary>
    /// The point of a polyhedron that is nearest to its target or the origin, with multipliers; or a Farkas vector if it
    /// is empty.
    /// </summary>
    public static Solution MinNormPolyhedron(ConstraintSet set, SolverOptions? options = null)
    {
        using Invocation call = new(options);
        Solution buffers = call.Begin(Sizes.Of(set).Allocate());
        return call.End(call.Polyhedron(set), buffers);
    }

    /// <summary>
    /// N1 for a polytope that an oracle describes. An exception of the oracle reaches the caller unchanged.
    /// </summary>
    public static Solution MinNormOracle(VertexOracle oracle, int dimension, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(oracle);
        using Invocation call = new(options);
        Solution buffers = call.Begin(Sizes.OfOracle(dimension).Allocate(), Problem.Oracle);
        return call.End(call.Oracle(oracle, dimension), buffers);
    }
}
