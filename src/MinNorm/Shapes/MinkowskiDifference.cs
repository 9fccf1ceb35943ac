namespace MinNorm.Shapes;

/// <summary>
/// P − Q, which is never formed. A vertex of it is a row of P less a row of Q, and both rows together name it.
/// </summary>
internal readonly struct MinkowskiDifference<TPosed, TMap>(TMap p, TMap q, Ptr<Pose> poses)
    where TPosed : struct, IFlag
    where TMap : struct, ISupportMap
{
    private readonly TMap _p = p;
    private readonly TMap _q = q;

    /// <summary>The maps never change. Behind a read-only reference, the compiler would copy them at each use.</summary>
    public ref TMap P
    {
        [MethodImpl(AggressiveInlining)]
        get => ref Unsafe.AsRef(in _p);
    }

    public ref TMap Q
    {
        [MethodImpl(AggressiveInlining)]
        get => ref Unsafe.AsRef(in _q);
    }

    /// <summary>A point of P less one of Q, each given in its own frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public Quad Between(Quad a, Quad b) =>
        TPosed.On ? poses[0].Move(new Vec3Quad(a)) - poses[1].Move(new Vec3Quad(b)) : (a - b) & Quads.Mask(0b111);

    /// <summary>The same for two vertices, and the point of P in the world frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public Quad Between(Vec3Quad a, Vec3Quad b, out Quad pointP)
    {
        pointP = TPosed.On ? poses[0].Move(a) : a.Packed;
        return pointP - (TPosed.On ? poses[1].Move(b) : b.Packed);
    }

    /// <summary>The same in all lanes.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vec3Quad Vertex(Vec3Quad a, Vec3Quad b, out Quad pointP)
    {
        if (TPosed.On)
        {
            return new Vec3Quad(Between(a, b, out pointP));
        }

        pointP = a.Packed;
        return new Vec3Quad(a.X - b.X, a.Y - b.Y, a.Z - b.Z);
    }

    /// <summary>The least height of P along a direction, in its own frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lane LowestOfP(Vec3Lanes direction, out long row) =>
        TPosed.On ? P.Extreme<No>(poses[0].Turn(new Vec3Quad(direction)), out row) : P.Extreme<No>(direction, out row);

    /// <summary>The greatest height of Q along a direction, in its own frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lane HighestOfQ(Vec3Lanes direction, out long row) =>
        TPosed.On
            ? Q.Extreme<Yes>(poses[1].Turn(new Vec3Quad(direction)), out row)
            : Q.Extreme<Yes>(direction, out row);

    /// <summary>
    /// The height of the lowest vertex from those two; <paramref name="blur"/> is the most that the support maps
    /// changed it by.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public double Height(Quad direction, double low, double high, out double blur)
    {
        blur = (Math.Abs(low) + Math.Abs(high)) * double.MaxNative(P.Blur, Q.Blur);
        return TPosed.On ? low - high + Quads.Dot(direction, poses[0].Shift - poses[1].Shift) : low - high;
    }
}
