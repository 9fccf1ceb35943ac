namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// The rows of a polyhedron on the coordinates that no bound holds, reduced to a triangle R with the same products.
/// Householder reflections take in a block of columns at a time, so the memory does not grow with the dimension, and
/// rows that are nearly parallel keep their digits. Hyperbolic ones take columns out again.
/// </summary>
internal readonly struct FreeColumns(ref Run run, long rowCount)
{
    /// <summary>Free columns that are taken in at once, and rows that are reflected together. They fit the first cache.</summary>
    public const int Width = 192;
    private const int Group = 16;

    /// <summary>The share of a squared pivot that may be taken out at once. More would cancel its digits.</summary>
    private const double MostRemoved = 0.25;

    /// <summary>Row i of the polyhedron becomes the first i + 1 entries of row i here.</summary>
    public readonly Rows Triangle = run.TakeRows(rowCount, rowCount);

    /// <summary>The caller fills it with each row's free entries in a block of columns.</summary>
    public readonly Rows Block = run.TakeRows(rowCount, Width + Lanes.Widest);

    public static double Bytes(long rowCount) => rowCount * (Row.Bytes(rowCount) + Row.Bytes(Width + Lanes.Widest));

    public void Clear() => new Row(Triangle.Start, rowCount * Triangle.Pitch).Clear();

    /// <summary>
    /// Takes that many columns of the block in, with a sign of 1, or out, with -1. It spoils the block. It returns false
    /// only if too much is taken out, and has then spoiled the triangle too.
    /// </summary>
    public bool TryAbsorb(long count, double sign)
    {
        for (long i = 0; i < rowCount; i++)
        {
            Values.Pad(Block[i].Start, count, 0);
        }

        for (long i = 0; i < rowCount; i++)
        {
            Row part = Block[i].Prefix(count);
            double square = part.Dot(part);
            if (sign < 0 && !(square <= MostRemoved * Triangle[i][i] * Triangle[i][i]))
            {
                return false;
            }

            if (square > Thresholds.Underflow * Thresholds.Underflow)
            {
                Reflect(i, part, square, sign);
            }
        }

        return true;
    }

    /// <summary>Turns a row's part in the block into its pivot, and does the same to the rows after it.</summary>
    private void Reflect(long i, Row part, double square, double sign)
    {
        double old = Triangle[i][i];
        double pivot = -Math.CopySign(Math.Sqrt((old * old) + (sign * square)), old);
        double head = old - pivot;
        double factor = 1 / (pivot * head);
        Triangle[i][i] = pivot;
        Span<double> products = stackalloc double[Group + Lanes.Widest];
        for (long first = i + 1; first < rowCount; first += Group)
        {
            long count = Math.Min(Group, rowCount - first);
            Heights.Measure(
                Points.Of(Block[first].Start, count, part.Length, Block.Pitch),
                0,
                count,
                part,
                Ptr<double>.At(products[0])
            );
            for (int k = 0; k < count; k++)
            {
                double share = factor * ((head * Triangle[first + k][i]) + (sign * products[k]));
                Triangle[first + k][i] += share * head;
                new Row(Block[first + k].Start, part.Length).Add(part, share);
            }
        }
    }
}
