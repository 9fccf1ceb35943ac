namespace MinNorm;

/// <summary>Three coordinates.</summary>
internal readonly record struct Triple(double X, double Y, double Z)
{
    [MethodImpl(AggressiveInlining)]
    public static Triple operator -(Triple a, Triple b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(AggressiveInlining)]
    public static Triple operator *(Triple a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    [MethodImpl(AggressiveInlining)]
    public double Dot(Triple other) => double.MultiplyAddEstimate(Z, other.Z, double.MultiplyAddEstimate(Y, other.Y, X * other.X));

    [MethodImpl(AggressiveInlining)]
    public Triple Plus(Triple other, double factor) => new(
        double.MultiplyAddEstimate(other.X, factor, X), double.MultiplyAddEstimate(other.Y, factor, Y), double.MultiplyAddEstimate(other.Z, factor, Z));

    /// <summary>The sum of magnitudes: a cheap measure of size.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Extent() => Math.Abs(X) + Math.Abs(Y) + Math.Abs(Z);

    /// <summary>Reads up to three numbers; the rest are zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Triple Read(Cells<double> cells, long dimension) => new(cells[0], dimension > 1 ? cells[1] : 0, dimension > 2 ? cells[2] : 0);

    /// <summary>Writes factor × this to an optional buffer, with no negative zeros.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Write(Cells<double> cells, long dimension, double factor)
    {
        if (cells.Exists)
        {
            // In fewer dimensions the later stores overwrite the earlier ones.
            cells[dimension - 1] = double.MultiplyAddEstimate(Z, factor, 0);
            cells[dimension >> 1] = double.MultiplyAddEstimate(Y, factor, 0);
            cells[0] = double.MultiplyAddEstimate(X, factor, 0);
        }
    }
}

/// <summary>A small set in up to three dimensions, stored by coordinate so that a scan handles one point per lane.</summary>
internal readonly unsafe struct Cloud(Cells<double> storage, long count)
{
    /// <summary>The most points. Their row numbers then take nine bits of a height, which costs it at most 2^-43.</summary>
    public const int Capacity = 512;

    /// <summary>Doubles of storage. The extra vector per coordinate keeps the three lists in different cache sets.</summary>
    public const int Size = 3 * Pitch;

    private const int Pitch = Capacity + Lanes.Widest;

    private readonly double* _x = storage.Address;
    private readonly long _count = count;

    /// <summary>The low bits of a height that hold its row.</summary>
    public long RowMask => (2L << BitOperations.Log2((ulong)(_count - 1) | (uint)(Lanes.Width - 1))) - 1;

    public Triple this[long row] => new(_x[row], _x[row + Pitch], _x[row + (2 * Pitch)]);

    /// <summary>Copies unit × the view. Returns the greatest squared length, or NaN if any is not finite.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Load(in Points view, double unit)
    {
        if (((view.RowStride ^ 24) | (view.ColumnStride ^ 8) | (view.Dimension ^ 3) | (long)view.Element) != 0 || _count < Lanes.Width || unit != 1)
        {
            return LoadAny(view, unit);
        }

        // The last vector overlaps the one before it, so nothing is read past the end.
        Lane most = default, poison = default;
        double* source = (double*)view.Data;
        for (long i = 0, last = _count - Lanes.Width; ; i = Math.Min(i + Lanes.Width, last))
        {
            Lanes.Split(source + (3 * i), out Lane x, out Lane y, out Lane z);
            x.Store(_x + i);
            y.Store(_x + i + Pitch);
            z.Store(_x + i + (2 * Pitch));
            Survey(x, y, z, ref most, ref poison);
            if (i == last)
            {
                return Greatest(most, poison);
            }
        }
    }

    /// <summary>
    /// The least height along a direction, with its row in the low bits. That way one
    /// minimum finds both, and the scan needs no comparison and no second reduction.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public double Lowest(Lane x, Lane y, Lane z, long rowMask)
    {
        long last = Math.Max(_count - Lanes.Width, 0);
        Vector<long> keep = new(~rowMask), rows = Vector<long>.Indices;
        Lane best = Tagged(last, x, y, z, keep, rows + new Vector<long>(last));
        for (long i = 0; i < last; i += Lanes.Width, rows += new Vector<long>(Lanes.Width))
        {
            best = Vector.MinNative(best, Tagged(i, x, y, z, keep, rows));
        }

        return Lanes.Least(best);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Survey(Lane x, Lane y, Lane z, ref Lane most, ref Lane poison)
    {
        Lane square = Lanes.MulAdd(z, z, Lanes.MulAdd(y, y, x * x));
        most = Vector.MaxNative(most, square);
        poison += square;
    }

    [MethodImpl(AggressiveInlining)]
    private static double Greatest(Lane most, Lane poison) =>
        Vector.LessThanAll(poison, new Lane(double.PositiveInfinity)) ? -Lanes.Least(-most) : double.NaN;

    [MethodImpl(AggressiveInlining)]
    private Lane Tagged(long first, Lane x, Lane y, Lane z, Vector<long> keep, Vector<long> rows)
    {
        double* at = _x + first;
        Lane height = Lanes.MulAdd(Vector.Load(at + (2 * Pitch)), z, Lanes.MulAdd(Vector.Load(at + Pitch), y, Vector.Load(at) * x));
        return ((height.As<double, long>() & keep) | rows).As<long, double>();
    }

    private double LoadAny(in Points view, double unit) => LoadAny(_x, _count, view, unit);

    [MethodImpl(NoInlining)]
    private static double LoadAny(double* x, long count, in Points view, double unit)
    {
        long padded = Lanes.Pad(count);
        for (long column = 0; column < 3; column++)
        {
            Row list = new(new Cells<double>(x + (column * Pitch)), padded);
            if (column < view.Dimension)
            {
                list.Read(view with { RowStride = view.ColumnStride, ColumnStride = view.RowStride }, column, 0, count, unit);
                Values.Pad(list.Cells, count, list[count - 1]);
            }
            else
            {
                list.Clear();
            }
        }

        Lane most = default, poison = default;
        for (long i = 0; i < padded; i += Lanes.Width)
        {
            Survey(Vector.Load(x + i), Vector.Load(x + i + Pitch), Vector.Load(x + i + (2 * Pitch)), ref most, ref poison);
        }

        return Greatest(most, poison);
    }
}
