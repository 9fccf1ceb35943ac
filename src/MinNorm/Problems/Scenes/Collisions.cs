using MinNorm.Problems.Batches;
using MinNorm.Problems.Collision;

namespace MinNorm.Problems.Scenes;

/// <summary>
/// The pairs of a configuration that are not proved to be further apart than a margin: whether there is one, and all of
/// them.
/// </summary>
internal static class Collisions
{
    /// <summary>A configuration that fails or is cancelled counts as colliding.</summary>
    public static Status Test(
        ref Run run,
        Ptr<SceneBuffer> scene,
        Ptr<double> poses,
        long poseCount,
        double margin,
        Ptr<bool> collides,
        ref Result result
    )
    {
        result.ClaimNothing();
        long count = SceneBuffer.Open(ref run, scene, poses, poseCount, margin, "poses");
        if (count <= 0 || !run.Require(collides.Exists, Status.NullPointer, "collides", "is NULL"))
        {
            return run.Finish(ref result);
        }

        Batch batch = default;
        collides.Fill(0, count, true);
        Status status = new SceneBatch<AnyPair>(scene, poses, new AnyPair(margin, collides)).Solve(
            ref run,
            count,
            ref batch
        );
        (result.Message, run.Passes) = (batch.Message, batch.Passes);
        return run.Finish(status, ref result);
    }

    /// <summary>
    /// Lists the pairs in order, with their signed distances. The count is written even if there is no room for them.
    /// </summary>
    public static Status List(
        ref Run run,
        Ptr<SceneBuffer> scene,
        Ptr<double> poses,
        long poseCount,
        double margin,
        Ptr<long> pairs,
        ref long count,
        ref Batch batch
    )
    {
        (batch.Failures, batch.Passes, count) = (0, 0, 0);
        bool isValid =
            SceneBuffer.Open(ref run, scene, poses, poseCount, margin, "poses") >= 0
            && run.Require(
                poseCount == scene[0].MovingCount,
                Status.DimensionMismatch,
                "poses",
                "has # poses for # moving shapes",
                poseCount,
                scene[0].MovingCount
            )
            && run.Require(pairs.Exists || batch.Capacity <= 0, Status.NullPointer, "pairs", "is NULL")
            && Clearance.HasRoom(ref run, scene[0], batch, 0);
        Span<byte> stack = stackalloc byte[Configuration.StackBytes];
        Arena callers = run.BorrowScratch(stack);
        Configuration configuration = isValid ? new(ref run, scene) : default;
        Status status = run.Stop;
        if (!run.Failed && configuration.TryRead(ref run, poses))
        {
            PairSolver solver = default;
            solver.Begin();
            Finder finder = new(
                configuration,
                Ptr<PairSolver>.At(solver),
                margin,
                pairs,
                batch.Capacity,
                long.MaxValue
            );
            configuration.Search(ref run, configuration.PlantTree(), ref finder);
            count = finder.Count;
            run.Require(
                count <= batch.Capacity,
                Status.ShortBuffer,
                "batch.capacity",
                "is # but there are # contacts",
                batch.Capacity,
                count
            );
            status = run.Stopped ? run.Stop : Measure(ref run, configuration, pairs, count, ref batch);
        }

        run.ReturnScratch(callers);
        return run.Stopped ? run.Stop : status;
    }

    private static Status Measure(
        ref Run run,
        in Configuration configuration,
        Ptr<long> pairs,
        long count,
        ref Batch batch
    )
    {
        SortPairs(pairs, count);
        BatchProblem problem = new() { Count = count, ItemName = ItemName.Pair };
        return BatchSolver.Solve(ref run, ref problem, new EachPair(configuration, pairs), ref batch);
    }

    /// <summary>Shell's sort, which needs no memory.</summary>
    private static void SortPairs(Ptr<long> pairs, long count)
    {
        for (long stride = (count / 3) | 1; stride > 0; stride = stride == 1 ? 0 : (stride * 3 / 7) | 1)
        {
            for (long i = stride; i < count; i++)
            {
                (long first, long second) = (pairs[2 * i], pairs[(2 * i) + 1]);
                long place = 2 * i;
                for (
                    long before = place - (2 * stride);
                    before >= 0 && (pairs[before] > first || (pairs[before] == first && pairs[before + 1] > second));
                    before -= 2 * stride
                )
                {
                    (pairs[place], pairs[place + 1], place) = (pairs[before], pairs[before + 1], before);
                }

                (pairs[place], pairs[place + 1]) = (first, second);
            }
        }
    }

    private readonly struct AnyPair(double margin, Ptr<bool> collides) : ISceneQuery
    {
        public Status Ask(
            ref Run run,
            in Configuration configuration,
            ref PairSolver solver,
            long item,
            ref Result result
        )
        {
            Finder finder = new(configuration, Ptr<PairSolver>.At(solver), margin, default, 0, most: 1);
            configuration.Search(ref run, configuration.PlantTree(), ref finder);
            collides[item] = finder.Count > 0 || run.Stopped;
            return run.Stop;
        }
    }

    /// <summary>Counts the pairs within the margin up to a number, and lists those that there is room for.</summary>
    private struct Finder(
        Configuration configuration,
        Ptr<PairSolver> solver,
        double margin,
        Ptr<long> pairs,
        long room,
        long most
    ) : IBoxVisitor
    {
        public long Count;

        public readonly double Range => margin;

        [MethodImpl(NoInlining)]
        public bool Visit(ref Run run, long first, long second)
        {
            if (configuration.Scene.Ignores(first, second))
            {
                return true;
            }

            Quad direction = configuration.Direction(first, second);
            if (
                !(
                    configuration.Gap(first, second, direction, margin) > margin
                    || solver[0].IsBeyond(ref run, configuration, first, second, direction, margin)
                )
            )
            {
                if (Count < room)
                {
                    (pairs[2 * Count], pairs[(2 * Count) + 1]) = (first, second);
                }

                Count++;
            }

            return Count < most && !run.Stopped;
        }
    }

    private readonly struct EachPair(Configuration configuration, Ptr<long> pairs) : IBatchMethod
    {
        public long PartSize(in BatchProblem problem, in Options options, int workers) => workers == 1 ? 1024 : 4;

        public void Solve(ref BatchWorker worker, long first, long end)
        {
            worker.Options.SignedDistance = 1;
            worker.Options.WarmStart = default;
            for (long item = first; item < end; item++)
            {
                worker.Start(item, restarts: true);
                (Points p, Points q) = (
                    configuration.ViewOf(pairs[2 * item]),
                    configuration.ViewOf(pairs[(2 * item) + 1])
                );
                worker.Finish(item, DistanceSolver.Solve(ref worker.Run, new(in p, in q), ref worker.Result));
            }
        }
    }
}
