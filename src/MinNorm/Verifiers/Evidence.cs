namespace MinNorm.Verifiers;

/// <summary>
/// What a claim's weights and direction show of one hull or two, in plain loops of double-double arithmetic. It uses
/// none of the solvers' kernels, factorisations or thresholds. Lengths are times the unit.
/// </summary>
internal struct Evidence
{
    private Two<Points> _sets;
    private Two<double> _radii;
    private Two<PrimitiveEvidence> _primitives;
    private int _sides;
    private long _dimension;
    private double _unit;
    private double _scale;
    private Ptr<DoubleDouble> _local;
    private Ptr<DoubleDouble> _closest;
    private Ptr<DoubleDouble> _point;
    private Ptr<double> _image;

    public readonly int Sides => _sides;

    public readonly long Dimension => _dimension;

    public readonly double Unit => _unit;

    public readonly double Scale => _scale;

    /// <summary>The sum of the radii.</summary>
    public readonly double Radius => (_radii[0] + _radii[1]) * _unit;

    /// <summary>How far a stated point or length may be from the weights' own.</summary>
    public readonly double Near => Math.Max(HullVerifier.Agreement, 1e-15 * _dimension) * _scale;

    /// <summary>
    /// A primitive's closest point is found from the stated one. This is how far that may have put the points off.
    /// </summary>
    public double Doubt { get; private set; }

    public readonly bool HasHalfSpace => _primitives[0].IsHalfSpace || _primitives[1].IsHalfSpace;

    public readonly bool IsRotated => _sets[0].Rotation.Exists || _sets[1].Rotation.Exists;

    /// <summary>Room for the difference of the two closest points.</summary>
    public readonly Ptr<DoubleDouble> Point => _point;

    public readonly Ptr<DoubleDouble> Closest(int side) => _closest.From(side * _dimension);

    /// <summary>Checks and measures the sets.</summary>
    public bool TryOpen(ref Run run, OneOrTwo<Points> sets, in Result claim)
    {
        if (!Checks.Sets(ref run, sets) || !Checks.Vectors(ref run, claim, sets.P.Dimension))
        {
            return false;
        }

        _sides = sets.Count;
        _dimension = sets.P.Dimension;
        for (int side = 0; side < _sides; side++)
        {
            _sets[side] = sets[side].Plain;
            _radii[side] = sets[side].Radius;
        }

        if (!TryRead(ref run, sets))
        {
            return false;
        }

        for (int side = 0; side < _sides; side++)
        {
            _primitives[side] =
                sets[side].Outline == Outline.Hull ? default : new PrimitiveEvidence(ref run, sets[side], _unit);
        }

        _scale = Math.Max(GreatestNorm(0), GreatestNorm(1)) + (Math.Max(_radii[0], _radii[1]) * _unit);
        return !run.Stopped;
    }

    /// <summary>
    /// Moves the closest points to the rounded surfaces, and compares the stated ones. They move along the direction,
    /// or without one to where the radii divide the line between them. Their difference follows.
    /// </summary>
    public readonly bool CheckPoints(ref Run run, in Result claim, Ptr<double> direction, double allowed)
    {
        // With no direction, a primitive's point was found as the nearest, so all that is known is that it lies within the radius.
        bool isLoose = !direction.Exists && (_primitives[0].Exists || _primitives[1].Exists);
        (double allowedP, double allowedQ) = isLoose
            ? (allowed + (_radii[0] * _unit), allowed + (_radii[1] * _unit))
            : (allowed, allowed);
        for (long j = 0; j < _dimension && Radius > 0; j++)
        {
            double along = direction.Exists ? direction[j] : _point[j].High / Radius;
            Closest(0)[j] += new DoubleDouble(isLoose ? 0 : -_radii[0] * _unit * along);
            Closest(1)[j] += new DoubleDouble(isLoose ? 0 : _radii[1] * _unit * along);
            _point[j] += new DoubleDouble(-Radius * along);
        }

        const string Fault = "is not the weighted sum of its support, or on the shape around that";
        return HullVerifier.Require(ref run, Apart(Closest(0), claim.PointP) <= allowedP, "point_p", Fault)
            && (
                _sides == 1
                || HullVerifier.Require(ref run, Apart(Closest(1), claim.PointQ) <= allowedQ, "point_q", Fault)
            );
    }

    /// <summary>The length of a stated vector; zero if none is stated.</summary>
    public readonly double Length(Ptr<double> vector)
    {
        DoubleDouble sum = default;
        for (long j = 0; vector.Exists && j < _dimension; j++)
        {
            sum += new DoubleDouble(vector[j]) * vector[j];
        }

        return Math.Sqrt(sum.High);
    }

