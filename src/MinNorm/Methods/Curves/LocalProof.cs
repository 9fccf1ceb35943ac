using System.Runtime.Intrinsics;
using MinNorm.Shapes;
using static MinNorm.Numerics.Quads;

namespace MinNorm.Methods.Curves;

/// <summary>
/// What the shapes' own form proves around a <see cref="Tangency"/> at a depth δ: that P − Q reaches at least so far
/// along every direction nearby. Points alone would need dozens of steps for that, as each proves only a polygon's
/// side.
/// </summary>
internal static class LocalProof
{
    /// <summary>
    /// The tangent of half a cap's angle: its greatest, the next one to try, and the least. Over a narrower cap ‖Mᵀu‖
    /// stays nearer to its value in the middle, which proves more curvature.
    /// </summary>
    private const double WidestCap = 16;
    private const double NarrowCap = 1.0 / 4;
    private const double NarrowestCap = 1.0 / 4096;

    /// <summary>
    /// At most the depth, from a ball inside each solid ellipsoid. For any s up to the least semi-axis, Cauchy's
    /// inequality puts the ball of radius s² / ‖Mᵀu‖ that touches it at its highest point along u inside it.
    /// </summary>
    public static double DepthByBalls(in Tangency tangency, double reach)
    {
        Quad centre = default;
        double radius = 0;
        for (int side = 0; side < 2; side++)
        {
            Bulge bulge = tangency.Bulges[side];
            centre += tangency.PointOf(side, out _);
            double least = bulge.Exists ? LeastAxis(bulge, (1u << (int)tangency.Dimension) - 1) : 0;
            if (least > 0)
            {
                least *= bulge.Pose[0].Stretches(tangency.Dimension).Least;
                centre += bulge.Point;
                bulge.Face(tangency.Direction);
                centre -= bulge.Point;
                radius += least * least * bulge.InverseWidth;
            }
        }

        return radius
            - Length(Plus(centre, tangency.Direction, radius))
            - (2 * TangencyCertificate.Roundings * Thresholds.Roundoff * reach);
    }

    /// <summary>The cosine of an angle θ from the outward direction, within which P − Q reaches the goal; or 1.</summary>
    /// <remarks>
    /// Turning by θ loses δ (1 − cos θ) of the point's height, and the point can move to win that back. With T = tan(θ / 2):
    /// <code>
    ///   z along a flat feature wins z sin θ               enough while T ≤ z / δ
    ///   on an ellipsoid it wins at least ρ sin²θ / 2      enough while T² ≤ ρ / δ − 1
    /// </code>
    /// The second is ‖v‖ ≥ w·v + ‖w × v‖² / (2 ‖v‖) for v = Mᵀu, with ‖v‖ bounded over the cap. Between an edge and a
    /// curve the sum is concave in the share of each, so the two pure cases decide. A mixed term ρ₁₂ takes 2 δ T ρ₁₂ / ρ₂₂ from z.
    /// </remarks>
    public static double Cosine(in Tangency tangency, in TangencyCertificate found, double goal, double reach)
    {
        ref readonly Feature feature = ref tangency.Feature;
        Quad u = tangency.Direction;
        double depth = -found.Distance;
        double error = found.Miss(u) + (2 * TangencyCertificate.Roundings * Thresholds.Roundoff * reach);
        for (int i = 0; i < feature.Count; i++)
        {
            error += Math.Abs(Dot(tangency.EdgeAt(i), u));
        }

        double tangent;
        if (tangency.FlatSide >= 0)
        {
            ref readonly Bulge disc = ref tangency.Bulges[tangency.FlatSide];
            error += Length(disc.ToBall(u));
            tangent =
                (1 - Length(disc.InBall))
                * LeastAxis(disc, Positive(disc.Shape.SemiAxes))
                * disc.Pose[0].Stretches(3).Least
                / depth;
        }
        else if (feature.Count == 2)
        {
            tangent = RoomInFacet(tangency) / depth;
        }
        else
        {
            tangent = TangentOnCurves(tangency, depth, reach, ref error);
        }

        double square = double.MinNative(tangent * tangent, WidestCap * WidestCap);
        return tangent > 0 && depth - error >= goal ? (1 - square) / (1 + square) : 1;
    }

