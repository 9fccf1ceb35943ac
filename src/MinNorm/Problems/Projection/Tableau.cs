namespace MinNorm.Problems.Projection;

/// <summary>
/// The weights on a few independent points, by exchanges in a tableau. Each point has a weight w and a slack s, its
/// height over the face, of which one is zero. Row i gives the other as an affine function of the zero ones; an
/// exchange swaps the two roles of one point. The answer is the set of exchanges that leaves no value negative.
/// </summary>
internal struct Tableau
{
    /// <summary>
    /// Squared height of a point over the others' span, over its squared edge, 2^-26, below which a tableau loses too
    /// many digits.
    /// </summary>
    private const double TableauPivot = 1.0 / (1L << 26);

    /// <summary>Each point's weight if it is in the face, and else its slack.</summary>
    public readonly Row Values;

    /// <summary>One bit for each point in the face.</summary>
    public ulong Face;

    private readonly long _count;

    /// <summary>The columns, and after them the values.</summary>
    private readonly Rows _columns;

    public Tableau(ref Run run, long count)
    {
        _count = count;
        _columns = run.TakeRows(count + 1, count);
        Values = _columns[count];
    }

    public static double Bytes(double count) => (8 * (count + 1) * (count + Lanes.Widest)) + Arena.Alignment;

    public readonly bool Has(long point) => ((Face >> (int)point) & 1) != 0;

    /// <summary>
    /// Sets the tableau up with every point in the face, for a query at the anchor. Returns false if the points are
    /// near to dependent. The Gram matrix is that of the edges from the anchor.
    /// </summary>
    public bool TryStart(Rows gram, long anchor)
    {
        // With the anchor alone in the face, its weight is 1 − Σ w, and each slack is the anchor's plus the Gram matrix
        // times w.
        for (long j = 0; j < _count; j++)
        {
            _columns[j].Clear();
            for (long i = 0; i < _count; i++)
            {
                _columns[j][i] =
                    i == anchor ? (j == anchor ? 0 : -1)
                    : j == anchor ? 1
                    : gram[i][j];
            }
        }

        Values.Clear();
        Values[anchor] = 1;
        Face = 1UL << (int)anchor;
        for (long j = 0; j < _count; j++)
        {
            if (j != anchor)
            {
                if (!(_columns[j][j] > TableauPivot * gram[j][j]))
                {
                    return false;
                }

                Exchange(j);
            }
        }

        return true;
    }

    public void CopyFrom(in Tableau other)
    {
        long length = (_count + 1) * _columns.Pitch;
        new Row(_columns.Start, length).Set(new Row(other._columns.Start, length));
        Face = other.Face;
    }

    /// <summary>Writes how the values change if the heights of the face's points rise by these amounts.</summary>
    public readonly void Respond(Ptr<double> rises, Row changes)
    {
        changes.Clear();
        for (ulong rest = Face; rest != 0; rest &= rest - 1)
        {
            int point = BitOperations.TrailingZeroCount(rest);
            changes.Add(_columns[point], -rises[point]);
        }
    }

    /// <summary>
    /// One step of refinement against the Gram matrix, which mends the rounding of the exchanges. The products are
    /// those of the edges with the anchor less the query; the two rows are scratch. A weight that would not stay
    /// positive is left as it is.
    /// </summary>
    public readonly unsafe void Polish(Rows gram, Ptr<double> products, Row changes, Row heights)
    {
        double total = 0;
        heights.Set(new Row(products, heights.Length));
        for (ulong rest = Face; rest != 0; rest &= rest - 1)
        {
            int point = BitOperations.TrailingZeroCount(rest);
            heights.Add(gram[point], Values[point]);
            total += Values[point];
        }

        double level = heights[BitOperations.TrailingZeroCount(Face)];
        for (long i = 0; i < heights.Length; i += Lanes.Width)
        {
            (heights.At(i) - new Lane(level)).Store(heights.Data + i);
        }

        Respond(heights.Start, changes);
        for (long i = 0; i < Values.Length; i += Lanes.Width)
        {
            Lane polished = Lanes.MulAdd(Values.At(i), new Lane(1 - total), changes.At(i)) + Values.At(i);
            Vector
                .ConditionalSelect(Vector.GreaterThan<double>(polished, default), polished, Values.At(i))
                .Store(Values.Data + i);
        }
    }

    /// <summary>Exchanges the most negative value until none is left. Returns false if that takes too long.</summary>
    public bool TrySettle()
    {
        for (long step = 0; step < 4 * _count; step++)
        {
            if (Numerics.Values.Least(Values.Start, _count, out long point) >= 0)
            {
                return true;
            }

            Exchange(point);
        }

        return false;
    }

    private void Exchange(long point)
    {
        Row pivots = _columns[point];
        double inverse = 1 / pivots[point];
        for (long j = 0; j <= _count; j++)
        {
            if (j != point)
            {
                Row column = _columns[j];
                double factor = -column[point] * inverse;
                column.Add(pivots, factor);
                column[point] = factor;
            }
        }

        pivots.Set(pivots, inverse);
        pivots[point] = inverse;
        Face ^= 1UL << (int)point;
    }
}
