using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MinNorm.Numerics;

/// <summary>Operations on four doubles: one number per vertex of a simplex, or three coordinates and a spare.</summary>
internal static unsafe class Quads
{
    /// <summary>The lane masks of the sixteen subsets.</summary>
    // csharpier-ignore
    private static ReadOnlySpan<long> Masks =>
        [
            0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0, 0, -1, -1, 0, 0,
            0, 0, -1, 0, -1, 0, -1, 0, 0, -1, -1, 0, -1, -1, -1, 0,
            0, 0, 0, -1, -1, 0, 0, -1, 0, -1, 0, -1, -1, -1, 0, -1,
            0, 0, -1, -1, -1, 0, -1, -1, 0, -1, -1, -1, -1, -1, -1, -1,
        ];

    /// <summary>The lanes of each subset, in order.</summary>
    // csharpier-ignore
    private static ReadOnlySpan<long> Orders =>
        [
            0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0,
            2, 0, 0, 0, 0, 2, 0, 0, 1, 2, 0, 0, 0, 1, 2, 0,
            3, 0, 0, 0, 0, 3, 0, 0, 1, 3, 0, 0, 0, 1, 3, 0,
            2, 3, 0, 0, 0, 2, 3, 0, 1, 2, 3, 0, 0, 1, 2, 3,
        ];

    /// <summary>All bits in the lanes whose bit is set.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Mask(int lanes) =>
        Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(Masks), (uint)lanes * 4).AsDouble();

    /// <summary>Moves the lanes whose bit is set to the front.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Compact(Quad quad, uint lanes) =>
        Vector256.ShuffleNative(quad, Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(Orders), lanes * 4));

    /// <summary>The sum of each argument's lanes.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Sums(Quad a, Quad b, Quad c, Quad d)
    {
        if (!Avx.IsSupported)
        {
            return Vector256.Create(Vector256.Sum(a), Vector256.Sum(b), Vector256.Sum(c), Vector256.Sum(d));
        }

        Quad front = Avx.UnpackLow(a, b) + Avx.UnpackHigh(a, b);
        Quad back = Avx.UnpackLow(c, d) + Avx.UnpackHigh(c, d);
        return Avx.Blend(front, back, 0b1100) + Avx.Permute2x128(front, back, 0x21);
    }

    /// <summary>The same for three vectors of the native width; the last lane repeats the third.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Sums(Lane a, Lane b, Lane c) =>
        Lanes.Width == 2
            ? Vector256.Create(Lanes.FoldLanes(a, b).AsVector128(), Lanes.FoldLanes(c, c).AsVector128())
            : Sums(Lanes.Halved(a), Lanes.Halved(b), Lanes.Halved(c), Lanes.Halved(c));

    [MethodImpl(AggressiveInlining)]
    public static double Dot(Quad a, Quad b) => Sum(a * b);

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Quad quad) => Vector128.Sum(quad.GetLower() + quad.GetUpper());

    /// <summary>A lane whose number is not a constant, read from memory.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double At(in Quad quad, long lane) => ((double*)Unsafe.AsPointer(in quad))[lane];

    [MethodImpl(AggressiveInlining)]
    public static double Length(Quad quad) => Math.Sqrt(Dot(quad, quad));

    /// <summary>The unit vector along one that is not zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Unit(Quad quad)
    {
        Quad square = SpreadSum(quad * quad);
        return quad / square * Vector256.Sqrt(square);
    }

    /// <summary>The sum in every lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad SpreadSum(Quad quad)
    {
        if (!Avx.IsSupported)
        {
            return Vector256.Create(Sum(quad));
        }

        Quad halves = quad + Avx.Permute2x128(quad, quad, 1);
        return halves + Avx.Permute(halves, 0b0101);
    }

    /// <summary>One over a root. It is quicker like this, as the root and the quotient do not wait for each other.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double InverseRoot(double square) => Math.Sqrt(square) * (1 / square);

    /// <summary>Of the first three lanes.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Cross(Quad a, Quad b)
    {
        Vector256<long> next = Vector256.Create(1L, 2, 0, 3);
        return Vector256.Shuffle((a * Vector256.Shuffle(b, next)) - (Vector256.Shuffle(a, next) * b), next);
    }

    /// <summary>a + factor × b.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Plus(Quad a, Quad b, double factor) =>
        Vector256.MultiplyAddEstimate(b, Vector256.Create(factor), a);

    /// <summary>A vector that is at least 30° from the given unit vector.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Aside(Quad unit) => Quad.One & Mask(Math.Abs(unit[0]) < 0.8 ? 0b001 : 0b010);

    /// <summary>The first lane of a, the second of b, the third of c, and zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Diagonal(Quad a, Quad b, Quad c) =>
        Avx.IsSupported
            ? Avx.Blend(Avx.Blend(a, b, 0b0010), Avx.Blend(c, Quad.Zero, 0b1000), 0b1100)
            : Vector256.Create(a[0], b[1], c[2], 0);

    /// <summary>The greatest lane, in every lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Greatest(Quad quad)
    {
        if (!Avx.IsSupported)
        {
            Vector128<double> pair = Vector128.MaxNative(quad.GetLower(), quad.GetUpper());
            return Vector256.Create(double.MaxNative(pair[0], pair[1]));
        }

        quad = Vector256.MaxNative(quad, Avx.Permute(quad, 0b0101));
        return Vector256.MaxNative(quad, Avx.Permute2x128(quad, quad, 1));
    }

    [MethodImpl(AggressiveInlining)]
    public static uint Positive(Quad quad) => Vector256.GreaterThan(quad, Quad.Zero).ExtractMostSignificantBits();

    /// <summary>Writes factor × the first lanes to an optional buffer, with no negative zeros.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Write(Quad vector, Quad factor, Ptr<double> numbers, long dimension)
    {
        if (numbers.Exists)
        {
            vector = Vector256.MultiplyAddEstimate(vector, factor, Quad.Zero);

            // In fewer dimensions the later stores overwrite the earlier ones.
            numbers[dimension - 1] = vector[2];
            numbers[dimension >> 1] = vector[1];
            numbers[0] = vector[0];
        }
    }
}
