using static MinNorm.Verifiers.HullVerifier;

namespace MinNorm.Verifiers;

/// <summary>
/// Checks a claim about a polyhedron from its point and multipliers alone, in plain loops of double-double arithmetic.
/// It uses none of the solvers' kernels, factorisations or thresholds. Every test is written so that NaN fails it.
/// </summary>
internal struct PolyhedronVerifier
{
    /// <summary>The radius that a Farkas vector must exclude, over the distance of the farthest constraint.</summary>
    private const double Exclusion = 1e6;

    /// <summary>The widest gap over distance that is optimal by default.</summary>
    private const double WidestGap = 1e-6;

    /// <summary>The relative error of one double-double operation, with room to spare.</summary>
    private const double StepRounding = 5e-32;

    private Polyhedron _set;
    private long _dimension;

    /// <summary>The point that distances are measured from, absent for the origin, and its length.</summary>
    private Ptr<double> _target;
    private double _targetLength;

    private long _rowCount;

    /// <summary>
    /// Lengths are multiplied by two to this power, and multipliers of unit rows by two to the other.
    /// </summary>
    private int _lengthShift;
    private int _multiplierShift;

    /// <summary>The distance from the target to the farthest constraint, in the caller's unit.</summary>
    private double _farthest;

    /// <summary>Aᵀy and b · y, and the sums of |y| × ‖a‖ and of |y| × |b|.</summary>
    private Ptr<DoubleDouble> _normals;
    private DoubleDouble _sides;
    private double _normalSizes;
    private double _sideSizes;
    private long _terms;

    /// <summary>The point's worst violation, and the sum of each multiplier times its constraint's.</summary>
    private double _violation;
    private double _price;

    /// <summary>A coordinate's lower bound is above its upper one, which no multiplier can show.</summary>
    private bool _areBoundsCrossed;

    /// <summary>
    /// Returns the claim's own status if it stands. <paramref name="proven"/> gets what its evidence proves.
    /// </summary>
    public static Status Verify(ref Run run, in Polyhedron set, in Result stated, ref Result proven)
    {
        Result claim = stated.Copy();
        PolyhedronVerifier verifier = new()
        {
            _set = set,
            _target = run.Options.Target,
            _dimension = set.Dimension,
            _rowCount = set.A.Count + set.AEq.Count,
        };
        proven.ClaimNothing();
        proven.Violation = double.PositiveInfinity;
        bool stands =
            Checks.Polyhedron(ref run, set, claim)
            && Checks.Numbers(ref run, run.Options.Target, run.Options.Target.Exists ? set.Dimension : 0, "target")
            && verifier.Survey(ref run, claim)
            && verifier.Check(ref run, claim, ref proven);
        return HullVerifier.Conclude(ref run, stands ? claim.Status : run.Stop, ref proven);
    }

    private static int Exponent(double magnitude) =>
        magnitude > 0 && double.IsFinite(magnitude) ? Math.ILogB(magnitude) : 0;

    /// <summary>Checks the data, and picks the powers of two that keep every product in range.</summary>
    private bool Survey(ref Run run, in Result claim)
    {
        int largestMultiplier = int.MinValue;
        for (long number = 0; number < _rowCount + _dimension && IsValid(ref run, number); number++)
        {
            Constraint constraint = Read(number);
            _areBoundsCrossed |= constraint.Lower > constraint.Upper;
            if (constraint.Length > 0)
            {
                _farthest = Math.Max(_farthest, Outside(number, constraint, _target, 0) / constraint.Length);
            }

            if (claim.Multipliers.Exists && claim.Multipliers[number] != 0)
            {
                largestMultiplier = Math.Max(
                    largestMultiplier,
                    Exponent(Math.Abs(claim.Multipliers[number])) - constraint.Shift
                );
            }
        }

        for (long j = 0; j < _dimension && _target.Exists; j++)
        {
            _targetLength = double.Hypot(_targetLength, _target[j]);
        }

        _lengthShift = -Exponent(
            Math.Max(double.IsFinite(claim.Distance) ? claim.Distance : 0, _farthest + _targetLength)
        );
        _multiplierShift = largestMultiplier == int.MinValue ? 0 : -largestMultiplier;
        _normals = run.Take<DoubleDouble>(_dimension);
        return !run.Failed;
    }

    private readonly bool IsValid(ref Run run, long number)
    {
        if (number >= _rowCount)
        {
            return Checks.Bounds(ref run, _set, number - _rowCount);
        }

        bool isInequality = number < _set.A.Count;
        long row = isInequality ? number : number - _set.A.Count;
        for (long j = 0; j < _dimension; j++)
        {
            Checks.Number(ref run, Coefficient(number, j), isInequality ? "a" : "a_eq", row, j);
        }

        return Checks.Side(
                ref run,
                isInequality ? _set.B[row] : _set.BEq[row],
                isInequality,
                isInequality ? "b" : "b_eq",
                row
            ) && !run.Failed;
    }

