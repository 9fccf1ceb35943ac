using System.Runtime.InteropServices;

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

    /// <summary>Points in space.</summary>
    public PointSet(ReadOnlySpan<Vector3> points)
        : this(ref Unsafe.As<Vector3, byte>(ref MemoryMarshal.GetReference(points)), Floats(points.Length, 3)) { }

    /// <summary>Points in the plane.</summary>
    public PointSet(ReadOnlySpan<Vector2> points)
        : this(ref Unsafe.As<Vector2, byte>(ref MemoryMarshal.GetReference(points)), Floats(points.Length, 2)) { }

    [MethodImpl(AggressiveInlining)]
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

    /// <summary>The same points with a pose, which is read in place too.</summary>
    [MethodImpl(AggressiveInlining)]
    public PointSet Posed(in AffinePose pose) => this with { Rotation = pose.Rotation, Translation = pose.Translation };

    internal ref byte GetPinnableReference() => ref _first;

    internal bool IsPrimitive
    {
        [MethodImpl(AggressiveInlining)]
        get => _layout.IsPrepared && Unsafe.As<byte, PreparedHeader>(ref _first).Outline != Outline.Hull;
    }

    /// <summary>The view without its pose.</summary>
    internal unsafe Points At(byte* pinned) => _layout with { Data = pinned };

    internal unsafe Points Unposed(byte* pinned, string name) =>
        Rotation.IsEmpty && Translation.IsEmpty
            ? At(pinned)
            : throw new SolverException(Status.BadArgument, $"{name}: takes no rotation or translation");

    [MethodImpl(AggressiveInlining)]
    internal unsafe Points At(byte* pinned, double* rotation, double* translation) =>
        _layout with
        {
            Data = pinned,
            Rotation = Pins.Vector(rotation, Rotation.Length, _layout.Dimension * _layout.Dimension, "rotation"),
            Translation = Pins.Vector(translation, Translation.Length, _layout.Dimension, "translation"),
        };

    [MethodImpl(AggressiveInlining)]
    private static Points Floats(int count, int dimension) =>
        new()
        {
            Count = count,
            Dimension = dimension,
            RowStride = dimension * sizeof(float),
            ColumnStride = sizeof(float),
            Element = Element.Float32,
        };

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
