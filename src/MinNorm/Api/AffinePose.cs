using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace MinNorm;

/// <summary>
/// A pose from System.Numerics. It moves a point as <see cref="Vector3.Transform(Vector3, Matrix4x4)"/> does, in double
/// precision. The default moves nothing.
/// </summary>
public readonly struct AffinePose
{
    /// <summary>The solver's row-major matrix for column vectors, and from place 9 on the translation.</summary>
    private readonly Numbers _numbers;
    private readonly int _dimension;

    /// <summary>An affine matrix for row vectors, whose translation is its last row.</summary>
    [MethodImpl(AggressiveInlining)]
    public AffinePose(in Matrix4x4 matrix)
    {
        if (matrix.M14 != 0 || matrix.M24 != 0 || matrix.M34 != 0)
        {
            ThrowForPerspective();
        }

        _dimension = 3;
        _numbers.SetRow(0, matrix.M11, matrix.M21, matrix.M31);
        _numbers.SetRow(1, matrix.M12, matrix.M22, matrix.M32);
        _numbers.SetRow(2, matrix.M13, matrix.M23, matrix.M33);
        _numbers.SetRow(3, matrix.M41, matrix.M42, matrix.M43);
    }

    /// <summary>A rotation, and then a translation. A quaternion that is not a unit scales by its squared length.</summary>
    [MethodImpl(AggressiveInlining)]
    public AffinePose(Quaternion rotation, Vector3 translation)
    {
        double x = rotation.X;
        double y = rotation.Y;
        double z = rotation.Z;
        double w = rotation.W;
        double diagonal = (w * w) - (x * x) - (y * y) - (z * z);
        _dimension = 3;
        _numbers.SetRow(0, diagonal + (2 * x * x), 2 * ((x * y) - (w * z)), 2 * ((x * z) + (w * y)));
        _numbers.SetRow(1, 2 * ((x * y) + (w * z)), diagonal + (2 * y * y), 2 * ((y * z) - (w * x)));
        _numbers.SetRow(2, 2 * ((x * z) - (w * y)), 2 * ((y * z) + (w * x)), diagonal + (2 * z * z));
        _numbers.SetRow(3, translation.X, translation.Y, translation.Z);
    }

    /// <summary>A pose in the plane, for row vectors.</summary>
    public AffinePose(in Matrix3x2 matrix)
    {
        _dimension = 2;
        _numbers[0] = matrix.M11;
        _numbers[1] = matrix.M21;
        _numbers[2] = matrix.M12;
        _numbers[3] = matrix.M22;
        _numbers.SetRow(3, matrix.M31, matrix.M32, 0);
    }

    [UnscopedRef]
    internal ReadOnlySpan<double> Rotation => MemoryMarshal.CreateReadOnlySpan(in _numbers[0], _dimension * _dimension);

    [UnscopedRef]
    internal ReadOnlySpan<double> Translation => MemoryMarshal.CreateReadOnlySpan(in _numbers[9], _dimension);

    /// <summary>The same as the constructor.</summary>
    [MethodImpl(AggressiveInlining)]
    public static implicit operator AffinePose(in Matrix4x4 matrix) => new(in matrix);

    /// <summary>The same as the constructor.</summary>
    public static implicit operator AffinePose(in Matrix3x2 matrix) => new(in matrix);

    /// <summary>
    /// Writes the row-major homogeneous matrix for column vectors that a <see cref="Scene"/> takes: 16 numbers, or 9 in
    /// the plane.
    /// </summary>
    public void CopyTo(Span<double> matrix)
    {
        int order = matrix.Length switch
        {
            16 => 4,
            9 => 3,
            _ => 0,
        };
        if (order == 0 || (_dimension != 0 && _dimension != order - 1))
        {
            throw new SolverException(
                Status.DimensionMismatch,
                "matrix: must have 16 numbers for a pose in space, or 9 for one in the plane"
            );
        }

        for (int place = 0; place < matrix.Length; place++)
        {
            (int row, int column) = Math.DivRem(place, order);
            matrix[place] =
                row >= _dimension ? (row == column ? 1 : 0)
                : column == _dimension ? Translation[row]
                : Rotation[(row * _dimension) + column];
        }
    }

    [DoesNotReturn]
    private static void ThrowForPerspective() =>
        throw new SolverException(Status.BadArgument, "matrix: M14, M24 and M34 must be zero; is it transposed?");

    [InlineArray(12)]
    private struct Numbers
    {
        private double _first;

        [MethodImpl(AggressiveInlining)]
        public void SetRow(int row, double x, double y, double z)
        {
            this[3 * row] = x;
            this[(3 * row) + 1] = y;
            this[(3 * row) + 2] = z;
        }
    }
}

/// <summary>Rounds the vectors of an answer to those of System.Numerics.</summary>
public static class VectorConversions
{
    /// <summary>It needs three coordinates.</summary>
    public static Vector3 ToVector3(this ReadOnlySpan<double> vector) =>
        vector is [double x, double y, double z]
            ? new Vector3((float)x, (float)y, (float)z)
            : throw new SolverException(Status.DimensionMismatch, "vector: does not have three coordinates");

    /// <summary>It needs two coordinates.</summary>
    public static Vector2 ToVector2(this ReadOnlySpan<double> vector) =>
        vector is [double x, double y]
            ? new Vector2((float)x, (float)y)
            : throw new SolverException(Status.DimensionMismatch, "vector: does not have two coordinates");
}
