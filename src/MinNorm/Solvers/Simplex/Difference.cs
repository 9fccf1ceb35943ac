namespace MinNorm;

/// <summary>The difference of two clouds. A corner of it is a row of P less a row of Q.</summary>
internal readonly struct Difference<TPosed, TFew>(Cells<double> storage, long countP, long countQ, Cells<Pose> poses)
    where TPosed : struct, IFlag
    where TFew : struct, IFlag
{
    public readonly Cloud<TFew> P = new(storage, countP), Q = new(storage.From(3 * Cloud<TFew>.Pitch), countQ);
    private readonly long _rowMask = Cloud<TFew>.RowMask(countP, countQ);

    public long RowMask
    {
        [MethodImpl(AggressiveInlining)]
        get => TFew.On ? Cloud.Block - 1 : _rowMask;
    }

    /// <summary>A point of P less one of Q, each given in its own frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public Triple Between(Quad a, Quad b) => TPosed.On ? poses[0].Move(Triple.Of(a)) - poses[1].Move(Triple.Of(b)) : Triple.Of(a - b);

    /// <summary>The same in all lanes, and the point of P in the world frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public Spread Corner(Spread a, Spread b, out Triple p)
    {
        if (TPosed.On)
        {
            p = poses[0].Move(a.Point);
            return new Spread(p - poses[1].Move(b.Point));
        }

        p = a.Point;
        return new Spread(a.X - b.X, a.Y - b.Y, a.Z - b.Z);
    }

    /// <summary>The least height of P and the greatest of Q, each in its own frame and with its row in the low bits.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Scan(Triples direction, out Lane low, out Lane high)
    {
        Vector<long> keep = new(~RowMask);
        low = P.Extreme<No>(TPosed.On ? new Triples(poses[0].Turn(direction.First)) : direction, keep);
        high = Q.Extreme<Yes>(TPosed.On ? new Triples(poses[1].Turn(direction.First)) : direction, keep);
    }

    /// <summary>The height of the lowest corner; <paramref name="blur"/> is the most by which the row bits changed it.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Height(Triple direction, double low, double high, out double blur)
    {
        blur = (Math.Abs(low) + Math.Abs(high)) * (2 * Thresholds.Roundoff * (RowMask + 1));
        return TPosed.On ? low - high + direction.Dot(poses[0].Shift - poses[1].Shift) : low - high;
    }
}
