namespace MinNorm;

/// <summary>Many closest-pair problems in one call: index pairs over shared shapes, or query points against one hull.</summary>
internal struct BatchSolver : IJob
{
    /// <summary>Items that a thread claims at once: enough to hide the claim behind the cheapest of them.</summary>
    private const long MostPerPart = 64;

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

    /// <summary>A projection is the closest pair of the hull and a set of one point, so the hull is neither shifted nor copied.</summary>
    public static Status Project(ref Run run, in Points hull, in Points queries, ref Batch batch)
    {
        batch.Failures = batch.Passes = 0;
        if (!Checks.View(ref run, hull, "points") || (queries.Count != 0 && !Checks.View(ref run, queries, "queries"))
            || !Checks.SameDimension(ref run, queries, hull.Dimension, "queries") || !HasRoom(ref run, batch, queries.Count, hull))
        {
            return run.Stop;
        }

        Survey.PosedMagnitude(ref run, hull, 0, 1);
        BatchSolver solver = new() { _shapes = Cells<Points>.At(hull), _queries = queries };
        return run.Failed ? run.Stop : solver.Solve(ref run, queries.Count, ref batch);
    }

    public static Status Pairs(ref Run run, Cells<Points> shapes, long shapeCount, Cells<long> pairs, long count, ref Batch batch)
    {
        batch.Failures = batch.Passes = 0;
        bool valid = ((ulong)count <= Limits.Count && (ulong)shapeCount <= Limits.Count) || run.Fail(Status.TooLarge, "pairs", "counts must be from 0 to 2^40");
        valid = valid && (count == 0 || (shapes.Exists && pairs.Exists) || run.Fail(Status.NullPointer, pairs.Exists ? "shapes" : "pairs", "is NULL"));
        BatchSolver solver = new() { _shapes = shapes, _shapeCount = shapeCount, _pairs = pairs };
        return valid && HasRoom(ref run, batch, count, default) ? solver.Solve(ref run, count, ref batch) : run.Stop;
    }

    public void Work(long part, int worker, ref Run run)
    {
        Result result = default, warm = default;
        Options options = run.Options with { Threads = 1, WarmStart = run.Options.WarmBatch.Exists ? Cells<Result>.At(warm) : default };
        Arena arena = run.Arena.Share(worker, _workers);
        long passes = 0, greatest = 0;
        for (long item = part * _perPart, end = Math.Min(item + _perPart, _count); item < end; item++)
        {
            Status status = SolveItem(ref run, item, options, arena, ref warm, ref result);
            passes += result.Passes;
            greatest = Math.Max(greatest, (long)status);
            if (status < 0)
            {
                Interlocked.Increment(ref _failures);
                Lower(ref _firstFailure, item);
            }
        }

        Interlocked.Add(ref _passes, passes);
        Lower(ref _negatedStatus, -greatest);
    }

    private static bool HasRoom(ref Run run, in Batch batch, long count, in Points hull)
    {
        Result row = default;
        Aim(batch, 0, ref row);
        return (batch.Capacity >= count || Checks.Short(ref run, "batch.capacity", batch.Capacity, count))
            && ((batch.VectorCapacity >= 0 && batch.SupportCapacity >= 0) || run.Fail(Status.BadArgument, "batch", "a capacity is negative"))
            && Checks.Vectors(ref run, row, hull.Dimension) && Checks.Support(ref run, row.SupportP, hull.Count, hull.Dimension, "batch.support_capacity");
    }

    private static void Lower(ref long shared, long value)
    {
        for (long seen; value < (seen = Volatile.Read(ref shared)) && Interlocked.CompareExchange(ref shared, value, seen) != seen;)
        {
        }
    }

    /// <summary>Points a result's buffers at one item's rows.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Aim(in Batch batch, long item, ref Result result)
    {
        long vectors = item * batch.VectorCapacity, supports = item * batch.SupportCapacity;
        result.VectorCapacity = batch.VectorCapacity;
        result.PointP = batch.PointsP.FromIfAny(vectors);
        result.PointQ = batch.PointsQ.FromIfAny(vectors);
        result.Direction = batch.Directions.FromIfAny(vectors);
        result.SupportP.Capacity = result.SupportQ.Capacity = batch.SupportCapacity;
        (result.SupportP.Indices, result.SupportP.Weights) = (batch.SupportsP.FromIfAny(supports), batch.WeightsP.FromIfAny(supports));
        (result.SupportQ.Indices, result.SupportQ.Weights) = (batch.SupportsQ.FromIfAny(supports), batch.WeightsQ.FromIfAny(supports));
    }

