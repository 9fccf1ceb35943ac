using System.Runtime.Intrinsics;
using MinNorm.Kernels;

namespace MinNorm.Gjk;

/// <summary>One point with each coordinate in all four lanes.</summary>
internal readonly struct Vec3Quad(Quad x, Quad y, Quad z)
{
    public readonly Quad X = x;
    public readonly Quad Y = y;
    public readonly Quad Z = z;

    [MethodImpl(AggressiveInlining)]
    public Vec3Quad(Vec3 point)
        : this(Vector256.Create(point.X), Vector256.Create(point.Y), Vector256.Create(point.Z)) { }

    public Vec3 Point
    {
        [MethodImpl(AggressiveInlining)]
        get => new(X.ToScalar(), Y.ToScalar(), Z.ToScalar());
    }
}
