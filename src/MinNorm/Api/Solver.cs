using MinNorm.Polyhedra;
using MinNorm.Queries;
using MinNorm.Records;
using MinNorm.Solvers;

namespace MinNorm;

/// <summary>Writes a vertex of a polytope that minimises direction · vertex.</summary>
public delegate void VertexOracle(ReadOnlySpan<double> direction, Span<double> vertex);

/// <summary>
/// The solvers. Bad input throws <see cref="SolverException"/>; a limit shows in the status. Any number of threads may
/// call at once.
/// </summary>
public static unsafe class Solver
{
    /// <summary>N1: the point of the hull that is nearest to the origin.</summary>
    public static Solution MinNormPoint(PointSet points, SolverOptions? options = null) =>
        Hulls(points, default, Geometry.OneHull, options);

    /// <summary>N2: a closest pair of points of two hulls.</summary>
    public static Solution ClosestPair(PointSet p, PointSet q, SolverOptions? options = null) =>
        Hulls(p, q, Geometry.TwoHulls, options);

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
        fixed (
            byte* a = p,
                b = q
        )
        {
            call.Begin(Buffers(p, q, Geometry.TwoHulls));
            Cells<double> velocity = call.Pins.Copy(motion, p.Dimension, "motion");
            return call.End(
                Queries.Cast.Solve(
                    ref call.Run,
                    call.Pins.View(p, a),
                    call.Pins.View(q, b),
                    velocity,
                    maxTime,
                    ref call.Result
                )
            );
        }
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
        BatchSolution batch = new(queries.Count, points.Dimension, weights ? Room(points.Count, points.Dimension) : 0);
        using Invocation call = new(options);
        fixed (
            byte* hull = points,
                targets = queries
        )
        {
            Points first = call.Pins.View(points, hull);
            Points second = call.Pins.View(queries, targets);
            call.Begin(batch);
            return call.End(Projection.Solve(ref call.Run, first, second, ref call.Batch), batch);
        }
    }

    /// <summary>
    /// Whether each query is in the hull, to rounding; or with a cutoff, within that distance of it. A bad query
    /// throws.
    /// </summary>
    public static bool[] Contains(PointSet points, PointSet queries, SolverOptions? options = null)
    {
        double[] distances = new double[queries.Count];
        using Invocation call = new(options);
        fixed (
            byte* hull = points,
                targets = queries
        )
        {
            call.BeginMembership(distances);
            Status status = Projection.Solve(
                ref call.Run,
                call.Pins.View(points, hull),
                call.Pins.View(queries, targets),
                ref call.Batch
            );
            call.ThrowIfFailed(status is < 0 or Status.Cancelled, status);
            return Array.ConvertAll(distances, distance => distance <= (options?.Cutoff ?? 0));
        }
    }

    /// <summary>The rows of the hull's vertices, in order, with the first of each set of copies.</summary>
    public static long[] ExtremePoints(PointSet points, SolverOptions? options = null)
    {
        long[] rows = new long[Math.Max(points.Count, 1)];
        using Invocation call = new(options);
        fixed (byte* data = points)
        {
            call.Begin(new Solution { SupportP = rows });
            Status status = VertexFinder.FindAll(ref call.Run, call.Pins.View(points, data), ref call.Result);
            call.ThrowIfFailed(status != Status.Optimal, status);
            return rows[..(int)call.Result.SupportP.Count];
        }
    }

    /// <summary>N2 for each pair of shape numbers. A bad item has its own status and spoils no other.</summary>
    public static BatchSolution ClosestPairs(
        IReadOnlyList<Shape> shapes,
        IReadOnlyList<(int First, int Second)> pairs,
        SolverOptions? options = null,
        bool weights = false
    )
    {
        using Invocation call = new(options);
        Points[] views = [.. shapes.Select(call.Pins.View)];
        long[] numbers = [.. pairs.SelectMany(pair => new long[] { pair.First, pair.Second })];
        int dimension = shapes.Select(shape => shape.Dimension).DefaultIfEmpty().Max();
        BatchSolution batch = new(pairs.Count, dimension, weights ? dimension + 1 : 0);
        call.Begin(batch);
        return call.End(
            BatchSolver.Pairs(
                ref call.Run,
                call.Pins.Of(views),
                views.Length,
                call.Pins.Of(numbers),
                pairs.Count,
                ref call.Batch
            ),
            batch
        );
    }

    /// <summary>
    /// N1 from the matrix of inner products. The solution has the numbers and the weights, and no vectors.
    /// </summary>
    public static Solution MinNormGram(PointSet gram, SolverOptions? options = null)
    {
        using Invocation call = new(options);
        fixed (byte* data = gram)
        {
            Points view = call.Pins.View(gram, data);
            call.Begin(Buffers(0, gram.Count));
            return call.End(GramSolver.Solve(ref call.Run, view, ref call.Result));
        }
    }

    /// <summary>
    /// The point of a polyhedron that is nearest to the origin, with multipliers; or a Farkas vector if it is empty.
    /// </summary>
    public static Solution MinNormPolyhedron(ConstraintSet set, SolverOptions? options = null)
    {
        using Invocation call = new(options);
        fixed (
            byte* a = set.A,
                aEq = set.AEq
        )
        {
            Polyhedron record = call.Pins.Record(set, a, aEq);
            call.Begin(Buffers(set));
            return call.End(PolyhedronSolver.Solve(ref call.Run, record, ref call.Result));
        }
    }

    /// <summary>
    /// N1 for a polytope that an oracle describes. An exception of the oracle reaches the caller unchanged.
    /// </summary>
    public static Solution MinNormOracle(VertexOracle oracle, int dimension, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(oracle);
        int size = Math.Max(dimension, 0);
        using Invocation call = new(options);
        call.Begin(Buffers(size, size + 1));
        return call.End(OracleSolver.Solve(ref call.Run, call.Wrap(oracle, dimension), ref call.Result));
    }

    /// <summary>The arrays for a solution of one hull, or of two.</summary>
    internal static Solution Buffers(PointSet p, PointSet q, Geometry geometry)
    {
        int dimension = p.Dimension;
        int room = Room(q.Count, dimension);
        Solution buffers = Buffers(dimension, Room(p.Count, dimension));
        return geometry == Geometry.OneHull
            ? buffers
            : buffers with
            {
                PointP = new double[dimension],
                PointQ = new double[dimension],
                SupportQ = new long[room],
                WeightsQ = new double[room],
            };
    }

    internal static Solution Buffers(ConstraintSet set)
    {
        long count = (long)set.A.Count + set.AEq.Count + set.Dimension;
        return Buffers(set.Dimension, 0) with
        {
            Multipliers = new double[count],
            MultiplierRemainders = new double[count],
        };
    }

    private static Solution Buffers(int dimension, int room) =>
        new()
        {
            Point = new double[dimension],
            Direction = new double[dimension],
            SupportP = new long[room],
            WeightsP = new double[room],
        };

    private static int Room(int count, int dimension) => (int)Math.Min(count, dimension + 1L);

    private static Solution Hulls(PointSet p, PointSet q, Geometry geometry, SolverOptions? options)
    {
        using Invocation call = new(options);
        fixed (
            byte* a = p,
                b = q
        )
        {
            Points first = call.Pins.View(p, a);
            Points second = call.Pins.View(q, b);
            call.Begin(Buffers(p, q, geometry));
            return call.End(HullSolver.Solve(ref call.Run, first, second, geometry, ref call.Result));
        }
    }
}
