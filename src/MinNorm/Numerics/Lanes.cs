using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace MinNorm.Numerics;

/// <summary>
/// The few operations that differ by vector width. Every loop elsewhere is written once over
/// <see cref="Vector{T}"/>, whose width is fixed when the code is compiled.
/// </summary>
internal static unsafe class Lanes
{
    /// <summary>
    /// The widest vector in doubles. Rows are padded to it so that sizes are the same in every build.
    /// </summary>
    public const int Widest = 8;

    public static int Width => Lane.Count;

    public static ReadOnlySpan<byte> InstructionLevel =>
        AdvSimd.Arm64.IsSupported ? "armv8-a"u8
        : Width == 8 ? "x86-64-v4"u8
        : Width == 4 ? "x86-64-v3"u8
        : "x86-64"u8;

    public static long Pad(long length) => (length + Widest - 1) & -Widest;

    /// <summary>One lane of a vector in memory.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double At(in Lane lanes, int lane) => Place(ref Unsafe.AsRef(in lanes), lane);

    [MethodImpl(AggressiveInlining)]
    public static ref double Place(ref Lane lanes, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Lane, double>(ref lanes), (uint)lane);

    [MethodImpl(AggressiveInlining)]
    public static Lane MulAdd(Lane a, Lane b, Lane c) => Vector.MultiplyAddEstimate(a, b, c);

    /// <summary>
    /// The sums of neighbouring lanes of a and of b, interleaved. No lane leaves its 128-bit half, which is slow.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Lane FoldLanes(Lane a, Lane b) =>
        Width == 8
            ? (
                Avx512F.UnpackLow(a.AsVector512(), b.AsVector512())
                + Avx512F.UnpackHigh(a.AsVector512(), b.AsVector512())
            ).AsVector()
        : Width == 4
            ? (
                Avx.UnpackLow(a.AsVector256(), b.AsVector256()) + Avx.UnpackHigh(a.AsVector256(), b.AsVector256())
            ).AsVector()
        : (Vector128.Create(a[0], b[0]) + Vector128.Create(a[1], b[1])).AsVector();

    /// <summary>The sums of neighbouring pairs of lanes of a, then those of b. It needs four lanes or more.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Lane FoldPairs(Lane a, Lane b) =>
        Width == 8
            ? (
                Avx512F.Shuffle4x128(a.AsVector512(), b.AsVector512(), 0b10_00_10_00)
                + Avx512F.Shuffle4x128(a.AsVector512(), b.AsVector512(), 0b11_01_11_01)
            ).AsVector()
            : (
                Avx.Blend(a.AsVector256(), b.AsVector256(), 0b1100)
                + Avx.Permute2x128(a.AsVector256(), b.AsVector256(), 0x21)
            ).AsVector();

    /// <summary>
    /// The lesser in each lane, and the second where the first is NaN, which is what x86 does anyway.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Lane Lesser(Lane a, Lane b) =>
        Sse2.IsSupported ? Vector.MinNative(a, b) : Vector.ConditionalSelect(Vector.LessThan<double>(a, b), a, b);

    /// <summary>The first where the mask's lane is all ones, and the second where it is zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Lane Select(Lane mask, Lane a, Lane b) =>
        Width == 4
            ? Avx.BlendVariable(b.AsVector256(), a.AsVector256(), mask.AsVector256()).AsVector()
            : Vector.ConditionalSelect(mask, a, b);

    /// <summary>The least lane. No lane may be NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Least(Lane lanes) => Extreme<No>(lanes);

    /// <summary>The greatest lane, or else the least.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Extreme<TGreatest>(Lane lanes)
        where TGreatest : struct, IFlag
    {
        Vector128<double> pair = lanes.AsVector128();
        if (Width > 2)
        {
            Quad four =
                Width == 4 ? lanes.AsVector256()
                : TGreatest.On ? Vector256.MaxNative(lanes.AsVector256(), lanes.AsVector512().GetUpper())
                : Vector256.MinNative(lanes.AsVector256(), lanes.AsVector512().GetUpper());
            pair = TGreatest.On
                ? Vector128.MaxNative(four.GetLower(), four.GetUpper())
                : Vector128.MinNative(four.GetLower(), four.GetUpper());
        }

        Vector128<double> swapped = Vector128.Shuffle(pair, Vector128.Create(1L, 0));
        return (TGreatest.On ? Vector128.MaxNative(pair, swapped) : Vector128.MinNative(pair, swapped)).ToScalar();
    }

    /// <summary>The least of eight lanes in all of them, at no more latency.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Lane LeastInAll(Lane lanes)
    {
        lanes = Vector.MinNative(lanes, Avx512F.Permute2x64(lanes.AsVector512(), 0b0101_0101).AsVector());
        lanes = Vector.MinNative(lanes, Avx512F.Permute4x64(lanes.AsVector512(), 0b01_00_11_10).AsVector());
        return Vector.MinNative(
            lanes,
            Avx512F.Shuffle4x128(lanes.AsVector512(), lanes.AsVector512(), 0b01_00_11_10).AsVector()
        );
    }

