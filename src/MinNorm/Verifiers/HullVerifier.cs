using MinNorm.Records;
using MinNorm.Runtime;

namespace MinNorm.Verifiers;

/// <summary>
/// Checks a claimed answer from its weights and direction alone, in plain loops of double-double arithmetic.
/// It uses none of the solvers' kernels, factorisations or thresholds. Every test is written so that NaN fails it.
/// </summary>
internal struct HullVerifier
{
    /// <summary>The relative error allowed for the verifier's own final rounding to double.</summary>
    public const double OwnRounding = 1e-15;

    /// <summary>Over the scale: what 31 digits can lose in a long sum.</summary>
    private const double OwnFloor = 1e-27;

    /// <summary>
    /// How far a sum of weights may be from one, and over the scale, a stated point or distance from the weights' own.
    /// </summary>
    public const double Agreement = 1e-12;

    private Two<Points> _sets;
    private Geometry _geometry;
    private long _dimension;
    private double _unit;
    private Cells<DoubleDouble> _local;
    private Cells<DoubleDouble> _world;
    private Cells<DoubleDouble> _point;

    /// <summary>
    /// Returns the claim's own status if it stands. <paramref name="proven"/> gets the bounds that its evidence proves.
    /// </summary>
    public static Status Verify(
        ref Run run,
        in Points p,
        in Points q,
        Geometry geometry,
        in Result stated,
        ref Result proven
    )
    {
        Result claim = stated.Copy();
        HullVerifier check = new()
        {
            _geometry = geometry,
            _dimension = p.Dimension,
            _unit = 1,
        };
        check._sets[0] = p;
        check._sets[1] = q;
        proven.ClaimNothing();
        if (
            Checks.View(ref run, p, geometry.NameOf(0))
            && (
                geometry == Geometry.OneHull
                || (Checks.View(ref run, q, "q") && Checks.SameDimension(ref run, q, p.Dimension, "q"))
            )
            && Checks.Vectors(ref run, claim, p.Dimension)
            && check.Prepare(ref run)
            && check.Check(ref run, ref claim, ref proven)
        )
        {
            run.Stop = claim.Status;
        }

        run.Arena.Release();
        proven.Status = run.Stop;
        return run.Stop;
    }

    public static bool Require(ref Run run, bool holds, string field, string fault, long place = 0) =>
        run.Require(holds, Status.Refuted, field, fault, place);

