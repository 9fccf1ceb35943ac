using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MinNorm;

/// <summary>Turns a square block of as many rows as a vector has lanes.</summary>
internal static unsafe class Transposition
{
    /// <summary>Number j of source i, counted from the offset in bytes, goes to lane i of the vector at target + j × pitch.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Turn<T>(byte** sources, long offset, double* target, long pitch)
        where T : struct, IElement
    {
        Interleave(T.Load(sources[0] + offset), T.Load(sources[1] + offset), out Lane a0, out Lane a1);
        if (Lanes.Width == 2)
        {
            a0.Store(target);
            a1.Store(target + pitch);
            return;
        }

        Interleave(T.Load(sources[2] + offset), T.Load(sources[3] + offset), out Lane b0, out Lane b1);
        if (Lanes.Width == 4)
        {
            StorePairs(a0, b0, target, 2 * pitch);
            StorePairs(a1, b1, target + pitch, 2 * pitch);
            return;
        }

        Interleave(T.Load(sources[4] + offset), T.Load(sources[5] + offset), out Lane c0, out Lane c1);
        Interleave(T.Load(sources[6] + offset), T.Load(sources[7] + offset), out Lane d0, out Lane d1);
        StorePairs(EvenPairs(a0, b0), EvenPairs(c0, d0), target, 4 * pitch);
        StorePairs(EvenPairs(a1, b1), EvenPairs(c1, d1), target + pitch, 4 * pitch);
        StorePairs(OddPairs(a0, b0), OddPairs(c0, d0), target + (2 * pitch), 4 * pitch);
        StorePairs(OddPairs(a1, b1), OddPairs(c1, d1), target + (3 * pitch), 4 * pitch);
    }

    /// <summary>The even lanes of a and b in turn, and the odd ones.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Interleave(Lane a, Lane b, out Lane even, out Lane odd)
    {
        even = Lanes.Width == 8 ? Avx512F.UnpackLow(a.AsVector512(), b.AsVector512()).AsVector()
            : Lanes.Width == 4 ? Avx.UnpackLow(a.AsVector256(), b.AsVector256()).AsVector() : Vector128.Create(a[0], b[0]).AsVector();
        odd = Lanes.Width == 8 ? Avx512F.UnpackHigh(a.AsVector512(), b.AsVector512()).AsVector()
            : Lanes.Width == 4 ? Avx.UnpackHigh(a.AsVector256(), b.AsVector256()).AsVector() : Vector128.Create(a[1], b[1]).AsVector();
    }

    [MethodImpl(AggressiveInlining)]
    private static void StorePairs(Lane a, Lane b, double* target, long apart)
    {
        EvenPairs(a, b).Store(target);
        OddPairs(a, b).Store(target + apart);
    }

    /// <summary>The even pairs of lanes of a, then those of b.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Lane EvenPairs(Lane a, Lane b) => Lanes.Width == 8
        ? Avx512F.Shuffle4x128(a.AsVector512(), b.AsVector512(), 0b10_00_10_00).AsVector() : Avx.Permute2x128(a.AsVector256(), b.AsVector256(), 0x20).AsVector();

    [MethodImpl(AggressiveInlining)]
    private static Lane OddPairs(Lane a, Lane b) => Lanes.Width == 8
        ? Avx512F.Shuffle4x128(a.AsVector512(), b.AsVector512(), 0b11_01_11_01).AsVector() : Avx.Permute2x128(a.AsVector256(), b.AsVector256(), 0x31).AsVector();
}
