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

    public ActiveConstraints(ref Run run, long dimension)
    {
        Members = run.Take<HalfSpace>(dimension + 1);
        Multipliers = run.Take<Compensated>(dimension + 1);
        Point = CompensatedRow.Take(ref run, dimension);
        Normal = run.TakeRow(dimension);
        _correction = run.TakeRow(dimension + 1);
        _residuals = run.TakeRow(dimension + 1);
    }

    public static double Bytes(double rowBytes) => 9 * rowBytes;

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
                run.Charge(16 * Normal.Length);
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
        Compensated side = constraints.ReadExact(half, Normal);
        return double.IsFinite(side.High) ? (side - Point.Dot(Normal)).High : side.High;
    }

    /// <summary>Writes Aᵀy, and returns b · y with the sizes that bound the rounding of both.</summary>
    public readonly DualSums Combine(ref Run run, in Constraints constraints, CompensatedRow normals)
    {
        DualSums sums = default;
        normals.Clear();
        for (long i = 0; i < Count; i++)
        {
            Compensated side = constraints.ReadExact(Members[i], Normal);
            double size = Math.Abs(Multipliers[i].High);
            normals.Add(Normal, Multipliers[i]);
            sums.Sides += Multipliers[i] * side;
            sums.SideSizes += size * Math.Abs(side.High);
            sums.NormalSizes += size * constraints.ExactLength(Members[i].Number);
        }

        sums.SideSizes += 2 * sums.NormalSizes * constraints.TargetLength;
        run.Charge(16 * Count * Normal.Length);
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
                constraints.ReadExact(Members[i], Normal);
                double size = Math.Abs(constraints.GivenSide(Members[i]));
                for (long j = 0; j < constraints.Dimension; j++)
                {
                    size += Math.Abs(Normal[j] * (Point.High[j] + (constraints.Target[j] / constraints.Unit)));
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
