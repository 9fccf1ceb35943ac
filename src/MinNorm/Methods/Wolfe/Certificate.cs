namespace MinNorm.Methods.Wolfe;

/// <summary>
/// Turns a face's weights and a separating plane into a result. It trusts neither the factorisation nor the solver's
/// reason to stop.
/// </summary>
internal struct Certificate
{
    /// <summary>Roundings, each relative to the anchors and edges, between the weights and the point.</summary>
    private const int Roundings = 10;

    public HullBounds Bounds;
    private readonly Row _point;
    private readonly Row _lost;
    private Two<Row> _closest;

    public Certificate(ref Run run, in Face face)
    {
        _point = run.TakeRow(face.Dimension);
        _lost = run.TakeRow(face.Dimension);
        for (int side = 0; side < face.Geometry.HullCount(); side++)
        {
            _closest[side] = run.TakeRow(face.Dimension);
        }
    }

    /// <summary>
    /// Forms each closest point as its heaviest member plus weighted edges, which is in the hull whatever the
    /// weights' rounding. The sums are compensated, so the error does not grow with the support.
    /// </summary>
    public void Evaluate(in Options options, ref Face face, in SeparatingPlane plane)
    {
        Two<long> anchors = default;
        double mass = 0;
        double anchorLengths = 0;
        for (int side = 0; side < face.Geometry.HullCount(); side++)
        {
            long anchor = face.Heaviest(side);
            anchors[side] = anchor;
            double rest = 1;
            double lost = 0;
            _closest[side].Clear();
            _lost.Clear();
            for (long i = 0; i < face.Count; i++)
            {
                ref Member member = ref face.Members[i];
                if (member.Side == side && i != anchor)
                {
                    _closest[side].AddEdge(face.Point(i), face.Point(anchor), member.Weight, _lost);
                    double next = rest - member.Weight;
                    (rest, lost) = (next, lost + (rest - next - member.Weight));
                    mass += member.Weight * member.Length;
                }
            }

            _closest[side].Add(_lost, 1);
            face.Members[anchor].Weight = rest + lost;
            mass += rest * face.Members[anchor].Length;
            anchorLengths += face.Members[anchor].Length;
        }

        // The anchors are summed first, so that an offset that both hulls share cancels exactly.
        face.WriteBase(_point, anchors[0], anchors[1]);
        for (int side = 0; side < face.Geometry.HullCount(); side++)
        {
            _point.Add(_closest[side], 1);
            _closest[side].Add(face.Point(anchors[side]), 1);
        }

        Bounds = plane.Bound(
            options,
            _point.Norm(),
            Roundings * Thresholds.Roundoff * (mass + (2 * anchorLengths)),
            mass
        );
    }

    public readonly void Publish(in Face face, in SeparatingPlane plane, ref Result result)
    {
        long dimension = face.Dimension;
        double length = 1 / plane.Unit;
        double apart = Bounds.Touches ? 0 : 1;
        Row direction = double.IsFinite(plane.Lowest) ? plane.Direction : face.Direction;
        Bounds.Publish(ref result, length);
        _point.Write(result.Point, dimension, length * apart);
        direction.Write(result.Direction, dimension, apart);
        _closest[0].Write(result.PointP, dimension, length);
        double heights = direction.Dot(_closest[0]);
        if (face.Geometry == Geometry.TwoHulls)
        {
            // The face holds Q negated.
            _closest[1].Write(result.PointQ, dimension, -length);
            heights -= direction.Dot(_closest[1]);
        }

        result.Offset = heights / 2 * length * apart;
        result.SupportP.Count = 0;
        result.SupportQ.Count = 0;
        result.Hint = default;
        for (long i = 0; i < face.Count; i++)
        {
            result.Side(face.Members[i].Side).Add(face.Members[i].Id, face.Members[i].Weight);
        }
    }
}
