namespace MinNorm.Methods.Pivoting;

/// <summary>A row of the working set, as <see cref="Pivoting{T}"/> sees it.</summary>
internal struct Candidate
{
    /// <summary>In: the weight to start from.</summary>
    public double Weight;

    /// <summary>In: the height at those weights, less the level of the row's side.</summary>
    public double Excess;

    /// <summary>Out: what to add to the weight.</summary>
    public double Change;

    public int Side;
    public bool IsFree;
}

/// <summary>
/// Block principal pivoting on the products of a working set: finds non-negative weights, which sum to one on each
/// hull, by exchanging all wrong rows at once. It solves for a change of the weights, so that the same steps refine
/// them from measured heights. Its answer is a guess.
/// </summary>
internal unsafe struct Pivoting<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostExchanges = 80;
    private const int MostCrowded = 3;

    /// <summary>
    /// Exchanges that may fail to lessen the wrong rows before rows enter only at non-negative weights.
    /// </summary>
    private const int Patience = 2;

    /// <summary>
    /// The products, symmetric and padded with zeros. A constant may be added within each side, which changes no answer
    /// and makes affinely independent rows linearly independent.
    /// </summary>
    public readonly Matrix<T> Products;

    public readonly Ptr<Candidate> Candidates;

    /// <summary>The rows with weights, in the order of the factorisation.</summary>
    public readonly Ptr<int> Free;

    public readonly long Capacity;
    public long Count;
    public long FreeCount;

    /// <summary>By how much each side's level has risen, along with the constant times the change of its sum.</summary>
    public Two<double> Rise;

    private readonly Geometry _geometry;
    private readonly long _mostFree;
    private readonly Matrix<T> _vectors;
    private readonly Ptr<Ranked> _entering;
    private Cholesky<T> _cholesky;
    private bool _isFactorised;

    public Pivoting(ref Run run, Geometry geometry, long capacity, long dimension)
        : this(ref run, geometry, capacity, dimension, new Matrix<T>(ref run, capacity, capacity)) { }

    /// <summary>It never changes the products, so threads may share them.</summary>
    public Pivoting(ref Run run, Geometry geometry, long capacity, long dimension, in Matrix<T> products)
    {
        _geometry = geometry;
        Capacity = capacity;
        _mostFree = Math.Min(capacity, dimension + geometry.HullCount());
        Products = products;
        Candidates = run.Take<Candidate>(capacity);
        Free = run.Take<int>(capacity);
        _entering = run.Take<Ranked>(capacity);
        _vectors = new Matrix<T>(ref run, 0, capacity);
        _cholesky = new Cholesky<T>(ref run, _mostFree);
    }

    /// <summary>
    /// The face nearly fills the space, as around a point inside the hull. Single steps are quicker there.
    /// </summary>
    public readonly bool IsCrowded => _mostFree < Count && 16 * FreeCount > 15 * _mostFree;

    /// <summary>For each free row, its change; and what a rise of each side's level adds to that.</summary>
    private readonly T* Step => _vectors[0];

    private readonly T* StepPerRise(int side) => _vectors[1 + side];

    /// <summary>
    /// For each row of the working set, its change; and its excess once the bound rows have no weight.
    /// </summary>
    private readonly T* Changes => _vectors[3];

    private readonly T* Excesses => _vectors[4];

    public static double Bytes(double capacity, double dimension) =>
        Matrix<T>.Bytes(capacity + MatrixTile<T>.Rows, capacity)
        + Cholesky<T>.Bytes(Math.Min(capacity, dimension + 2))
        + (64 * capacity)
        + (4 * Arena.Alignment);

    /// <summary>The most by which a free row is off its level, or a bound one below it.</summary>
    public readonly double GreatestError()
    {
        double greatest = 0;
        for (long i = 0; i < Count; i++)
        {
            ref Candidate row = ref Candidates[i];
            greatest = Math.Max(greatest, row.IsFree ? Math.Abs(row.Excess) : -row.Excess);
        }

        return greatest;
    }

    /// <summary>Forgets the free rows, before the candidates of a new problem are written.</summary>
    public void Restart()
    {
        FreeCount = 0;
        _isFactorised = false;
    }

    /// <summary>Makes a row free, if there is room.</summary>
    public void Release(long row)
    {
        if (FreeCount < _mostFree && !Candidates[row].IsFree)
        {
            Candidates[row].IsFree = true;
            Free[FreeCount++] = (int)row;
            _isFactorised = false;
        }
    }

    /// <summary>
    /// Exchanges until all free rows have positive weights and no other lies more than the band below its level.
    /// Returns false if it finds no such weights.
    /// </summary>
    public bool TrySolve(ref Run run, double band)
    {
        long fewest = long.MaxValue;
        long mostEntering = Count;
        int patience = Patience;
        int crowded = 0;
        double best = double.PositiveInfinity;
        for (int exchange = 0; exchange < MostExchanges && mostEntering > 0 && crowded < MostCrowded; exchange++)
        {
            run.Advance();
            Factorise(ref run);
            if (run.Stopped || !TryStep(ref run))
            {
                return false;
            }

            crowded += IsCrowded ? 1 : 0;
            long leaving = CountLeaving();
            long entering = leaving == 0 || patience >= 0 ? ListEntering(ref run, band) : 0;
            if (leaving + entering == 0)
            {
                return true;
            }

            patience -= leaving + entering < fewest ? 0 : 1;
            fewest = Math.Min(fewest, leaving + entering);

            if (leaving == 0)
            {
                double objective = Objective();
                mostEntering = objective < best ? mostEntering : Math.Min(mostEntering, entering) / 2;
                best = Math.Min(best, objective);
            }

            Exchange(Math.Min(entering, mostEntering));
        }

        return false;
    }

    /// <summary>Solves with the free rows' products, as of the last exchange.</summary>
    public readonly void SolveFree(T* right, T* solution)
    {
        new Span<T>(right, (int)FreeCount).CopyTo(new Span<T>(Step, (int)FreeCount));
        _cholesky.Solve(Step);
        new Span<T>(Step, (int)FreeCount).CopyTo(new Span<T>(solution, (int)FreeCount));
    }

    private void Factorise(ref Run run)
    {
        if (_isFactorised)
        {
            return;
        }

        _cholesky.Factorise(ref run, Products, Free, FreeCount);
        _isFactorised = true;
        for (int side = 0; side < _geometry.HullCount() && !run.Cancelled; side++)
        {
            for (long k = 0; k < FreeCount; k++)
            {
                StepPerRise(side)[k] = Candidates[Free[k]].Side == side ? T.One : T.Zero;
            }

            _cholesky.Solve(StepPerRise(side));
        }
    }

    /// <summary>Finds the changes that take the bound rows' weights away and bring the free rows to a level.</summary>
    private bool TryStep(ref Run run)
    {
        Two<double> missing = default;
        missing[0] = 1;
        missing[1] = 1;
        Dense<T>.Clear(Changes, Matrix<T>.Pad(Count));
        Dense<T>.Clear(Excesses, Matrix<T>.Pad(Count));
        for (long i = 0; i < Count; i++)
        {
            ref Candidate row = ref Candidates[i];
            Excesses[i] += Dense<T>.From(row.Excess);
            row.Change = row.IsFree ? 0 : -row.Weight;
            missing[row.Side] -= row.Weight + row.Change;
            if (row.Change != 0)
            {
                Dense<T>.Add(Excesses, Products[i], Dense<T>.From(row.Change), Count);
            }
        }

        for (long k = 0; k < FreeCount; k++)
        {
            Step[k] = -Excesses[Free[k]];
        }

        _cholesky.Solve(Step);
        run.Charge(FreeCount * FreeCount);
        FindRise(missing);
        double sum = 0;
        for (long k = 0; k < FreeCount; k++)
        {
            double change = Dense<T>.ToDouble(Step[k]);
            for (int side = 0; side < _geometry.HullCount(); side++)
            {
                change += Rise[side] * Dense<T>.ToDouble(StepPerRise(side)[k]);
            }

            Candidates[Free[k]].Change = change;
            Changes[Free[k]] = Dense<T>.From(change);
            sum += change;
        }

        return double.IsFinite(sum);
    }

    /// <summary>Solves for the rises with which each side's changes add up to its missing weight.</summary>
    private void FindRise(Two<double> missing)
    {
        Two<double> perRiseOfP = default;
        Two<double> perRiseOfQ = default;
        perRiseOfQ[1] = _geometry == Geometry.TwoHulls ? 0 : 1;
        for (long k = 0; k < FreeCount && _geometry != Geometry.Cone; k++)
        {
            int side = Candidates[Free[k]].Side;
            missing[side] -= Dense<T>.ToDouble(Step[k]);
            perRiseOfP[side] += Dense<T>.ToDouble(StepPerRise(0)[k]);
            perRiseOfQ[side] += _geometry == Geometry.TwoHulls ? Dense<T>.ToDouble(StepPerRise(1)[k]) : 0;
        }

        double determinant = (perRiseOfP[0] * perRiseOfQ[1]) - (perRiseOfP[1] * perRiseOfQ[0]);
        Rise[0] =
            _geometry == Geometry.Cone
                ? 0
                : ((missing[0] * perRiseOfQ[1]) - (missing[1] * perRiseOfQ[0])) / determinant;
        Rise[1] =
            _geometry == Geometry.TwoHulls
                ? ((missing[1] * perRiseOfP[0]) - (missing[0] * perRiseOfP[1])) / determinant
                : 0;
    }

    private readonly bool Stays(long place)
    {
        ref Candidate row = ref Candidates[Free[place]];
        return row.Weight + row.Change > 0 && !_cholesky.IsSkipped(place);
    }

    private readonly long CountLeaving()
    {
        long count = 0;
        for (long k = 0; k < FreeCount; k++)
        {
            count += Stays(k) ? 0 : 1;
        }

        return count;
    }

    private readonly long ListEntering(ref Run run, double band)
    {
        long count = 0;
        for (long i = 0; i < Count; i++)
        {
            if (!Candidates[i].IsFree)
            {
                double height = Dense<T>.ToDouble(Excesses[i] + Dense<T>.Dot(Products[i], Changes, Count));
                _entering[count] = new Ranked(height - Rise[Candidates[i].Side], i);
                count += _entering[count].Key < -band ? 1 : 0;
                run.Charge(Count);
            }
        }

        Ranked.Sort(_entering, count);
        return count;
    }

    /// <summary>Twice the change of the objective, apart from a constant.</summary>
    private readonly double Objective()
    {
        double sum = 0;
        for (long i = 0; i < Count; i++)
        {
            ref Candidate row = ref Candidates[i];
            if (row.Change != 0)
            {
                double excess = row.IsFree
                    ? Rise[row.Side]
                    : Dense<T>.ToDouble(Excesses[i] + Dense<T>.Dot(Products[i], Changes, Count));
                sum += row.Change * (row.Excess + excess);
            }
        }

        return sum;
    }

    /// <summary>The rows that stay keep their order, so that it is a newcomer that is found dependent.</summary>
    private void Exchange(long entering)
    {
        long kept = 0;
        for (long k = 0; k < FreeCount; k++)
        {
            bool stays = Stays(k);
            Candidates[Free[k]].IsFree = stays;
            Free[kept] = Free[k];
            kept += stays ? 1 : 0;
        }

        FreeCount = kept;
        _isFactorised = false;

        // Rows that fill the last dimensions make the weights wild, so only half of the room is used at a time.
        long room = _mostFree < Count ? (_mostFree - kept + 1) / 2 : entering;
        for (long k = 0; k < Math.Min(entering, room); k++)
        {
            Release(_entering[k].Row);
        }
    }
}