    private bool TryRead(ref Run run, OneOrTwo<Points> sets)
    {
        double most = Math.Max(_radii[0], _radii[1]);
        for (int side = 0; side < _sides; side++)
        {
            ref Points set = ref _sets[side];

            string name = sets.NameOf(side);
            most = Math.Max(most, sets[side].Outline == Outline.Hull ? 0 : sets[side].Header.Magnitude);
            Checks.Numbers(ref run, set.Rotation, set.Rotation.Exists ? _dimension * _dimension : 0, "rotation");
            Checks.Numbers(ref run, set.Translation, set.Translation.Exists ? _dimension : 0, "translation");
            for (long row = 0; row < set.Count && !run.Failed; row++)
            {
                for (long j = 0; j < _dimension && Checks.Number(ref run, set[row, j], name, row, j); j++)
                {
                    most = Math.Max(
                        most,
                        Math.Max(Math.Abs(set[row, j]), set.Translation.Exists ? Math.Abs(set.Translation[j]) : 0)
                    );
                }
            }
        }

        _unit = most > 0 ? Math.ScaleB(1, -Math.Max(Math.ILogB(most), -1000)) : 1;
        _local = run.Take<DoubleDouble>(_dimension);
        _closest = run.Take<DoubleDouble>(2 * _dimension);
        _point = run.Take<DoubleDouble>(_dimension);
        _image = run.Take<double>(_dimension);
        _closest.Fill(0, 2 * _dimension, default);
        return !run.Failed;
    }

    /// <summary>
    /// Leaves the convex combination of one set's support in <see cref="Closest"/>. A primitive's rows are only
    /// centres: of the piece around their combination it takes the point nearest to the stated one, less the radius
    /// along the direction if there is one.
    /// </summary>
    public bool Combine(ref Run run, int side, in Result claim, Ptr<double> direction, Ptr<double> motion = default)
    {
        Support support = side == 0 ? claim.SupportP : claim.SupportQ;
        Points set = _sets[side];
        string name = side == 0 ? "support_p" : "support_q";
        DoubleDouble total = default;
        DoubleDouble scale = default;
        _local.Fill(0, _dimension, default);
        if (
            !HullVerifier.Require(
                ref run,
                support.Indices.Exists && support.Weights.Exists && support.Count <= support.Capacity,
                name,
                "needs indices and weights"
            )
        )
        {
            return false;
        }

        for (long k = 0; k < support.Count; k++)
        {
            if (
                !HullVerifier.Require(
                    ref run,
                    (ulong)support.Indices[k] < (ulong)set.Count,
                    name,
                    "entry # names no row",
                    k
                )
                || !HullVerifier.Require(
                    ref run,
                    support.Weights[k] >= 0,
                    name,
                    "entry # has a negative weight or NaN",
                    k
                )
            )
            {
                return false;
            }

            total += new DoubleDouble(support.Weights[k]);
            scale += new DoubleDouble(support.Weights[k] * _primitives[side].ScaleAt(support.Indices[k]));
            for (long j = 0; j < _dimension; j++)
            {
                _local[j] += new DoubleDouble(set[support.Indices[k], j] * _unit) * support.Weights[k];
            }
        }

        for (long j = 0; j < _dimension; j++)
        {
            _local[j] /= total;
        }

        Place(side, motion, claim.Distance);
        return HullVerifier.Require(
                ref run,
                Math.Abs(total.High - 1) <= HullVerifier.Agreement,
                name,
                "the weights do not sum to one"
            )
            && (
                !_primitives[side].Exists
                || TryReach(ref run, side, claim, direction, motion, Math.BitDecrement((scale / total).High))
            );
    }

    private bool TryReach(
        ref Run run,
        int side,
        in Result claim,
        Ptr<double> direction,
        Ptr<double> motion,
        double scale
    )
    {
        Ptr<double> stated =
            side == 1 ? claim.PointQ
            : claim.PointP.Exists || _sides == 2 ? claim.PointP
            : claim.Point;
        if (
            !HullVerifier.Require(
                ref run,
                stated.Exists,
                side == 0 ? "point_p" : "point_q",
                "is needed for a shape that is more than its rows"
            )
        )
        {
            return false;
        }

        double radius = direction.Exists ? (1 - (2 * side)) * _radii[side] * _unit : 0;
        for (long j = 0; j < _dimension; j++)
        {
            _image[j] = (
                (Closest(side)[j] * -1)
                + new DoubleDouble(stated[j] * _unit)
                + new DoubleDouble(radius == 0 ? 0 : radius * direction[j])
            ).High;
        }

        _primitives[side].AddNearest(_image, scale, _local);
        for (long j = 0; j < _dimension; j++)
        {
            _image[j] = (Closest(side)[j] + new DoubleDouble(_image[j])).High / _unit;
        }

        Place(side, motion, claim.Distance);
        Doubt += Math.Min(Apart(Closest(side), _image), Near);
        return true;
    }

