namespace MinNorm;

/// <summary>Turns a face's weights and a proof into a result. It trusts neither the factorisation nor the solver's reason to stop.</summary>
internal struct Certificate
{
    /// <summary>Roundings, each relative to the anchors and edges, between the weights and the point.</summary>
    private const int Roundings = 10;

    public Bounds Bounds;
    private readonly Row _point;
    private readonly Row _lost;
    private Two<Row> _closest;

    public Certificate(ref Run run, long dimension, int sides)
    {
        _point = run.TakeRow(dimension);
        _lost = run.TakeRow(dimension);
        for (int side = 0; side < sides; side++)
        {
            _closest[side] = run.TakeRow(dimension);
        }
    }

    /// <summary>
    /// Forms each closest point as its heaviest member plus weighted edges, which is in the hull whatever the
    /// weights' rounding. The sums are compensated, so the error does not grow with the support.
    /// </summary>
    public void Evaluate(in Options options, ref Face face, in Proof proof)
    {
        Two<long> anchors = default;
        double mass = 0, anchorLengths = 0;
        for (int side = 0; side < face.Anchors; side++)
        {
            long anchor = anchors[side] = face.Heaviest(side);
            double rest = 1, lost = 0;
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
        _point.SetSum(face.Point(anchors[0]), face.Point(anchors[face.Anchors - 1]), face.Anchors - 1);
        for (int side = 0; side < face.Anchors; side++)
        {
            _point.Add(_closest[side], 1);
            _closest[side].Add(face.Point(anchors[side]), 1);
        }

        Bounds = proof.Bound(options, _point.Norm(), Roundings * Thresholds.Roundoff * (mass + (2 * anchorLengths)), mass);
    }

    public readonly void Publish(in Face face, in Proof proof, ref Result result)
    {
        long dimension = face.Dimension;
        double length = 1 / proof.Unit, apart = Bounds.Touches ? 0 : 1;
        Row direction = double.IsFinite(proof.Lowest) ? proof.Direction : face.Direction, q = _closest[face.Anchors - 1];
        Bounds.Publish(ref result, length);
        _point.Write(result.Point, dimension, length * apart);
        direction.Write(result.Direction, dimension, apart);
        _closest[0].Write(result.PointP, dimension, length);
        q.Write(result.PointQ, dimension, length * (1 - face.Anchors));
        result.Offset = (direction.Dot(_closest[0]) - (face.Anchors == 2 ? direction.Dot(q) : 0)) / 2 * length * apart;
        result.SupportP.Count = result.SupportQ.Count = 0;
        result.Hint = default;
        for (long i = 0; i < face.Count; i++)
        {
            result.Side(face.Members[i].Side).Add(face.Members[i].Id, face.Members[i].Weight);
        }
    }
}
