namespace MinNorm.Core;

/// <summary>
/// The start of a prepared hull. All the caller's points follow it, packed, and then what <see cref="Vertices"/>
/// describes. Places are offsets from the header, so the buffer holds no address.
/// </summary>
internal unsafe struct PreparedHeader
{
    /// <summary>The bytes before the points. The bindings rely on it.</summary>
    public const int Size = 256;

    /// <summary>Change it with the layout, so that the bytes of another release are refused.</summary>
    public const ulong ExpectedMark = 0x33_6C6C_7548_6E4D;

    public ulong Mark;
    public long Count;
    public long Dimension;

    /// <summary>The radius of the ball that is added to the hull, after any pose.</summary>
    public double Radius;

    /// <summary>The type of the packed points.</summary>
    public Element Element;
    public Outline Outline;

    /// <summary>It has no radius, and is no primitive.</summary>
    public bool IsBare;

    /// <summary>The greatest magnitude of a coordinate.</summary>
    public double Magnitude;

    /// <summary>The greatest point norm, and a point near the middle. They are set only for GJK.</summary>
    public double Scale;
    public fixed double Centre[4];

    public VertexTable Vertices;

    /// <summary>What it was made as, and the radius that was added to that.</summary>
    public ShapeKind Kind;
    public double AddedRadius;

    /// <summary>Bytes from the header to the sizes that it was made from.</summary>
    public long SizesAt;

    /// <summary>The length of the whole buffer, which may be copied.</summary>
    public long Bytes;

    /// <summary>Curved, in up to three dimensions: the semi-axes, and the z of the last row.</summary>
    public fixed double SemiAxes[4];
    public double HalfLength;

    public readonly Ptr<double> Sizes => new((double*)((byte*)Unsafe.AsPointer(in this) + SizesAt));

    /// <summary>
    /// A semi-axis of a curved shape's ellipsoid, a half extent of a box, or an entry of a half-space's normal.
    /// </summary>
    public readonly double Extent(long axis) =>
        Kind is ShapeKind.Cylinder or ShapeKind.Cone ? SemiAxes[axis] : Sizes[axis];

    /// <summary>The factor on the ellipsoid at a row.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double ScaleAt(long row) => Kind == ShapeKind.Cone ? 1 - row : 1;
}

/// <summary>How the points that may be vertices are kept.</summary>
internal enum VertexLayout
{
    /// <summary>They are not kept apart from the rest.</summary>
    None,

    /// <summary>As packed rows in the caller's order, for the active set.</summary>
    Rows,

    /// <summary>As one list per coordinate, for GJK to scan.</summary>
    Lists,

    /// <summary>As four doubles each, with a cube map that tells GJK which to look at.</summary>
    CubeMap,
}

/// <summary>The points that may be vertices, as doubles. Places are in bytes from this struct.</summary>
internal unsafe struct VertexTable
{
    /// <summary>The most vertices whose keys are 16 bits long, and stand in the cells themselves.</summary>
    public const int MostShortKeys = ushort.MaxValue;

    public VertexLayout Layout;
    public long Count;
    public long CoordinatesAt;

    /// <summary>Doubles from one vertex to the next, and from one of its coordinates to the next.</summary>
    public long VertexStep;
    public long CoordinateStep;

    /// <summary>The caller's row of each vertex; zero if the vertices are the rows.</summary>
    public long RowsAt;

    /// <summary>
    /// The cube map: its cells, the longer lists, and cells per edge, per row of a face and per face.
    /// </summary>
    public long CellsAt;
    public long OverflowAt;
    public int Resolution;
    public int RowStep;
    public int FaceStep;

    /// <summary>The keys are 32 bits long, and all of them stand in the longer lists.</summary>
    public bool HasLongKeys;

    public readonly Ptr<double> Coordinates => At<double>(CoordinatesAt);

    public readonly Ptr<long> Rows
    {
        [MethodImpl(AggressiveInlining)]
        get => RowsAt == 0 ? default : At<long>(RowsAt);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Ptr<T> At<T>(long offset)
        where T : unmanaged => new((T*)((byte*)Unsafe.AsPointer(in this) + offset));

    public readonly long OffsetOf<T>(Ptr<T> pointer)
        where T : unmanaged => (byte*)pointer.Address - (byte*)Unsafe.AsPointer(in this);
}