    /// <summary>Four times the one of eight numbers that the low bits of every lane name.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Pick(double* eight, Lane place) =>
        Avx512F.PermuteVar8x64(Vector512.Load(eight), place.AsVector512().AsInt64()).GetLower();

    /// <summary>One of four numbers in every lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Lane Repeat(Quad four, long place) =>
        Width == 8 ? Avx512F.PermuteVar8x64(four.ToVector512Unsafe(), Vector512.Create(place)).AsVector()
        : Width == 4
            ? Avx2.PermuteVar8x32(four.AsSingle(), Vector256.Create((place * 0x2_0000_0002) + (1L << 32)).AsInt32())
                .AsDouble()
                .AsVector()
        : new Lane(four[(int)place]);

    /// <summary>The sum of the lanes, in half the instructions that <see cref="Vector.Sum"/> takes.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Sum(Lane lanes)
    {
        Quad four = Width > 2 ? Halved(lanes) : default;
        return Vector128.Sum(Width > 2 ? four.GetLower() + four.GetUpper() : lanes.AsVector128());
    }

    /// <summary>Four lanes with the same sum as four or eight.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Halved(Lane lanes) =>
        Width == 8 ? lanes.AsVector256() + lanes.AsVector512().GetUpper() : lanes.AsVector256();

    /// <summary>One bit for each lane of a that is below that of b.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ulong Below(Lane a, Lane b) =>
        Width == 8 ? Vector512.LessThan(a.AsVector512(), b.AsVector512()).ExtractMostSignificantBits()
        : Width == 4 ? Vector256.LessThan(a.AsVector256(), b.AsVector256()).ExtractMostSignificantBits()
        : Vector128.LessThan(a.AsVector128(), b.AsVector128()).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static int CountEqual(Vector<int> a, Vector<int> b) =>
        BitOperations.PopCount(
            Width == 8 ? Vector512.Equals(a.AsVector512(), b.AsVector512()).ExtractMostSignificantBits()
            : Width == 4 ? Vector256.Equals(a.AsVector256(), b.AsVector256()).ExtractMostSignificantBits()
            : Vector128.Equals(a.AsVector128(), b.AsVector128()).ExtractMostSignificantBits()
        );

    /// <summary>One bit for each lane of a that is below that of b.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ulong Below(Vector<float> a, Vector<float> b) =>
        Width == 8 ? Vector512.LessThan(a.AsVector512(), b.AsVector512()).ExtractMostSignificantBits()
        : Width == 4 ? Vector256.LessThan(a.AsVector256(), b.AsVector256()).ExtractMostSignificantBits()
        : Vector128.LessThan(a.AsVector128(), b.AsVector128()).ExtractMostSignificantBits();

    /// <summary>Splits one vector's worth of packed three-dimensional points by coordinate.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Split(double* points, out Lane x, out Lane y, out Lane z)
    {
        if (Width == 8)
        {
            Vector512<double> a = Vector512.Load(points);
            Vector512<double> b = Vector512.Load(points + 8);
            Vector512<double> c = Vector512.Load(points + 16);
            x = Pick(a, b, c, Vector512.Create(0L, 3, 6, 9, 12, 15, 0, 0), Vector512.Create(0L, 1, 2, 3, 4, 5, 10, 13));
            y = Pick(a, b, c, Vector512.Create(1L, 4, 7, 10, 13, 0, 0, 0), Vector512.Create(0L, 1, 2, 3, 4, 8, 11, 14));
            z = Pick(a, b, c, Vector512.Create(2L, 5, 8, 11, 14, 0, 0, 0), Vector512.Create(0L, 1, 2, 3, 4, 9, 12, 15));
        }
        else if (Width == 4)
        {
            Vector256<double> xy = Vector256.Create(Vector128.Load(points), Vector128.Load(points + 6));
            Vector256<double> zx = Vector256.Create(Vector128.Load(points + 2), Vector128.Load(points + 8));
            Vector256<double> yz = Vector256.Create(Vector128.Load(points + 4), Vector128.Load(points + 10));
            x = Avx.Shuffle(xy, zx, 0b1010).AsVector();
            y = Avx.Shuffle(xy, yz, 0b0101).AsVector();
            z = Avx.Shuffle(zx, yz, 0b1010).AsVector();
        }
        else
        {
            x = Vector128.Create(points[0], points[3]).AsVector();
            y = Vector128.Create(points[1], points[4]).AsVector();
            z = Vector128.Create(points[2], points[5]).AsVector();
        }
    }

    /// <summary>
    /// Asks for up to four cache lines early. The address is never dereferenced, so it may lie anywhere.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Prefetch(void* address, int bytes = 1)
    {
        for (int line = 0; Sse.IsSupported && line < 4; line++)
        {
            if (64 * line < bytes)
            {
                Sse.Prefetch0((byte*)address + (64 * line));
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Lane Pick(
        Vector512<double> a,
        Vector512<double> b,
        Vector512<double> c,
        Vector512<long> first,
        Vector512<long> second
    ) => Avx512F.PermuteVar8x64x2(Avx512F.PermuteVar8x64x2(a, first, b), second, c).AsVector();
}

/// <summary>One value per lane.</summary>
[InlineArray(Lanes.Widest)]
internal struct Slots<T>
{
    private T _first;
}
