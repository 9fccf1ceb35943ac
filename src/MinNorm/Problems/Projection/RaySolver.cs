using MinNorm.Problems.Batches;
using MinNorm.Problems.Collision;
using MinNorm.Shapes;

namespace MinNorm.Problems.Projection;

/// <summary>
/// Many rays against one shape. Each is the cast of one point, on a hull that is prepared once for all of them.
/// </summary>
internal readonly struct RaySolver(Points motions, double maxTime) : IBatchMethod
{
    /// <summary>Solves of N2 that a ray takes, about.</summary>
    private const long SolvesPerRay = 3;

    /// <summary>The rays from which they share the facets that they hit, and how many do.</summary>
    private const long LeastSharing = 32;
    private const long SharingPart = 1 << 13;

    public static Status Solve(
        ref Run run,
        in Points shape,
        in Points origins,
        in Points motions,
        double maxTime,
        ref Batch batch
    )
    {
        batch.Failures = 0;
        batch.Passes = 0;
        long count = origins.Count == 1 ? motions.Count : origins.Count;
        bool isValid =
            Checks.View(ref run, shape, "points")
            && AreRows(ref run, origins, count, shape.Dimension, "origins")
            && AreRows(ref run, motions, count, shape.Dimension, "motions")
            && Cast.HasValidSettings(ref run, maxTime, shape.Dimension)
            && Checks.MethodSuits(ref run, new(in shape))
            && BatchRows.HasRoom(ref run, batch, count, shape, side: 1);
        double magnitude = isValid ? Survey.PosedMagnitude(ref run, new(in shape)) : 0;
        if (run.Failed)
        {
            return run.Stop;
        }

        Points target = ProjectionSolver.PreparedIfItPays(ref run, shape, magnitude, SolvesPerRay * count);
        run.TryForgetRefusal();
        BatchProblem problem = new()
        {
            Shapes = Ptr<Points>.At(target),
            Queries = Repeated(origins),
            Count = count,
            ItemName = ItemName.Ray,
        };
        Status status = run.Failed
            ? run.Stop
            : BatchSolver.Solve(ref run, ref problem, new RaySolver(Repeated(motions), maxTime), ref batch);
        run.Arena.Release();
        return status;
    }

    public long PartSize(in BatchProblem problem, in Options options, int workers) =>
        SharesFacets(problem, options) ? SharingPart : Math.Clamp(problem.Count / (16 * workers), 1, 1024);

    public void Solve(ref BatchWorker worker, long first, long end)
    {
        ref Run run = ref worker.Run;
        ref readonly Points shape = ref worker.Problem.Shapes[0];
        bool sharesFacets = SharesFacets(worker.Problem, worker.Options);
        KnownFacets facets = sharesFacets ? new KnownFacets(ref run, shape) : default;
        Row origin = run.TakeRow(shape.Dimension);
        Row motion = run.TakeRow(shape.Dimension);
        Ptr<double> direction = run.Take<double>(shape.Dimension);
        Ptr<long> rows = run.Take<long>(shape.Dimension + 1);
        bool hasMemory = !run.Failed;
        for (long item = first; item < end; item++)
        {
            ref Result result = ref worker.Result;
            worker.Start(item, restarts: hasMemory);
            if (
                run.Stopped
                || !TryRead(ref run, worker.Problem.Queries, item, origin, "origins")
                || !TryRead(ref run, motions, item, motion, "motions")
            )
            {
                result.ClaimNothing();
                worker.Finish(item, run.Finish(ref result));
                continue;
            }

            Support wanted = result.SupportQ;
            result.Direction = result.Direction.Exists ? result.Direction : direction;
            result.SupportQ.Indices = wanted.Indices.Exists ? wanted.Indices : rows;
            Outcome known = sharesFacets ? facets.Answer(origin, motion, maxTime, ref result) : Outcome.FallBack;
            if (known.FallsBack)
            {
                Cast.SolveChecked(
                    ref run,
                    Points.Of(origin.Start, 1, shape.Dimension, shape.Dimension),
                    shape,
                    motion.Start,
                    maxTime,
                    ref result
                );
            }
            else
            {
                result.Hint = default;
                run.Finish(known.Status, ref result);
            }

            if (known.FallsBack && sharesFacets)
            {
                facets.Learn(origin, motion, result);
            }

            result.SupportQ.Indices = wanted.Indices;
            Complete(ref result);
            worker.Finish(item, result.Status);
        }
    }

    private static bool SharesFacets(in BatchProblem problem, in Options options) =>
        problem.Count >= LeastSharing
        && problem.Shapes[0].Dimension <= KnownFacets.MostDimension
        && problem.Shapes[0].IsBare
        && options.SignedDistance == 0
        && options.Method == Method.Auto
        && options.MaxIterations == 0
        && options.Tol is 0 or >= Thresholds.Promise;

    /// <summary>
    /// A miss has no contact, and a batch has no place for the violation but that of the point's error.
    /// </summary>
    private static void Complete(ref Result result)
    {
        result.SupportP.Count = 0;
        result.PointError = double.IsFinite(result.Distance) ? result.Violation : double.PositiveInfinity;
        if (double.IsFinite(result.Distance))
        {
            result.SupportP.Add(0, 1);
            return;
        }

        result.SupportQ.Count = 0;
        result.PointP.Fill(0, result.VectorCapacity, double.NaN);
        result.PointQ.Fill(0, result.VectorCapacity, double.NaN);
    }

    private static bool AreRows(ref Run run, in Points rows, long count, long dimension, string name) =>
        (rows.Count == 0 || Checks.Unposed(ref run, rows, name))
        && Checks.SameDimension(ref run, rows, dimension, name)
        && run.Require(
            rows.Count == count || rows.Count == 1,
            Status.DimensionMismatch,
            name,
            "has # rows for # rays; give one row, or one for each ray",
            rows.Count,
            count
        );

    /// <summary>A single row serves every ray.</summary>
    private static Points Repeated(in Points rows) => rows.Count == 1 ? rows with { RowStride = 0 } : rows;

    private static bool TryRead(ref Run run, in Points rows, long item, Row vector, string name)
    {
        vector.Read(rows, item, 0, rows.Dimension, 1);
        return vector.Largest() <= Limits.Coordinate || Checks.Numbers(ref run, vector.Start, rows.Dimension, name);
    }
}
