namespace MinNorm.Shapes;

/// <summary>P − Q, which is never formed. Its lowest point is the lowest of P less the highest of Q.</summary>
internal struct MinkowskiDifference<TP, TQ>(TP p, TQ q)
    where TP : struct, IShape
    where TQ : struct, IShape
{
    public TP P = p;
    public TQ Q = q;

    public static bool IsPolytope
    {
        [MethodImpl(AggressiveInlining)]
        get => TP.IsPolytope && TQ.IsPolytope;
    }

    public Quad Centre
    {
        [MethodImpl(AggressiveInlining)]
        get => (P.Centre - Q.Centre) & Quads.Mask(0b111);
    }

    [MethodImpl(AggressiveInlining)]
    public void Lowest(Direction3 direction, out SupportPoint ofP, out SupportPoint ofQ)
    {
        ofP = P.Lowest(direction);
        ofQ = Q.Lowest(-direction);
    }

    /// <summary>The point that two such parts make, and the coordinates of P's part.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vec3Quad Locate(SupportPoint ofP, SupportPoint ofQ, out Quad point, out Quad pointP)
    {
        SupportPoint p = P.Locate(ofP);
        SupportPoint q = Q.Locate(ofQ);
        pointP = p.Packed;
        Vec3Quad spread = TP.IsPosed ? new Vec3Quad(pointP - q.Packed) : p.Point - q.Point;
        point = TP.IsPosed ? pointP - q.Packed : spread.Packed;
        return spread;
    }

    /// <summary>
    /// The height of the lowest point, from those of its two parts. It is off by at most the blur, and the rounding of
    /// a sum.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public double Height(Quad direction, double ofP, double ofQ, out double blur)
    {
        blur = (Math.Abs(ofP) + Math.Abs(ofQ)) * double.MaxNative(P.Blur, Q.Blur);
        return TP.IsPosed || TQ.IsPosed ? ofP + ofQ + Quads.Dot(direction, P.Origin - Q.Origin) : ofP + ofQ;
    }

    /// <summary>Turns the rows of a result's supports into the caller's.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Rename(in Result result)
    {
        P.Rows.Rename(result.SupportP);
        Q.Rows.Rename(result.SupportQ);
    }
}
