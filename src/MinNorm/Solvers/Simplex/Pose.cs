namespace MinNorm;

/// <summary>A pose in up to three dimensions, its translation times the unit.</summary>
internal struct Pose
{
    public Triple Shift;
    private Triple _x, _y, _z;

    /// <summary>The Frobenius norm of the matrix over that of a rotation.</summary>
    public double Stretch;

    public void Read(in Points view, double unit)
    {
        long dimension = view.Dimension;
        Shift = view.Translation.Exists ? Triple.Read(view.Translation, dimension) * unit : default;
        if (!view.Rotation.Exists)
        {
            (_x, _y, _z, Stretch) = (new Triple(1, 0, 0), new Triple(0, 1, 0), new Triple(0, 0, 1), 1);
            return;
        }

        _x = Triple.Read(view.Rotation, dimension);
        _y = dimension > 1 ? Triple.Read(view.Rotation.From(dimension), dimension) : default;
        _z = dimension > 2 ? Triple.Read(view.Rotation.From(2 * dimension), dimension) : default;
        double square = _x.Dot(_x) + _y.Dot(_y) + _z.Dot(_z);
        Stretch = Survey.IsUsable(Math.Sqrt(square)) ? Math.Sqrt(square / dimension) : double.NaN;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Triple Move(Triple point) => new(_x.Dot(point) + Shift.X, _y.Dot(point) + Shift.Y, _z.Dot(point) + Shift.Z);

    [MethodImpl(AggressiveInlining)]
    public readonly Triple Turn(Triple direction) => (_x * direction.X).Plus(_y, direction.Y).Plus(_z, direction.Z);

    /// <summary>At least the length of a moved point, if the matrix is a multiple of a rotation.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double Reach(double radius) => (radius * Stretch) + Math.Sqrt(Shift.Dot(Shift));
}
