using System.Diagnostics.CodeAnalysis;
using System.Runtime.Intrinsics;
using MinNorm.Shapes;
using static MinNorm.Numerics.Quads;

namespace MinNorm.Problems.Scenes;

/// <summary>
/// One shape's way between two waypoints, over the times from 0 to 1. Its origin moves in a straight line, and it turns about that at
/// a constant rate by the shortest rotation.
/// </summary>
/// <remarks>
/// The matrices are rigid only to their rounding, which may be that of float32. So the way is T(t) (R₀ + t E), where T turns and the
/// tiny E makes it end at R₁ exactly.
/// </remarks>
internal unsafe struct Motion
{
    /// <summary>
    /// How far a rigid matrix may stretch a vector: some roundings of float32, or those of six printed digits.
    /// </summary>
    public const double MostStretch = 1e-5;

    /// <summary>
    /// The squared cosine of half the angle, under which rounding could decide which way round is shorter.
    /// </summary>
    private const double HalfTurn = 1e-12;

    public readonly Quad Velocity;

    /// <summary>
    /// The unit axis, or zero; and at least the speed of a point around the origin, over its distance from it.
    /// </summary>
    public readonly Quad Axis;
    public readonly double Rate;

    /// <summary>At least the part of that speed that comes from E.</summary>
    public readonly double Drift;

    private readonly double _halfAngle;
    private readonly Ptr<Placement> _start;
    private readonly Ptr<Placement> _end;
    private Placement _between;

    /// <summary>The columns of E.</summary>
    private Vec3Quad _rest;

    public Motion(in Placement start, in Placement end, long dimension)
    {
        Unsafe.SkipInit(out _between);
        (_start, _end) = (Ptr<Placement>.At(start), Ptr<Placement>.At(end));
        Velocity = end.Pose.Shift - start.Pose.Shift;
        if (Chord(start.Pose, end.Pose) == 0)
        {
            return;
        }

        Quad turn = Quaternion(start.Pose, end.Pose, dimension);
        double sine = Length(turn & Mask(0b111));
        Axis = sine > Thresholds.Underflow ? (turn & Mask(0b111)) / sine : default;
        _halfAngle = Angles.From(sine, turn[3]);
        (sine, double cosine) = Angles.Of(_halfAngle);
        Quad back = Axis * -sine;
        _rest = new Vec3Quad(
            Rotate(back, cosine, Column(end.Pose, 0)) - Column(start.Pose, 0),
            Rotate(back, cosine, Column(end.Pose, 1)) - Column(start.Pose, 1),
            Rotate(back, cosine, Column(end.Pose, 2)) - Column(start.Pose, 2)
        );
        Drift = Math.Sqrt(Sum(_rest.Combine(_rest.X, _rest.Y, _rest.Z)));
        Rate = ((2 * _halfAngle) + Drift) * (1 + (16 * MostStretch));
    }

    /// <summary>
    /// At least the <see cref="Rate"/>, and quicker to find: the chord is √8 sin(θ / 2), and arcsin s ≤ s + 0.571 s³.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static double MostRate(in Pose start, in Pose end)
    {
        double sine = Math.Sqrt(Chord(start, end) / 8);
        return (2.001 * sine * (1 + (0.571 * sine * sine))) + (16 * MostStretch);
    }

    /// <summary>Whether a matrix is a rotation, and neither stretches nor mirrors.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool IsRigid(in Pose pose, long dimension)
    {
        (double least, double most) = pose.Stretches(dimension);
        Quad normal = Cross(pose.X, pose.Y);
        return least >= 1 - MostStretch
            && most <= 1 + MostStretch
            && (dimension == 3 ? Dot(normal, pose.Z) : normal[2]) > 0;
    }

    [MethodImpl(AggressiveInlining)]
    public static bool IsHalfTurn(in Pose start, in Pose end, long dimension)
    {
        double cosine = Chord(start, end) > 7.9 ? Quaternion(start, end, dimension)[3] : 1;
        return cosine * cosine < HalfTurn;
    }

    /// <summary>The placement at a time. It lasts until the next call.</summary>
    [UnscopedRef]
    public ref readonly Placement At(double time, in Member member, long dimension)
    {
        if (time == 0 || time == 1 || (Rate == 0 && Velocity == default))
        {
            return ref time == 1 ? ref _end[0] : ref _start[0];
        }

        ref readonly Pose start = ref _start[0].Pose;
        (double sine, double cosine) = Rate > 0 ? Angles.Of(time * _halfAngle) : (0, 1);
        Quad place = Plus(start.Shift, Velocity, time);
        for (int j = 0; j < dimension; j++)
        {
            Quad column = Rotate(
                Axis * sine,
                cosine,
                Plus(
                    Column(start, j),
                    j == 0 ? _rest.X
                        : j == 1 ? _rest.Y
                        : _rest.Z,
                    time
                )
            );
            _between.Translation[j] = Quads.At(place, j);
            for (int i = 0; i < dimension; i++)
            {
                _between.Rotation[(i * dimension) + j] = Quads.At(column, i);
            }
        }

        _between.IsPosed = true;
        _between.Update(member, dimension);
        return ref _between;
    }

    /// <summary>The squared Frobenius norm of the difference of two matrices.</summary>
    [MethodImpl(AggressiveInlining)]
    private static double Chord(in Pose start, in Pose end)
    {
        Vec3Quad change = new(end.X - start.X, end.Y - start.Y, end.Z - start.Z);
        return Sum(change.Combine(change.X, change.Y, change.Z));
    }

    private static Quad Column(in Pose pose, int column) => pose.Carry(Quad.One & Mask(1 << column));

    /// <summary>By the unit quaternion with that vector and that scalar part.</summary>
    private static Quad Rotate(Quad vector, double scalar, Quad point)
    {
        Quad twice = Cross(vector, point) * 2;
        return Plus(point, twice, scalar) + Cross(vector, twice);
    }

    /// <summary>
    /// The unit quaternion of the matrix R₁R₀ᵀ, with its scalar part last and not negative. It is read from the row of
    /// q qᵀ whose diagonal entry is the greatest, which has all its digits.
    /// </summary>
    private static Quad Quaternion(in Pose start, in Pose end, long dimension)
    {
        Quad x = start.Carry(end.X);
        Quad y = start.Carry(end.Y);
        Quad z = dimension == 3 ? start.Carry(end.Z) : Vector256.Create(0.0, 0, 1, 0);
        Quad turn = Vector256.Create(z[1] - y[2], x[2] - z[0], y[0] - x[1], 1 + x[0] + y[1] + z[2]);
        Quad row =
            turn[3] >= 1 ? turn
            : x[0] >= Math.Max(y[1], z[2]) ? Vector256.Create(1 + x[0] - y[1] - z[2], x[1] + y[0], x[2] + z[0], turn[0])
            : y[1] >= z[2] ? Vector256.Create(x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1], turn[1])
            : Vector256.Create(x[2] + z[0], y[2] + z[1], 1 - x[0] - y[1] + z[2], turn[2]);
        return row / Math.CopySign(Length(row), row[3]);
    }
}
