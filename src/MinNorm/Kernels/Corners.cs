using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace MinNorm;

/// <summary>Turns the four corners of a simplex, each a row of P in the low 16 bits and a row of Q above, into a result's supports and hint.</summary>
internal static unsafe class Corners
{
    /// <summary>The lane masks of the sixteen subsets.</summary>
    private static ReadOnlySpan<long> Masks =>
    [
        0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0, 0, -1, -1, 0, 0, 0, 0, -1, 0, -1, 0, -1, 0, 0, -1, -1, 0, -1, -1, -1, 0,
        0, 0, 0, -1, -1, 0, 0, -1, 0, -1, 0, -1, -1, -1, 0, -1, 0, 0, -1, -1, -1, 0, -1, -1, 0, -1, -1, -1, -1, -1, -1, -1,
    ];

    /// <summary>All bits in the lanes whose bit is set.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Mask(int lanes) => Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(Masks), (uint)lanes * 4).AsDouble();

    /// <summary>Lists one hull's distinct rows with their summed weights; <paramref name="shift"/> selects the hull.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void List(Vector128<int> corners, Quad weights, int shift, long count, ref Support support)
    {
        Vector128<int> own = Vector128.Min((corners >>> shift) & Vector128.Create(0xFFFF), Vector128.Create((int)count - 1));
        Vector256<long> rows = Vector256.WidenLower(own.ToVector256Unsafe());
        Quad first = Same(rows, weights, Vector256.Create(3L, 0, 1, 2)), second = Same(rows, weights, Vector256.Create(2L, 3, 0, 1));
        Quad third = Same(rows, weights, Vector256.Create(1L, 2, 3, 0)), total = (weights + first) + (second + third);
        Quad earlier = (first & Mask(0b1110)) | (second & Mask(0b1100)) | (third & Mask(0b1000));
        uint listed = (Vector256.GreaterThan(weights, Quad.Zero) & Vector256.Equals(earlier, Quad.Zero)).ExtractMostSignificantBits();
        if (support.Capacity >= 4 && support.Indices.Exists && support.Weights.Exists)
        {
            // Every lane is written, and the next one overwrites it unless it counts: the number of rows is too random to branch on.
            long* indices = support.Indices.Address;
            double* shares = support.Weights.Address;
            long one = listed & 1, two = BitOperations.PopCount(listed & 3), three = BitOperations.PopCount(listed & 7);
            (indices[0], shares[0], indices[one], shares[one]) = (own[0], total[0], own[1], total[1]);
            (indices[two], shares[two], indices[three], shares[three]) = (own[2], total[2], own[3], total[3]);
            support.Count = BitOperations.PopCount(listed);
            return;
        }

        for (support.Count = 0; listed != 0; listed &= listed - 1)
        {
            int lane = BitOperations.TrailingZeroCount(listed);
            support.Add(own[lane], total[lane]);
        }
    }

    /// <summary>The rows counted from one, and zero for lanes that are not members.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Write(Vector128<int> corners, int members, ref Hint hint)
    {
        Vector128<int> bits = Vector128.Create(1, 2, 4, 8);
        ((corners + Vector128.Create(0x1_0001)) & Vector128.Equals(Vector128.Create(members) & bits, bits)).AsUInt16().StoreUnsafe(ref hint[0]);
    }

    /// <summary>The weight of another lane, where that lane has the same row.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Quad Same(Vector256<long> rows, Quad weights, Vector256<long> order) =>
        Vector256.Shuffle(weights, order) & Vector256.Equals(rows, Vector256.Shuffle(rows, order)).AsDouble();
}
