using MinNorm.Methods.Gjk.InLanes;
using MinNorm.Problems.Batches;
using MinNorm.Problems.Hulls;
using MinNorm.Shapes;

namespace MinNorm.Problems.Projection;

/// <summary>
/// The ways to answer many queries against one hull. Each hands the queries that it cannot settle to the last.
/// </summary>
internal enum QueryMethod
{
    Regions,
    InSpan,
    SharedPasses,
    OneByOne,
}

/// <summary>
/// The nearest point of one hull to each of many queries. Each is the closest pair of the hull and a set of one point,
/// but what one query learns, or one read of the hull, can serve the others.
/// </summary>
internal static class ProjectionSolver
{
    /// <summary>The workspace with which a projection can share work between queries.</summary>
    public static double Bytes(long count, long dimension, in Options options) =>
        BatchSolver.Bytes(count, dimension, options)
        + SharedBytes(count, dimension)
        + (WorkerBytes(count, dimension) * Workers.Most(options));

    /// <summary>
    /// The memory that all threads share: a prepared hull or a tableau, and what it takes to make them.
    /// </summary>
    private static double SharedBytes(long count, long dimension) =>
        (
            dimension <= Preparation.MostThinnedDimension
                ? Preparation.Bytes(count, dimension, Element.Float64) + Preparation.ScratchBytes(count, dimension)
                : 0
        ) + SpanProjection.Bytes(count, dimension);

    /// <summary>Each thread's own memory, beside that of a single solve.</summary>
    private static double WorkerBytes(long count, long dimension) =>
        (8 * Row.Bytes(dimension))
        + KnownFacets.Bytes(dimension)
        + Regions.Bytes(dimension)
        + SpanProjection.Bytes(count, dimension)
        + SharedPasses.Bytes(count, dimension);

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
            && Checks.MethodSuits(ref run, new(in hull))
            && Checks.SameDimension(ref run, queries, hull.Dimension, "queries")
            && BatchRows.HasRoom(ref run, batch, queries.Count, hull);
        if (!isValid)
        {
            return run.Stop;
        }

