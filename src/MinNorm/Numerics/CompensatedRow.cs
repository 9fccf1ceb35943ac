namespace MinNorm.Numerics;

/// <summary>
/// A vector of <see cref="Compensated"/> numbers. As an operand, a plain row is one without low parts.
/// </summary>
internal readonly unsafe struct CompensatedRow(Row high, Row low)
{
    public readonly Row High = high;
    public readonly Row Low = low;

    public Compensated this[long index]
    {
        get => new(High[index], Low[index]);
        set => (High[index], Low[index]) = (value.High, value.Low);
    }

    public static implicit operator CompensatedRow(Row row) => new(row, default);

    public static CompensatedRow Take(ref Run run, long dimension) =>
        new(run.TakeRow(dimension), run.TakeRow(dimension));

    public void Clear()
    {
        High.Clear();
        Low.Clear();
    }

    public void Set(Row row)
    {
        High.Set(row);
        Low.Clear();
    }

    public Compensated Norm() => Dot(this).Root();

    /// <summary>A stretch of it, which starts and ends where vectors do.</summary>
    public CompensatedRow Slice(long first, long length) =>
        new(new Row(High.Start.From(first), length), Low.Exists ? new Row(Low.Start.From(first), length) : default);

    [MethodImpl(AggressiveInlining)]
    public CompensatedLanes At(long index) => new(High.At(index), Low.Exists ? Low.At(index) : default);

    public Compensated Dot(CompensatedRow other)
    {
        // Each step waits long for the one before, so four sums take turns.
        (CompensatedRow own, CompensatedLanes one) = (this, new CompensatedLanes(Lane.One, default));
        CompensatedLanes a = default;
        CompensatedLanes b = default;
        CompensatedLanes c = default;
        CompensatedLanes d = default;
        long i = 0;
        for (; i + (4 * Lanes.Width) <= High.Length; i += 4 * Lanes.Width)
        {
            a = a.PlusProduct(own.At(i), other.At(i));
            b = b.PlusProduct(own.At(i + Lanes.Width), other.At(i + Lanes.Width));
            c = c.PlusProduct(own.At(i + (2 * Lanes.Width)), other.At(i + (2 * Lanes.Width)));
            d = d.PlusProduct(own.At(i + (3 * Lanes.Width)), other.At(i + (3 * Lanes.Width)));
        }

        for (; i < High.Length; i += Lanes.Width)
        {
            a = a.PlusProduct(own.At(i), other.At(i));
        }

        return (
            High.Length < 4 * Lanes.Width ? a : a.PlusProduct(b, one).PlusProduct(c.PlusProduct(d, one), one)
        ).Total();
    }

    /// <summary>Adds factor × other.</summary>
    public void Add(CompensatedRow other, Compensated factor)
    {
        (Row high, Row low) = (High, Low);
        CompensatedLanes factors = new(new Lane(factor.High), new Lane(factor.Low));
        for (long i = 0; i < high.Length; i += Lanes.Width)
        {
            CompensatedLanes sum = new CompensatedLanes(high.At(i), low.At(i)).PlusProduct(other.At(i), factors);
            sum.High.Store(high.Data + i);
            sum.Low.Store(low.Data + i);
        }
    }

    /// <summary>A Givens rotation of this row and the next, by way of a spare one.</summary>
    public void Rotate(CompensatedRow next, Compensated cosine, Compensated sine, CompensatedRow spare)
    {
        spare.Clear();
        spare.Add(next, cosine);
        spare.Add(this, -sine);
        Add(this, cosine - 1);
        Add(next, sine);
        next.High.Set(spare.High);
        next.Low.Set(spare.Low);
    }
}
