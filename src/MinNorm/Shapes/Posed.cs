namespace MinNorm.Shapes;

/// <summary>
/// A shape that a pose has moved. The direction is turned into the shape's frame, so only one point moves.
/// </summary>
internal struct Posed<TShape>(TShape shape, Ptr<Pose> pose) : IShape
    where TShape : struct, IShape
{
    private TShape _shape = shape;

    public static bool IsPolytope
    {
        [MethodImpl(AggressiveInlining)]
        get => TShape.IsPolytope;
    }

    public static bool IsPosed => true;

    public Quad Centre
    {
        [MethodImpl(AggressiveInlining)]
        get => pose[0].Move(new Vec3Quad(_shape.Centre));
    }

    public double Scale
    {
        [MethodImpl(AggressiveInlining)]
        get => pose[0].Scale(_shape.Scale);
    }

    public readonly Quad Origin => pose[0].Shift;

    public double Blur
    {
        [MethodImpl(AggressiveInlining)]
        get => _shape.Blur;
    }

    public RowNames Rows
    {
        [MethodImpl(AggressiveInlining)]
        get => _shape.Rows;
    }

    [MethodImpl(Inlining.WhereItFits)]
    public SupportPoint Lowest(Direction3 direction) =>
        _shape.Lowest(new Direction3(pose[0].Turn(new Vec3Quad(direction.Spread))));

    [MethodImpl(AggressiveInlining)]
    public SupportPoint Locate(SupportPoint found) =>
        new(pose[0].Move(_shape.Locate(found).Point), found.Height, found.Row);

    [MethodImpl(AggressiveInlining)]
    public bool TryGetVertex(int row, out Vec3Quad vertex)
    {
        bool exists = _shape.TryGetVertex(row, out Vec3Quad own);
        vertex = new Vec3Quad(pose[0].Move(own));
        return exists;
    }
}
