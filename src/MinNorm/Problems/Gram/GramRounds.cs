using MinNorm.Methods.Pivoting;

namespace MinNorm.Problems.Gram;

/// <summary>
/// Block steps on a Gram matrix, for its hull or for one query of its cone. A round reads only the rows that have
/// weights, so the cost follows the support.
/// </summary>
internal unsafe struct GramRounds : IPivotedProblem
{
    /// <summary>The order from which they pay.</summary>
    public const long LeastOrder = 48;

    /// <summary>
    /// The order up to which a hull's rows are all taken at once; and the least that a round may add.
    /// </summary>
    private const long MostAtOnce = 256;
    private const long FirstRows = 48;

    /// <summary>The most by which one round multiplies the working set.</summary>
    private const long Growth = 4;

    /// <summary>
    /// For a cone, minus the query's products with the rays; and the query's length. Zero for a hull.
    /// </summary>
    public readonly Row Offsets;
    public double QueryLength;

    /// <summary>Each point's product with the combination, plus its offset.</summary>
    public readonly Row Heights;

    private readonly ScaledGram _gram;
    private readonly bool _isCone;
    private readonly Row _spare;

    /// <summary>What each point is multiplied by: a ray to unit length, and a hull's point by one.</summary>
    private readonly Ptr<double> _factors;

    /// <summary>The row of each candidate, and whether each row is one.</summary>
    private readonly Ptr<long> _rows;
    private readonly Ptr<bool> _isListed;
    private readonly Ptr<Ranked> _below;
    private Pivoting<double> _pivoting;
    private double _constant;
    private double _level;

    /// <summary>The rounding of a height, over the length of its point.</summary>
    private double _noise;

    public GramRounds(ref Run run, in ScaledGram gram, Geometry geometry)
    {
        long order = gram.Order;
        _gram = gram;
        _isCone = geometry == Geometry.Cone;
        Offsets = run.TakeRow(order);
        Heights = run.TakeRow(order);
        _spare = run.TakeRow(order);
        _factors = run.Take<double>(order);
        _rows = run.Take<long>(order);
        _isListed = run.Take<bool>(order);
        _below = run.Take<Ranked>(order);
        _pivoting = new Pivoting<double>(ref run, geometry, order, order);
        for (long i = 0; i < order && !run.Failed; i++)
        {
            _factors[i] = _isCone ? 1 / gram.Length(i, 0) : 1;
            Offsets[i] = 0;
        }
    }

    /// <summary>The number of points that have weights.</summary>
    public readonly long Count => _pivoting.FreeCount;

    public readonly double Band => Math.Max(_noise, Thresholds.DoublePivot * _pivoting.GreatestError());

    public static double Bytes(long order) =>
        order < LeastOrder ? 0 : Pivoting<double>.Bytes(order, order) + (9 * Row.Bytes(order));

    public static bool Suit(in Options options, in ScaledGram gram) =>
        gram.Order >= LeastOrder && gram.Scale > 0 && options.Method == Method.Auto && options.MaxIterations == 0;

    public readonly long Member(long k) => _rows[_pivoting.Free[k]];

    public readonly double Weight(long k) => _pivoting.Candidates[_pivoting.Free[k]].Weight * _factors[Member(k)];

    /// <summary>Adds the members in the order of their rows, with their weights times a factor.</summary>
    public readonly void List(ref Support support, double factor)
    {
        _spare.Clear();
        for (long k = 0; k < Count; k++)
        {
            _spare[Member(k)] = Weight(k) * factor;
        }

        for (long row = 0; row < _gram.Order; row++)
        {
            if (_spare[row] > 0)
            {
                support.Add(row, _spare[row]);
            }
        }
    }

    /// <summary>Starts from a hull's shortest points, or from the rays that lean most towards the query.</summary>
    public bool TrySolve(ref Run run)
    {
        long order = _gram.Order;
        _isListed.Fill(0, order, false);
        _pivoting.Count = 0;
        _pivoting.Restart();
        _level = 0;
        Heights.Set(Offsets);
        for (long i = 0; i < order; i++)
        {
            _below[i] = new Ranked(_isCone ? Offsets[i] * _factors[i] : _gram[i, i], i);
        }

        long first = !_isCone && order <= MostAtOnce ? order : FirstRows;
        Ranked.SortLeast(_below, order, first);
        _constant = _isCone ? 0 : Math.Max(_below[0].Key, 0) / first;
        _noise = Thresholds.Noise * (_isCone ? QueryLength : _constant);
        Enlist(ref run, first);
        for (long i = 0; i < first && (!_isCone || _below[i].Key < 0); i++)
        {
            _pivoting.Release(i);
        }

        return Rounds.TrySolve(ref run, ref _pivoting, ref this);
    }

    public Reading Measure(ref Run run)
    {
        for (long i = 0; i < _pivoting.Count; i++)
        {
            _pivoting.Candidates[i].Weight += _pivoting.Candidates[i].Change;
        }

        double mass = QueryLength;
        Heights.Set(Offsets);
        for (long k = 0; k < Count; k++)
        {
            _gram.AddProducts(Member(k), Weight(k), Heights, _spare);
            mass += Weight(k) * _gram.Length(Member(k), 0);
            run.Charge(_gram.Order);
        }

        _level = 0;
        for (long k = 0; k < Count && !_isCone; k++)
        {
            _level += Weight(k) * Heights[Member(k)];
        }

        _noise = Thresholds.Noise * mass * (_isCone ? 1 : mass);
        NoteExcesses();
        return new Reading(_pivoting.GreatestError(), ListBelow());
    }

    public readonly bool Accepts(in Options options, Reading reading, bool hasStalled) =>
        reading.Below == 0 && reading.Error <= _noise * (hasStalled ? Thresholds.Negligible / Thresholds.Noise : 1);

    public void Extend(ref Run run, long below)
    {
        long entering = Math.Min(below, Math.Max((Growth - 1) * Count, FirstRows));
        Ranked.SortLeast(_below, below, entering);
        Enlist(ref run, entering);
    }

    private readonly double Excess(long row) => (Heights[row] * _factors[row]) - _level;

    private readonly void NoteExcesses()
    {
        for (long i = 0; i < _pivoting.Count; i++)
        {
            _pivoting.Candidates[i].Excess = Excess(_rows[i]);
        }
    }

    private readonly long ListBelow()
    {
        long count = 0;
        for (long row = 0; row < _gram.Order; row++)
        {
            _below[count] = new Ranked(Excess(row), row);
            count += !_isListed[row] && _below[count].Key < -_noise ? 1 : 0;
        }

        return count;
    }

    /// <summary>Adds the first of the listed rows to the working set, with their products.</summary>
    private void Enlist(ref Run run, long count)
    {
        Matrix<double> products = _pivoting.Products;
        Points entries = _gram.View;
        for (long k = 0; k < count && !run.Cancelled; k++)
        {
            long i = _pivoting.Count++;
            long row = _below[k].Row;
            double factor = _gram.Unit * _factors[row];
            _rows[i] = row;
            _isListed[row] = true;
            _pivoting.Candidates[i] = new Candidate { Excess = Excess(row) };
            for (long j = 0; j <= i; j++)
            {
                products[i][j] = (entries[row, _rows[j]] * factor * (_gram.Unit * _factors[_rows[j]])) + _constant;
                products[j][i] = products[i][j];
            }

            run.Charge(16 * i);
        }

        _pivoting.Products.ClearBeyond(_pivoting.Count);
    }
}
