using System.Runtime.Intrinsics;

namespace MinNorm.Numerics;

/// <summary>One point with each coordinate in all four lanes.</summary>
internal readonly struct Vec3Quad(Quad x, Quad y, Quad z)
{
    public readonly Quad X = x;
    public readonly Quad Y = y;
    public readonly Quad Z = z;

    [MethodImpl(AggressiveInlining)]
    public Vec3Quad(Quad point)
        : this(Vector256.Create(point[0]), Vector256.Create(point[1]), Vector256.Create(point[2])) { }

    /// <summary>From a point that is the same in every lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vec3Quad(Vec3Lanes point)
        : this(Four(point.X), Four(point.Y), Four(point.Z)) { }

    public Vec3 Point
    {
        [MethodImpl(AggressiveInlining)]
        get => new(X.ToScalar(), Y.ToScalar(), Z.ToScalar());
    }

    /// <summary>The three coordinates and a zero.</summary>
    public Quad Packed
    {
        [MethodImpl(AggressiveInlining)]
        get => Quads.Diagonal(X, Y, Z);
    }

    [MethodImpl(AggressiveInlining)]
    public static Vec3Quad operator -(Vec3Quad a, Vec3Quad b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>X × a + Y × b + Z × c.</summary>
    [MethodImpl(AggressiveInlining)]
    public Quad Combine(Quad a, Quad b, Quad c) =>
        Vector256.MultiplyAddEstimate(c, Z, Vector256.MultiplyAddEstimate(b, Y, a * X));

    [MethodImpl(AggressiveInlining)]
    private static Quad Four(Lane lanes) =>
        Lanes.Width > 2 ? lanes.AsVector256() : Vector256.Create(lanes.AsVector128());
}
