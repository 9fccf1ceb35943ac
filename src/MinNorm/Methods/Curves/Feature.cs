using System.Runtime.Intrinsics;
using MinNorm.Shapes;
using static MinNorm.Numerics.Quads;

namespace MinNorm.Methods.Curves;

/// <summary>
/// The rows that have weights, as an anchor on each side and edges from the anchors. Q is negated, so that P − Q is a
/// sum. In the plane, the first edge runs along z and belongs to neither shape: it keeps the direction in the plane.
/// </summary>
internal struct Feature
{
    public Two<Quad> Anchors;
    public Two<long> AnchorRows;
    public EdgeList Edges;
    public int Count;

    /// <summary>The number of the first edge that belongs to a shape.</summary>
    public int First;

    [MethodImpl(AggressiveInlining)]
    public void Clear(long dimension)
    {
        First = Count = dimension == 2 ? 1 : 0;
        Edges[0] = new Edge { Span = Vector256.Create(0.0, 0, 1, 0) };
        Edges[1].Weight = Edges[2].Weight = 0;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly bool Has(int side, long row)
    {
        bool has = AnchorRows[side] == row;
        for (int i = First; i < Count; i++)
        {
            has |= (Edges[i].Side == side) & (Edges[i].Row == row);
        }

        return has;
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(int side, long row, Quad centre, double taper) =>
        Edges[Count++] = new Edge
        {
            Span = centre - Anchors[side],
            Taper = taper,
            Row = row,
            Side = side,
        };

    /// <summary>The sum of a number for each edge, over one side's edges.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double SumOver(int side, Quad numbers)
    {
        double sum = 0;
        for (int i = First; i < Count; i++)
        {
            sum += Edges[i].Side == side ? At(numbers, i) : 0;
        }

        return sum;
    }

    public readonly Quad Weights
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector256.Create(Edges[0].Weight, Edges[1].Weight, Edges[2].Weight, 0);
    }

    /// <summary>
    /// Changes the edges' weights, by at most a multiple of the change. If a row's weight runs out first, it drops that
    /// row and returns false.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public bool TryShift(Quad change, double most)
    {
        int leaving = -1;
        bool isAnchor = false;
        Quad weights = Weights;
        for (int i = First; i < Count; i++)
        {
            double own = At(change, i);
            double rest = 1 - SumOver(Edges[i].Side, weights);
            double taken = SumOver(Edges[i].Side, change);
            if (own < 0 && Edges[i].Weight + (most * own) < 0)
            {
                (most, leaving, isAnchor) = (Edges[i].Weight / -own, i, false);
            }

            if (taken > 0 && rest < most * taken)
            {
                (most, leaving, isAnchor) = (double.MaxNative(rest, 0) / taken, i, true);
            }
        }

        for (int i = First; i < Count; i++)
        {
            Edges[i].Weight = double.MaxNative(Edges[i].Weight + (most * At(change, i)), 0);
        }

        if (leaving >= 0)
        {
            Drop(leaving, isAnchor);
        }

        return leaving < 0;
    }

    /// <summary>Changes the weight of a side's only edge, as far as it can go. Returns how far that was.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Slide(int edge, double change)
    {
        double before = Edges[edge].Weight;
        Edges[edge].Weight = double.MinNative(double.MaxNative(before + change, 0), 1);
        return Edges[edge].Weight - before;
    }

    /// <summary>Lists one side's rows, whose weights sum to one.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void List(int side, RowNames rows, ref Support support)
    {
        support.Count = 0;
        double rest = 1 - SumOver(side, Weights);
        if (rows.Exist && rest > 0)
        {
            support.Add(rows.WithoutPadding(AnchorRows[side]), rest);
        }

        for (int i = First; i < Count; i++)
        {
            if (Edges[i].Side == side && Edges[i].Weight > 0)
            {
                support.Add(rows.WithoutPadding(Edges[i].Row), Edges[i].Weight);
            }
        }

        rows.Rename(support);
    }

    /// <summary>Removes an edge. If it is its anchor that leaves, the edge's end takes the anchor's place.</summary>
    private void Drop(int edge, bool isAnchor)
    {
        Edge gone = Edges[edge];
        Count--;
        for (int i = edge; i < Count; i++)
        {
            Edges[i] = Edges[i + 1];
        }

        for (int i = First; isAnchor && i < Count; i++)
        {
            Edges[i].Span -= Edges[i].Side == gone.Side ? gone.Span : default;
        }

        if (isAnchor)
        {
            Anchors[gone.Side] += gone.Span;
            AnchorRows[gone.Side] = gone.Row;
        }
    }

    /// <summary>
    /// From an anchor's centre to another row's. The taper is the change in the factor on the ellipsoid.
    /// </summary>
    internal struct Edge
    {
        public Quad Span;
        public double Taper;
        public double Weight;
        public long Row;
        public int Side;
    }

    /// <summary>Two edges fix the direction. A third is there only until it has pushed a row out.</summary>
    [InlineArray(3)]
    internal struct EdgeList
    {
        private Edge _first;
    }
}
