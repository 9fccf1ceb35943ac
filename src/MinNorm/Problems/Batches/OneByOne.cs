using MinNorm.Methods.Gjk.InLanes;
using MinNorm.Problems.Collision;

namespace MinNorm.Problems.Batches;

/// <summary>
/// Solves a batch's items as single calls would, but for tiny 3D pairs, which wait until they fill the lanes.
/// </summary>
internal readonly struct OneByOne : IBatchMethod
{
    /// <summary>
    /// Items per part: enough that threads seldom write near each other, and for tiny pairs to fill their lanes.
    /// </summary>
    private const long MostPerPart = 1024;
    private const long LeastInLanes = 64;

    /// <summary>Items ahead at which to ask for the start of both shapes.</summary>
    private const long Lookahead = 8;

    public long PartSize(in BatchProblem problem, in Options options, int workers)
    {
        Points query = default;
        bool usesLanes =
            problem.Count > 0
            && problem.TryFind(0, ref query, out Ptr<Points> p, out Ptr<Points> q)
            && LanesPay(options, p[0], q[0]);
        long size = Math.Clamp(problem.Count / (16 * workers), 1, MostPerPart);
        return usesLanes ? Math.Max(Lanes.Pad(size), LeastInLanes) : size;
    }

    public void Solve(ref BatchWorker worker, long first, long end)
    {
        ref BatchProblem problem = ref worker.Problem;
        ref LaneGjk lanes = ref Arena.Aligned<LaneGjk>(stackalloc byte[Unsafe.SizeOf<LaneGjk>() + Arena.Alignment]);
        Unsafe.SkipInit(out Slots<Points> queries);
        Unsafe.SkipInit(out Slots<long> waiting);
        lanes.Count = 0;
        for (long item = first; item < end; item++)
        {
            Prefetch(problem, item + Lookahead);
            bool waits = TryAdd(ref worker, item, ref queries[lanes.Count], ref lanes);
            if (waits)
            {
                waiting[lanes.Count - 1] = item;
            }
            else
            {
                worker.Solve(item);
            }

            if (lanes.Count == Lanes.Width || (lanes.Count > 0 && item == end - 1))
            {
                SolveLanes(ref worker, ref lanes, waiting);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static bool TryAdd(ref BatchWorker worker, long item, ref Points query, ref LaneGjk lanes)
    {
        bool suits =
            worker.Problem.TryFind(item, ref query, out Ptr<Points> p, out Ptr<Points> q)
            && LanesPay(worker.Options, p[0], q[0])
            && DistanceSolver.IsValid(ref worker.Run, new(in p[0], in q[0]), worker.Result);
        if (suits)
        {
            lanes.Add(p, q);
        }

        return suits;
    }

    [MethodImpl(NoInlining)]
    private static void SolveLanes(ref BatchWorker worker, ref LaneGjk lanes, in Slots<long> items)
    {
        lanes.Solve(worker.Options);
        for (int lane = 0; lane < lanes.Count; lane++)
        {
            worker.PointAt(items[lane]);
            Outcome outcome = lanes.Publish(lane, worker.Options, ref worker.Result);
            if (outcome.FallsBack)
            {
                worker.Solve(items[lane]);
            }
            else
            {
                worker.Finish(items[lane], outcome.Status);
            }
        }

        lanes.Count = 0;
    }

    [MethodImpl(AggressiveInlining)]
    private static unsafe void Prefetch(in BatchProblem problem, long item)
    {
        if (!problem.Pairs.Exists || item + Lookahead >= problem.Count)
        {
            return;
        }

        // A view must have arrived before it can say where its points and its pose are.
        for (long i = 2 * item; i < 2 * (item + 1) && problem.IsShape(problem.Pairs[i]); i++)
        {
            ref Points view = ref problem.Shapes[problem.Pairs[i]];
            Lanes.Prefetch(problem.Shapes.From(problem.Pairs[i + (2 * Lookahead)]).Address, sizeof(Points) + 1);
            Lanes.Prefetch(view.Data, 256);
            if (view.Rotation.Exists)
            {
                Lanes.Prefetch(view.Rotation.Address, 9 * sizeof(double));
            }
        }
    }

    /// <summary>
    /// Whether a batch's pair goes to <see cref="LaneGjk"/>. That takes four lanes to gain, and eight with poses. A
    /// prepared hull and a warm start are quicker alone, and the lanes share one count of steps.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static bool LanesPay(in Options options, in Points p, in Points q) =>
        !(p.IsPrepared || q.IsPrepared)
        && Lanes.Width >= (p.IsPosed || q.IsPosed ? 8 : 4)
        && p.Dimension <= 3
        && Math.Max(p.Count, q.Count) <= LaneShapes.Capacity
        && options.Method == Method.Auto
        && !options.WarmBatch.Exists
        && options.MaxIterations == 0
        && options.SignedDistance == 0;
}