    private bool Check(ref Run run, in Result claim, ref Result proven)
    {
        bool hasPoint = claim.Status != Status.Infeasible && claim.Distance != double.PositiveInfinity;
        if (
            !Require(ref run, claim.Status >= 0, "status", "claims no answer")
            || !Require(ref run, claim.Multipliers.Exists, "multipliers", "are needed")
            || !Require(ref run, claim.Point.Exists || !hasPoint, "point", "is needed")
        )
        {
            return false;
        }

        _normals.Fill(0, _dimension, default);
        for (long number = 0; number < _rowCount + _dimension; number++)
        {
            if (!Add(ref run, claim, number, hasPoint))
            {
                return false;
            }
        }

        for (long j = 0; j < _dimension && _target.Exists; j++)
        {
            _sides += _normals[j] * -Math.ScaleB(_target[j], _lengthShift);
            _terms++;
        }

        _sideSizes += _normalSizes * Math.ScaleB(_targetLength, _lengthShift);
        double rounding = StepRounding * (_terms + 2);
        double sides = _sides.High - (rounding * _sideSizes);
        double lower = sides > 0 ? sides / (Evidence.Norm(_normals, _dimension) + (rounding * _normalSizes)) : 0;
        lower = _areBoundsCrossed ? double.PositiveInfinity : Math.ScaleB(lower, -_lengthShift);
        proven.LowerBound = Math.Min(lower * (1 - OwnRounding), double.MaxValue);
        return Require(
                ref run,
                claim.LowerBound <= lower * (1 + OwnRounding),
                "lower_bound",
                "is above what the multipliers prove"
            )
            && Require(
                ref run,
                claim.Status != Status.Infeasible || lower > Exclusion * _farthest * (1 - Agreement),
                "status",
                "is infeasible but the multipliers exclude too little"
            )
            && Require(
                ref run,
                hasPoint || (claim.UpperBound == double.PositiveInfinity && claim.Status != Status.Optimal),
                "upper_bound",
                "needs a point"
            )
            && (!hasPoint || CheckPoint(ref run, claim, ref proven))
            && CheckCutoff(ref run, claim);
    }

    private readonly bool CheckPoint(ref Run run, in Result claim, ref Result proven)
    {
        DoubleDouble square = default;
        double apart = 0;
        for (long j = 0; j < _dimension; j++)
        {
            double coordinate = Math.ScaleB(Step(claim, j), _lengthShift);
            double difference = coordinate - Math.ScaleB(_normals[j].High, _lengthShift - _multiplierShift);
            square += new DoubleDouble(coordinate) * coordinate;
            apart += difference * difference;
        }

        double norm = Math.ScaleB(Math.Sqrt(square.High), -_lengthShift);
        double size = norm + _targetLength;
        double scale = Math.Max(Math.ScaleB(_normalSizes, -_multiplierShift), norm) + _targetLength;
        double price = norm > 0 ? Math.ScaleB(_price / Math.Sqrt(square.High), -_multiplierShift) : 0;
        double violation = Math.ScaleB(_violation, -_lengthShift);
        double usual = Math.Max(Agreement, 1e-15 * _dimension);
        double tolerance = run.Options.Tol > 0 ? run.Options.Tol : usual;
        bool isFeasible = violation <= Math.Max(tolerance, usual) * size;
        proven.Distance = norm;
        proven.Scale = scale;
        proven.Violation = violation * (1 + OwnRounding);
        proven.UpperBound = isFeasible ? (norm + price) * (1 + OwnRounding) : double.PositiveInfinity;

        double gap = claim.UpperBound - claim.LowerBound;
        double allowedGap = Math.Min(tolerance * scale, Math.Max(tolerance * size, WidestGap * norm)) * (1 + Agreement);
        bool isBounded = claim.UpperBound != double.PositiveInfinity;
        bool isOptimal = claim.Status == Status.Optimal;
        return Require(ref run, claim.Violation >= violation * (1 - usual), "violation", "is below that of the point")
            && Require(ref run, !isBounded || isFeasible, "point", "breaks a constraint")
            && Require(
                ref run,
                claim.UpperBound >= norm * (1 - OwnRounding),
                "upper_bound",
                "is below the norm of the point"
            )
            && Require(
                ref run,
                claim.LowerBound <= claim.Distance && claim.Distance <= claim.UpperBound,
                "distance",
                "is not within the bounds"
            )
            && Require(
                ref run,
                !isBounded || Math.Abs(claim.Distance - norm) <= usual * size,
                "distance",
                "is not the norm of the point"
            )
            && Require(
                ref run,
                !isBounded || Math.ScaleB(Math.Sqrt(apart), -_lengthShift) <= usual * scale,
                "point",
                "is not the multipliers' sum of the rows"
            )
            && Require(
                ref run,
                !isBounded || claim.Scale == 0 || Math.Abs(claim.Scale - scale) <= (usual * scale) + double.Epsilon,
                "scale",
                "is not that of the multipliers"
            )
            && Require(
                ref run,
                !isBounded || IsAlong(claim, norm, _targetLength > 0 ? usual * size / norm : usual),
                "direction",
                "is not the unit vector along the point"
            )
            && Require(
                ref run,
                claim.PointError
                    >= Math.Sqrt(Math.Max((norm * (1 - OwnRounding)) - claim.LowerBound, 0)) * Math.Sqrt(norm),
                "point_error",
                "is below what the bounds prove"
            )
            && Require(ref run, !isOptimal || gap <= allowedGap, "status", "is optimal but the bounds are apart");
    }

