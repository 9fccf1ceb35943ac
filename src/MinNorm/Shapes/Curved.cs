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
        Quad stretched = direction.Packed * SemiAxes;
        double width = Math.Sqrt(Quads.Dot(stretched, stretched) + Tiny);
        double along = direction.Packed[2] * HalfLength;
        double ofBottom = -along - width;
        double ofTop = along - (ScaleAt(1) * width);
        long row = ofTop < ofBottom ? 1 : 0;
        Quad point = Vector256.MultiplyAddEstimate(
            stretched * SemiAxes,
            Vector256.Create(-ScaleAt(row) / width),
            CentreOf(row)
        );
        return new SupportPoint(point, double.MinNative(ofBottom, ofTop), row);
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
