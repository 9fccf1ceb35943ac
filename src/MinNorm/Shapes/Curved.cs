using System.Runtime.Intrinsics;

namespace MinNorm.Shapes;

/// <summary>
/// A cylinder, a cone or an ellipsoid in its own frame: the hull of copies of one ellipsoid A·B, scaled by sᵢ and
/// placed at rows vᵢ on the z axis. Its least height along n is the least vᵢ·n − sᵢ‖A n‖.
/// </summary>
internal readonly struct Curved : IShape
{
    /// <summary>Added to a squared length, so that a direction along a disc's axis gives its centre.</summary>
    public const double Tiny = 1e-300;

    private readonly Ptr<PreparedHeader> _header;
    private readonly double _unit;

    [MethodImpl(AggressiveInlining)]
    public Curved(in PreparedHeader header, double unit)
    {
        _header = Ptr<PreparedHeader>.At(header);
        _unit = unit;
    }

    public static bool IsPolytope => false;

    public static bool IsPosed => false;

    public Quad Centre => default;

    public Quad Origin => default;

    public double Blur => 0;

    public double Scale
    {
        [MethodImpl(AggressiveInlining)]
        get => _header[0].Scale * _unit;
    }

    public RowNames Rows
    {
        [MethodImpl(AggressiveInlining)]
        get => new(_header[0].Count, default);
    }

    public unsafe Quad SemiAxes
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector256.Load(_header.Address->SemiAxes) * _unit;
    }

    /// <summary>Row 1 lies this far up the axis, and row 0 as far down.</summary>
    public double HalfLength
    {
        [MethodImpl(AggressiveInlining)]
        get => _header[0].HalfLength * _unit;
    }

    [MethodImpl(AggressiveInlining)]
    public double ScaleAt(long row) => _header[0].ScaleAt(row);

    [MethodImpl(AggressiveInlining)]
    public SupportPoint Lowest(Direction3 direction)
    {
        // Every lane holds the same lengths, and both rows' points are formed, so that little waits for the root.
        Quad stretched = direction.Packed * SemiAxes;
        Quad square = Quads.SpreadSum(Vector256.MultiplyAddEstimate(stretched, stretched, Vector256.Create(Tiny / 4)));
        Quad width = Vector256.Sqrt(square);
        Quad inwards = -stretched * SemiAxes / square;
        Quad along = Vector256.Create(direction.Packed[2] * HalfLength);
        Quad ofBottom = -along - width;
        Quad ofTop = Quads.Plus(along, width, -ScaleAt(1));
        Quad isTop = Vector256.LessThan(ofTop, ofBottom);
        Quad point = Vector256.ConditionalSelect(
            isTop,
            Vector256.MultiplyAddEstimate(inwards * ScaleAt(1), width, CentreOf(1)),
            Vector256.MultiplyAddEstimate(inwards, width, CentreOf(0))
        );
        double height = Vector256.MinNative(ofBottom, ofTop).ToScalar();
        return new SupportPoint(point, height, isTop.ExtractMostSignificantBits() & 1);
    }

    [MethodImpl(AggressiveInlining)]
    public SupportPoint Locate(SupportPoint found) => found;

    /// <summary>The centre of a row's copy.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool TryGetVertex(int row, out Vec3Quad vertex)
    {
        vertex = new Vec3Quad(CentreOf(row & 1));
        return (uint)row < _header[0].Count;
    }

    [MethodImpl(AggressiveInlining)]
    private Quad CentreOf(long row) => Vector256.Create(((2 * row) - 1) * HalfLength) & Quads.Mask(0b100);
}
