using System.Runtime.Intrinsics;
using MinNorm.Shapes;
using static MinNorm.Numerics.Quads;

namespace MinNorm.Methods.Curves;

/// <summary>
/// The proof of a depth whose directions form a ring around an axis, or nearly so. Flat triangles would take millions of steps.
/// </summary>
/// <remarks>
/// Each point of P − Q can be carried around the axis, by turning it on its ellipsoid. Seen in the half-plane that turns with it,
/// such a point stands still if the shapes are round about that axis, and otherwise moves on a curve that is as flat as they are
/// nearly round. So the proof for one sector of the directions is a polygon in that half-plane, which stays outside the circle of the
/// goal all through the sector. A sector that moves its polygon too much is halved. Any axis gives a true proof; the right one is quick.
/// </remarks>
internal struct RingProof
{
    /// <summary>Halvings of a sector, and of an edge of its polygon.</summary>
    private const int MostLevels = 40;

    /// <summary>Roundings in a point and in the bounds of a sector, each relative to the reach.</summary>
    private const int Roundings = 160;

    /// <summary>The direction, out of P − Q, along which it ends soonest; and where.</summary>
    public Quad Outward;
    public double Extent;
    public long Probes;

    private readonly double _slack;
    private readonly double _rounding;
    private Two<Bulge> _bulges;

    /// <summary>The axis, and for each side the line of its ball around which a point turns.</summary>
    private Quad _axis;
    private Two<Quad> _spindles;
    private long _mostProbes;

    /// <summary>The sector: its middle, the direction across that, and half of its angle.</summary>
    private Quad _middle;
    private Quad _across;
    private Vector128<double> _half;

    /// <summary>Which half of the sector came out lower: 1 or -1.</summary>
    private double _lowerHalf;

    /// <summary>The goal follows the least extent found, by the slack.</summary>
    public RingProof(in Two<Bulge> bulges, Quad outward, double extent, double slack, double reach)
    {
        _bulges = bulges;
        Outward = outward;
        Extent = extent;
        _slack = slack;
        _rounding = Roundings * Thresholds.Roundoff * reach;
    }

    /// <summary>After a proof, at most the depth.</summary>
    public readonly double Goal => Extent - _slack;

