using System.Runtime.Intrinsics;
using static MinNorm.Numerics.Quads;

namespace MinNorm.Methods.Gjk;

/// <summary>
/// Turns the four vertices of a simplex into a result's supports and hint.
/// Each vertex is a row of P in the low 32 bits and a row of Q above; all bits are set in a lane that holds none.
/// </summary>
internal static unsafe class VertexRows
{
    public const long None = -1;

    [MethodImpl(AggressiveInlining)]
    public static long Join(long rowP, long rowQ) => rowP | (rowQ << 32);

    /// <summary>
    /// Lists one hull's distinct rows with their summed weights. They are the low halves of the lanes. Rows beyond the last are copies of it.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void List(Vector256<long> own, Quad weights, long count, ref Support support)
    {
        if (count == 0)
        {
            support.Count = 0;
            return;
        }

        Vector256<long> rows = Vector256.Min(own.AsUInt32(), Vector256.Create(count - 1).AsUInt32()).AsInt64();
        Quad first = Same(rows, weights, Vector256.Create(3L, 0, 1, 2));
        Quad second = Same(rows, weights, Vector256.Create(2L, 3, 0, 1));
        Quad third = Same(rows, weights, Vector256.Create(1L, 2, 3, 0));

        // Each of those is the weight of the lane one, two or three before, if it has the same row. A row is listed at
        // its first lane.
        uint listed =
            Positive(weights) & ~Positive((first & Mask(0b1110)) + (second & Mask(0b1100)) + (third & Mask(0b1000)));
        Quad totals = Compact((weights + first) + (second + third), listed);
        rows = Compact(rows.AsDouble(), listed).AsInt64();
        support.Count = BitOperations.PopCount(listed);
        if (support.Capacity >= 4 && support.Indices.Exists && support.Weights.Exists)
        {
            // Every lane is written: the number of rows is too random to branch on.
            rows.Store(support.Indices.Address);
            totals.Store(support.Weights.Address);
            return;
        }

        ListOneByOne(rows, totals, support);
    }

    /// <summary>
    /// The rows counted from one, and zero for lanes that hold no vertex. A row beyond 16 bits makes a poor hint, but a
    /// safe one.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Write(Vector256<long> vertices, ref Hint hint) =>
        (
            Vector128.Narrow(vertices.AsUInt32().GetLower(), vertices.AsUInt32().GetUpper()) + Vector128<ushort>.One
        ).StoreUnsafe(ref hint[0]);

    [MethodImpl(NoInlining)]
    private static void ListOneByOne(Vector256<long> rows, Quad totals, in Support support)
    {
        for (int i = 0; support.IsWanted && i < support.Count; i++)
        {
            support.Indices.Put(i, rows[i]);
            support.Weights.Put(i, totals[i]);
        }
    }

    /// <summary>The weight of another lane, where that lane has the same row.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Quad Same(Vector256<long> rows, Quad weights, Vector256<long> order) =>
        Vector256.Shuffle(weights, order) & Vector256.Equals(rows, Vector256.Shuffle(rows, order)).AsDouble();
}
