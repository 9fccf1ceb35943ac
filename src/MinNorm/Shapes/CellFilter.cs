using System.Runtime.Intrinsics;

namespace MinNorm.Shapes;

/// <summary>A square of directions on one face of the cube, in cells of the finest grid.</summary>
internal readonly record struct Square(int Face, int Column, int Line, int Size);

/// <summary>What is told of each square that <see cref="CellFilter"/> leaves undivided.</summary>
internal interface ISquares
{
    /// <summary>No more squares are wanted.</summary>
    bool IsFull { get; }

    /// <summary>Along every direction in the square, one of these rows is the highest.</summary>
    void Add(Square square, Ptr<int> rows, int count);
}

/// <summary>
/// Finds, for the directions in each cell of a cube map, the few points that can be the highest. A height is linear in
/// the direction, so a point that another beats at all four corners of a square is beaten all over it. That needs no
/// convex hull, and no degenerate case can make it wrong. The squares are divided as a quadtree.
/// </summary>
internal readonly unsafe struct CellFilter
{
    /// <summary>
    /// Height over scale, 2^-46, by which a point must be beaten to leave a cell: more than its heights and the look-up
    /// round.
    /// </summary>
    private const double CellMargin = 1.0 / (1L << 46);

    /// <summary>The most halvings of a face's edge.</summary>
    public const int MostDepth = 10;

    /// <summary>
    /// Points up to which each is tried against every other, and not just against the highest at the corners.
    /// </summary>
    private const int MostCompared = 24;

    private readonly Ptr<Quad> _points;
    private readonly long _dimension;
    private readonly double _margin;

    /// <param name="points">Each with a zero in its fourth place.</param>
    /// <param name="dimension">
    /// In fewer than three, only the faces and the line that a direction can scale are filled.
    /// </param>
    /// <param name="scale">The greatest point norm.</param>
    public CellFilter(Ptr<Quad> points, long dimension, double scale)
    {
        _points = points;
        _dimension = dimension;
        _margin = CellMargin * scale;
    }

    /// <summary>
    /// Goes through all squares. After the given rows there must be room for <see cref="MostDepth"/> + 1 more such
    /// lists.
    /// </summary>
    public void Divide<TSquares>(ref Run run, Ptr<int> rows, int count, int resolution, ref TSquares squares)
        where TSquares : struct, ISquares
    {
        for (int face = 0; face < 2 * _dimension; face++)
        {
            Divide(ref run, new Square(face, 0, 0, resolution), resolution, rows, count, ref squares);
        }
    }

    private void Divide<TSquares>(
        ref Run run,
        Square square,
        int resolution,
        Ptr<int> rows,
        int count,
        ref TSquares squares
    )
        where TSquares : struct, ISquares
    {
        if (squares.IsFull)
        {
            return;
        }

        Ptr<int> kept = rows.From(count);
        Corners corners = CornersOf(square, resolution);
        int keptCount = DropBeaten(corners, rows, count, kept);
        if (keptCount <= MostCompared && (keptCount > VertexLookup.CellSize / 2 || square.Size == 1))
        {
            keptCount = DropBeatenByAny(corners, kept, keptCount);
        }

        run.Charge(64L * count);
        if (square.Size == 1 || keptCount <= VertexLookup.CellSize || run.Cancelled)
        {
            squares.Add(square, kept, keptCount);
            return;
        }

        int half = square.Size / 2;
        for (int line = 0; line < (_dimension == 3 ? 2 : 1); line++)
        {
            for (int column = 0; column < 2; column++)
            {
                Square quarter = new(square.Face, square.Column + (column * half), square.Line + (line * half), half);
                Divide(ref run, quarter, resolution, kept, keptCount, ref squares);
            }
        }
    }

    /// <summary>
    /// The four directions, one per lane, with the coordinates in the order that <see cref="VertexLookup"/> reads.
    /// </summary>
    private static Corners CornersOf(Square square, int resolution)
    {
        double cell = 2.0 / resolution;
        Quad across =
            (Vector256.Create(0.0, 1, 0, 1) * (square.Size * cell)) + Vector256.Create((square.Column * cell) - 1);
        Quad up = (Vector256.Create(0.0, 0, 1, 1) * (square.Size * cell)) + Vector256.Create((square.Line * cell) - 1);
        Quad outwards = Vector256.Create(square.Face % 2 == 0 ? 1.0 : -1.0);
        return (square.Face / 2) switch
        {
            0 => new Corners(outwards, across, up),
            1 => new Corners(across, outwards, up),
            _ => new Corners(across, up, outwards),
        };
    }

    /// <summary>Copies the rows that are not beaten by the highest point at a corner or in the middle.</summary>
    private int DropBeaten(in Corners corners, Ptr<int> rows, int count, Ptr<int> kept)
    {
        const int Champions = 5;
        Quad highest = Vector256.Create(double.NegativeInfinity);
        Vector256<long> highestRows = default;
        double middle = double.NegativeInfinity;
        int middleRow = rows[0];
        for (int i = 0; i < count; i++)
        {
            Quad heights = corners.Heights(_points[rows[i]]);
            highestRows = Vector256.ConditionalSelect(
                Vector256.GreaterThan(heights, highest).AsInt64(),
                Vector256.Create((long)rows[i]),
                highestRows
            );
            highest = Vector256.MaxNative(heights, highest);
            if (heights[0] + heights[3] > middle)
            {
                middle = heights[0] + heights[3];
                middleRow = rows[i];
            }
        }

        int* champions = stackalloc int[Champions]
        {
            middleRow,
            (int)highestRows[0],
            (int)highestRows[1],
            (int)highestRows[2],
            (int)highestRows[3],
        };
        Quad* bars = stackalloc Quad[Champions];
        for (int k = 0; k < Champions; k++)
        {
            bars[k] = corners.Heights(_points[champions[k]]) - Vector256.Create(_margin);
        }

        int keptCount = 0;
        for (int i = 0; i < count; i++)
        {
            int row = rows[i];
            Quad heights = corners.Heights(_points[row]);
            bool isBeaten = false;
            for (int k = 0; k < Champions && !isBeaten; k++)
            {
                isBeaten = Vector256.LessThanAll(heights, bars[k]) || IsLaterCopy(row, champions[k]);
            }

            kept[keptCount] = row;
            keptCount += isBeaten ? 0 : 1;
        }

        return keptCount;
    }

    private int DropBeatenByAny(in Corners corners, Ptr<int> rows, int count)
    {
        Quad* heights = stackalloc Quad[MostCompared];
        for (int i = 0; i < count; i++)
        {
            heights[i] = corners.Heights(_points[rows[i]]);
        }

        int keptCount = 0;
        for (int i = 0; i < count; i++)
        {
            Quad raised = heights[i] + Vector256.Create(_margin);
            bool isBeaten = false;
            for (int k = 0; k < count; k++)
            {
                isBeaten |= Vector256.LessThanAll(raised, heights[k]);
            }

            rows[keptCount] = rows[i];
            keptCount += isBeaten ? 0 : 1;
        }

        return keptCount;
    }

    [MethodImpl(AggressiveInlining)]
    private bool IsLaterCopy(int row, int other) => Vector256.EqualsAll(_points[row], _points[other]) && row > other;

    private readonly record struct Corners(Quad X, Quad Y, Quad Z)
    {
        [MethodImpl(AggressiveInlining)]
        public Quad Heights(in Quad point)
        {
            double* at = (double*)Unsafe.AsPointer(in point);
            return Vector256.MultiplyAddEstimate(
                Z,
                Vector256.Create(at[2]),
                Vector256.MultiplyAddEstimate(Y, Vector256.Create(at[1]), X * at[0])
            );
        }
    }
}