    /// <summary>Tries the axis of each shape, with that many probes for each.</summary>
    public bool TryProve<TP, TQ>(ref MinkowskiDifference<TP, TQ> shapes, int probes)
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        // A sphere has no axis of its own, so the less round shape goes first.
        int first = Distinction(_bulges[1], out _) > Distinction(_bulges[0], out _) ? 1 : 0;
        for (int turn = 0; turn < 2; turn++)
        {
            _mostProbes = Probes + probes;
            if (
                Distinction(_bulges[first ^ turn], out int axis) >= 0
                && TryAround(ref shapes, Unit(_bulges[first ^ turn].NormalTo(axis)))
            )
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The axis whose two others are the most alike, and by what share it differs from them; negative for a polytope.
    /// </summary>
    private static double Distinction(in Bulge bulge, out int axis)
    {
        axis = 0;
        if (!bulge.Exists)
        {
            return -1;
        }

        Quad sizes = bulge.Shape.SemiAxes;
        Quad differences = Vector256.Abs(
            Vector256.Shuffle(sizes, Vector256.Create(1L, 2, 0, 3))
                - Vector256.Shuffle(sizes, Vector256.Create(2L, 0, 1, 3))
        );
        axis =
            bulge.IsFlat ? BitOperations.TrailingZeroCount(~Positive(sizes))
            : differences[2] <= Math.Min(differences[0], differences[1]) ? 2
            : differences[1] <= differences[0] ? 1
            : 0;
        return Greatest(differences).ToScalar() / bulge.LongestAxis;
    }

    private bool TryAround<TP, TQ>(ref MinkowskiDifference<TP, TQ> shapes, Quad axis)
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        _axis = axis;

        for (int side = 0; side < 2; side++)
        {
            Quad spindle = _bulges[side].Exists ? _bulges[side].Adjugate(axis) : default;
            _spindles[side] = Length(spindle) > Thresholds.Underflow ? Unit(spindle) : default;
        }

        Quad middle = Cross(axis, Outward);
        middle = Unit(Cross(Length(middle) > 0.01 ? middle : Cross(axis, Aside(axis)), axis));
        for (int quarter = 0; quarter < 4; quarter++, middle = Cross(axis, middle))
        {
            if (!TryCover(ref shapes, middle, Vector128.Create(Math.Sqrt(0.5)), 0))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Proves the sector around a middle. The cosine and the sine are those of half its angle.</summary>
    private bool TryCover<TP, TQ>(
        ref MinkowskiDifference<TP, TQ> shapes,
        Quad middle,
        Vector128<double> half,
        int level
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Quad across = Cross(_axis, middle);
        (_middle, _across, _half) = (middle, across, half);
        if (
            TryProbe(ref shapes, Vector128.Create(1.0, 0), out Track equator)
            && TryProbe(ref shapes, Vector128.Create(0.0, -1), out Track south)
            && TryProbe(ref shapes, Vector128.Create(0.0, 1), out Track north)
            && TryJoin(ref shapes, south, equator, 0)
            && TryJoin(ref shapes, equator, north, 0)
        )
        {
            return true;
        }

        // The lower half goes first, so that the least extent is soon found and the goal stays put.
        double cosine = Math.Sqrt((1 + half[0]) / 2);
        Vector128<double> quarter = Vector128.Create(cosine, half[1] / (2 * cosine));
        double sine = _lowerHalf * quarter[1];
        return level < MostLevels
            && Probes < _mostProbes
            && TryCover(ref shapes, Unit(Plus(middle * cosine, across, sine)), quarter, level + 1)
            && TryCover(ref shapes, Unit(Plus(middle * cosine, across, -sine)), quarter, level + 1);
    }

    /// <summary>
    /// Proves the directions between those of two tracks, by their edge or by more tracks between them.
    /// </summary>
    private bool TryJoin<TP, TQ>(ref MinkowskiDifference<TP, TQ> shapes, in Track from, in Track to, int level)
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        if (from.Reach(to.Direction) >= Goal || to.Reach(from.Direction) >= Goal)
        {
            return true;
        }

        double shortfall = Goal - from.Level(to, out bool isLessLate);
        if (shortfall <= 0)
        {
            return true;
        }

        Vector128<double> normal = Track.NormalOf(to.Middle - from.Middle);
        bool isBetween = Track.Cross(from.Direction, normal) > 0 && Track.Cross(normal, to.Direction) > 0;
        _lowerHalf = isLessLate ? 1 : -1;
        return isBetween
            && level < MostLevels
            && Probes < _mostProbes
            && TryProbe(ref shapes, normal, out Track between)
            && Vector128.Dot(between.Middle - from.Middle, normal) > shortfall
            && TryJoin(ref shapes, from, between, level + 1)
            && TryJoin(ref shapes, between, to, level + 1);
    }

    /// <summary>
    /// Finds the highest point along a direction of the middle half-plane. Returns whether its track reaches the goal
    /// along that.
    /// </summary>
    private bool TryProbe<TP, TQ>(ref MinkowskiDifference<TP, TQ> shapes, Vector128<double> direction, out Track track)
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Quad outward = Plus(_middle * direction[0], _axis, direction[1]);
        shapes.Lowest(new Direction3(-outward), out SupportPoint p, out SupportPoint q);
        double extent = -shapes.Height(-outward, p.Height, q.Height, out double blur) + blur;
        (Outward, Extent) = extent < Extent ? (outward, extent) : (Outward, Extent);
        Probes++;

        // At an angle ψ from the middle, the point is centre + cosine × cos ψ + sine × sin ψ.
        shapes.P.TryGetVertex((int)p.Row, out Vec3Quad centreP);
        shapes.Q.TryGetVertex((int)q.Row, out Vec3Quad centreQ);
        (Quad centre, Quad cosine, Quad sine) = (centreP.Packed - centreQ.Packed, default, default);
        for (int side = 0; side < 2; side++)
        {
            ref Bulge bulge = ref _bulges[side];
            double scale = bulge.ScaleAt(side == 0 ? p.Row : q.Row);
            if (scale > 0)
            {
                bulge.Face(outward);
                Quad turned = Cross(_spindles[side], bulge.InBall);
                Quad turning = bulge.FromBall(Cross(turned, _spindles[side]));
                centre += (bulge.Point - turning) * scale;
                cosine += turning * scale;
                sine += bulge.FromBall(turned) * scale;
            }
        }

        track = new Track(direction, InFrame(centre), InFrame(cosine), InFrame(sine), _half, _rounding);
        bool reaches = track.Reach(direction) >= Goal;
        _lowerHalf =
            reaches ? _lowerHalf
            : Vector128.Dot(track.Late - track.Early, direction) < 0 ? 1
            : -1;
        return reaches;
    }

    private readonly Quad InFrame(Quad vector) => Sums(vector * _middle, vector * _across, vector * _axis, default);
}