    private bool Prepare(ref Run run)
    {
        double most = 0;
        for (int side = 0; side < _geometry.HullCount(); side++)
        {
            ref Points set = ref _sets[side];
            set = set.Plain;
            string name = _geometry.NameOf(side);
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
        _world = run.Take<DoubleDouble>(_dimension);
        _point = run.Take<DoubleDouble>(_dimension);
        return !run.Failed;
    }

    private readonly bool Check(ref Run run, ref Result claim, ref Result proven)
    {
        double scale = Math.Max(Reach(_sets[0]), _geometry == Geometry.TwoHulls ? Reach(_sets[1]) : 0);
        double near = Math.Max(Agreement, 1e-15 * _dimension) * scale;
        double middle = 0;
        _point.Fill(0, _dimension, default);
        for (int side = 0; side < _geometry.HullCount(); side++)
        {
            if (
                !Combine(ref run, side, claim.Side(side))
                || !Require(
                    ref run,
                    Apart(_world, side == 0 ? claim.PointP : claim.PointQ) <= near,
                    side == 0 ? "point_p" : "point_q",
                    "is not the weighted sum of its support"
                )
            )
            {
                return false;
            }

            for (long j = 0; j < _dimension; j++)
            {
                _point[j] += _world[j] * (side == 0 ? 1 : -1);
                middle += claim.Direction.Exists ? claim.Direction[j] * _world[j].High / 2 : 0;
            }
        }

        double upper = Norm(_point, _dimension);
        double lower = Lower(claim.Direction);
        double slack = (OwnRounding * upper) + (OwnFloor * scale);
        double statedLower = claim.LowerBound * _unit;
        double statedUpper = claim.UpperBound * _unit;
        double distance = claim.Distance * _unit;
        proven.Distance = upper / _unit;
        proven.Scale = scale / _unit;
        proven.LowerBound = Math.Max(lower - slack, 0) / _unit;
        proven.UpperBound = (upper + slack) / _unit;

        // The weights' own point is within √(upper² − lower²) of the answer, and the stated one a shift from that.
        double error = Math.Sqrt(Math.Max(upper - lower - slack, 0) * (upper + lower));
        double shift = Apart(_point, claim.Point);
        proven.PointError = (Math.Sqrt((upper - lower + slack) * (upper + lower)) + shift) / _unit;
        ref readonly Options options = ref run.Options;
        bool rotated = _sets[0].Rotation.Exists || (_geometry == Geometry.TwoHulls && _sets[1].Rotation.Exists);
        double allowed =
            options.Tol > 0
                ? options.Tol * scale
                : Math.Max(near, rotated ? 2e-15 * Math.Pow(_dimension, 1.5) * scale : 0);
        return Require(ref run, claim.Status >= 0 && claim.Status != Status.Infeasible, "status", "claims no answer")
            && Require(ref run, statedUpper >= upper - slack, "upper_bound", "is below the norm of the weighted sum")
            && Require(ref run, statedLower <= lower + slack, "lower_bound", "is above what the direction proves")
            && Require(ref run, shift <= near, "point", "is not the weighted sum of the support")
            && Require(
                ref run,
                Math.Abs(distance - upper) <= near && statedLower <= distance && distance <= statedUpper,
                "distance",
                "is not the norm of the weighted sum within the bounds"
            )
            && Require(
                ref run,
                claim.PointError * _unit >= Math.Max(error, shift) - slack,
                "point_error",
                "is below what the bounds prove"
            )
            && Require(
                ref run,
                claim.Status != Status.Optimal || statedUpper - statedLower <= allowed * (1 + Agreement),
                "status",
                "is optimal but the bounds are apart"
            )
            && CheckPlane(ref run, claim, scale, middle, near)
            && CheckCutoff(ref run, claim);
    }

    public static bool CheckCutoff(ref Run run, in Result claim)
    {
        ref readonly Options options = ref run.Options;
        return options.UseCutoff == 0
            || (
                Require(
                    ref run,
                    claim.Status != Status.AboveCutoff || claim.LowerBound > options.Cutoff,
                    "status",
                    "is not above the cutoff"
                )
                && Require(
                    ref run,
                    claim.Status != Status.BelowCutoff || claim.UpperBound <= options.Cutoff,
                    "status",
                    "is not below the cutoff"
                )
            );
    }

    /// <summary>Checks the direction's length, and the scale and the offset if the claim states them.</summary>
    private readonly bool CheckPlane(ref Run run, in Result claim, double scale, double middle, double near)
    {
        double square = 0;
        for (long j = 0; claim.Direction.Exists && j < _dimension; j++)
        {
            square += claim.Direction[j] * claim.Direction[j];
        }

        bool isUnit = Math.Abs(Math.Sqrt(square) - 1) <= Math.Max(Agreement, 1e-15 * _dimension);
        bool statesOffset = claim.Offset != double.PositiveInfinity && (claim.Offset != 0 || claim.Scale != 0);
        double allowed = near + (double.Epsilon * _unit);
        return Require(ref run, square == 0 || isUnit, "direction", "is neither zero nor a unit vector")
            && Require(
                ref run,
                claim.Scale == 0 || Math.Abs((claim.Scale * _unit) - scale) <= allowed,
                "scale",
                "is not the largest point norm"
            )
            && Require(
                ref run,
                !statesOffset || Math.Abs((claim.Offset * _unit) - middle) <= allowed,
                "offset",
                "does not put the plane midway between the closest points"
            );
    }

    /// <summary>Leaves the convex combination of one set's support in the world vector.</summary>
    private readonly bool Combine(ref Run run, int side, in Support support)
    {
        Points set = _sets[side];
        string name = side == 0 ? "support_p" : "support_q";
        DoubleDouble total = default;
        _local.Fill(0, _dimension, default);
        if (
            !Require(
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
                !Require(ref run, (ulong)support.Indices[k] < (ulong)set.Count, name, "entry # names no row", k)
                || !Require(ref run, support.Weights[k] >= 0, name, "entry # has a negative weight or NaN", k)
            )
            {
                return false;
            }

            total += new DoubleDouble(support.Weights[k]);
            for (long j = 0; j < _dimension; j++)
            {
                _local[j] += new DoubleDouble(set[support.Indices[k], j] * _unit) * support.Weights[k];
            }
        }

        for (long i = 0; i < _dimension; i++)
        {
            DoubleDouble sum = set.Rotation.Exists ? default : _local[i];
            for (long j = 0; set.Rotation.Exists && j < _dimension; j++)
            {
                sum += _local[j] * set.Rotation[(i * _dimension) + j];
            }

            _world[i] = (sum / total) + new DoubleDouble(set.Translation.Exists ? set.Translation[i] * _unit : 0);
        }

        return Require(ref run, Math.Abs(total.High - 1) <= Agreement, name, "the weights do not sum to one");
    }

    /// <summary>The distance that a direction proves: its least height over P − Q, divided by its length.</summary>
    private readonly double Lower(Cells<double> direction)
    {
        DoubleDouble height = default;
        for (int side = 0; side < _geometry.HullCount() && direction.Exists; side++)
        {
            Points set = _sets[side];
            double sign = side == 0 ? 1 : -1;
            for (long j = 0; j < _dimension; j++)
            {
                _world[j] = new DoubleDouble(direction[j]);
                _local[j] = set.Rotation.Exists ? default : _world[j] * sign;
                for (long i = 0; set.Rotation.Exists && i < _dimension; i++)
                {
                    _local[j] += new DoubleDouble(sign * direction[i]) * set.Rotation[(i * _dimension) + j];
                }

                height += _world[j] * (set.Translation.Exists ? sign * set.Translation[j] * _unit : 0);
            }

            DoubleDouble least = new(double.MaxValue);
            for (long row = 0; row < set.Count; row++)
            {
                DoubleDouble sum = default;
                for (long j = 0; j < _dimension; j++)
                {
                    sum += _local[j] * (set[row, j] * _unit);
                }

                least = least.IsBelow(sum) ? least : sum;
            }

            height += least;
        }

        return height.High > 0 && Norm(_world, _dimension) > 1e-100 ? height.High / Norm(_world, _dimension) : 0;
    }

    /// <summary>
    /// The largest point norm; with a pose, the largest in the set's own frame, stretched, plus the translation's.
    /// </summary>
    private readonly double Reach(in Points set)
    {
        double most = 0;
        double stretch = 0;
        double shift = 0;
        for (long row = 0; row < set.Count; row++)
        {
            double square = 0;
            for (long j = 0; j < _dimension; j++)
            {
                square += set[row, j] * _unit * (set[row, j] * _unit);
            }

            most = Math.Max(most, square);
        }

        for (long j = 0; set.Rotation.Exists && j < _dimension * _dimension; j++)
        {
            stretch += set.Rotation[j] * set.Rotation[j] / _dimension;
        }

        for (long j = 0; set.Translation.Exists && j < _dimension; j++)
        {
            shift += set.Translation[j] * _unit * (set.Translation[j] * _unit);
        }

        return Math.Sqrt(most * (set.Rotation.Exists ? stretch : 1)) + Math.Sqrt(shift);
    }

    public static double Norm(Cells<DoubleDouble> vector, long dimension)
    {
        DoubleDouble sum = default;
        for (long j = 0; j < dimension; j++)
        {
            sum += vector[j] * vector[j].High;
        }

        return Math.Sqrt(sum.High);
    }

    /// <summary>The distance to a stated vector; zero if none is stated.</summary>
    private readonly double Apart(Cells<DoubleDouble> vector, Cells<double> stated)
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
