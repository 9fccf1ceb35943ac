using System.Runtime.Intrinsics;

namespace MinNorm;

/// <summary>The difference of two clouds. A corner of it is named by a row of P in the low 16 bits and a row of Q above.</summary>
internal readonly struct Difference<TPosed>(Cells<double> storage, long countP, long countQ, Cells<Pose> poses)
    where TPosed : struct, IFlag
{
    private readonly long _rowMask = Cloud.RowMask(countP, countQ);

    public Cloud P => new(storage, countP);

    public Cloud Q => new(storage.From(Cloud.Size), countQ);

    /// <summary>A point of P less one of Q, each given in its own frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public Triple Between(Triple a, Triple b) => TPosed.On ? poses[0].Move(a) - poses[1].Move(b) : a - b;

    [MethodImpl(AggressiveInlining)]
    public Triple Corner(int rows) => Between(P[(ushort)rows], Q[(uint)rows >> 16]);

    /// <summary>The lowest corner, and each cloud's least height in its own frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public int Lowest(Triple direction, out double low, out double high)
    {
        Triple a = TPosed.On ? poses[0].Turn(direction) : direction, b = TPosed.On ? poses[1].Turn(direction) : direction;
        Vector<long> keep = new(~_rowMask);
        low = P.Lowest(new Lane(a.X), new Lane(a.Y), new Lane(a.Z), keep);
        high = Q.Lowest(-new Lane(b.X), -new Lane(b.Y), -new Lane(b.Z), keep);
        return (int)((BitConverter.DoubleToInt64Bits(low) & _rowMask) | ((BitConverter.DoubleToInt64Bits(high) & _rowMask) << 16));
    }

    /// <summary>The height of the lowest corner; <paramref name="blur"/> is the most by which the row bits changed it.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Height(Triple direction, double low, double high, out double blur)
    {
        blur = (Math.Abs(low) + Math.Abs(high)) * (2 * Thresholds.Roundoff * (_rowMask + 1));
        return TPosed.On ? low + high + direction.Dot(poses[0].Shift - poses[1].Shift) : low + high;
    }

    [MethodImpl(AggressiveInlining)]
    public Triple CombineP(Vector128<int> rows, Vector256<double> weights)
    {
        Vector128<ushort> own = rows.AsUInt16();
        Triple sum = (P[own[0]] * weights[0]).Plus(P[own[2]], weights[1]).Plus(P[own[4]], weights[2]).Plus(P[own[6]], weights[3]);
        return TPosed.On ? poses[0].Move(sum) : sum;
    }
}
