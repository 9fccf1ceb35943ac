namespace MinNorm.Shapes;

/// <summary>
/// A copy of a small set of short rows, stored by coordinate. A scan then takes one point per lane
/// and sums nothing across lanes, which repays the copy from the second scan on.
/// </summary>
internal readonly unsafe struct Columns
{
    private const long LeastCount = 16;
    private const long MostDimension = 24;
    private const long MostSize = 4096;

    private readonly double* _data;
    private readonly long _count;
    private readonly long _dimension;
    private readonly long _pitch;

    /// <summary>Copies the view, ignoring its pose, if it suits; copies of the last row fill the lists.</summary>
    public Columns(ref Run run, in Points view)
    {
        if (
            view.Count >= LeastCount
            && view.Dimension <= MostDimension
            && view.Count * view.Dimension <= MostSize
            && view.ColumnStride == view.ElementSize
        )
        {
            _count = view.Count;
            _dimension = view.Dimension;
            _pitch = Lanes.Pad(view.Count);
            _data = run.Take<double>(_pitch * _dimension).Address;
            if (Exists)
            {
                Transposition.Copy(view, _data, _pitch, _pitch);
            }
        }
    }

    public bool Exists => _data != null;

    public static double Bytes(double count, double dimension) =>
        (8 * Math.Min((count + Lanes.Widest) * dimension, MostSize + (Lanes.Widest * MostDimension)))
        + (2 * Arena.Alignment);

    /// <summary>Fills the heights along a direction, padded with infinity.</summary>
    public void Measure(Row direction, Ptr<double> heights) => Scan<No>(direction.Data, 1, heights);

    /// <summary>The same for the squared lengths of unit × p.</summary>
    public void Square(double unit, Ptr<double> squares) => Scan<Yes>(null, unit, squares);

    [MethodImpl(AggressiveInlining)]
    private static Lane Add<TSquares>(double* source, Lane factor, Lane sum)
        where TSquares : struct, IFlag =>
        TSquares.On
            ? Lanes.MulAdd(Vector.Load(source) * factor, Vector.Load(source) * factor, sum)
            : Lanes.MulAdd(Vector.Load(source), factor, sum);

    private void Scan<TSquares>(double* direction, double unit, Ptr<double> totals)
        where TSquares : struct, IFlag
    {
        long pitch = _pitch;
        long dimension = _dimension;
        long w = Lanes.Width;
        long row = 0;
        for (; row + (4 * w) <= pitch; row += 4 * w)
        {
            Lane a = default;
            Lane b = default;
            Lane c = default;
            Lane d = default;
            double* source = _data + row;
            for (long j = 0; j < dimension; j++, source += pitch)
            {
                Lane factor = new(TSquares.On ? unit : direction[j]);
                a = Add<TSquares>(source, factor, a);
                b = Add<TSquares>(source + w, factor, b);
                c = Add<TSquares>(source + (2 * w), factor, c);
                d = Add<TSquares>(source + (3 * w), factor, d);
            }

            Lane* target = (Lane*)(totals.Address + row);
            target[0] = a;
            target[1] = b;
            target[2] = c;
            target[3] = d;
        }

        for (; row < pitch; row += w)
        {
            Lane sum = default;
            for (long j = 0; j < dimension; j++)
            {
                sum = Add<TSquares>(_data + row + (j * pitch), new Lane(TSquares.On ? unit : direction[j]), sum);
            }

            sum.Store(totals.Address + row);
        }

        Values.Pad(totals, _count, double.PositiveInfinity);
    }
}
