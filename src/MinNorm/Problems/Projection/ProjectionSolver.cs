using MinNorm.Problems.Batches;
using MinNorm.Problems.Hulls;
using MinNorm.Shapes;

namespace MinNorm.Problems.Projection;

/// <summary>
/// The nearest point of one hull to each of many queries. Each is the closest pair of the hull and a set of one point,
/// but what one query learns, or one read of the hull, can serve the others.
/// </summary>
internal static class ProjectionSolver
{
    /// <summary>
    /// The workspace with which a projection can share work between queries; 0 if the sizes are out of range.
    /// </summary>
    public static long Bytes(long count, long dimension, in Options options)
    {
        long plain = Workspace.Bytes(Problem.Batch, count, dimension, options);
        double bytes =
            plain
            + SharedBytes(count, dimension)
            + (WorkerBytes(count, dimension) * Workers.For(options, long.MaxValue));
        return plain > 0 && bytes < Limits.Bytes ? (long)bytes : 0;
    }

    /// <summary>
    /// The memory that all threads share: a prepared hull or a tableau, and what it takes to make them.
    /// </summary>
    private static double SharedBytes(long count, long dimension) =>
        (
            dimension <= SolverChoice.MostThinnedDimension
                ? Preparation.Bytes(count, dimension, Element.Float64) + Preparation.ScratchBytes(count, dimension)
                : 0
        ) + SpanProjection.Bytes(count, dimension);

    /// <summary>Each thread's own memory, beside that of a single solve.</summary>
    private static double WorkerBytes(long count, long dimension) =>
        Regions.Bytes(dimension) + SpanProjection.Bytes(count, dimension) + SharedPasses.Bytes(count, dimension);

    public static Status Solve(ref Run run, in Points hull, in Points queries, ref Batch batch)
    {
        batch.Failures = 0;
        batch.Passes = 0;
        bool isValid =
            Checks.View(ref run, hull, "points")
            && (
                queries.Count == 0
                || (Checks.View(ref run, queries, "queries") && Checks.Unrounded(ref run, queries, "queries"))
            )
            && Checks.Signed(ref run, hull.Dimension)
            && Checks.SameDimension(ref run, queries, hull.Dimension, "queries")
            && BatchRows.HasRoom(ref run, batch, queries.Count, hull);
        if (!isValid)
        {
            return run.Stop;
        }

        // A prepared hull's numbers have been checked, but its pose has not.
        bool isChecked = hull.IsPrepared && !hull.IsPosed;
        double magnitude = isChecked
            ? hull.Header.Magnitude
            : Survey.PosedMagnitude(ref run, hull, 0, Geometry.OneHull);
        Status status = run.Failed
            ? run.Stop
            : Solve(ref run, hull, queries.Count == 0 ? queries : queries.Plain, magnitude, ref batch);
        run.Arena.Release();
        return status;
    }

    private static Status Solve(ref Run run, Points hull, in Points queries, double magnitude, ref Batch batch)
    {
        // A workspace that was sized for a plain batch has room for nothing more.
        bool hasRoom = run.Arena.Grows || run.Arena.Room >= Bytes(hull.Count, hull.Dimension, run.Options);
        bool canShare = hasRoom && !run.Cancelled && Thresholds.IsSafe(magnitude);
        QueryMethod method = canShare
            ? SolverChoice.ForQueries(run.Options, hull, queries, batch)
            : QueryMethod.OneByOne;
        if (canShare && SolverChoice.PreparingPays(run.Options, hull, queries.Count))
        {
            hull = Preparation.InScratch(ref run, hull, magnitude);
        }

        BatchProblem problem = new()
        {
            Shapes = Cells<Points>.At(hull),
            Queries = queries,
            Count = queries.Count,
        };
        SpanProjection span = default;
        if (method == QueryMethod.InSpan && !span.TryPlan(ref run, hull.Plain))
        {
            method = QueryMethod.OneByOne;
        }

        SharedPasses passes = method == QueryMethod.SharedPasses ? new(ref run, hull.Plain, magnitude) : default;
        if (run.TryForgetRefusal())
        {
            method = QueryMethod.OneByOne;
        }

        return method switch
        {
            _ when run.Failed => run.Stop,
            QueryMethod.Regions => BatchSolver.Solve(ref run, ref problem, new Regions(magnitude), ref batch),
            QueryMethod.InSpan => BatchSolver.Solve(ref run, ref problem, span, ref batch),
            QueryMethod.SharedPasses => BatchSolver.Solve(ref run, ref problem, passes, ref batch),
            _ => BatchSolver.Solve(ref run, ref problem, default(OneByOne), ref batch),
        };
    }
}
