using MinNorm.Methods.Epa;
using MinNorm.Methods.Wolfe;
using MinNorm.Shapes;

namespace MinNorm.Problems.Primitives;

/// <summary>
/// Two bodies in any dimension, and the certificate of their distance. A method leaves a point of each in its <see
/// cref="Body.Own"/> and the supports in the result, and offers directions.
/// </summary>
internal struct BodyPair
{
    public Two<Body> Bodies;
    public SeparatingPlane Plane;

    /// <summary>Each side's point in the world, with Q negated, and their sum.</summary>
    public Two<Row> Closest;
    public Row Point;

    /// <summary>The size of the numbers that form a point.</summary>
    public double Mass;

    private readonly bool _hasQ;

    /// <summary>Radii will move the points along the direction, and a loose tolerance would let the two disagree.</summary>
    private readonly bool _isRounded;
    private readonly Row _spare;
    private double _rounding;

    /// <summary>
    /// The sets have been checked. One alone is paired with the origin. Check <see cref="Run.Stopped"/> afterwards.
    /// </summary>
    public BodyPair(ref Run run, OneOrTwo<Points> sets, double unit)
    {
        long dimension = sets.P.Dimension;
        Rows rows = run.TakeRows(5, dimension);
        (Closest[0], Closest[1], Point, _spare, _hasQ) = (rows[0], rows[1], rows[2], rows[3], sets.HasQ);
        _isRounded = sets.IsRounded();
        Plane = new SeparatingPlane(ref run, dimension) { Unit = unit };
        if (!run.Stopped)
        {
            new Row(rows.Start, 5 * rows.Pitch).Clear();
            Plane.Direction.Clear();
        }

        for (int side = 0; side < 2 && !run.Stopped; side++)
        {
            Points view = side < sets.Count ? sets[side] : Points.Of(rows[4].Start, 1, dimension, dimension);
            ref Body body = ref Bodies[side];
            body = new Body(ref run, view, unit, 1 - (2 * side));
            if (!run.Failed)
            {
                Plane.Survey(view, body.Radius * body.Radius);
                Mass +=
                    (body.Radius * (view.Rotation.Exists ? Survey.Stretch(view) / Math.Sqrt(dimension) : 1))
                    + body.Shift.Norm();
            }
        }

        // A point is a combination of up to d + 1 others, or is scaled by a norm.
        _rounding = Thresholds.Sum(dimension + 16) * Mass;
    }

    public readonly long Dimension => Plane.Dimension;

    /// <summary>The gap between the bounds as computed is down to rounding, or the caller has enough.</summary>
    public readonly bool IsSettled(in Options options)
    {
        double norm = Point.Norm();
        return norm - Math.Max(Plane.Lowest, 0)
                <= (Thresholds.Negligible * Mass / 8) + (Plane.Lowest > 0 ? Plane.HeightError : 0)
            || Plane.Suffices(_isRounded ? options with { Tol = 0 } : options, norm + _rounding);
    }

    public static double Bytes(long count, long dimension) =>
        (2 * Body.Bytes(count, dimension)) + (6 * Row.Bytes(dimension));

    /// <summary>Takes the bodies' own points as the answer so far.</summary>
    public readonly void Keep()
    {
        for (int side = 0; side < 2; side++)
        {
            Bodies[side].Place(Bodies[side].Own, Closest[side]);
        }

        Point.SetSum(Closest[0], Closest[1], 1);
    }

    /// <summary>
    /// Keeps a direction of any length if it proves more than those before. It overwrites the bodies' own points.
    /// </summary>
    public void Offer(ref Run run, Row direction)
    {
        _spare.Set(direction, Thresholds.UnitFor(direction.Largest()));
        double length = _spare.Norm();
        if (length > 0)
        {
            _spare.Set(_spare, 1 / length);
            Plane.Note(_spare, Bodies[0].Lowest(ref run, _spare, out _) + Bodies[1].Lowest(ref run, _spare, out _));
            run.Passes++;
        }
    }

    /// <summary>
    /// Writes all but the supports of P and Q. Returns the status that the bounds prove, or else the given one.
    /// </summary>
    public readonly Status Publish(in Options options, Status otherwise, ref Result result)
    {
        HullBounds bounds = Plane.Bound(options, Point.Norm(), _rounding, Mass);
        bounds.Publish(ref result, 1 / Plane.Unit);
        WriteVectors(bounds.Touches, ref result);
        return bounds.Judge(options, Plane.Unit, otherwise);
    }

    /// <summary>The same for a signed distance that is known but for its rounding.</summary>
    public readonly Status PublishSigned(in Options options, double distance, ref Result result)
    {
        double error = Plane.HeightError + Plane.PoseError + _rounding;
        Bounds bounds = new(Plane.Floor - _rounding, distance + error);
        DepthCertificate.WriteBounds(distance, bounds.Lower, bounds.Upper, Plane.Unit, ref result);
        result.Scale = Plane.Scale / Plane.Unit;
        WriteVectors(touches: false, ref result);
        return bounds.Judge(
            options,
            Plane.Unit,
            bounds.Gap <= Thresholds.Tolerance(options, Dimension) * Plane.Scale,
            Status.PrecisionLimit
        );
    }

    /// <summary>Gives a side the support of one row.</summary>
    public static void ListOne(long row, ref Support support)
    {
        support.Count = 0;
        support.Add(row, 1);
    }

    private readonly void WriteVectors(bool touches, ref Result result)
    {
        double length = 1 / Plane.Unit;
        double apart = touches ? 0 : 1;
        Point.Write(result.Point, Dimension, length * apart);
        Plane.Direction.Write(result.Direction, Dimension, apart);
        Closest[0].Write(result.PointP, Dimension, length);
        Closest[1].Write(result.PointQ, Dimension, -length);
        result.Offset = (Plane.Direction.Dot(Closest[0]) - Plane.Direction.Dot(Closest[1])) / 2 * length * apart;
        result.SupportQ.Count = _hasQ ? result.SupportQ.Count : 0;
        result.Hint = default;
    }
}
