namespace MinNorm.Problems.Batches;

/// <summary>What all threads of a batch share: its items, its outputs and its totals.</summary>
internal struct BatchProblem
{
    /// <summary>What messages call an item.</summary>
    public ItemName ItemName;
    public Ptr<Points> Shapes;
    public long ShapeCount;

    /// <summary>Two shape numbers per item; absent for a projection, whose first shape is the hull.</summary>
    public Ptr<long> Pairs;
    public Points Queries;
    public Ptr<Batch> Outputs;
    public long Count;

    public long FirstFailure;
    public long Failures;
    public long Passes;

    /// <summary>The greatest status of any item, negated so that one kind of atomic update serves.</summary>
    private long _negatedStatus;

    public readonly Status GreatestStatus => (Status)(-_negatedStatus);

    [MethodImpl(AggressiveInlining)]
    public readonly bool IsShape(long number) => (ulong)number < (ulong)ShapeCount;

    /// <summary>
    /// An item's two sets; a query's view is made in the given place. Returns false if the item names a shape that does
    /// not exist.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly bool TryFind(long item, ref Points query, out Ptr<Points> p, out Ptr<Points> q)
    {
        if (!Pairs.Exists)
        {
            query = Queries.Slice(item, 1);
            p = Shapes;
            q = Ptr<Points>.At(query);
            return true;
        }

        long first = Pairs[2 * item];
        long second = Pairs[(2 * item) + 1];
        p = Shapes.From(first);
        q = Shapes.From(second);
        return IsShape(first) && IsShape(second);
    }

    public void AddFailure(long item)
    {
        Interlocked.Increment(ref Failures);
        Lower(ref FirstFailure, item);
    }

    public void AddTotals(long passes, Status greatest)
    {
        Interlocked.Add(ref Passes, passes);
        Lower(ref _negatedStatus, -(long)greatest);
    }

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
}

internal enum ItemName
{
    Query,
    Pair,
    Ray,
    Configuration,
}
