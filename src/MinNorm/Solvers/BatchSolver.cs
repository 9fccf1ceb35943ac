using MinNorm.Gjk.InLanes;
using MinNorm.Kernels;
using MinNorm.Records;
using MinNorm.Runtime;
using MinNorm.Views;

namespace MinNorm.Solvers;

/// <summary>
/// Many closest-pair problems in one call: index pairs over shared shapes, or query points against one hull.
/// </summary>
internal struct BatchSolver : IJob
{
    /// <summary>
    /// Items that a thread claims at once: enough that threads seldom write near each other, and for tiny pairs to fill
    /// their lanes.
    /// </summary>
    private const long MostPerPart = 1024;
    private const long LeastInLanes = 64;

    /// <summary>Items ahead at which to ask for the start of both shapes.</summary>
    private const long Lookahead = 8;

    private Cells<Points> _shapes;
    private long _shapeCount;

    /// <summary>Two shape numbers per item; absent for a projection, whose first shape is the hull.</summary>
    private Cells<long> _pairs;
    private Points _queries;
    private Cells<Batch> _batch;
    private long _count;
    private long _perPart;
    private int _workers;

    private long _firstFailure;
    private long _failures;
    private long _passes;

    /// <summary>The greatest status of any item, negated so that one kind of atomic update serves.</summary>
    private long _negatedStatus;

    /// <summary>
    /// A projection is the closest pair of the hull and a set of one point, so the hull is neither shifted nor copied.
    /// </summary>
    public static Status Project(ref Run run, in Points hull, in Points queries, ref Batch batch)
    {
        batch.Failures = 0;
        batch.Passes = 0;
        if (
            !Checks.View(ref run, hull, "points")
            || (queries.Count != 0 && !Checks.View(ref run, queries, "queries"))
            || !Checks.SameDimension(ref run, queries, hull.Dimension, "queries")
            || !BatchRows.HasRoom(ref run, batch, queries.Count, hull)
        )
        {
            return run.Stop;
        }

        Survey.PosedMagnitude(ref run, hull, 0, Geometry.OneHull);
        BatchSolver solver = new() { _shapes = Cells<Points>.At(hull), _queries = queries };
        return run.Failed ? run.Stop : solver.Solve(ref run, queries.Count, ref batch);
    }

    public static Status Pairs(
        ref Run run,
        Cells<Points> shapes,
        long shapeCount,
        Cells<long> pairs,
        long count,
        ref Batch batch
    )
    {
        batch.Failures = 0;
        batch.Passes = 0;
        bool valid = run.Require(
            (ulong)count <= Limits.Count && (ulong)shapeCount <= Limits.Count,
            Status.TooLarge,
            "pairs",
            "counts must be from 0 to 2^40"
        );
        valid =
            valid
            && run.Require(
                count == 0 || (shapes.Exists && pairs.Exists),
                Status.NullPointer,
                pairs.Exists ? "shapes" : "pairs",
                "is NULL"
            );
        BatchSolver solver = new()
        {
            _shapes = shapes,
            _shapeCount = shapeCount,
            _pairs = pairs,
        };
        return valid && BatchRows.HasRoom(ref run, batch, count, default)
            ? solver.Solve(ref run, count, ref batch)
            : run.Stop;
    }

    public void Work(long part, int worker, ref Run run)
    {
        Result result = default;
        Result warm = default;
        Options options = run.Options with
        {
            Threads = 1,
            WarmStart = run.Options.WarmBatch.Exists ? Cells<Result>.At(warm) : default,
        };
        Arena arena = run.Arena.Share(worker, _workers);
        Run probe = run.ForItem(options, default, result.Message);
        ref LaneGjk lanes = ref Arena.Aligned<LaneGjk>(stackalloc byte[Unsafe.SizeOf<LaneGjk>() + Arena.Alignment]);
        Unsafe.SkipInit(out Slots<Points> queries);
        Unsafe.SkipInit(out Slots<long> waiting);
        (long Passes, long Greatest) totals = default;
        lanes.Count = 0;
        BatchRows.Aim(_batch[0], 0, ref result);
        for (long item = part * _perPart, end = Math.Min(item + _perPart, _count); item < end; item++)
        {
            Prefetch(item + Lookahead);
            if (
                TryFind(item, ref queries[lanes.Count], out Cells<Points> p, out Cells<Points> q)
                && SuitsLanes(options, p[0], q[0])
                && HullSolver.IsValid(ref probe, p[0], q[0], Geometry.TwoHulls, result)
            )
            {
                waiting[lanes.Count] = item;
                lanes.Add(p, q);
            }
            else
            {
                Status status = SolveItem(ref run, item, options, arena, ref warm, ref result);
                Tally(item, status, result, ref totals);
            }

            if (lanes.Count == Lanes.Width || (lanes.Count > 0 && item == end - 1))
            {
                lanes.Solve(options);
                for (int lane = 0; lane < lanes.Count; lane++)
                {
                    Status status = Publish(lanes, lane, waiting[lane], options, ref result);
                    if (status == Status.PrecisionLimit)
                    {
                        status = SolveItem(ref run, waiting[lane], options, arena, ref warm, ref result);
                    }

                    Tally(waiting[lane], status, result, ref totals);
                }

                run.Charge(1024 * lanes.Count);
                lanes.Count = 0;
            }
        }

        Interlocked.Add(ref _passes, totals.Passes);
        Lower(ref _negatedStatus, -totals.Greatest);
    }

