namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// A candidate answer in compensated arithmetic: some constraints, their multipliers, and a point.
/// Each constraint is as <see cref="Constraints.ReadExact"/> gives it, so nothing of the caller's data is rounded.
/// </summary>
internal struct ActiveConstraints
{
    /// <summary>
    /// Error after a step of refinement over that before, above which the factorisation is too inexact to go on.
    /// </summary>
    private const double Convergence = 1.0 / 64;

    /// <summary>Slack over norm, 2^-30, below which refining a point could make it break the constraint.</summary>
    public const double NearConstraint = 1.0 / (1L << 30);

    /// <summary>
    /// Error over norm, 2^-60, at which refinement has got every digit of the doubles that are returned.
    /// </summary>
    private const double PlainRefinement = 1.0 / (1L << 60);

    /// <summary>
    /// Error over norm, 2^-85, at which a constraint through the point can be told from one that rounding has moved.
    /// </summary>
    private const double DegenerateRefinement = PlainRefinement / (1L << 25);

    /// <summary>
    /// Active constraints squared × dimension, up to which the compensated search takes under a millisecond.
    /// </summary>
    private const double CheapSearch = 1 << 18;

    public readonly Ptr<HalfSpace> Members;
    public readonly Ptr<Compensated> Multipliers;
    public readonly CompensatedRow Point;
    public long Count;

    /// <summary>About how far the point may be from the shortest one that meets the members exactly.</summary>
    public double Error;

    /// <summary>The point's worst violation of any constraint.</summary>
    public double Violation;

    /// <summary>Scratch for one constraint's normal.</summary>
    public readonly Row Normal;

    private readonly Row _correction;
    private readonly Row _residuals;

    public ActiveConstraints(ref Run run, long dimension, long capacity)
    {
        Members = run.Take<HalfSpace>(capacity);
        Multipliers = run.Take<Compensated>(capacity);
        Point = CompensatedRow.Take(ref run, dimension);
        Normal = run.TakeRow(dimension);
        _correction = run.TakeRow(dimension + 1);
        _residuals = run.TakeRow(dimension + 1);
    }

    public static double Bytes(double rowBytes) => 13 * rowBytes;

    /// <summary>
    /// The error over the norm to refine to. A constraint that is tight without being a member can only be judged at a
    /// point with all its digits.
    /// </summary>
    public static double Goal(bool isDegenerate) => isDegenerate ? DegenerateRefinement : PlainRefinement;

    [MethodImpl(AggressiveInlining)]
    public void Add(HalfSpace half, Compensated multiplier)
    {
        Members[Count] = half;
        Multipliers[Count] = multiplier;
        Count++;
    }

    /// <summary>
    /// What a refined point still violates by more than its own error is either the data's rounding or a real
    /// constraint.
    /// </summary>
    public readonly bool IsFeasible(double size) => Violation <= (4 * Error) + (Constraints.CompensatedNoise * size);

    /// <summary>
    /// On large rounded data the compensated search would take many times as long, to resolve digits that mean nothing.
    /// </summary>
    public readonly bool IsWorthSettling(in Constraints constraints) =>
        (double)Count * Count * constraints.Dimension <= CheapSearch || Sensitivity(constraints) == 0;

    /// <summary>Takes over what a search in double precision has found.</summary>
    public void Adopt(in Constraints constraints, in ConeSearch search)
    {
        double factor = search.Touches ? 1 : search.WeightsToMultipliers;
        Count = search.Count;
        for (long i = 0; i < Count; i++)
        {
            Members[i] = search.Member(i);
            Multipliers[i] = search.Weight(i) * factor / constraints.ExactLength(Members[i].Number);
        }

        Point.Set(search.Point);
        Error = double.PositiveInfinity;
        Violation = search.Violation;
    }

    /// <summary>
    /// Iterative refinement: forms the point from the multipliers, and corrects them by the search's factorisation.
    /// Returns whether the error fell to the goal, which fails where the members are too near to dependent.
    /// </summary>
    public bool Refine(ref Run run, in Constraints constraints, in ConeSearch search, double goal)
    {
        for (double before = double.PositiveInfinity; ; before = Error)
        {
            Combine(ref run, constraints, Point);
            Error = FindCorrection(constraints, search);
            if (Error <= goal || !(Error < before * Convergence) || run.Cancelled)
            {
                return Error <= goal;
            }

            for (long i = 0; i < Count; i++)
            {
                Multipliers[i] += _correction[i] / constraints.ExactLength(Members[i].Number);
            }
        }
    }

