namespace MinNorm.Methods.Epa;

/// <summary>
/// A lattice an eighth of a rounding error wide. Points on it have coordinates that are integers of 60 bits, so which
/// side of a plane one lies on is decided exactly.
/// </summary>
internal readonly struct Grid
{
    private const double TwoToThe64 = 4.0 * (1L << 62);

    private readonly double _cellsPerLength;
    private readonly double _cell;

    /// <summary>No coordinate may exceed four times the reach.</summary>
    [MethodImpl(AggressiveInlining)]
    public Grid(double reach)
    {
        _cell = Thresholds.PowerOfTwoBelow(reach) * (1.0 / (1L << 56));
        _cellsPerLength = 1 / _cell;
    }

    /// <summary>A point of the lattice beside the given one. Doubles hold it exactly.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vec3 Snap(Vec3 point)
    {
        Vec3 cells = point * _cellsPerLength;
        return new Vec3(Math.Floor(cells.X), Math.Floor(cells.Y), Math.Floor(cells.Z)) * _cell;
    }

    /// <summary>A positive multiple of (b − a) × (c − a), right to the last digits however thin the triangle is.</summary>
    [MethodImpl(NoInlining)]
    public Vec3 Normal(in Vec3 a, in Vec3 b, in Vec3 c)
    {
        (Int128 x, Int128 y, Int128 z) = Cross(Between(a, b), Between(a, c));
        return new Vec3(Round(x), Round(y), Round(z));
    }

    /// <summary>
    /// A fixed multiple of (b − a) × (c − a) · (d − a), with its exact sign. It is positive if a, b and c run
    /// anticlockwise as seen from d.
    /// </summary>
    [MethodImpl(NoInlining)]
    public double Volume(in Vec3 a, in Vec3 b, in Vec3 c, in Vec3 d)
    {
        (Int128 x, Int128 y, Int128 z) = Cross(Between(a, b), Between(a, c));
        (long X, long Y, long Z) up = Between(a, d);

        // The sum has up to 183 bits, so the cross product goes in as two digits of 64.
        Int128 low = Math.BigMul(Low(x), up.X) + Math.BigMul(Low(y), up.Y) + Math.BigMul(Low(z), up.Z);
        Int128 high = Math.BigMul(High(x), up.X) + Math.BigMul(High(y), up.Y) + Math.BigMul(High(z), up.Z);
        return (Round(high + High(low)) * TwoToThe64) + Low(low);
    }

    [MethodImpl(AggressiveInlining)]
    private static (Int128 X, Int128 Y, Int128 Z) Cross((long X, long Y, long Z) u, (long X, long Y, long Z) v) =>
        (
            Math.BigMul(u.Y, v.Z) - Math.BigMul(u.Z, v.Y),
            Math.BigMul(u.Z, v.X) - Math.BigMul(u.X, v.Z),
            Math.BigMul(u.X, v.Y) - Math.BigMul(u.Y, v.X)
        );

    /// <summary>A number is High × 2^64 + Low. Both digits are signed, so that the high one is zero or decides.</summary>
    [MethodImpl(AggressiveInlining)]
    private static long Low(Int128 number) => (long)number;

    [MethodImpl(AggressiveInlining)]
    private static long High(Int128 number) => (long)(number >> 64) + ((long)number >>> 63);

    [MethodImpl(AggressiveInlining)]
    private static double Round(Int128 number) => (High(number) * TwoToThe64) + Low(number);

    [MethodImpl(AggressiveInlining)]
    private long Count(double coordinate) => double.ConvertToIntegerNative<long>(coordinate * _cellsPerLength);

    [MethodImpl(AggressiveInlining)]
    private (long X, long Y, long Z) Between(in Vec3 from, in Vec3 to) =>
        (Count(to.X) - Count(from.X), Count(to.Y) - Count(from.Y), Count(to.Z) - Count(from.Z));
}
