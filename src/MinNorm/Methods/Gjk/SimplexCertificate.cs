using System.Runtime.Intrinsics;

namespace MinNorm.Methods.Gjk;

/// <summary>GJK's certificate: the weights give the upper bound, and the last scan the lower one.</summary>
internal struct SimplexCertificate
{
    /// <summary>
    /// Roundings, each relative to the two hulls' reach, in a height or in the point; a pose's are included.
    /// </summary>
    public const int Roundings = 32;

    /// <summary>
    /// The point, its part from P, and the unit direction, which is zero for a simplex around the origin.
    /// </summary>
    public Quad Point;
    public Quad PointP;
    public Quad Direction;
    public Quad Weights;
    public Vector256<long> Rows;

    /// <summary>The point's length, the size of the numbers that formed it, and the sum of the weights.</summary>
    public double Norm;
    public double Mass;
    public double Total;

    /// <summary>
    /// The least height along the direction, the most by which the shapes blurred it, and the height midway
    /// between the closest points.
    /// </summary>
    public double Height;
    public double Blur;
    public double Middle;

    /// <summary>The sum of the two hulls' greatest lengths, and the greater one.</summary>
    public double Reach;
    public double Scale;

    /// <summary>GJK stopped for the caller's tolerance or cutoff.</summary>
    public bool HasStoppedEarly;

    /// <summary>
    /// Fills the result, or falls back if the general solver must do better. A count of zero lists no
    /// rows.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Outcome Publish(
        in Options options,
        double unit,
        long countP,
        long countQ,
        long dimension,
        ref Result result
    )
    {
        // What does not wait for the square roots goes first. The general solver overwrites it if need be.
        Quad length = Vector256.Create(1 / unit);
        VertexRows.Write(Rows, ref result.Hint);
        VertexRows.List(Rows, Weights, countP, ref result.SupportP);
        VertexRows.List(Rows >>> 32, Weights, countQ, ref result.SupportQ);
        Quads.Write(PointP, length, result.PointP, dimension);
        Quads.Write(PointP - Point, length, result.PointQ, dimension);
        double rounding = Roundings * Thresholds.Roundoff * Reach;
        double floor = Height - Blur - rounding;
        HullBounds bounds = new(Norm, rounding, floor, Mass, Scale, 3, Thresholds.Tolerance(options, 3));

        // Hulls that touch get a zero point, direction and offset, by a mask because a branch here is mispredicted.
        Quad apart = Quads.Mask((bounds.Touches ? 0 : 1) * 0b1111);
        Quads.Write(Point, length & apart, result.Point, dimension);
        Quads.Write(Direction, Quad.One & apart, result.Direction, dimension);
        result.Offset = Middle * (length & apart).ToScalar();

        // The closed forms can lose digits on a sliver. Then the weights miss their sum, or the gap is more than
        // rounding, or hulls that nothing parts do not quite touch.
        bool isConvex = Math.Abs(Total - 1) <= 8 * Thresholds.Roundoff;
        bool isConverged = bounds.Touches | ((floor > 0) & (Norm - Height <= (Thresholds.Negligible * Mass) + Blur));
        Status status =
            isConvex && (isConverged || HasStoppedEarly)
                ? bounds.Judge(options, unit, Status.PrecisionLimit)
                : Status.PrecisionLimit;
        bounds.Publish(ref result, length.ToScalar());
        if (options.UseCutoff != 0 && result.LowerBound > options.Cutoff)
        {
            SeparatingAxis.Write(Direction, ref result.Hint);
        }

        return Outcome.IfProved(status);
    }
}
