using MinNorm.Problems.Collision;

namespace MinNorm.Problems.Batches;

/// <summary>A way to solve a range of a batch's items.</summary>
internal interface IBatchMethod
{
    /// <summary>
    /// Items that a thread claims at once. If an answer depends on the others in its part, this must not depend on the
    /// threads.
    /// </summary>
    long PartSize(in BatchProblem problem, in Options options, int workers);

    void Solve(ref BatchWorker worker, long first, long end);
}

/// <summary>Many closest-pair problems in one call: spreads them over the threads, and sums up.</summary>
internal static class BatchSolver
{
    public static double Bytes(long count, long dimension, in Options options) =>
        DistanceSolver.Bytes(count, dimension, options, workers: 1) * Workers.Most(options);

    public static Status Pairs(
        ref Run run,
        Ptr<Points> shapes,
        long shapeCount,
        Ptr<long> pairs,
        long count,
        ref Batch batch
    )
    {
        batch.Failures = 0;
        batch.Passes = 0;
        bool isValid =
            run.Require(
                (ulong)count <= Limits.Count && (ulong)shapeCount <= Limits.Count,
                Status.TooLarge,
                "pairs",
                "counts must be from 0 to 2^40"
            )
            && run.Require(
                count == 0 || (shapes.Exists && pairs.Exists),
                Status.NullPointer,
                pairs.Exists ? "shapes" : "pairs",
                "is NULL"
            )
            && (count == 0 || shapeCount == 0 || Checks.Signed(ref run, shapes[0].Dimension))
            && BatchRows.HasRoom(ref run, batch, count, default);
        BatchProblem problem = new()
        {
            Shapes = shapes,
            ShapeCount = shapeCount,
            Pairs = pairs,
            ItemName = ItemName.Pair,
            Count = count,
        };
        return isValid ? Solve(ref run, ref problem, default(OneByOne), ref batch) : run.Stop;
    }

    public static Status Solve<TMethod>(ref Run run, ref BatchProblem problem, TMethod method, ref Batch batch)
        where TMethod : unmanaged, IBatchMethod
    {
        problem.Outputs = Ptr<Batch>.At(batch);
        problem.FirstFailure = problem.Count;
        int workers = Workers.For(run.Options, problem.Count);
        Job<TMethod> job = new(
            Ptr<BatchProblem>.At(problem),
            method,
            method.PartSize(problem, run.Options, workers),
            workers
        );
        long done = Workers.Do(ref job, (problem.Count + job.PartSize - 1) / job.PartSize, ref run) * job.PartSize;
        batch.Failures = problem.Failures;
        batch.Passes = problem.Passes;
        return done >= problem.Count && problem.Failures == 0 && !run.Cancelled
            ? problem.GreatestStatus
            : Explain(ref run, ref problem, method, done, workers);
    }

    /// <summary>Marks the items that cancelling left out, or else gives the first failed item's error.</summary>
    private static Status Explain<TMethod>(
        ref Run run,
        ref BatchProblem problem,
        TMethod method,
        long done,
        int workers
    )
        where TMethod : unmanaged, IBatchMethod
    {
        BatchWorker worker = default;
        worker.Begin(run, ref problem, run.Arena.Share(0, workers));
        for (long item = done; item < problem.Count; item++)
        {
            worker.Solve(item);
        }

        if (run.Cancelled)
        {
            return Status.Cancelled;
        }

        // Solving the item again gives its message, the same for any number of threads.
        long failed = problem.FirstFailure;
        worker.Options.WarmStart = default;
        method.Solve(ref worker, failed, failed + 1);
        worker.Run.Arena.Release();
        MessageWriter writer = new(problem.Outputs[0].Message);
        writer
            .Write(
                problem.ItemName switch
                {
                    ItemName.Pair => "pair #: ",
                    ItemName.Ray => "ray #: ",
                    ItemName.Configuration => "configuration #: ",
                    _ => "query #: ",
                },
                failed
            )
            .Write(worker.Result.Message);
        return worker.Result.Status;
    }

    private readonly record struct Job<TMethod>(Ptr<BatchProblem> Problem, TMethod Method, long PartSize, int Workers)
        : IJob
        where TMethod : unmanaged, IBatchMethod
    {
        public void Work(long part, int worker, ref Run run)
        {
            BatchWorker own = default;
            own.Begin(run, ref Problem[0], run.Arena.Share(worker, Workers));
            Method.Solve(ref own, part * PartSize, Math.Min((part + 1) * PartSize, Problem[0].Count));
            own.End(ref run);
        }
    }
}
