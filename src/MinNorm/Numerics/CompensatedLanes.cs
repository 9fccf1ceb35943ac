using System.Runtime.Intrinsics.Arm;

namespace MinNorm.Numerics;

/// <summary>A <see cref="Compensated"/> number in every lane.</summary>
internal readonly struct CompensatedLanes(Lane high, Lane low)
{
    public readonly Lane High = high;
    public readonly Lane Low = low;

    [MethodImpl(AggressiveInlining)]
    public CompensatedLanes Plus(Lane plain)
    {
        Lane sum = High + plain;
        Lane lost = LostFromSum(High, plain, sum) + Low;
        Lane total = sum + lost;
        return new CompensatedLanes(total, LostFromSum(sum, lost, total));
    }

    /// <summary>This plus a × b.</summary>
    [MethodImpl(AggressiveInlining)]
    public CompensatedLanes PlusProduct(CompensatedLanes a, CompensatedLanes b)
    {
        Lane product = a.High * b.High;
        Lane lost = Lanes.MulAdd(a.High, b.Low, Lanes.MulAdd(a.Low, b.High, LostFromProduct(a.High, b.High, product)));
        Lane sum = High + product;
        lost += LostFromSum(High, product, sum) + Low;
        Lane total = sum + lost;
        return new CompensatedLanes(total, lost - (total - sum));
    }

    /// <summary>The sum of the lanes.</summary>
    [MethodImpl(AggressiveInlining)]
    public Compensated Total()
    {
        Compensated total = default;
        for (int lane = 0; lane < Lanes.Width; lane++)
        {
            total += new Compensated(High[lane], Low[lane]);
        }

        return total;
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
}
