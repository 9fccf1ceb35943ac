namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// Finds the multipliers y of a polyhedron's rows, where those are few. For any y the best point within the bounds is
/// Aᵀy clipped to them, so bounds need no rows of their own. Newton's method raises the dual function of y, within a
/// radius that follows its success. Each step reads the rows twice.
/// </summary>
internal struct DualNewton
{
    /// <summary>
    /// The factors by which the radius grows after a whole step, and at most shrinks after a short one.
    /// </summary>
    private const double Growth = 16;
    private const double Shrinkage = 4;

    /// <summary>Steps beyond a few for each row that mean cycling. Most solves take under ten in all.</summary>
    private const long Patience = 200;

    /// <summary>Steps for which a Farkas vector may fail to get clearer.</summary>
    private const int MostIdle = 4;

    /// <summary>Changed coordinates over free ones, up to which the triangle is amended and not made again.</summary>
    private const double FewChanges = 0.25;

    public readonly RowProducts Products;
    public readonly ClippedLine Line;
    public readonly Row Multipliers;

    /// <summary>Each row's b − a · x.</summary>
    public readonly Row Shortfalls;
    public NewtonStep Step;

    /// <summary>The length of x.</summary>
    public double Norm;

    private readonly long _rowCount;
    private readonly FreeColumns _free;
    private readonly Row _sides;
    private readonly Row _point;
    private readonly Ptr<int> _places;

    /// <summary>The coordinates that have changed since the triangle was made, over the free ones.</summary>
    private double _changes = double.PositiveInfinity;
    private double _radius;

    public DualNewton(ref Run run, in Constraints constraints)
    {
        _rowCount = constraints.RowCount;
        _radius = double.PositiveInfinity;
        _free = new FreeColumns(ref run, _rowCount);
        _sides = run.TakeRow(_rowCount);
        _point = run.TakeRow(RowProducts.Stretch);
        Products = new RowProducts(ref run, constraints);
        _places = run.Take<int>(RowProducts.Stretch + Lanes.Widest);
        Line = new ClippedLine(ref run, constraints.Dimension);
        Multipliers = run.TakeRow(_rowCount);
        Shortfalls = run.TakeRow(_rowCount);
        Step = new NewtonStep(ref run, _rowCount, constraints.Set.A.Count, _free.Triangle);
    }

    public static double Bytes(long rowCount, long dimension) =>
        FreeColumns.Bytes(rowCount)
        + NewtonStep.Bytes(rowCount)
        + (5 * Row.Bytes(dimension))
        + (6 * Row.Bytes(rowCount + RowProducts.Stretch));

    /// <summary>If the set looks empty, the step's change is the Farkas vector.</summary>
    public Ending Solve(ref Run run, in Constraints constraints)
    {
        Start(ref run, constraints);
        double clearest = 0;
        int idle = 0;
        for (long steps = 0; ; steps++)
        {
            Measure(ref run, constraints);
            double error = Error(constraints);
            double noise = Constraints.ConstraintNoise * (Norm + constraints.TargetLength) / 8;
            if (error <= noise && !run.Cancelled)
            {
                return Ending.Feasible;
            }

            run.Advance();
            if (run.Stopped || !double.IsFinite(error) || steps == Patience + (20 * _rowCount))
            {
                return Ending.Unfinished;
            }

            FindStep(ref run, error, noise);
            Products.Combine(ref run, Step.Change, Line.Direction);
            double excluded = ExcludedRadius(noise);
            idle = excluded > 2 * clearest ? 0 : idle + 1;
            clearest = Math.Max(clearest, excluded);
            if (
                excluded >= DualCertificate.ClearExclusion
                || (idle >= MostIdle && excluded > 4 * DualCertificate.LeastExclusion)
            )
            {
                return Ending.Empty;
            }

            Move(ref run);
        }
    }

    private readonly void Start(ref Run run, in Constraints constraints)
    {
        Ptr<Result> warm = run.Options.WarmStart;
        bool isWarm =
            warm.Exists
            && warm[0].Multipliers.Exists
            && warm[0].MultiplierCapacity >= _rowCount
            && constraints.Farthest > 0;
        Multipliers.Clear();
        _sides.Clear();
        for (long i = 0; i < _rowCount; i++)
        {
            double side = constraints.ExactSide(new HalfSpace(i, false)).High;
            double given =
                isWarm && side > -Thresholds.SafeLength
                    ? warm[0].Multipliers[i] / constraints.Unit / constraints.ExactFactor(i)
                    : 0;
            _sides[i] = Math.Max(side, -Thresholds.SafeLength);
            Multipliers[i] =
                Math.Abs(given) < DualCertificate.LeastExclusion && (given > 0 || !constraints.IsInequality(i))
                    ? given
                    : 0;
        }

        constraints.ReadBounds(Line.Lower, Line.Upper);
        Products.Combine(ref run, Multipliers, Line.Unclipped);
        Line.MarkFree();
    }

