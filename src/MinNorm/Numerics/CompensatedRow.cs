using System.Runtime.Intrinsics.Arm;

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

    public Compensated Dot(CompensatedRow other)
    {
        // Each step waits long for the one before, so four sums take turns.
        Sum a = default;
        Sum b = default;
        Sum c = default;
        Sum d = default;
        long i = 0;
        for (; i + (4 * Lanes.Width) <= High.Length; i += 4 * Lanes.Width)
        {
            AddProduct(other, i, ref a);
            AddProduct(other, i + Lanes.Width, ref b);
            AddProduct(other, i + (2 * Lanes.Width), ref c);
            AddProduct(other, i + (3 * Lanes.Width), ref d);
        }

        for (; i < High.Length; i += Lanes.Width)
        {
            AddProduct(other, i, ref a);
        }

        if (High.Length >= 4 * Lanes.Width)
        {
            MultiplyAdd(b.High, b.Low, Lane.One, default, ref a.High, ref a.Low);
            MultiplyAdd(d.High, d.Low, Lane.One, default, ref c.High, ref c.Low);
            MultiplyAdd(c.High, c.Low, Lane.One, default, ref a.High, ref a.Low);
        }

        Lane high = a.High;
        Lane low = a.Low;
        Compensated total = default;
        for (int lane = 0; lane < Lanes.Width; lane++)
        {
            total += new Compensated(high[lane], low[lane]);
        }

        return total;
    }

    /// <summary>Adds factor × other.</summary>
    public void Add(CompensatedRow other, Compensated factor)
    {
        Lane factorHigh = new(factor.High);
        Lane factorLow = new(factor.Low);
        for (long i = 0; i < High.Length; i += Lanes.Width)
        {
            Lane high = High.At(i);
            Lane low = Low.At(i);
            MultiplyAdd(other.High.At(i), other.LowAt(i), factorHigh, factorLow, ref high, ref low);
            high.Store(High.Data + i);
            low.Store(Low.Data + i);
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

    /// <summary>(high, low) += (a, aLow) × (b, bLow) in every lane.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void MultiplyAdd(Lane a, Lane aLow, Lane b, Lane bLow, ref Lane high, ref Lane low)
    {
        Lane product = a * b;
        Lane lost = Lanes.MulAdd(a, bLow, Lanes.MulAdd(aLow, b, LostFromProduct(a, b, product)));
        Lane sum = high + product;
        lost += LostFromSum(high, product, sum) + low;
        high = sum + lost;
        low = lost - (high - sum);
    }

    [MethodImpl(AggressiveInlining)]
    private static Lane LostFromSum(Lane a, Lane b, Lane sum)
    {
        Lane taken = sum - a;
        return (a - (sum - taken)) + (b - taken);
    }

    /// <summary>Exact. Without a fused instruction, Dekker's split gives halves whose products do not round.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Lane LostFromProduct(Lane a, Lane b, Lane product)
    {
        if (Lanes.Width > 2 || AdvSimd.Arm64.IsSupported)
        {
            return Vector.FusedMultiplyAdd(a, b, -product);
        }

        Lane aTop = TopHalf(a);
        Lane bTop = TopHalf(b);
        return (aTop * bTop) - product + (aTop * (b - bTop)) + ((a - aTop) * bTop) + ((a - aTop) * (b - bTop));
    }

    [MethodImpl(AggressiveInlining)]
    private static Lane TopHalf(Lane value)
    {
        Lane spread = value * ((1 << 27) + 1);
        return spread - (spread - value);
    }

    [MethodImpl(AggressiveInlining)]
    private Lane LowAt(long index) => Low.Exists ? Low.At(index) : default;

    [MethodImpl(AggressiveInlining)]
    private void AddProduct(CompensatedRow other, long i, ref Sum sum) =>
        MultiplyAdd(High.At(i), Low.At(i), other.High.At(i), other.LowAt(i), ref sum.High, ref sum.Low);

    private struct Sum
    {
        public Lane High;
        public Lane Low;
    }
}
