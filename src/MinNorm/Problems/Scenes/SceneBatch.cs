using MinNorm.Problems.Batches;

namespace MinNorm.Problems.Scenes;

/// <summary>A question that is asked of each of many configurations.</summary>
internal interface ISceneQuery
{
    /// <summary>Fills the worker's result, and returns its status.</summary>
    Status Ask(ref Run run, in Configuration configuration, ref PairSolver solver, long item, ref Result result);
}

/// <summary>Asks a query of many configurations, as the items of a batch.</summary>
internal readonly struct SceneBatch<TQuery>(Ptr<SceneBuffer> scene, Ptr<double> poses, TQuery query) : IBatchMethod
    where TQuery : unmanaged, ISceneQuery
{
    public Status Solve(ref Run run, long count, ref Batch batch)
    {
        BatchProblem problem = new() { Count = count, ItemName = ItemName.Configuration };
        return BatchSolver.Solve(ref run, ref problem, this, ref batch);
    }

    public long PartSize(in BatchProblem problem, in Options options, int workers) =>
        Math.Clamp(problem.Count / (16 * workers), 1, 256);

    public void Solve(ref BatchWorker worker, long first, long end)
    {
        ref Run run = ref worker.Run;
        Span<byte> stack = stackalloc byte[Configuration.StackBytes];
        Arena callers = run.BorrowScratch(stack);
        Configuration configuration = new(ref run, scene);
        PairSolver solver = default;
        solver.Begin();
        bool hasMemory = !run.Failed;
        for (long item = first; item < end; item++)
        {
            worker.Start(item, restarts: hasMemory);
            worker.Result.ClaimNothing();
            bool isRead =
                !run.Stopped
                && configuration.TryRead(ref run, poses.From(item * scene[0].MovingCount * scene[0].PoseLength));
            Status status = isRead ? query.Ask(ref run, configuration, ref solver, item, ref worker.Result) : run.Stop;
            worker.Finish(item, run.Finish(status, ref worker.Result));
        }

        run.ReturnScratch(callers);
    }
}
