namespace MinNorm.Methods.Pivoting;

/// <summary>One hull or two by block steps. Only the measurements of the data enter the certificate.</summary>
internal struct BlockSteps<T> : IPivotedProblem
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Change of a weight, 2^-30, whose own rounding is far below that of the weights.</summary>
    private const double SmallCorrection = 1.0 / (1L << 30);

    /// <summary>
    /// Rows up to which all are taken at once, or half as many if they are short; and the first working set of more.
    /// </summary>
    private const long MostAtOnce = 256;
    private const long FirstRows = 96;

    /// <summary>The most by which one round multiplies the working set.</summary>
    private const long Growth = 4;

    /// <summary>
    /// Rows per dimension on the wrong side along the mean, from which the face of random data fills 95% of the space.
    /// </summary>
    private const double Crowding = 0.4;

    /// <summary>Points per dimension below which no face comes near filling the space.</summary>
    private const double CrowdedRatio = 1.75;

    /// <summary>The share of the dimensions that a crowded face fills, and the most that a first face may.</summary>
    private const double CrowdedShare = 0.875;
    private const double FirstShare = 0.75;

    private readonly Stack _stack;

    /// <summary>The row of each candidate, and whether each row is one.</summary>
    private readonly Ptr<long> _rows;
    private readonly Ptr<bool> _isListed;
    private readonly Ptr<Ranked> _below;
    private Pivoting<T> _pivoting;
    private GramBuilder<T> _gram;
    private Combination _combination;
    private Measurement _measured;
    private double _constant;
    private bool _willCrowd;
    private Status _status;

    public BlockSteps(ref Run run, in Stack stack, Ptr<Result> result)
    {
        _stack = stack;

        long capacity = Capacity(stack.Count, stack.Dimension);
        _constant = double.NaN;
        _rows = run.Take<long>(capacity);
        _isListed = run.Take<bool>(stack.Count);
        _below = run.Take<Ranked>(stack.Count);
        _pivoting = new Pivoting<T>(ref run, (Geometry)stack.Sides, capacity, stack.Dimension);
        _gram = new GramBuilder<T>(ref run, stack, _rows, _pivoting.Products, capacity);
        _combination = new Combination(ref run, stack, result);
    }

    public readonly bool IsCrowded =>
        _willCrowd || _pivoting.IsCrowded || _pivoting.FreeCount > CrowdedShare * _stack.Dimension;

    public static double Bytes(long count, long dimension, int workers) =>
        Pivoting<T>.Bytes(Capacity(count, dimension), dimension)
        + GramBuilder<T>.Bytes(Capacity(count, dimension), dimension, workers)
        + Combination.Bytes(count, workers)
        + (32.0 * count);

    /// <summary>A few roundings of the greatest excess, or of the constant.</summary>
    public readonly double Band
    {
        get
        {
            bool isFirst = _pivoting.Candidates[_pivoting.Free[0]].Weight == 0;
            double greatest = Math.Max(isFirst ? _constant : 0, _pivoting.GreatestError());
            return Math.Max(
                _measured.Band,
                greatest * (Dense<T>.IsSingle ? Thresholds.SinglePivot : Thresholds.DoublePivot)
            );
        }
    }

    /// <summary>Writes the result, or falls back. The run must not have failed.</summary>
    public Outcome Solve(ref Run run, ref Result result)
    {
        Start(ref run);
        if (_willCrowd || !Rounds.TrySolve(ref run, ref _pivoting, ref this))
        {
            return Outcome.FallBack;
        }

        Publish(ref result);
        return _status;
    }

    /// <summary>The free rows, as the supports of a warm start.</summary>
    public readonly void ListFace(ref Result start)
    {
        for (long k = 0; k < _pivoting.FreeCount; k++)
        {
            long row = _rows[_pivoting.Free[k]];
            start.Side(_stack.SideOf(row)).Add(_stack.Own(row), 1);
        }
    }

    public Reading Measure(ref Run run)
    {
        TakeWeights();
        return TryMeasure(ref run) ? new Reading(_measured.Error, ListBelow()) : Reading.Failed;
    }

    public bool Accepts(in Options options, Reading reading, bool hasStalled) =>
        _measured.Concludes(options, hasStalled, out _status);

    public void Extend(ref Run run, long below)
    {
        long entering = Math.Min(below, (Growth - 1) * Math.Max(_pivoting.FreeCount, FirstRows / 2));
        Ranked.SortLeast(_below, below, entering);
        Enlist(ref run, entering);
        for (long i = 0; i < _pivoting.Count; i++)
        {
            ref Candidate row = ref _pivoting.Candidates[i];
            row.Excess = _combination.Product(_rows[i]) - _measured.Level[row.Side];
        }
    }

    private static long Capacity(long count, long dimension) => Math.Min(count, Math.Max(4 * dimension, MostAtOnce));

    /// <summary>
    /// The first working set is all rows if they are few, and else those that lie lowest along the warm start's point
    /// or the mean.
    /// </summary>
    private void Start(ref Run run)
    {
        _isListed.Fill(0, _stack.Count, false);
        long count = _stack.Count;
        for (long row = 0; row < count; row++)
        {
            _below[row] = new Ranked(0, row);
        }

        if (count > (_stack.Dimension >= 24 * count ? MostAtOnce : MostAtOnce / 2))
        {
            long warm = WeighStart(run.Options.WarmStart);
            if (!TryMeasure(ref run))
            {
                run.Interrupt(Status.PrecisionLimit);
                return;
            }

            double pointsPerDimension = (double)count / _stack.Dimension;
            _willCrowd = pointsPerDimension > CrowdedRatio && CountMisplaced() > Crowding * _stack.Dimension;
            if (_willCrowd)
            {
                return;
            }

            count = Math.Max(FirstRows, warm + (warm / 8));
            RankLowest(count);
        }

        Enlist(ref run, Math.Min(count, _stack.Count));

        // Each side needs a free row, and a face that fills all dimensions has wild weights.
        Two<bool> isSeen = default;
        for (long i = 0; i < _pivoting.Count; i++)
        {
            int side = _pivoting.Candidates[i].Side;
            if (!isSeen[side] || _pivoting.FreeCount < FirstShare * _stack.Dimension)
            {
                _pivoting.Release(i);
            }

            isSeen[side] = true;
        }

        _measured.Level = default;
    }

    /// <summary>Sets the weights of the warm start, or equal ones. Returns how many the warm start gave.</summary>
    private readonly long WeighStart(Ptr<Result> warm)
    {
        long given = 0;
        for (int side = 0; side < _stack.Sides; side++)
        {
            Row weights = _combination.Weights[side];
            long count = side == 0 ? _stack.P.Count : _stack.Q.Count;
            Support support = warm.Exists ? warm[0].Side(side) : default;
            double sum = 0;
            weights.Clear();
            _combination.Corrections[side].Clear();
            for (long k = 0; support.Indices.Exists && k < Math.Min(support.Count, support.Capacity); k++)
            {
                double weight = support.Weights.Exists ? support.Weights[k] : 1;
                if ((ulong)support.Indices[k] < (ulong)count && weight is > 0 and <= 1)
                {
                    weights[support.Indices[k]] += weight;
                    sum += weight;
                    given++;
                }
            }

            weights.Start.Fill(0, sum > 0 ? 0 : count, 1);
            weights.Set(weights, 1 / (sum > 0 ? sum : count));
        }

        return given;
    }

    /// <summary>The rows beyond the origin, or for two hulls beyond the plane midway, along the point.</summary>
    private readonly long CountMisplaced()
    {
        double depth = _combination.Square / _stack.Sides;
        long count = 0;
        for (long row = 0; row < _stack.Count; row++)
        {
            count += _combination.Product(row) < _measured.Level[_stack.SideOf(row)] - depth ? 1 : 0;
        }

        return count;
    }

    /// <summary>
    /// Ranks the lowest rows by their height over their side's lowest, so that both sides have one of the first.
    /// </summary>
    private readonly void RankLowest(long wanted)
    {
        Two<bool> isSeen = default;
        for (long row = 0; row < _stack.Count; row++)
        {
            int side = _stack.SideOf(row);
            double height = _combination.Product(row) - _measured.Lowest[side];
            _below[row] = new Ranked(height == 0 && !isSeen[side] ? -1 : height, row);
            isSeen[side] |= height == 0;
        }

        Ranked.SortLeast(_below, _stack.Count, wanted);
    }

    /// <summary>Lists the rows outside the working set that lie below the face.</summary>
    private readonly long ListBelow()
    {
        long count = 0;
        for (long row = 0; row < _stack.Count; row++)
        {
            _below[count] = new Ranked(_combination.Product(row) - _measured.Level[_stack.SideOf(row)], row);
            count += !_isListed[row] && _below[count].Key < -_measured.Band ? 1 : 0;
        }

        return count;
    }

    /// <summary>Adds the first of the listed rows to the working set.</summary>
    private void Enlist(ref Run run, long count)
    {
        long known = _pivoting.Count;
        for (long k = 0; k < count && _pivoting.Count < _pivoting.Capacity; k++)
        {
            long row = _below[k].Row;
            _isListed[row] = true;
            _rows[_pivoting.Count] = row;
            _pivoting.Candidates[_pivoting.Count++] = new Candidate { Side = _stack.SideOf(row) };
        }

        if (_pivoting.Count > known)
        {
            _gram.Extend(ref run, known, _pivoting.Count, ref _constant);
            run.Passes += known == 0 && _pivoting.Count == _stack.Count ? 1 : 0;
        }
    }

    /// <summary>
    /// Hands the guess to the combination: as corrections if it changes little, and else as new weights.
    /// </summary>
    private void TakeWeights()
    {
        bool isSmall = true;
        Two<double> sums = default;
        Two<double> changes = default;
        for (long i = 0; i < _pivoting.Count; i++)
        {
            ref Candidate row = ref _pivoting.Candidates[i];
            isSmall &= row.IsFree ? Math.Abs(row.Change) <= SmallCorrection : row.Change == 0;
            row.Weight += row.Change;
            sums[row.Side] += row.Weight;
            changes[row.Side] += row.Change;
        }

        double square = 0;
        for (int side = 0; side < _stack.Sides; side++)
        {
            square += _measured.Level[side] + _pivoting.Rise[side] - (_constant * changes[side]);
            if (!isSmall)
            {
                _combination.Weights[side].Clear();
                _combination.Corrections[side].Clear();
            }
        }

        for (long k = 0; k < _pivoting.FreeCount; k++)
        {
            ref Candidate row = ref _pivoting.Candidates[_pivoting.Free[k]];
            long own = _stack.Own(_rows[_pivoting.Free[k]]);
            ref double weight = ref _combination.Weights[row.Side][own];
            ref double correction = ref _combination.Corrections[row.Side][own];
            weight = isSmall ? weight : row.Weight / sums[row.Side];
            correction += isSmall ? row.Change : 0;
            row.Weight = weight + correction;
        }

        // The products know the length well enough to write a unit direction in the same pass as the point.
        _combination.HasCorrections = isSmall;
        _combination.IsSparse = 3 * _pivoting.FreeCount < _stack.Count;
        _combination.DirectionFactor = square > 0 ? 1 / Math.Sqrt(square) : 1;
    }

    private bool TryMeasure(ref Run run)
    {
        _combination.Pass(ref run);
        _measured = run.Cancelled ? default : new Measurement(run.Options, _stack, _combination);
        return _measured.IsSafe;
    }

    private readonly void Publish(ref Result result)
    {
        _measured.Publish(_stack, _combination.DirectionFactor, ref result);
        result.SupportP.Count = 0;
        result.SupportQ.Count = 0;
        for (long row = 0; row < _stack.Count; row++)
        {
            int side = _stack.SideOf(row);
            long own = _stack.Own(row);
            double weight = _combination.Weights[side][own] + _combination.Corrections[side][own];
            if (weight > 0)
            {
                result.Side(side).Add(own, weight);
            }
        }
    }
}
