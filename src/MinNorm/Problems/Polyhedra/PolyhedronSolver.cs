using MinNorm.Methods.Wolfe;

namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// The minimum-norm point of a polyhedron. A search in double precision finds the active constraints, and refinement
/// usually proves them right. Where it cannot, a search in compensated arithmetic takes the data as exact and settles
/// the matter.
/// </summary>
internal struct PolyhedronSolver
{
    /// <summary>Roundings by which a row that was computed, as a sum of others perhaps, may be off.</summary>
    private const double DataRoundings = 1024;

    private Constraints _constraints;
    private ConeSearch _search;
    private ActiveConstraints _active;
    private DualCertificate _certificate;

    /// <summary>The status of what the result holds.</summary>
    private Status _status;

    private enum Confidence
    {
        /// <summary>The result holds true bounds, which are not closed.</summary>
        None,

        /// <summary>The result is right for data that differs from the caller's by rounding.</summary>
        Plausible,

        /// <summary>Nothing is left to find out.</summary>
        Final,
    }

    /// <summary>The length by which the rounding of the data may have moved a constraint.</summary>
    private readonly double DataNoise =>
        2 * Constraints.ConstraintNoise * (_search.Distance + _constraints.Target.Length);

    public static double Bytes(long count, long dimension, int workers)
    {
        double row = Row.Bytes(dimension + 1);
        return Constraints.Bytes(count, row)
            + ConeSearch.Bytes(count, dimension, row)
            + ConeBlocks.Bytes(count, dimension, row, workers)
            + ActiveConstraints.Bytes(row)
            + BoundedSolver.Bytes(count, dimension)
            + (2 * row)
            + CompensatedSearch.Bytes(dimension, row);
    }

    public static Status Solve(ref Run run, in Polyhedron set, ref Result result)
    {
        PolyhedronSolver solver = default;
        if (
            Checks.Option(ref run, run.Options.Method == Method.Auto, "method", "must be auto for a polyhedron")
            && Checks.Unsigned(ref run)
            && Checks.Polyhedron(ref run, set, result)
        )
        {
            solver.Plan(ref run, set);
            if (run.Stopped)
            {
                result.ClaimNothing();
                solver._status = run.Stop;
            }
            else
            {
                solver.Solve(ref run, ref result);
                solver.CheckSubnormalRows(ref run, result);
            }
        }

        run.Arena.Release();
        return run.Finish(solver._status, ref result);
    }

    private void Plan(ref Run run, in Polyhedron set)
    {
        _constraints = new Constraints(ref run, set);
        _active = new ActiveConstraints(
            ref run,
            _constraints.Dimension,
            _constraints.Dimension + 1 + Math.Min(_constraints.RowCount, _constraints.Dimension)
        );
        _certificate = new DualCertificate(ref run, _constraints.Dimension);
        if (!run.Failed)
        {
            _constraints.Survey(ref run);
            run.Passes++;
        }
    }

    private void Solve(ref Run run, ref Result result)
    {
        if (BoundedSolver.Pays(_constraints) && TrySolveBounded(ref run, ref result))
        {
            return;
        }

        _search = new ConeSearch(ref run, _constraints);
        if (run.Failed || TrySolveByBlocks(ref run, ref result))
        {
            return;
        }

        Confidence confidence = SearchInDouble(ref run, run.Options.WarmStart, ref result);

        // Where more constraints meet than fix the point, their rounding can leave no point at all. Widening gives the
        // set an inside.
        double widening = DataNoise;
        if (confidence == Confidence.None)
        {
            _constraints.Widening = widening;
            confidence = SearchInDouble(ref run, default, ref result);
            _constraints.Widening = 0;
        }

        if (
            confidence == Confidence.Final
            || (confidence == Confidence.Plausible && !_active.IsWorthSettling(_constraints))
        )
        {
            return;
        }

        CompensatedSearch search = new(ref run, _constraints.Dimension);
        if (run.Failed)
        {
            return;
        }

        Ending ending = search.Solve(ref run, _constraints, ref _active, _search.Slacks);
        bool isMeaningful = run.Stopped || IsBeyondRounding(ref run, ending, result);
        if (confidence == Confidence.None && !isMeaningful && ending == Ending.Empty)
        {
            _constraints.Widening = widening;
            ending = search.Solve(ref run, _constraints, ref _active, _search.Slacks);
        }

        if (run.Failed || (confidence == Confidence.Plausible && !isMeaningful))
        {
            return;
        }

        _status =
            ending == Ending.Empty
                ? _certificate.PublishEmpty(ref run, _constraints, _active, ref result)
                : _certificate.PublishPoint(ref run, _constraints, _active, 0, ref result);
    }

    /// <summary>The searches cannot see how far a point breaks such a row, so it may only be one that the point meets.</summary>
    private readonly void CheckSubnormalRows(ref Run run, in Result result)
    {
        for (long number = 0; number < _constraints.RowCount && double.IsFinite(result.Distance); number++)
        {
            if (
                _constraints.IsSubnormal(number)
                && _active.Shortfall(_constraints, _active.WorseSide(_constraints, number)) > 0
            )
            {
                _constraints.RefuseAsTooShort(ref run, number);
            }
        }
    }

    private bool TrySolveBounded(ref Run run, ref Result result)
    {
        BoundedSolver solver = new(ref run, _constraints);
        Outcome outcome = run.Failed
            ? run.Stop
            : solver.Solve(ref run, _constraints, ref _active, ref _certificate, ref result);
        _status = outcome.Status;
        return !outcome.FallsBack;
    }

