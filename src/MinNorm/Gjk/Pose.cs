using MinNorm.Records;
using MinNorm.Views;

namespace MinNorm.Gjk;

/// <summary>A pose in up to three dimensions, its translation times the unit.</summary>
internal struct Pose
{
    public Vec3 Shift;

    /// <summary>The rows of the matrix.</summary>
    public Vec3 X;
    public Vec3 Y;
    public Vec3 Z;

    /// <summary>The Frobenius norm of the matrix over that of a rotation.</summary>
    public double Stretch;

    public void Read(in Points view, double unit)
    {
        long dimension = view.Dimension;
        Shift = view.Translation.Exists ? Vec3.Read(view.Translation, dimension) * unit : default;
        if (!view.Rotation.Exists)
        {
            X = new Vec3(1, 0, 0);
            Y = new Vec3(0, 1, 0);
            Z = new Vec3(0, 0, 1);
            Stretch = 1;
            return;
        }

        X = Vec3.Read(view.Rotation, dimension);
        Y = dimension > 1 ? Vec3.Read(view.Rotation.From(dimension), dimension) : default;
        Z = dimension > 2 ? Vec3.Read(view.Rotation.From(2 * dimension), dimension) : default;
        double square = X.Dot(X) + Y.Dot(Y) + Z.Dot(Z);
        Stretch = Survey.IsUsable(Math.Sqrt(square)) ? Math.Sqrt(square / dimension) : double.NaN;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Vec3 Move(Vec3 point) =>
        new(X.Dot(point) + Shift.X, Y.Dot(point) + Shift.Y, Z.Dot(point) + Shift.Z);

    [MethodImpl(AggressiveInlining)]
    public readonly Vec3 Turn(Vec3 direction) => (X * direction.X).Plus(Y, direction.Y).Plus(Z, direction.Z);

    /// <summary>At least the length of a moved point, if the matrix is a multiple of a rotation.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double Reach(double radius) => (radius * Stretch) + Math.Sqrt(Shift.Dot(Shift));
}
