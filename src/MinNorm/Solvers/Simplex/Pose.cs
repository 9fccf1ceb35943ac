namespace MinNorm;

/// <summary>A pose in up to three dimensions, its translation times the unit.</summary>
internal struct Pose
{
    public Triple Shift;

    /// <summary>The rows of the matrix.</summary>
    public Triple X, Y, Z;

    /// <summary>The Frobenius norm of the matrix over that of a rotation.</summary>
    public double Stretch;

    public void Read(in Points view, double unit)
    {
        long dimension = view.Dimension;
        Shift = view.Translation.Exists ? Triple.Read(view.Translation, dimension) * unit : default;
        if (!view.Rotation.Exists)
        {
            (X, Y, Z, Stretch) = (new Triple(1, 0, 0), new Triple(0, 1, 0), new Triple(0, 0, 1), 1);
            return;
        }

        X = Triple.Read(view.Rotation, dimension);
        Y = dimension > 1 ? Triple.Read(view.Rotation.From(dimension), dimension) : default;
        Z = dimension > 2 ? Triple.Read(view.Rotation.From(2 * dimension), dimension) : default;
        double square = X.Dot(X) + Y.Dot(Y) + Z.Dot(Z);
        Stretch = Survey.IsUsable(Math.Sqrt(square)) ? Math.Sqrt(square / dimension) : double.NaN;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Triple Move(Triple point) => new(X.Dot(point) + Shift.X, Y.Dot(point) + Shift.Y, Z.Dot(point) + Shift.Z);

    [MethodImpl(AggressiveInlining)]
    public readonly Triple Turn(Triple direction) => (X * direction.X).Plus(Y, direction.Y).Plus(Z, direction.Z);

    /// <summary>At least the length of a moved point, if the matrix is a multiple of a rotation.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double Reach(double radius) => (radius * Stretch) + Math.Sqrt(Shift.Dot(Shift));
}