    /// <summary>
    /// A plain solve of a large problem tries block steps first, and keeps only an answer that leaves no doubt.
    /// </summary>
    private bool TrySolveByBlocks(ref Run run, ref Result result)
    {
        bool isPlain = !run.Options.WarmStart.Exists && run.Options.UseCutoff == 0 && run.Options.MaxIterations == 0;
        if (
            !isPlain
            || _constraints.Dimension < ConeBlocks.LeastDimension
            || !_search.TrySolveByBlocks(ref run, _constraints)
        )
        {
            return run.Failed;
        }

        _active.Adopt(_constraints, _search);
        Confidence confidence = ConcludeFeasible(ref run, ref result);
        return confidence == Confidence.Final
            || (confidence == Confidence.Plausible && !_active.IsWorthSettling(_constraints));
    }

    private Confidence SearchInDouble(ref Run run, Ptr<Result> warm, ref Result result)
    {
        _search.Solve(ref run, ref _constraints, warm);
        if (run.Failed)
        {
            return Confidence.Final;
        }

        _active.Adopt(_constraints, _search);
        Confidence confidence = _search.Touches
            ? ConcludeEmpty(ref run, ref result)
            : ConcludeFeasible(ref run, ref result);
        if (confidence == Confidence.Final && _constraints.Widening > 0)
        {
            confidence = Confidence.Plausible;
        }

        // A solve that ends here has no chance to confirm its point.
        if (confidence != Confidence.Final && (run.Stopped || _status == Status.AboveCutoff))
        {
            new Bounds(result.LowerBound, double.PositiveInfinity).Write(
                ref result,
                result.Distance,
                double.PositiveInfinity
            );
            _status = DualCertificate.Judge(run, result);
            return Confidence.Final;
        }

        return confidence;
    }

    private Confidence ConcludeEmpty(ref Run run, ref Result result)
    {
        _status = _certificate.PublishEmpty(ref run, _constraints, _active, ref result);
        double contradiction = _certificate.Sums.Sides.High / _certificate.Sums.NormalSizes * _constraints.Unit;
        if (_status != Status.Infeasible || (_constraints.Widening == 0 && contradiction <= DataNoise))
        {
            return Confidence.None;
        }

        return result.LowerBound / _constraints.Unit >= DualCertificate.ClearExclusion
            ? Confidence.Final
            : Confidence.Plausible;
    }

    private Confidence ConcludeFeasible(ref Run run, ref Result result)
    {
        double norm = _search.Point.Norm();
        double size = norm + _constraints.TargetLength;
        double band = Constraints.ConstraintNoise * size;
        bool isExact = _search.Violation <= Wolfe.MostNoise * size && TryRefine(ref run, norm);
        if (!isExact)
        {
            _active.Adopt(_constraints, _search);
            _active.Error = double.PositiveInfinity;
            if (_search.Violation <= band)
            {
                // The search's own slacks are rounded by as much as this violation.
                _active.Error = band;
                _active.Tighten(ref run, _constraints, _search.Slacks, ActiveConstraints.NearConstraint * size);
            }
        }

        bool isFeasible = isExact && _active.IsFeasible(size);
        double forgiven = isFeasible || _active.IsWorthSettling(_constraints) ? 0 : _active.Violation;
        _status = _certificate.PublishPoint(ref run, _constraints, _active, forgiven, ref result);
        if (isFeasible && DualCertificate.IsExact(_constraints, result))
        {
            return Confidence.Final;
        }

        return _status == Status.Optimal ? Confidence.Plausible : Confidence.None;
    }

    /// <summary>
    /// Refines the search's point, and measures it against the constraints that are near enough to matter.
    /// </summary>
    private bool TryRefine(ref Run run, double norm)
    {
        double margin = ActiveConstraints.NearConstraint * norm;
        bool isDegenerate = Values.CountBelow(_search.Slacks, _constraints.Count, margin) > _active.Count;
        double goal = ActiveConstraints.Goal(isDegenerate) * norm;
        if (!_active.Refine(ref run, _constraints, _search, goal))
        {
            return false;
        }

        _active.Normal.SetSum(_active.Point.High, _search.Point, -1);
        bool hasMoved = _active.Normal.Norm() > margin / 2;
        if (hasMoved)
        {
            _constraints.Measure(ref run, _active.Point.High, _search.Slacks);
            run.Passes++;
        }

        _active.Violation = _active.Error;
        if (isDegenerate || hasMoved)
        {
            _active.Tighten(ref run, _constraints, _search.Slacks, margin);
        }

        return !run.Cancelled;
    }

    /// <summary>
    /// Whether the compensated search found more than an accident of the data's last bits. Rounded copies of one
    /// equality differ in those bits, and so either contradict each other or meet in an arbitrary place.
    /// </summary>
    private readonly bool IsBeyondRounding(ref Run run, Ending ending, in Result plausible)
    {
        double sensitivity = _active.Sensitivity(_constraints);
        double square = _active.Point.High.Dot(_active.Point.High);
        if (ending == Ending.Empty)
        {
            return _certificate.Contradiction(ref run, _constraints, _active) > DataRoundings * sensitivity;
        }

        double before = double.IsFinite(plausible.Distance) ? plausible.Distance / _constraints.Unit : 0;
        return ending == Ending.Feasible
            && (
                sensitivity <= Thresholds.WidestGap * square
                || square - (before * before) > 2 * DataRoundings * sensitivity
            );
    }
}