    /// <summary>
    /// One pass that finds the shortfalls, the length of x and, if those have changed, the triangle of the free
    /// columns.
    /// </summary>
    private void Measure(ref Run run, in Constraints constraints)
    {
        double square = 0;
        Shortfalls.Set(_sides);
        bool isSound = true;
        if (_changes > FewChanges)
        {
            _free.Clear();
            Line.ForgetListed();
        }

        for (long first = 0; first < constraints.Dimension && !run.Cancelled; first += RowProducts.Stretch)
        {
            long columns = Math.Min(RowProducts.Stretch, constraints.Dimension - first);
            Row point = _point.Prefix(columns);
            Line.Clip(first, point);
            square += point.Dot(point);
            Products.Subtract(first, point, Shortfalls);
            run.Charge(_rowCount * columns);
            if (_changes > 0 && isSound)
            {
                TryAmend(ref run, first, columns, areFree: true);
                isSound = _changes > FewChanges || TryAmend(ref run, first, columns, areFree: false);
            }
        }

        Norm = Math.Sqrt(square);
        run.Passes++;
        _changes = isSound ? 0 : double.PositiveInfinity;
        if (!isSound)
        {
            Measure(ref run, constraints);
        }
    }

    /// <summary>Takes a range's newly free columns into the triangle, or its newly held ones out.</summary>
    private readonly bool TryAmend(ref Run run, long first, long columns, bool areFree)
    {
        int count = Line.ListChanged(first, columns, areFree, _places);
        run.Charge(_rowCount * _rowCount * count);
        for (int done = 0, parts = (count + FreeColumns.Width - 1) / FreeColumns.Width; parts > 0; parts--)
        {
            int taken = (count - done) / parts;
            Products.Gather(first, _places.From(done), taken, _free.Block);
            if (!_free.TryAbsorb(taken, areFree ? 1 : -1))
            {
                return false;
            }

            done += taken;
        }

        return true;
    }

    /// <summary>The most by which x breaks a row, or misses one that has a multiplier.</summary>
    private readonly double Error(in Constraints constraints)
    {
        double greatest = 0;
        for (long i = 0; i < _rowCount; i++)
        {
            bool isIdle = constraints.IsInequality(i) && Multipliers[i] == 0;
            greatest = Math.Max(greatest, isIdle ? Shortfalls[i] : Math.Abs(Shortfalls[i]));
        }

        return greatest;
    }

    /// <summary>
    /// Newton's own step, unless it is too long or the free coordinates cannot mend every row. Damping then keeps it
    /// within the radius.
    /// </summary>
    private void FindStep(ref Run run, double error, double noise)
    {
        Step.Factorise(ref run, Multipliers, Shortfalls, noise, damping: 0);
        Step.Solve(Multipliers, Shortfalls);
        if (!(Step.Change.Norm() <= _radius && Step.Neglect(Multipliers, Shortfalls) <= Math.Max(noise, error / 1024)))
        {
            _radius = double.IsFinite(_radius) ? _radius : Growth * Math.Max(Multipliers.Norm(), Norm + error);
            Step.Factorise(ref run, Multipliers, Shortfalls, noise, error / _radius);
            Step.Solve(Multipliers, Shortfalls);
        }
    }

    /// <summary>
    /// About the radius within which the change, as a Farkas vector, leaves no point. Zero if rounding could explain
    /// it.
    /// </summary>
    private readonly double ExcludedRadius(double noise)
    {
        double length = Step.Change.Norm();
        double contradiction = _sides.Dot(Step.Change) - Line.Reach(out double unbounded);
        double undone = 0;
        for (long i = 0; i < Step.Inequalities; i++)
        {
            undone -= Math.Min(Step.Change[i], 0);
        }

        return contradiction > 8 * noise * length
            ? contradiction / (unbounded + undone + (Thresholds.Roundoff * length))
            : 0;
    }

    /// <summary>
    /// The point is moved and not formed again, so that its rounding does not grow with the multipliers.
    /// </summary>
    private void Move(ref Run run)
    {
        double length = Step.Change.Norm();
        double share = Line.Search(ref run, Shortfalls.Dot(Step.Change));
        Multipliers.Add(Step.Change, share);
        _changes = Line.Move(share);
        run.Passes++;
        _radius =
            share == 1
                ? Math.Max(_radius, Growth * length)
                : Math.Max(Shrinkage * share * length, Math.Min(_radius, length) / Shrinkage);
    }
}
