namespace MinNorm.Core;

/// <summary>Points of one set and their convex weights.</summary>
internal struct Support
{
    /// <summary>
    /// In: the length of both buffers. The lesser of count and dimension + 1 is required; for an oracle, what its
    /// answer needs.
    /// </summary>
    public long Capacity;

    /// <summary>Out: the number of points.</summary>
    public long Count;

    /// <summary>Out: distinct row numbers. May be NULL.</summary>
    public Ptr<long> Indices;

    /// <summary>Out: positive weights that sum to one. May be NULL.</summary>
    public Ptr<double> Weights;

    public readonly bool IsWanted => Indices.Exists || Weights.Exists;

    [MethodImpl(AggressiveInlining)]
    public void Add(long index, double weight)
    {
        long place = Count++;
        if (Indices.Exists)
        {
            Indices[place] = index;
        }

        if (Weights.Exists)
        {
            Weights[place] = weight;
        }
    }
}

/// <summary>
/// An answer and its certificate. The caller sets size, the capacities and the pointers; every buffer may be NULL.
/// </summary>
internal struct Result
{
    /// <summary>In: the size of this struct as the caller compiled it.</summary>
    public nuint Size;

    /// <summary>The status that the call returned.</summary>
    public Status Status;

    /// <summary>Must be zero.</summary>
    public int Reserved;

    /// <summary>
    /// The norm of the point; exactly 0 when the sets touch to rounding. Signed: negative if they overlap. Cast: the
    /// time, as are the bounds.
    /// </summary>
    public double Distance;

    /// <summary>At most the true distance, rounding included.</summary>
    public double LowerBound;

    /// <summary>
    /// At least the true distance, rounding included. Polyhedron: proved with each constraint moved out by violation,
    /// and else to first order.
    /// </summary>
    public double UpperBound;

    /// <summary>At least the distance from the point to the true one. Polyhedron: it rests on upper_bound.</summary>
    public double PointError;

    /// <summary>The largest point norm. Polyhedron: the sum of each multiplier's size times its row's length.</summary>
    public double Scale;

    /// <summary>The plane direction . x = offset lies midway between the two closest points.</summary>
    public double Offset;

    /// <summary>
    /// Polyhedron: at least the greatest distance from the point to a constraint that it breaks. Cast: at least the
    /// distance between the shapes at the time.
    /// </summary>
    public double Violation;

    /// <summary>Iterations at all depths.</summary>
    public long Iterations;

    /// <summary>Passes over the input, some of which may skip rows; for an oracle, its calls.</summary>
    public long Passes;

    /// <summary>Recursive: factorised steps that were needed afterwards to close the bounds.</summary>
    public long Refinements;

    /// <summary>
    /// In: the length of each of the next four buffers, and of a row of vertices. The dimension is required.
    /// </summary>
    public long VectorCapacity;

    /// <summary>The minimum-norm point; for two hulls, point_p - point_q.</summary>
    public Ptr<double> Point;

    /// <summary>The unit vector that proves the lower bound, from Q towards P; zero if the sets touch.</summary>
    public Ptr<double> Direction;

    /// <summary>The closest point of P.</summary>
    public Ptr<double> PointP;

    /// <summary>The closest point of Q; the origin for one hull.</summary>
    public Ptr<double> PointQ;

    /// <summary>The points of P that make up point_p.</summary>
    public Support SupportP;

    /// <summary>The points of Q that make up point_q.</summary>
    public Support SupportQ;

    /// <summary>
    /// Oracle: the vertices that the weights belong to, packed by rows; room for support_p.capacity rows.
    /// </summary>
    public Ptr<double> Vertices;

    /// <summary>In: the length of multipliers. Inequalities + equalities + dimension is required.</summary>
    public long MultiplierCapacity;

    /// <summary>
    /// Polyhedron: one per inequality, equality and coordinate; the last are positive at a lower bound, negative at an
    /// upper.
    /// </summary>
    public Ptr<double> Multipliers;

    /// <summary>Speeds up a warm start in up to three dimensions. Opaque; any content is safe.</summary>
    public Hint Hint;

    /// <summary>After an error, its cause and place; otherwise empty.</summary>
    public Message Message;

    /// <summary>
    /// Polyhedron: what rounding took from each multiplier, as long as multipliers. A very thin wedge's proof needs
    /// these digits.
    /// </summary>
    public Ptr<double> MultiplierRemainders;

    /// <summary>The size of this struct in release 1.0.0, which ended with the message.</summary>
    public const int FirstSize = 432;

    /// <summary>The remainders, if the caller's struct is long enough to have the field.</summary>
    public readonly Ptr<double> Remainders => Size > FirstSize ? MultiplierRemainders : default;

    /// <summary>Sets bounds that hold for any input, so that a caller who ignores the status is not misled.</summary>
    public void ClaimNothing()
    {
        Distance = double.NaN;
        Scale = double.NaN;
        Offset = double.NaN;
        LowerBound = 0;
        UpperBound = double.PositiveInfinity;
        PointError = double.PositiveInfinity;
        SupportP.Count = 0;
        SupportQ.Count = 0;
    }

    /// <summary>A copy that reads no further than the caller's struct goes.</summary>
    public readonly unsafe Result Copy()
    {
        Result copy = default;
        Buffer.MemoryCopy(Unsafe.AsPointer(in this), &copy, sizeof(Result), FirstSize);
        copy.MultiplierRemainders = Remainders;
        return copy;
    }

    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public ref Support Side(int side) => ref side == 0 ? ref SupportP : ref SupportQ;
}

/// <summary>The four corners of a simplex, as a row of P and a row of Q each, counted from one.</summary>
[InlineArray(Length)]
internal struct Hint
{
    public const int Length = 8;

    private ushort _first;
}

/// <summary>Zero-terminated ASCII text.</summary>
[InlineArray(Length)]
internal struct Message
{
    public const int Length = 192;

    private byte _first;
}
