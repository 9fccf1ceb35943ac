using System.Runtime.Intrinsics;

namespace MinNorm.Numerics;

/// <summary>Three coordinates.</summary>
internal readonly struct Vec3(double x, double y, double z)
{
    public readonly double X = x;
    public readonly double Y = y;
    public readonly double Z = z;

    [MethodImpl(AggressiveInlining)]
    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(AggressiveInlining)]
    public static Vec3 operator *(Vec3 a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    [MethodImpl(AggressiveInlining)]
    public static Vec3 Of(Quad quad) => new(quad[0], quad[1], quad[2]);

    [MethodImpl(AggressiveInlining)]
    public Quad AsQuad() => Vector256.Create(X, Y, Z, 0);

    /// <summary>Reads up to three numbers; the rest are zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vec3 Read(Ptr<double> numbers, long dimension) =>
        new(numbers[0], dimension > 1 ? numbers[1] : 0, dimension > 2 ? numbers[2] : 0);

    /// <summary>Writes up to three numbers to an optional buffer of the caller, with no negative zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Write(Ptr<double> numbers, long dimension)
    {
        if (numbers.Exists)
        {
            numbers[dimension - 1] = Z + 0.0;
            numbers[dimension > 1 ? 1 : 0] = Y + 0.0;
            numbers[0] = X + 0.0;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public double Dot(Vec3 other)
    {
        // Nested calls would hold all six operands in registers at once.
        double sum = X * other.X;
        sum = double.MultiplyAddEstimate(Y, other.Y, sum);
        return double.MultiplyAddEstimate(Z, other.Z, sum);
    }

    /// <summary>Unfused, so that parallel vectors give exactly zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vec3 Cross(Vec3 other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    [MethodImpl(AggressiveInlining)]
    public Vec3 Plus(Vec3 other, double factor) =>
        new(
            double.MultiplyAddEstimate(other.X, factor, X),
            double.MultiplyAddEstimate(other.Y, factor, Y),
            double.MultiplyAddEstimate(other.Z, factor, Z)
        );
}
