using MinNorm.Kernels;
using MinNorm.Records;
using MinNorm.Runtime;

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

    [MethodImpl(AggressiveInlining)]
    public void Read(in Points view, double unit)
    {
        if (view.Dimension == 3 && view.Rotation.Exists && view.Translation.Exists)
        {
            ReadMatrix(view.Rotation, 3);
            Shift = Vec3.Read(view.Translation, 3) * unit;
        }
        else
        {
            ReadAny(view, unit);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Vec3 Move(Vec3 point) =>
        new(X.Dot(point) + Shift.X, Y.Dot(point) + Shift.Y, Z.Dot(point) + Shift.Z);

    [MethodImpl(AggressiveInlining)]
    public readonly Vec3 Turn(Vec3 direction) => (X * direction.X).Plus(Y, direction.Y).Plus(Z, direction.Z);

    /// <summary>At least the length of a moved point, if the matrix is a multiple of a rotation.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double Reach(double radius) => (radius * Stretch) + Math.Sqrt(Shift.Dot(Shift));

    private void ReadAny(in Points view, double unit)
    {
        Shift = view.Translation.Exists ? Vec3.Read(view.Translation, view.Dimension) * unit : default;
        if (view.Rotation.Exists)
        {
            ReadMatrix(view.Rotation, view.Dimension);
            return;
        }

        X = new Vec3(1, 0, 0);
        Y = new Vec3(0, 1, 0);
        Z = new Vec3(0, 0, 1);
        Stretch = 1;
    }

    [MethodImpl(AggressiveInlining)]
    private void ReadMatrix(Cells<double> matrix, long dimension)
    {
        const double MostSquare = Limits.Stretch * Limits.Stretch;
        Vec3 x = Vec3.Read(matrix, dimension);
        Vec3 y = dimension > 1 ? Vec3.Read(matrix.From(dimension), dimension) : default;
        Vec3 z = dimension > 2 ? Vec3.Read(matrix.From(2 * dimension), dimension) : default;
        double square = x.Dot(x) + y.Dot(y) + z.Dot(z);
        X = x;
        Y = y;
        Z = z;
        Stretch = square is >= 1 / MostSquare and <= MostSquare ? Math.Sqrt(square * (1.0 / dimension)) : double.NaN;
    }
}
