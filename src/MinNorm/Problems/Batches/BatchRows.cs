using System.Runtime.Intrinsics;

namespace MinNorm.Problems.Batches;

/// <summary>One item's rows of a batch, seen as a result.</summary>
internal static class BatchRows
{
    public static bool HasRoom(ref Run run, in Batch batch, long count, in Points hull, int side = 0)
    {
        Result row = default;
        PointAt(batch, 0, ref row);
        return (batch.Capacity >= count || Checks.Short(ref run, "batch.capacity", batch.Capacity, count))
            && run.Require(
                batch.VectorCapacity >= 0 && batch.SupportCapacity >= 0,
                Status.BadArgument,
                "batch",
                "a capacity is negative"
            )
            && Checks.Vectors(ref run, row, hull.Dimension)
            && Checks.Support(ref run, row.Side(side), hull.Count, hull.Dimension, "batch.support_capacity")
            && Checks.Support(
                ref run,
                row.Side(1 - side),
                Math.Min(hull.Count, 1),
                hull.Dimension,
                "batch.support_capacity"
            );
    }

    /// <summary>Points a result's buffers at one item's rows.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void PointAt(in Batch batch, long item, ref Result result)
    {
        long vectors = item * batch.VectorCapacity;
        long supports = item * batch.SupportCapacity;
        result.VectorCapacity = batch.VectorCapacity;
        result.PointP = batch.PointsP.FromIfAny(vectors);
        result.PointQ = batch.PointsQ.FromIfAny(vectors);
        result.Direction = batch.Directions.FromIfAny(vectors);
        result.SupportP.Capacity = batch.SupportCapacity;
        result.SupportQ.Capacity = batch.SupportCapacity;
        result.SupportP.Indices = batch.SupportsP.FromIfAny(supports);
        result.SupportP.Weights = batch.WeightsP.FromIfAny(supports);
        result.SupportQ.Indices = batch.SupportsQ.FromIfAny(supports);
        result.SupportQ.Weights = batch.WeightsQ.FromIfAny(supports);
    }

    [MethodImpl(AggressiveInlining)]
    public static void ReadWarmStart(in Batch earlier, long item, ref Result warm)
    {
        bool known = item < earlier.Capacity;
        PointAt(earlier, known ? item : 0, ref warm);
        warm.SupportP.Count = known ? earlier.SupportCapacity : 0;
        warm.SupportQ.Count = warm.SupportP.Count;
        warm.Hint =
            known && earlier.Hints.Exists ? Unsafe.As<ushort, Hint>(ref earlier.Hints[item * Hint.Length]) : default;
    }

    [MethodImpl(AggressiveInlining)]
    public static void WriteNumbers(in Batch batch, long item, Status status, in Result result)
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
    }

    /// <summary>Gives a range of items the numbers of a query that is strictly inside.</summary>
    public static void WriteZeros(in Batch batch, long first, long end)
    {
        batch.Statuses.Fill(first, end, Status.Optimal);
        batch.Distances.Fill(first, end, 0);
        batch.LowerBounds.Fill(first, end, 0);
        batch.UpperBounds.Fill(first, end, 0);
        batch.PointErrors.Fill(first, end, 0);
        batch.Hints.Fill(first * Hint.Length, end * Hint.Length, 0);
    }

    /// <summary>Writes the numbers, and completes the rows that the result's buffers are.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Write(in Batch batch, long item, Status status, ref Result result)
    {
        WriteNumbers(batch, item, status, result);
        Pad(result.SupportP);
        Pad(result.SupportQ);
        if (double.IsNaN(result.Distance))
        {
            result.PointP.Fill(0, result.VectorCapacity, double.NaN);
            result.PointQ.Fill(0, result.VectorCapacity, double.NaN);
            result.Direction.Fill(0, result.VectorCapacity, double.NaN);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static unsafe void Pad(in Support support)
    {
        if (support.Capacity == 4 && support.Indices.Exists && support.Weights.Exists)
        {
            // In three dimensions the count is too random to branch on.
            Quad used = Quads.Mask((1 << (int)support.Count) - 1);
            (Vector256.Load(support.Indices.Address) | ~used.AsInt64()).Store(support.Indices.Address);
            (Vector256.Load(support.Weights.Address) & used).Store(support.Weights.Address);
            return;
        }

        support.Indices.Fill(support.Count, support.Capacity, -1);
        support.Weights.Fill(support.Count, support.Capacity, 0);
    }
}
