using MinNorm.Kernels;
using MinNorm.Records;

namespace MinNorm.Gjk;

/// <summary>
/// P − Q, which is never formed. A vertex of it is a row of P less a row of Q, and both rows together name it.
/// </summary>
internal readonly struct MinkowskiDifference<TPosed, TMap>(TMap p, TMap q, Cells<Pose> poses)
    where TPosed : struct, IFlag
    where TMap : struct, ISupportMap
{
    public readonly TMap P = p;
    public readonly TMap Q = q;

    /// <summary>A point of P less one of Q, each given in its own frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vec3 Between(Quad a, Quad b) =>
        TPosed.On ? poses[0].Move(Vec3.Of(a)) - poses[1].Move(Vec3.Of(b)) : Vec3.Of(a - b);

    /// <summary>The same in all lanes, and the point of P in the world frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vec3Quad Vertex(Vec3Quad a, Vec3Quad b, out Vec3 pointP)
    {
        if (TPosed.On)
        {
            pointP = poses[0].Move(a.Point);
            return new Vec3Quad(pointP - poses[1].Move(b.Point));
        }

        pointP = a.Point;
        return new Vec3Quad(a.X - b.X, a.Y - b.Y, a.Z - b.Z);
    }

    /// <summary>The least height of P along a direction, in its own frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lane LowestOfP(Vec3Lanes direction, out long row) =>
        P.Extreme<No>(TPosed.On ? new Vec3Lanes(poses[0].Turn(direction.First)) : direction, out row);

    /// <summary>The greatest height of Q along a direction, in its own frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lane HighestOfQ(Vec3Lanes direction, out long row) =>
        Q.Extreme<Yes>(TPosed.On ? new Vec3Lanes(poses[1].Turn(direction.First)) : direction, out row);

    /// <summary>
    /// The height of the lowest vertex from those two; <paramref name="blur"/> is the most that the support maps
    /// changed it by.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public double Height(Vec3 direction, double low, double high, out double blur)
    {
        blur = (Math.Abs(low) + Math.Abs(high)) * double.MaxNative(P.Blur, Q.Blur);
        return TPosed.On ? low - high + direction.Dot(poses[0].Shift - poses[1].Shift) : low - high;
    }
}