    private readonly bool IsAlong(in Result claim, double norm, double tolerance)
    {
        for (long j = 0; j < _dimension && claim.Direction.Exists; j++)
        {
            if (!(Math.Abs(claim.Direction[j] - (norm > 0 ? Step(claim, j) / norm : 0)) <= tolerance))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Adds one constraint to the sums and to the violation.</summary>
    private bool Add(ref Run run, in Result claim, long number, bool hasPoint)
    {
        Constraint constraint = Read(number);
        int shift = _multiplierShift - constraint.Shift;
        DoubleDouble multiplier =
            new DoubleDouble(Math.ScaleB(claim.Multipliers[number], shift))
            + new DoubleDouble(claim.Remainders.Exists ? Math.ScaleB(claim.Remainders[number], shift) : 0);
        double lower = Math.ScaleB(constraint.Lower, constraint.Shift + _lengthShift);
        double upper = Math.ScaleB(constraint.Upper, constraint.Shift + _lengthShift);
        double side =
            multiplier.High > 0 ? lower
            : multiplier.High < 0 ? upper
            : 0;
        if (
            !Require(
                ref run,
                double.IsFinite(multiplier.High) && double.IsFinite(side),
                "multipliers",
                "entry # is not finite or has the wrong sign",
                number
            )
        )
        {
            return false;
        }

        for (long j = constraint.First; j < constraint.End; j++)
        {
            _normals[j] += multiplier * Math.ScaleB(Coefficient(number, j), constraint.Shift);
        }

        double outside = hasPoint ? Outside(number, constraint, claim.Point, _lengthShift) : 0;
        _violation = Math.Max(_violation, outside == 0 ? 0 : outside / constraint.Length);
        _price += Math.Abs(multiplier.High) * outside;
        _sides += multiplier * side;
        _sideSizes += Math.Abs(multiplier.High * side);
        _normalSizes += Math.Abs(multiplier.High) * constraint.Length;
        _terms += multiplier.High == 0 ? 0 : 1;
        return true;
    }

    private readonly double Step(in Result claim, long j) => claim.Point[j] - (_target.Exists ? _target[j] : 0);

    /// <summary>By how much a point, or else the origin, breaks a shifted constraint, with lengths shifted too.</summary>
    private readonly double Outside(long number, in Constraint constraint, Ptr<double> point, int lengthShift)
    {
        DoubleDouble height = default;
        double heightSizes = 0;
        for (long j = constraint.First; j < constraint.End && point.Exists; j++)
        {
            double coefficient = Math.ScaleB(Coefficient(number, j), constraint.Shift);
            double coordinate = Math.ScaleB(point[j], lengthShift);
            height += new DoubleDouble(coordinate) * coefficient;
            heightSizes += Math.Abs(coordinate * coefficient);
        }

        double lower = Math.ScaleB(constraint.Lower, constraint.Shift + lengthShift);
        double upper = Math.ScaleB(constraint.Upper, constraint.Shift + lengthShift);
        double below = double.IsFinite(lower) ? (new DoubleDouble(lower) + (height * -1)).High : lower;
        double above = double.IsFinite(upper) ? (new DoubleDouble(-upper) + height).High : -upper;
        return Math.Max(Math.Max(below, above) - (StepRounding * heightSizes), 0);
    }

    private readonly double Coefficient(long number, long j) =>
        number < _set.A.Count ? _set.A[number, j]
        : number < _rowCount ? _set.AEq[number - _set.A.Count, j]
        : 1;

    private readonly Constraint Read(long number)
    {
        if (number >= _rowCount)
        {
            long j = number - _rowCount;
            return new Constraint(j, j + 1, 0, 1, _set.LowerAt(j), _set.UpperAt(j));
        }

        double largest = 0;
        for (long j = 0; j < _dimension; j++)
        {
            largest = Math.Max(largest, Math.Abs(Coefficient(number, j)));
        }

        int shift = -Exponent(largest);
        double square = 0;
        for (long j = 0; j < _dimension; j++)
        {
            double coefficient = Math.ScaleB(Coefficient(number, j), shift);
            square += coefficient * coefficient;
        }

        bool isInequality = number < _set.A.Count;
        double side = isInequality ? _set.B[number] : _set.BEq[number - _set.A.Count];
        return new Constraint(
            0,
            _dimension,
            shift,
            Math.Sqrt(square),
            side,
            isInequality ? double.PositiveInfinity : side
        );
    }

    /// <summary>
    /// Lower ≤ a · x ≤ upper, where a is zero outside a range of columns and has that length once it is shifted.
    /// </summary>
    private readonly record struct Constraint(
        long First,
        long End,
        int Shift,
        double Length,
        double Lower,
        double Upper
    );
}
