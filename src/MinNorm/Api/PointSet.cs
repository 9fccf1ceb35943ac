using System.Runtime.InteropServices;
using MinNorm.Records;

namespace MinNorm;

/// <summary>A view of points, read in place, with an optional pose.</summary>
public readonly ref struct PointSet
{
    private readonly ref byte _first;
    private readonly Points _layout;

    /// <summary>Packed rows of doubles.</summary>
    public PointSet(ReadOnlySpan<double> data, int dimension)
        : this(data, 0, WholeRows(data.Length, dimension), dimension, dimension, 1) { }

    /// <summary>Packed rows of floats. The arithmetic is still in double.</summary>
    public PointSet(ReadOnlySpan<float> data, int dimension)
        : this(data, 0, WholeRows(data.Length, dimension), dimension, dimension, 1) { }

    /// <summary>
    /// Coordinate j of point i is data[start + i rowStride + j columnStride]. Strides may be zero or negative.
    /// </summary>
    public PointSet(ReadOnlySpan<double> data, int start, int count, int dimension, int rowStride, int columnStride)
    {
        _layout = Layout(data.Length, Element.Float64, start, count, dimension, rowStride, columnStride);
        _first = ref Unsafe.As<double, byte>(ref MemoryMarshal.GetReference(data[start..]));
    }

    /// <summary>The same for floats.</summary>
    public PointSet(ReadOnlySpan<float> data, int start, int count, int dimension, int rowStride, int columnStride)
    {
        _layout = Layout(data.Length, Element.Float32, start, count, dimension, rowStride, columnStride);
        _first = ref Unsafe.As<float, byte>(ref MemoryMarshal.GetReference(data[start..]));
    }

    internal PointSet(ref byte first, Points layout)
    {
        _first = ref first;
        _layout = layout;
    }

    /// <summary>The number of points.</summary>
    public int Count => (int)_layout.Count;

    /// <summary>The number of coordinates of each point.</summary>
    public int Dimension => (int)_layout.Dimension;

    /// <summary>A row-major square matrix R, or empty. Point v stands for R v + t.</summary>
    public ReadOnlySpan<double> Rotation { get; init; }

    /// <summary>The vector t, or empty.</summary>
    public ReadOnlySpan<double> Translation { get; init; }

    /// <summary>Packed rows in half precision, for a Gram matrix only.</summary>
    public static PointSet OfHalves(ReadOnlySpan<Half> data, int dimension) =>
        OfShort(MemoryMarshal.AsBytes(data), Element.Float16, dimension);

    /// <summary>Packed rows of bfloat16 numbers, given by their bits, for a Gram matrix only.</summary>
    public static PointSet OfBfloat16(ReadOnlySpan<ushort> bits, int dimension) =>
        OfShort(MemoryMarshal.AsBytes(bits), Element.Bfloat16, dimension);

    internal ref byte GetPinnableReference() => ref _first;

    internal unsafe Points At(byte* pinned) => _layout with { Data = pinned };

    private static PointSet OfShort(ReadOnlySpan<byte> bytes, Element element, int dimension)
    {
        int length = bytes.Length / sizeof(ushort);
        return new PointSet(
            ref MemoryMarshal.GetReference(bytes),
            Layout(length, element, 0, WholeRows(length, dimension), dimension, dimension, 1)
        );
    }

    private static int WholeRows(int length, int dimension) =>
        dimension <= 0 ? 0
        : length % dimension == 0 ? length / dimension
        : throw new SolverException(
            Status.DimensionMismatch,
            $"data: {length} numbers are not whole rows of {dimension}"
        );

    private static Points Layout(
        int length,
        Element element,
        int start,
        long count,
        long dimension,
        long rowStride,
        long columnStride
    )
    {
        long down = (count - 1) * rowStride;
        long across = (dimension - 1) * columnStride;
        long size = new Points { Element = element }.ElementSize;
        bool inside =
            start + Math.Min(down, 0) + Math.Min(across, 0) >= 0
            && start + Math.Max(down, 0) + Math.Max(across, 0) < length;
        return count < 0 || dimension < 0 || (count > 0 && dimension > 0 && !inside)
            ? throw new SolverException(
                Status.ShortBuffer,
                $"data: {count} rows of {dimension} with these strides do not lie within its {length} numbers"
            )
            : new Points
            {
                Count = count,
                Dimension = dimension,
                RowStride = rowStride * size,
                ColumnStride = columnStride * size,
                Element = element,
            };
    }
}

/// <summary>
/// Packed rows of doubles with an optional pose: what a <see cref="PointSet"/> is, in a form that a list can hold.
/// </summary>
/// <param name="Points">The coordinates, row after row.</param>
/// <param name="Dimension">The number of coordinates of each point.</param>
/// <param name="Rotation">A row-major square matrix, or empty.</param>
/// <param name="Translation">A vector, or empty.</param>
public readonly record struct Shape(
    ReadOnlyMemory<double> Points,
    int Dimension,
    ReadOnlyMemory<double> Rotation = default,
    ReadOnlyMemory<double> Translation = default
)
{
    /// <summary>If set, it stands in place of Points.</summary>
    public PreparedHull? Hull { get; private init; }

    /// <summary>A prepared hull with an optional pose.</summary>
    public static Shape Of(
        PreparedHull hull,
        ReadOnlyMemory<double> rotation = default,
        ReadOnlyMemory<double> translation = default
    )
    {
        ArgumentNullException.ThrowIfNull(hull);
        return new Shape(default, hull.Dimension, rotation, translation) { Hull = hull };
    }
}

/// <summary>
/// The set of x with A x ≥ B, AEq x = BEq and x between Lower and Upper. Every part may be left empty.
/// </summary>
/// <param name="dimension">The length of x.</param>
public readonly ref struct ConstraintSet(int dimension)
{
    /// <summary>The length of x.</summary>
    public int Dimension { get; } = dimension;

    /// <summary>One inequality per row.</summary>
    public PointSet A { get; init; }

    /// <summary>One number per row of A, minus infinity for none.</summary>
    public ReadOnlySpan<double> B { get; init; }

    /// <summary>One equality per row.</summary>
    public PointSet AEq { get; init; }

    /// <summary>One number per row of AEq.</summary>
    public ReadOnlySpan<double> BEq { get; init; }

    /// <summary>A bound per coordinate, minus infinity for none.</summary>
    public ReadOnlySpan<double> Lower { get; init; }

    /// <summary>A bound per coordinate, infinity for none.</summary>
    public ReadOnlySpan<double> Upper { get; init; }
}