        double magnitude = Survey.PosedMagnitude(ref run, new(in hull));
        Status status = run.Failed
            ? run.Stop
            : Solve(ref run, hull, queries.Count == 0 ? queries : queries.Plain, magnitude, ref batch);
        run.Arena.Release();
        return status;
    }

    /// <summary>
    /// Whether each query is in the hull, to rounding; or with a cutoff, within that distance of it. Each solve stops
    /// as soon as that is certain, and no sooner. A query that fails or is cancelled is not inside.
    /// </summary>
    public static Status Contains(ref Run run, in Points hull, in Points queries, Ptr<bool> inside, ref Result result)
    {
        result.ClaimNothing();
        long count = Math.Clamp(queries.Count, 0, Limits.Count);
        if (
            !run.Require(inside.Exists || count == 0, Status.NullPointer, "inside", "is NULL")
            || (count > 0 && !Checks.View(ref run, queries, "queries"))
        )
        {
            return run.Finish(ref result);
        }

        Span<byte> stack = stackalloc byte[Arena.SmallStack];
        Arena callers = run.BorrowScratch(stack);
        Options options = run.Options with
        {
            UseCutoff = 1,
            Cutoff = run.Options.UseCutoff != 0 ? run.Options.Cutoff : 0,
            Tol = 0,
            Delta1 = 0,
            Delta2 = 0,
        };
        Batch batch = new() { Capacity = count, Distances = run.Take<double>(count) };
        Run inner = run.ForItem(options, run.Arena.Share(0, 1), batch.Message);
        Status status = run.Failed ? run.Stop : Solve(ref inner, hull, queries, ref batch);
        for (long i = 0; i < count; i++)
        {
            inside[i] = (status >= 0 || batch.Failures > 0) && batch.Distances[i] <= options.Cutoff;
        }

        (result.Message, run.Passes) = (run.Failed ? result.Message : batch.Message, batch.Passes);
        if (batch.Failures > 0)
        {
            run.Blame("# of the queries failed; ", batch.Failures);
        }

        run.ReturnScratch(callers);
        return run.Finish(status is Status.AboveCutoff or Status.BelowCutoff ? Status.Optimal : status, ref result);
    }

    public static Points PreparedIfItPays(ref Run run, in Points hull, double magnitude, long solves) =>
        CanShare(run, hull, magnitude) && PreparingPays(ref run, hull, solves)
            ? Preparation.InScratch(ref run, hull, magnitude, solves)
            : hull;

    /// <summary>A workspace that was sized for a plain batch has room for nothing more.</summary>
    private static bool CanShare(in Run run, in Points hull, double magnitude) =>
        (run.Arena.Grows || run.Arena.Room >= Bytes(hull.Count, hull.Dimension, run.Options))
        && !run.Cancelled
        && Thresholds.IsSafe(magnitude);

    private static Status Solve(ref Run run, Points hull, in Points queries, double magnitude, ref Batch batch)
    {
        QueryMethod method = CanShare(run, hull, magnitude)
            ? Choose(run.Options, hull, queries, batch)
            : QueryMethod.OneByOne;
        hull = PreparedIfItPays(ref run, hull, magnitude, queries.Count);
        BatchProblem problem = new()
        {
            Shapes = Ptr<Points>.At(hull),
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

    /// <summary>The first row that fits decides.</summary>
    private static QueryMethod Choose(in Options options, in Points hull, in Points queries, in Batch batch)
    {
        bool isPlainSolve =
            options.Method == Method.Auto
            && options.MaxIterations == 0
            && !options.WarmBatch.Exists
            && options.SignedDistance == 0
            && hull.IsBare
            && options.Tol is 0 or >= Thresholds.Promise;
        bool asksOnlyWhichSide = options.UseCutoff != 0 && !batch.HasVectors;
        return hull.Dimension switch
        {
            _ when !isPlainSolve => QueryMethod.OneByOne,
            <= InnerSimplex.MostDimension when asksOnlyWhichSide && queries.Count >= 12 && !queries.IsPosed =>
                QueryMethod.Regions,
            _ when hull.IsPosed || queries.IsPosed => QueryMethod.OneByOne,
            > 3 when hull.Count <= Math.Min(SpanProjection.MostPoints, hull.Dimension + 1) && queries.Count >= 4 =>
                QueryMethod.InSpan,
            >= 16 when SharingPays(options, hull, queries.Count) => QueryMethod.SharedPasses,
            _ => QueryMethod.OneByOne,
        };
    }

    /// <summary>Whether preparing a hull costs less than it saves on that many queries.</summary>
    private static bool PreparingPays(ref Run run, in Points hull, long queries)
    {
        // With a cutoff, one solve settles several queries.
        long solves = run.Options.UseCutoff != 0 ? queries / 8 : queries;
        return run.Options.Method == Method.Auto
            && !hull.IsPrepared
            && hull.Dimension switch
            {
                <= 3 when hull.Count <= VertexScan.Capacity => hull.Count > LaneShapes.Capacity && solves >= 256,
                <= 3 => solves >= (hull.Count > GjkSolver.MostCopied ? 128 : 768)
                    || (solves >= 64 && VertexIndex.IsMostlyInside(ref run, hull)),
                <= Preparation.MostThinnedDimension => hull.Count >= Preparation.LeastThinned
                    && solves >= 8 << (int)hull.Dimension,
                _ => false,
            };
    }

    /// <summary>With a cutoff most single solves end after a pass or two, which costs little in the cache.</summary>
    private static bool SharingPays(in Options options, in Points hull, long queries) =>
        hull.Count >= 8 * SharedPasses.RowsKept(hull.Dimension)
        && (options.UseCutoff == 0 ? queries >= 6 : queries >= 48 && hull.Count * hull.Dimension >= 1 << 19);
}
