using MinNorm.Kernels;
using MinNorm.Records;

namespace MinNorm.Depth;

/// <summary>The point of a surface at which the depth is attained, as weights on the corners of a triangle.</summary>
internal readonly struct Witness
{
    /// <summary>The distance from the weighted sum to the point that it should be.</summary>
    public readonly double Miss;

    private readonly Triangle _triangle;
    private readonly Vec3 _weights;

    [MethodImpl(AggressiveInlining)]
    private Witness(in Surface surface, int triangle, Vec3 target, bool isFine)
    {
        _triangle = surface[triangle];
        Vec3 normal = surface.Normal(triangle);
        Vec3 a = surface.Corners[_triangle.A].Point - target;
        Vec3 b = surface.Corners[_triangle.B].Point - target;
        Vec3 c = surface.Corners[_triangle.C].Point - target;
        Vec3 areas = new(
            double.MaxNative(normal.Dot(isFine ? Surface.FineCross(b, c) : b.Cross(c)), 0),
            double.MaxNative(normal.Dot(isFine ? Surface.FineCross(c, a) : c.Cross(a)), 0),
            double.MaxNative(normal.Dot(isFine ? Surface.FineCross(a, b) : a.Cross(b)), 0)
        );
        double total = areas.X + areas.Y + areas.Z;
        _weights = total > 0 ? areas * (1 / total) : new Vec3(1, 0, 0);
        Vec3 sum = (a * _weights.X).Plus(b, _weights.Y).Plus(c, _weights.Z);
        Miss = Math.Sqrt(sum.Dot(sum));
    }

    /// <summary>The final triangle's foot, which may lie in another triangle of the same facet.</summary>
    public static Witness Of(in DepthSearch search)
    {
        ref readonly Surface surface = ref search.Surface;
        double level = surface.Level(search.Final);
        Vec3 target = surface.Normal(search.Final) * level;
        Witness best = new(surface, search.Final, target, isFine: false);
        for (int round = 0; round < 2 && best.Miss > search.Rounding; round++)
        {
            for (int i = 0; i < surface.Count && best.Miss > search.Rounding; i++)
            {
                if (surface.Level(i) <= level + (4 * search.Rounding))
                {
                    Witness other = new(surface, i, target, isFine: round > 0);
                    best = other.Miss < best.Miss ? other : best;
                }
            }
        }

        return best;
    }

    /// <summary>Writes the points and the supports. The length is the inverse of the unit.</summary>
    public void Publish(
        in Surface surface,
        Vec3 direction,
        double length,
        long dimension,
        Geometry geometry,
        ref Result result
    )
    {
        ref Corner a = ref surface.Corners[_triangle.A];
        ref Corner b = ref surface.Corners[_triangle.B];
        ref Corner c = ref surface.Corners[_triangle.C];
        Vec3 point = (a.Point * _weights.X).Plus(b.Point, _weights.Y).Plus(c.Point, _weights.Z);
        Vec3 pointP = (a.PointP * _weights.X).Plus(b.PointP, _weights.Y).Plus(c.PointP, _weights.Z);
        Vec3 pointQ = geometry == Geometry.TwoHulls ? pointP - point : default;
        (point * length).Write(result.Point, dimension);
        (pointP * length).Write(result.PointP, dimension);
        (pointQ * length).Write(result.PointQ, dimension);
        result.Offset = (direction.Dot(pointP) + direction.Dot(pointQ)) / 2 * length;
        List(a.RowP, b.RowP, c.RowP, dimension, ref result.SupportP);
        result.SupportQ.Count = 0;
        if (geometry == Geometry.TwoHulls)
        {
            List(a.RowQ, b.RowQ, c.RowQ, dimension, ref result.SupportQ);
        }
    }

    /// <summary>Lists each row once. On a line all three are at one end to rounding, so two always do.</summary>
    [MethodImpl(AggressiveInlining)]
    private void List(long first, long second, long third, long dimension, ref Support support)
    {
        bool thirdIsFirst = third == first || dimension == 1;
        double ofThird = thirdIsFirst | (third == second) ? 0 : _weights.Z;
        double ofSecond = _weights.Y + (!thirdIsFirst & (third == second) ? _weights.Z : 0);
        double ofFirst = _weights.X + (thirdIsFirst ? _weights.Z : 0) + (second == first ? ofSecond : 0);
        support.Count = 0;
        AddIfAny(first, ofFirst, ref support);
        AddIfAny(second, second == first ? 0 : ofSecond, ref support);
        AddIfAny(third, ofThird, ref support);
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddIfAny(long row, double weight, ref Support support)
    {
        if (weight > 0)
        {
            support.Add(row, weight);
        }
    }
}