    [MethodImpl(AggressiveInlining)]
    private static bool SuitsLanes(in Options options, in Points p, in Points q) =>
        SolverChoice.For(options, p, q, Geometry.TwoHulls, isInBatch: true) == Algorithm.GjkInLanes;

    /// <summary>An atomic minimum.</summary>
    private static void Lower(ref long shared, long value)
    {
        long seen = Volatile.Read(ref shared);
        while (value < seen)
        {
            long found = Interlocked.CompareExchange(ref shared, value, seen);
            seen = found == seen ? value : found;
        }
    }

    private Status Solve(ref Run run, long count, ref Batch batch)
    {
        _batch = Cells<Batch>.At(batch);
        _count = count;
        _firstFailure = count;
        _workers = Workers.For(run.Options, count);
        Points query = default;
        bool usesLanes =
            count > 0
            && TryFind(0, ref query, out Cells<Points> p, out Cells<Points> q)
            && SuitsLanes(run.Options, p[0], q[0]);
        _perPart = Math.Clamp(count / (16 * _workers), 1, MostPerPart);
        _perPart = usesLanes ? Math.Max(Lanes.Pad(_perPart), LeastInLanes) : _perPart;
        long done = Workers.Do(ref this, (count + _perPart - 1) / _perPart, ref run) * _perPart;
        Result result = default;
        Result warm = default;
        for (long item = done; item < count; item++)
        {
            SolveItem(ref run, item, run.Options, default, ref warm, ref result);
        }

        batch.Failures = _failures;
        batch.Passes = _passes;
        if (_failures == 0 || run.Cancelled)
        {
            return run.Cancelled ? Status.Cancelled : (Status)(-_negatedStatus);
        }

        // Solving the first failed item again gives its message, the same for any number of threads.
        Options options = run.Options with { Threads = 1, WarmStart = default };
        Status status = SolveItem(ref run, _firstFailure, options, run.Arena.Share(0, _workers), ref warm, ref result);
        MessageWriter writer = new(batch.Message);
        writer.Write(_pairs.Exists ? "pair #: " : "query #: ", _firstFailure).Write(result.Message);
        return status;
    }

    [MethodImpl(AggressiveInlining)]
    private readonly void Prefetch(long item)
    {
        for (long i = 2 * item; i < (2 * item) + 2 && item < _count && _pairs.Exists && IsShape(_pairs[i]); i++)
        {
            LaneShapes.Prefetch(_shapes[_pairs[i]]);
        }
    }

    private readonly bool IsShape(long number) => (ulong)number < (ulong)_shapeCount;

    /// <summary>
    /// An item's two sets; a query's view is made in the given place. Returns false if the item names a shape that does
    /// not exist.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private readonly bool TryFind(long item, ref Points query, out Cells<Points> p, out Cells<Points> q)
    {
        if (!_pairs.Exists)
        {
            query = _queries.Slice(item, 1);
            p = _shapes;
            q = Cells<Points>.At(query);
            return true;
        }

        long first = _pairs[2 * item];
        long second = _pairs[(2 * item) + 1];
        p = _shapes.From(first);
        q = _shapes.From(second);
        return IsShape(first) && IsShape(second);
    }

    [MethodImpl(AggressiveInlining)]
    private void Tally(long item, Status status, in Result result, ref (long Passes, long Greatest) totals)
    {
        totals = (totals.Passes + result.Passes, Math.Max(totals.Greatest, (long)status));
        if (status < 0)
        {
            Interlocked.Increment(ref _failures);
            Lower(ref _firstFailure, item);
        }
    }

    [MethodImpl(NoInlining)]
    private readonly Status Publish(in LaneGjk lanes, int lane, long item, in Options options, ref Result result)
    {
        BatchRows.Aim(_batch[0], item, ref result);
        Status status = lanes.Publish(lane, options, ref result);
        BatchRows.Write(_batch[0], item, status, ref result);
        return status;
    }

    private readonly Status SolveItem(
        ref Run run,
        long item,
        in Options options,
        Arena arena,
        ref Result warm,
        ref Result result
    )
    {
        Run own = run.ForItem(options, arena, result.Message);
        BatchRows.Aim(_batch[0], item, ref result);
        if (options.WarmStart.Exists && options.WarmBatch.Exists)
        {
            BatchRows.ReadWarmStart(options.WarmBatch[0], item, ref warm);
        }

        Unsafe.SkipInit(out Points query);
        if (TryFind(item, ref query, out Cells<Points> p, out Cells<Points> q) && !run.Cancelled)
        {
            HullSolver.Solve(ref own, p[0], q[0], Geometry.TwoHulls, ref result);
        }
        else
        {
            if (!run.Cancelled)
            {
                long missing = IsShape(_pairs[2 * item]) ? _pairs[(2 * item) + 1] : _pairs[2 * item];
                own.Fail(Status.BadArgument, "shapes", "there is no shape # among #", missing, _shapeCount);
            }

            result.ClaimNothing();
            own.Finish(ref result);
        }

        own.Charge(256 * result.Passes);
        run.Absorb(own);
        BatchRows.Write(_batch[0], item, result.Status, ref result);
        return result.Status;
    }
}