    private static void ReadWarmStart(in Batch earlier, long item, ref Result warm)
    {
        bool known = item < earlier.Capacity;
        Aim(earlier, known ? item : 0, ref warm);
        warm.SupportP.Count = warm.SupportQ.Count = known ? earlier.SupportCapacity : 0;
        warm.Hint = known && earlier.Hints.Exists ? Unsafe.As<ushort, Hint>(ref earlier.Hints[item * Hint.Length]) : default;
    }

    [MethodImpl(AggressiveInlining)]
    private static void Write(in Batch batch, long item, Status status, ref Result result)
    {
        batch.Statuses.Put(item, status);
        batch.Distances.Put(item, result.Distance);
        batch.LowerBounds.Put(item, result.LowerBound);
        batch.UpperBounds.Put(item, result.UpperBound);
        batch.PointErrors.Put(item, result.PointError);
        if (batch.Hints.Exists)
        {
            Unsafe.As<ushort, Hint>(ref batch.Hints[item * Hint.Length]) = result.Hint;
        }

        for (int side = 0; side < 2 && (result.SupportP.IsWanted | result.SupportQ.IsWanted); side++)
        {
            ref Support support = ref result.Side(side);
            support.Indices.Fill(support.Count, support.Capacity, -1);
            support.Weights.Fill(support.Count, support.Capacity, 0);
        }

        if (double.IsNaN(result.Distance))
        {
            result.PointP.Fill(0, result.VectorCapacity, double.NaN);
            result.PointQ.Fill(0, result.VectorCapacity, double.NaN);
            result.Direction.Fill(0, result.VectorCapacity, double.NaN);
        }
    }

    private Status Solve(ref Run run, long count, ref Batch batch)
    {
        _batch = Cells<Batch>.At(batch);
        (_count, _firstFailure, _workers) = (count, count, Workers.For(run.Options, count));
        _perPart = Math.Clamp(count / (16 * _workers), 1, MostPerPart);
        long done = Workers.Do(ref this, (count + _perPart - 1) / _perPart, ref run) * _perPart;
        Result result = default, warm = default;
        for (long item = done; item < count; item++)
        {
            SolveItem(ref run, item, run.Options, default, ref warm, ref result);
        }

        (batch.Failures, batch.Passes) = (_failures, _passes);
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
    private readonly Status SolveItem(ref Run run, long item, in Options options, Arena arena, ref Result warm, ref Result result)
    {
        Run own = run.ForItem(options, arena, result.Message);
        Aim(_batch[0], item, ref result);
        if (options.WarmStart.Exists && options.WarmBatch.Exists)
        {
            ReadWarmStart(options.WarmBatch[0], item, ref warm);
        }

        long first = _pairs.Exists ? _pairs[2 * item] : 0, second = _pairs.Exists ? _pairs[(2 * item) + 1] : 0;
        if (run.Cancelled || (_pairs.Exists && Math.Max((ulong)first, (ulong)second) >= (ulong)_shapeCount))
        {
            _ = run.Cancelled || own.Fail(Status.BadArgument, "shapes", "there is no shape # among #", (ulong)first < (ulong)_shapeCount ? second : first, _shapeCount);
            Outcome.ClaimNothing(ref result);
            Outcome.Record(own, ref result);
        }
        else if (_pairs.Exists)
        {
            HullSolver.Solve(ref own, _shapes[first], _shapes[second], 2, ref result);
        }
        else
        {
            Points query = _queries.Slice(item, 1);
            HullSolver.Solve(ref own, _shapes[0], query, 2, ref result);
        }

        own.Charge(256 * result.Passes);
        run.Absorb(own);
        Write(_batch[0], item, result.Status, ref result);
        return result.Status;
    }
}
