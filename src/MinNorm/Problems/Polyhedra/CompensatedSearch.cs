namespace MinNorm.Problems.Polyhedra;

/// <summary>How a search for active constraints ended.</summary>
internal enum Ending
{
    /// <summary>The point meets every constraint.</summary>
    Feasible,

    /// <summary>The multipliers are a Farkas vector.</summary>
    Empty,

    /// <summary>The search was stopped, or it cycled.</summary>
    Unfinished,
}

/// <summary>
/// The dual active-set method of Goldfarb and Idnani in compensated arithmetic, for constraints that double precision
/// cannot tell apart. The point is always the shortest on its active constraints, and each step adds the most violated
/// one.
/// </summary>
internal struct CompensatedSearch
{
    /// <summary>
    /// Steps per dimension that mean cycling. It starts from the active set that double precision found, and needs a
    /// few.
    /// </summary>
    private const int Patience = 100;

    private readonly Ptr<Compensated> _coefficients;
    private CompensatedFactorisation _factors;

    public CompensatedSearch(ref Run run, long dimension)
    {
        _coefficients = run.Take<Compensated>(dimension);
        _factors = new CompensatedFactorisation(ref run, dimension);
    }

    public static double Bytes(double dimension, double rowBytes) =>
        (2 * rowBytes) + CompensatedFactorisation.Bytes(dimension, rowBytes);

    public Ending Solve(ref Run run, in Constraints constraints, ref ActiveConstraints active, Ptr<double> slacks)
    {
        Factorise(ref run, constraints, ref active);
        for (long step = 0; step < Patience * (constraints.Dimension + 10); step++)
        {
            Reposition(constraints, ref active);
            double norm = active.Point.High.Norm();
            constraints.Measure(ref run, active.Point.High, slacks);
            run.Passes++;
            if (run.Stopped || !double.IsFinite(norm))
            {
                break;
            }

            active.Tighten(ref run, constraints, slacks, 4 * Thresholds.Sum(constraints.Dimension) * norm);
            if (!FindViolated(ref run, constraints, active, slacks, out HalfSpace entering))
            {
                return Ending.Feasible;
            }

            run.Advance();
            if (!run.Stopped && !TryAdd(ref run, constraints, ref active, entering))
            {
                return Ending.Empty;
            }
        }

        active.Violation = double.PositiveInfinity;
        return Ending.Unfinished;
    }

    /// <summary>Keeps those of the given members that are independent.</summary>
    private void Factorise(ref Run run, in Constraints constraints, ref ActiveConstraints active)
    {
        long given = active.Count;
        active.Count = 0;
        active.Error = 0;
        _factors.Rank = 0;
        for (long i = 0; i < given && !run.Stopped; i++)
        {
            constraints.ReadExact(active.Members[i], active.Normal);
            Compensated outside = _factors.Split(ref run, active.Normal);
            if (outside.High > Constraints.ConstraintNoise)
            {
                Append(ref run, ref active, active.Members[i], outside);
            }
        }
    }

    /// <summary>
    /// Solves for the point and the multipliers afresh, and drops members until no multiplier is negative.
    /// </summary>
    private void Reposition(in Constraints constraints, ref ActiveConstraints active)
    {
        while (true)
        {
            for (long i = 0; i < active.Count; i++)
            {
                active.Multipliers[i] = constraints.ReadExact(active.Members[i], active.Normal);
            }

            _factors.Solve(active.Multipliers, active.Point);
            long leaving = -1;
            double least = 0;
            for (long i = 0; i < active.Count; i++)
            {
                if (!(active.Multipliers[i].High >= least))
                {
                    least = active.Multipliers[i].High;
                    leaving = i;
                }
            }

            if (leaving < 0)
            {
                return;
            }

            Remove(ref active, leaving);
        }
    }