    /// <summary>Replaces each slack below the margin by its compensated value, and sets the violation.</summary>
    public void Tighten(ref Run run, in Constraints constraints, Ptr<double> slacks, double margin)
    {
        Violation = 0;
        for (long number = 0; number < constraints.Count; number++)
        {
            if (slacks[number] < margin)
            {
                slacks[number] =
                    -Shortfall(constraints, WorseSide(constraints, number)) / constraints.ExactLength(number);
                Violation = Math.Max(Violation, -slacks[number]);
                run.Charge(16 * (number < constraints.RowCount ? Normal.Length : 1));
            }
        }
    }

    public readonly HalfSpace WorseSide(in Constraints constraints, long number)
    {
        HalfSpace forward = new(number, false);
        HalfSpace reversed = new(number, true);
        return constraints.IsInequality(number) || Shortfall(constraints, forward) >= Shortfall(constraints, reversed)
            ? forward
            : reversed;
    }

    /// <summary>b − a · x, which is positive where the point is outside.</summary>
    public readonly double Shortfall(in Constraints constraints, HalfSpace half)
    {
        long j = half.Number - constraints.RowCount;
        Compensated side = j >= 0 ? constraints.WidenedSide(half) : constraints.ReadExact(half, Normal);
        return !double.IsFinite(side.High)
            ? side.High
            : (
                side
                - (
                    j < 0 ? Point.Dot(Normal)
                    : half.IsReversed ? -Point[j]
                    : Point[j]
                )
            ).High;
    }

    /// <summary>Writes Aᵀy, and returns b · y with the sizes that bound the rounding of both.</summary>
    public readonly DualSums Combine(ref Run run, in Constraints constraints, CompensatedRow normals)
    {
        DualSums sums = default;
        long afterRows = 0;
        normals.Clear();
        for (long i = 0; i < Count; i++)
        {
            Compensated side = constraints.WidenedSide(Members[i]);
            double size = Math.Abs(Multipliers[i].High);
            long j = Members[i].Number - constraints.RowCount;
            if (j >= 0)
            {
                normals[j] += Members[i].IsReversed ? -Multipliers[i] : Multipliers[i];
            }
            else
            {
                afterRows = i + 1;
            }

            sums.Sides += Multipliers[i] * side;
            sums.SideSizes += size * Math.Abs(side.High);
            sums.NormalSizes += size * constraints.ExactLength(Members[i].Number);
        }

        for (long first = 0; first < constraints.Dimension; first += Constraints.Stretch)
        {
            for (long i = 0; i < afterRows; i++)
            {
                if (Members[i].Number < constraints.RowCount)
                {
                    Row part = constraints.ReadStretch(Members[i], first);
                    normals.Slice(first, part.Length).Add(part, Multipliers[i]);
                    run.Charge(16 * part.Length);
                }
            }
        }

        sums.SideSizes += 2 * sums.NormalSizes * constraints.TargetLength;
        return sums;
    }

    /// <summary>
    /// By how much b · y − y · A x could change, if the members that look rounded were each off by one rounding.
    /// </summary>
    public readonly double Sensitivity(in Constraints constraints)
    {
        double total = 0;
        for (long i = 0; i < Count; i++)
        {
            if (constraints.LooksRounded(Members[i]))
            {
                long bounded = Members[i].Number - constraints.RowCount;
                double size = Math.Abs(constraints.GivenSide(Members[i]));
                if (bounded < 0)
                {
                    constraints.ReadExact(Members[i], Normal);
                }

                for (long j = Math.Max(bounded, 0); j < (bounded < 0 ? constraints.Dimension : bounded + 1); j++)
                {
                    size += Math.Abs(
                        (bounded < 0 ? Normal[j] : 1) * (Point.High[j] + (constraints.Target[j] / constraints.Unit))
                    );
                }

                total += Math.Abs(Multipliers[i].High) * size;
            }
        }

        return Thresholds.Roundoff * total;
    }

    /// <summary>Solves A Aᵀ δ = b − A x for unit normals, and returns the length of the step Aᵀδ.</summary>
    private readonly double FindCorrection(in Constraints constraints, in ConeSearch search)
    {
        // The face has factorised M = A Aᵀ + b bᵀ, and its weights are w = M⁻¹ b. By the Sherman–Morrison formula,
        // δ = M⁻¹ r + w (w · r) / (1 − b · w).
        double along = 0;
        for (long i = 0; i < Count; i++)
        {
            _residuals[i] = Shortfall(constraints, Members[i]) / constraints.ExactLength(Members[i].Number);
            along += search.Weight(i) * _residuals[i];
        }

        double square = search.SolveNormalEquations(_residuals, _correction);
        for (long i = 0; i < Count; i++)
        {
            _correction[i] += search.Weight(i) * along * search.WeightsToMultipliers;
        }

        return Math.Sqrt(square + (along * along * search.WeightsToMultipliers));
    }
}

/// <summary>For multipliers y: b · y, and the sums of |y| × |b| and of |y| × ‖a‖.</summary>
internal struct DualSums
{
    public Compensated Sides;
    public double SideSizes;
    public double NormalSizes;
}