    /// <summary>
    /// Whether the point furthest from a tangency proves the goal along all directions that a cap of that cosine
    /// leaves.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static bool CoversTheRest<TP, TQ>(
        ref MinkowskiDifference<TP, TQ> shapes,
        Quad direction,
        double cosine,
        double goal,
        double reach
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        shapes.Lowest(new Direction3(-direction), out SupportPoint p, out SupportPoint q);
        shapes.Locate(p, q, out Quad furthest, out _);
        double least =
            (-cosine * Dot(furthest, direction))
            - (Math.Sqrt(1 - (cosine * cosine)) * Length(Cross(furthest, direction)));
        return cosine < 0 && least - (2 * TangencyCertificate.Roundings * Thresholds.Roundoff * reach) >= goal;
    }

    /// <summary>T for a point or an edge.</summary>
    private static double TangentOnCurves(in Tangency tangency, double depth, double reach, ref double error)
    {
        ref readonly Feature feature = ref tangency.Feature;
        (Quad g1, Quad g2) = tangency.Tangents();
        Curvature ofP = new(tangency, 0, g1, g2);
        Curvature ofQ = new(tangency, 1, g1, g2);
        error += (ofP.Error + ofQ.Error) * (1 + WidestCap);
        double room = feature.Count == feature.First ? reach : Share(feature, 0) * Dot(tangency.EdgeAt(0), g1);
        double best = 0;
        for (double most = WidestCap; most > best && most >= NarrowestCap; most = Math.Min(most / 4, NarrowCap))
        {
            Quad radii = ofP.Radii(most) + ofQ.Radii(most);
            double least = feature.Count == 0 ? LeastRadius(radii) : radii[2];
            double alongEdge = feature.Count == 0 ? most : room / (depth * (1 + (2 * Math.Abs(radii[1]) / least)));
            if (least > depth)
            {
                best = Math.Max(best, Math.Min(Math.Min(most, alongEdge), Math.Sqrt((least / depth) - 1)));
            }
        }

        return best;
    }

    /// <summary>The lesser eigenvalue of ρ.</summary>
    private static double LeastRadius(Quad radii) =>
        ((radii[0] + radii[2]) / 2) - Length(Vector256.Create((radii[0] - radii[2]) / 2, radii[1], 0, 0));

    private static double LeastAxis(in Bulge bulge, uint axes) =>
        -Greatest(
                Vector256.ConditionalSelect(Mask((int)axes), -bulge.Shape.SemiAxes, Vector256.Create(double.MinValue))
            )
            .ToScalar();

    /// <summary>
    /// How far a lone edge's weight can move either way. On a cone it goes half as far, so that half of the disc is
    /// left.
    /// </summary>
    private static double Share(in Feature feature, int edge)
    {
        double weight = feature.Edges[edge].Weight;
        return double.MinNative(weight, 1 - weight) * (feature.Edges[edge].Taper != 0 ? 0.5 : 1);
    }

    /// <summary>
    /// The distance from the point to the border of the triangle or parallelogram of two edges: each weight over its
    /// gradient.
    /// </summary>
    private static double RoomInFacet(in Tangency tangency)
    {
        (Quad g1, Quad g2) = tangency.Tangents();
        ref readonly Feature feature = ref tangency.Feature;
        Quad first = tangency.EdgeAt(0);
        Quad second = tangency.EdgeAt(1);
        double area = Math.Abs(Dot(first, g1) * Dot(second, g2));
        (double ofFirst, double ofSecond) = (feature.Edges[0].Weight, feature.Edges[1].Weight);
        if (feature.First == 1)
        {
            return Share(feature, 1) * area;
        }

        return area
            * (
                feature.Edges[0].Side == feature.Edges[1].Side
                    ? Math.Min(
                        Math.Min(ofFirst / Length(second), ofSecond / Length(first)),
                        (1 - ofFirst - ofSecond) / Length(first - second)
                    )
                    : Math.Min(Share(feature, 0) / Length(second), Share(feature, 1) / Length(first))
            );
    }

    /// <summary>How one side's ellipsoid bends at the tangency.</summary>
    private readonly struct Curvature
    {
        /// <summary>By how much its point is not the highest one.</summary>
        public readonly double Error;

        /// <summary>Its share of ρ times ‖Mᵀu‖; that length in the middle of the cap; and its greatest anywhere.</summary>
        private readonly Quad _products;
        private readonly double _width = 1;
        private readonly double _longest = 1;

        public Curvature(in Tangency tangency, int side, Quad g1, Quad g2)
        {
            ref readonly Bulge bulge = ref tangency.Bulges[side];
            tangency.PointOf(side, out double scale);
            if (scale != 0)
            {
                Quad a = bulge.Sideways(g1);
                Quad b = bulge.Sideways(g2);
                Error = Length(bulge.Sideways(tangency.Direction));
                _products = Sums(a * a, a * b, b * b, default) * (scale < 1 ? scale / 2 : scale);
                _width = Length(bulge.ToBall(tangency.Direction));
                _longest = bulge.LongestAxis * bulge.Pose[0].Stretches(tangency.Dimension).Most;
            }
        }

        /// <summary>Its share of ρ₁₁, ρ₁₂ and ρ₂₂ throughout a cap with that T.</summary>
        public Quad Radii(double tangent) => _products / double.MinNative(_longest, _width + (2 * tangent * _longest));
    }
}
