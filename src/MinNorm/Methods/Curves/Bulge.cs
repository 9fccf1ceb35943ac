using System.Runtime.Intrinsics;
using MinNorm.Shapes;
using static MinNorm.Numerics.Quads;

namespace MinNorm.Methods.Curves;

/// <summary>
/// The ellipsoid M·B of one shape in the world frame, and one point M w of it. Along a direction u its highest point
/// has w = Mᵀu / ‖Mᵀu‖. A polytope has none, and all its vectors are zero.
/// </summary>
internal struct Bulge
{
    public Curved Shape;
    public Ptr<Pose> Pose;

    /// <summary>The point w of the unit ball, and M w.</summary>
    public Quad InBall;
    public Quad Point;

    /// <summary>One over ‖Mᵀu‖.</summary>
    public double InverseWidth;

    [MethodImpl(AggressiveInlining)]
    public Bulge(Curved shape, Ptr<Pose> pose)
    {
        Shape = shape;
        Pose = pose;
    }

    public readonly bool Exists
    {
        [MethodImpl(AggressiveInlining)]
        get => Pose.Exists;
    }

    /// <summary>In three dimensions, it is an ellipse.</summary>
    public readonly bool IsFlat
    {
        [MethodImpl(AggressiveInlining)]
        get => Exists && Positive(Shape.SemiAxes) != 0b111;
    }

    public readonly double LongestAxis
    {
        [MethodImpl(AggressiveInlining)]
        get => Greatest(Shape.SemiAxes).ToScalar();
    }

    [MethodImpl(AggressiveInlining)]
    public readonly double ScaleAt(long row) => Exists ? Shape.ScaleAt(row) : 0;

    /// <summary>Mᵀv.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Quad ToBall(Quad vector) => Pose[0].Turn(new Vec3Quad(vector)) * Shape.SemiAxes;

    /// <summary>M w.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Quad FromBall(Quad vector) => Pose[0].Carry(vector * Shape.SemiAxes);

    /// <summary>
    /// The part of Mᵀv that is tangent to the ball at w. Turning u by v moves w by this over the width.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Quad Sideways(Quad vector)
    {
        Quad inBall = ToBall(vector);
        return Plus(inBall, InBall, -Dot(inBall, InBall));
    }

    /// <summary>Takes the highest point along a direction.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Face(Quad direction)
    {
        if (Exists)
        {
            Quad stretched = ToBall(direction);
            InverseWidth = InverseRoot(Dot(stretched, stretched) + Curved.Tiny);
            InBall = stretched * InverseWidth;
            Point = FromBall(stretched) * InverseWidth;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void MoveTo(Quad inBall)
    {
        InBall = inBall;
        Point = FromBall(inBall);
    }

    /// <summary>
    /// The product of the adjugate of M with a vector: M⁻¹v times the determinant, which exists for an ellipse too.
    /// </summary>
    public readonly Quad Adjugate(Quad vector) =>
        Sums(
            vector * Cross(Column(1), Column(2)),
            vector * Cross(Column(2), Column(0)),
            vector * Cross(Column(0), Column(1)),
            default
        );

    /// <summary>A normal of the plane of two axes, times their lengths.</summary>
    public readonly Quad NormalTo(int omitted) => Cross(Column((omitted + 1) % 3), Column((omitted + 2) % 3));

    public readonly Quad Column(int axis) => FromBall(Quad.One & Mask(1 << axis));
}
