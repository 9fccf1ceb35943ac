using System.Runtime.Intrinsics;

namespace MinNorm.Shapes;

/// <summary>A pose in up to three dimensions, its translation times the unit. Every fourth lane is zero.</summary>
internal struct Pose
{
    public Quad Shift;

    /// <summary>The rows of the matrix, and its columns.</summary>
    public Quad X;
    public Quad Y;
    public Quad Z;
    private Quad _first;
    private Quad _second;
    private Quad _third;

    /// <summary>The Frobenius norm of the matrix over that of a rotation, and the length of the shift.</summary>
    public Vector128<double> Lengths;

    [MethodImpl(AggressiveInlining)]
    public void Read(in Points view, double unit)
    {
        if (view.Dimension != 3 || !view.Rotation.Exists || !view.Translation.Exists)
        {
            ReadAny(view, unit);
            return;
        }

        // Four numbers from every other place hold a column on their diagonal. No load may pass the ninth number.
        ref double matrix = ref view.Rotation[0];
        Quad from0 = Vector256.LoadUnsafe(ref matrix);
        Quad from2 = Vector256.LoadUnsafe(ref matrix, 2);
        Quad from3 = Vector256.LoadUnsafe(ref matrix, 3);
        Quad from4 = Vector256.LoadUnsafe(ref matrix, 4);
        Quad from6 = ReadThree(view.Rotation.From(6));
        _first = Quads.Diagonal(from0, from2, from4);
        _second = Quads.Diagonal(Vector256.LoadUnsafe(ref matrix, 1), from3, Vector256.LoadUnsafe(ref matrix, 5));
        _third = Quads.Diagonal(from2, from4, from6);
        Set(from0 & Quads.Mask(0b111), from3 & Quads.Mask(0b111), from6, ReadThree(view.Translation) * unit, 3);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Quad Move(Vec3Quad point) => point.Combine(_first, _second, _third) + Shift;

    /// <summary>The same for a vector, which the shift leaves alone.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Quad Carry(Quad vector) => new Vec3Quad(vector).Combine(_first, _second, _third);

    /// <summary>
    /// At most the least factor by which the matrix stretches a vector, and at least the greatest. Gershgorin's circles
    /// of RᵀR give them, so they are tight for a multiple of a rotation.
    /// </summary>
    public readonly (double Least, double Most) Stretches(long dimension)
    {
        Quad used = Quads.Mask((1 << (int)dimension) - 1);
        Quad diagonal = new Vec3Quad(X, Y, Z).Combine(X, Y, Z);
        Quad products = Vector256.Abs(Quads.Sums(_second * _third, _third * _first, _first * _second, default));
        Quad spread =
            Vector256.Create(Quads.Sum(products) + (8 * Thresholds.Roundoff * Quads.Sum(diagonal))) - products;
        double least = -Quads
            .Greatest(Vector256.ConditionalSelect(used, spread - diagonal, Vector256.Create(double.MinValue)))
            .ToScalar();
        return (
            Math.Sqrt(double.MaxNative(least, 0)),
            Math.Sqrt(Quads.Greatest((diagonal + spread) & used).ToScalar())
        );
    }

    /// <summary>A direction of the world in the shape's own frame.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Quad Turn(Vec3Quad direction) => direction.Combine(X, Y, Z);

    /// <summary>At least the length of a moved point, if the matrix is a multiple of a rotation.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double Scale(double radius) => (radius * Lengths[0]) + Lengths[1];

    [MethodImpl(AggressiveInlining)]
    private static Quad ReadThree(Ptr<double> numbers) =>
        Vector256.Create(Vector128.LoadUnsafe(ref numbers[0]), Vector128.CreateScalar(numbers[2]));

    private void ReadAny(in Points view, double unit)
    {
        long dimension = view.Dimension;
        Ptr<double> matrix = view.Rotation;
        Vec3 x = new(1, 0, 0);
        Vec3 y = new(0, 1, 0);
        Vec3 z = new(0, 0, 1);
        if (matrix.Exists)
        {
            x = Vec3.Read(matrix, dimension);
            y = dimension > 1 ? Vec3.Read(matrix.From(dimension), dimension) : default;
            z = dimension > 2 ? Vec3.Read(matrix.From(2 * dimension), dimension) : default;
        }

        _first = Vector256.Create(x.X, y.X, z.X, 0);
        _second = Vector256.Create(x.Y, y.Y, z.Y, 0);
        _third = Vector256.Create(x.Z, y.Z, z.Z, 0);
        Quad shift = view.Translation.Exists ? Vec3.Read(view.Translation, dimension).AsQuad() * unit : default;
        Set(x.AsQuad(), y.AsQuad(), z.AsQuad(), shift, matrix.Exists ? dimension : 3);
    }

    /// <summary>A matrix beyond the limits gets the length NaN, and so goes to the general solver.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Set(Quad x, Quad y, Quad z, Quad shift, long order)
    {
        const double MostSquare = Limits.Stretch * Limits.Stretch;
        X = x;
        Y = y;
        Z = z;
        Shift = shift;
        double square = Quads.Sum(new Vec3Quad(x, y, z).Combine(x, y, z));
        square = square is >= 1 / MostSquare and <= MostSquare ? square : double.NaN;
        Lengths = Vector128.Sqrt(Vector128.Create(square * (1.0 / order), Quads.Dot(shift, shift)));
    }
}