    /// <summary>
    /// Puts the point of a set's own frame in <see cref="Closest"/>, moved for some time if there is a motion.
    /// </summary>
    private readonly void Place(int side, Ptr<double> motion, double time)
    {
        Points set = _sets[side];
        for (long i = 0; i < _dimension; i++)
        {
            DoubleDouble sum = set.Rotation.Exists ? default : _local[i];
            for (long j = 0; set.Rotation.Exists && j < _dimension; j++)
            {
                sum += _local[j] * set.Rotation[(i * _dimension) + j];
            }

            sum += motion.Exists ? new DoubleDouble(motion[i]) * time * _unit : default;
            Closest(side)[i] = sum + new DoubleDouble(set.Translation.Exists ? set.Translation[i] * _unit : 0);
        }
    }

    /// <summary>
    /// The signed distance of the bare hulls that a direction proves: its least height over P − Q, divided by its
    /// length.
    /// </summary>
    public readonly double Gap(Ptr<double> direction)
    {
        DoubleDouble height = default;
        for (int side = 0; side < _sides && direction.Exists; side++)
        {
            Points set = _sets[side];
            double sign = side == 0 ? 1 : -1;
            for (long j = 0; j < _dimension; j++)
            {
                DoubleDouble along = new(direction[j]);
                _local[j] = set.Rotation.Exists ? default : along * sign;
                for (long i = 0; set.Rotation.Exists && i < _dimension; i++)
                {
                    _local[j] += new DoubleDouble(sign * direction[i]) * set.Rotation[(i * _dimension) + j];
                }

                height += along * (set.Translation.Exists ? sign * set.Translation[j] * _unit : 0);
            }

            DoubleDouble width = _primitives[side].Width(_local, 2e-15 * (_dimension + 4) * Stretch(set));
            DoubleDouble least = new(double.MaxValue);
            for (long row = 0; row < set.Count; row++)
            {
                DoubleDouble sum = width * -_primitives[side].ScaleAt(row);
                for (long j = 0; j < _dimension; j++)
                {
                    sum += _local[j] * (set[row, j] * _unit);
                }

                least = least.IsBelow(sum) ? least : sum;
            }

            height += least;
        }

        double length = Length(direction);
        return length > 1e-100 ? height.High / length : double.NegativeInfinity;
    }

    /// <summary>
    /// The largest point norm; with a pose, the largest in the set's own frame, stretched, plus the translation's.
    /// </summary>
    private readonly double GreatestNorm(int side)
    {
        Points set = _sets[side];
        double most = 0;
        double shift = 0;
        for (long row = 0; row < set.Count; row++)
        {
            double square = 0;
            for (long j = 0; j < _dimension; j++)
            {
                square += set[row, j] * _unit * (set[row, j] * _unit);
            }

            most = Math.Max(most, square + _primitives[side].SquareAt(row));
        }

        for (long j = 0; set.Translation.Exists && j < _dimension; j++)
        {
            shift += set.Translation[j] * _unit * (set.Translation[j] * _unit);
        }

        return (Math.Sqrt(most) * Stretch(set)) + Math.Sqrt(shift);
    }

    /// <summary>The Frobenius norm of a pose's matrix over that of a rotation.</summary>
    private readonly double Stretch(in Points set)
    {
        double square = set.Rotation.Exists ? 0 : 1;
        for (long j = 0; set.Rotation.Exists && j < _dimension * _dimension; j++)
        {
            square += set.Rotation[j] * set.Rotation[j] / _dimension;
        }

        return Math.Sqrt(square);
    }

    public static double Norm(Ptr<DoubleDouble> vector, long dimension)
    {
        DoubleDouble sum = default;
        for (long j = 0; j < dimension; j++)
        {
            sum += vector[j] * vector[j].High;
        }

        return Math.Sqrt(sum.High);
    }

    /// <summary>The distance to a stated vector; zero if none is stated.</summary>
    public readonly double Apart(Ptr<DoubleDouble> vector, Ptr<double> stated)
    {
        double sum = 0;
        for (long j = 0; stated.Exists && j < _dimension; j++)
        {
            double difference = (vector[j] + new DoubleDouble(-stated[j] * _unit)).High;
            sum += difference * difference;
        }

        return Math.Sqrt(sum);
    }
}