    /// <summary>
    /// Finds the worst violation that is more than the members' rounding, carried over to that constraint.
    /// </summary>
    private readonly bool FindViolated(
        ref Run run,
        in Constraints constraints,
        in ActiveConstraints active,
        Ptr<double> slacks,
        out HalfSpace entering
    )
    {
        double noise = Constraints.CompensatedNoise * (active.Point.High.Norm() + constraints.TargetLength);
        while (true)
        {
            double violation = -Values.Least(slacks, constraints.Count, out long number);
            entering = active.WorseSide(constraints, number);
            if (violation <= noise)
            {
                return false;
            }

            constraints.ReadExact(entering, active.Normal);
            _factors.Split(ref run, active.Normal);
            if (violation > noise * Express() || run.Cancelled)
            {
                return true;
            }

            slacks[number] = double.PositiveInfinity;
        }
    }

    /// <summary>
    /// Raises the entering constraint's multiplier until the point meets it, and drops each member whose multiplier
    /// runs out on the way. Returns false if nothing limits the step, when its direction is left as a Farkas vector.
    /// </summary>
    private bool TryAdd(ref Run run, in Constraints constraints, ref ActiveConstraints active, HalfSpace entering)
    {
        while (true)
        {
            Compensated side = constraints.ReadExact(entering, active.Normal);
            Compensated outside = _factors.Split(ref run, active.Normal);
            bool isIndependent = outside.High > Constraints.CompensatedNoise * Express();
            long leaving = FindLeaving(active, out Compensated step);
            if (isIndependent)
            {
                Compensated fullStep = (side - active.Point.Dot(active.Normal)) / (outside * outside);
                if (leaving < 0 || (fullStep - step).High <= 0)
                {
                    Append(ref run, ref active, entering, outside);
                    return true;
                }

                active.Point.Add(_factors.Outside, step);
            }
            else if (leaving < 0)
            {
                TakeFarkasVector(ref active, entering);
                return false;
            }

            for (long i = 0; i < active.Count; i++)
            {
                active.Multipliers[i] -= step * _coefficients[i];
            }

            Remove(ref active, leaving);
        }
    }

    /// <summary>
    /// Expresses the last normal by the members. Returns the factor by which their rounding grows on the way.
    /// </summary>
    private readonly double Express()
    {
        _factors.Express(_coefficients);
        double growth = 1;
        for (long i = 0; i < _factors.Rank; i++)
        {
            growth += Math.Abs(_coefficients[i].High);
        }

        return growth;
    }

    /// <summary>
    /// The ratio test: the member whose multiplier runs out first and the step at which it does, or -1.
    /// </summary>
    private readonly long FindLeaving(in ActiveConstraints active, out Compensated step)
    {
        long leaving = -1;
        step = default;
        for (long i = 0; i < active.Count; i++)
        {
            if (_coefficients[i].High > Constraints.CompensatedNoise)
            {
                Compensated ratio = active.Multipliers[i] / _coefficients[i];
                if (leaving < 0 || (ratio - step).High < 0)
                {
                    step = ratio;
                    leaving = i;
                }
            }
        }

        return leaving;
    }

    private readonly void TakeFarkasVector(ref ActiveConstraints active, HalfSpace entering)
    {
        for (long i = 0; i < active.Count; i++)
        {
            active.Multipliers[i] = _coefficients[i].High < -Constraints.CompensatedNoise ? -_coefficients[i] : default;
        }

        active.Members[active.Count] = entering;
        active.Multipliers[active.Count] = 1;
        active.Count++;
    }

    private void Append(ref Run run, ref ActiveConstraints active, HalfSpace half, Compensated outside)
    {
        if (_factors.Append(ref run, outside))
        {
            active.Members[active.Count++] = half;
        }
    }

    private void Remove(ref ActiveConstraints active, long index)
    {
        _factors.Remove(index);
        active.Count--;
        for (long i = index; i < active.Count; i++)
        {
            active.Members[i] = active.Members[i + 1];
            active.Multipliers[i] = active.Multipliers[i + 1];
        }
    }
}
