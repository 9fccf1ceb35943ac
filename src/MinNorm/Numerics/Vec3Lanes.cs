using System.Runtime.Intrinsics;

namespace MinNorm.Numerics;

/// <summary>Three coordinates in each lane.</summary>
internal readonly struct Vec3Lanes(Lane x, Lane y, Lane z)
{
    public readonly Lane X = x;
    public readonly Lane Y = y;
    public readonly Lane Z = z;

    [MethodImpl(AggressiveInlining)]
    public Vec3Lanes(Vec3 point)
        : this(new Lane(point.X), new Lane(point.Y), new Lane(point.Z)) { }

    public Vec3 First
    {
        [MethodImpl(AggressiveInlining)]
        get => new(X.ToScalar(), Y.ToScalar(), Z.ToScalar());
    }

    [MethodImpl(AggressiveInlining)]
    public static Vec3Lanes operator -(Vec3Lanes a, Vec3Lanes b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(AggressiveInlining)]
    public static Vec3Lanes operator *(Vec3Lanes a, Lane factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    /// <summary>One lane's coordinates.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad At(in Vec3Lanes all, int lane) =>
        Vector256.Create(Lanes.At(all.X, lane), Lanes.At(all.Y, lane), Lanes.At(all.Z, lane), 0);

    [MethodImpl(AggressiveInlining)]
    public static void Put(ref Vec3Lanes all, int lane, Vec3 one)
    {
        ref Lane x = ref Unsafe.As<Vec3Lanes, Lane>(ref all);
        Lanes.Place(ref x, lane) = one.X;
        Lanes.Place(ref Unsafe.Add(ref x, 1), lane) = one.Y;
        Lanes.Place(ref Unsafe.Add(ref x, 2), lane) = one.Z;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vec3Lanes Select(Lane mask, Vec3Lanes a, Vec3Lanes b) =>
        new(Lanes.Select(mask, a.X, b.X), Lanes.Select(mask, a.Y, b.Y), Lanes.Select(mask, a.Z, b.Z));

    [MethodImpl(AggressiveInlining)]
    public Lane Dot(Vec3Lanes other) => Lanes.MulAdd(Z, other.Z, Lanes.MulAdd(Y, other.Y, X * other.X));

    /// <summary>Unfused, so that parallel vectors give exactly zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vec3Lanes Cross(Vec3Lanes other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    [MethodImpl(AggressiveInlining)]
    public Vec3Lanes Plus(Vec3Lanes other, Lane factor) =>
        new(Lanes.MulAdd(other.X, factor, X), Lanes.MulAdd(other.Y, factor, Y), Lanes.MulAdd(other.Z, factor, Z));

    /// <summary>The sum of magnitudes: a cheap measure of size.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lane Extent() => Vector.Abs(X) + Vector.Abs(Y) + Vector.Abs(Z);
}
