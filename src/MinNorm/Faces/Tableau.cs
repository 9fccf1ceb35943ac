using MinNorm.Kernels;
using MinNorm.Records;
using MinNorm.Runtime;

namespace MinNorm.Faces;

/// <summary>
/// The weights on a few independent points, by exchanges in a tableau. Each point has a weight w and a slack s, its
/// height over the face, of which one is zero. Row i gives the other as an affine function of the zero ones; an
/// exchange swaps the two roles of one point. The answer is the set of exchanges that leaves no value negative.
/// </summary>
internal struct Tableau
{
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
    /// near to dependent. The edges start at the anchor, whose own is zero.
    /// </summary>
    public bool TryStart(Rows edges, long anchor)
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
                    : edges[i].Dot(edges[j]);
            }
        }

        Values.Clear();
        Values[anchor] = 1;
        Face = 1UL << (int)anchor;
        for (long j = 0; j < _count; j++)
        {
            if (j != anchor)
            {
                if (!(_columns[j][j] > Thresholds.TableauPivot * edges[j].Dot(edges[j])))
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
        new Row(_columns.Cells, length).Set(new Row(other._columns.Cells, length));
        Face = other.Face;
    }

    /// <summary>Writes how the values change if the heights of the face's points rise by these amounts.</summary>
    public readonly void Respond(Cells<double> rises, Row changes)
    {
        changes.Clear();
        for (ulong rest = Face; rest != 0; rest &= rest - 1)
        {
            int point = BitOperations.TrailingZeroCount(rest);
            changes.Add(_columns[point], -rises[point]);
        }
    }

    /// <summary>Exchanges the most negative value until none is left. Returns false if that takes too long.</summary>
    public bool TrySettle()
    {
        for (long step = 0; step < 4 * _count; step++)
        {
            if (Kernels.Values.Least(Values.Cells, _count, out long point) >= 0)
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
