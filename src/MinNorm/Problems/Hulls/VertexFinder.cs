using MinNorm.Shapes;

namespace MinNorm.Problems.Hulls;

/// <summary>
/// Finds a set's vertices in any dimension, after Clarkson. Each point is tested against the hull of the vertices found
/// so far. If it is outside, the point that is lowest along the separating direction is another vertex. If it is
/// inside, the simplex that holds it settles every other point in there too.
/// </summary>
internal unsafe struct VertexFinder
{
    /// <summary>
    /// Height over scale, 2^-36, by which a point that is lowest along some direction is a vertex beyond doubt.
    /// </summary>
    private const double ClearVertex = 1.0 / (1L << 36);

    /// <summary>Points that are kept before thinning judges its chances.</summary>
    private const long Trial = 256;

    /// <summary>Rows that could be read in the time that a solve's pass takes besides.</summary>
    private const long SolveCost = 32;

    /// <summary>The vertices so far.</summary>
    public long Count;

    private readonly long _capacity;
    private readonly long _dimension;
    private readonly bool _keepsDoubtful;
    private readonly Rows _vertices;
    private readonly Ptr<long> _rows;

    /// <summary>For each vertex: a tie or a hair's breadth decided it, so it may be none.</summary>
    private readonly Ptr<bool> _isUnclear;
    private readonly Ptr<double> _heights;
    private readonly Row _point;
    private readonly Rows _simplex;
    private readonly Ptr<double> _functions;
    private readonly Ptr<long> _doubtfulRows;
    private long _doubtful;
    private OpenPoints _open;
    private Result _result;

    /// <param name="run">The call.</param>
    /// <param name="points">Checked points.</param>
    /// <param name="magnitude">The greatest magnitude in them and their pose.</param>
    /// <param name="capacity">The number of vertices at which to give up.</param>
    /// <param name="keepsDoubtful">
    /// List every point that is not proved to be inside, and not just the vertices to rounding.
    /// </param>
    public VertexFinder(ref Run run, in Points points, double magnitude, long capacity, bool keepsDoubtful)
    {
        _capacity = capacity;
        _dimension = points.Dimension;
        _keepsDoubtful = keepsDoubtful;
        long few = Math.Min(_dimension, InnerSimplex.MostDimension) + 1;
        Hull hull = new(ref run, points, Thresholds.UnitFor(magnitude));
        _open = new OpenPoints(ref run, points.Count, _dimension);
        _vertices = run.TakeRows(capacity + 1, _dimension);
        _rows = run.Take<long>(capacity + 1);
        _doubtfulRows = run.Take<long>(keepsDoubtful ? capacity + 1 : 0);
        _isUnclear = run.Take<bool>(capacity + 1);
        _heights = run.Take<double>(Lanes.Pad(points.Count));
        _point = run.TakeRow(_dimension);
        _simplex = run.TakeRows(few, few);
        _functions = run.Take<double>(few * few);
        _result = new Result { VectorCapacity = _dimension, Direction = run.TakeRow(_dimension).Start };
        _result.SupportP = new Support { Capacity = _dimension + 1, Indices = run.Take<long>(_dimension + 1) };
        for (long row = 0; row < points.Count && !run.Failed; row++)
        {
            hull.Read(row, _point);
            for (long j = 0; j < _dimension; j++)
            {
                _open[row, j] = _point[j];
            }

            _open.Add(row);
        }
    }

    /// <summary>The vertices, and any points that are not proved to be inside.</summary>
    public readonly long Kept => Count + _doubtful;

    private readonly Row Direction => new(_result.Direction, _point.Length);

    public static double Bytes(long count, long dimension, long capacity) =>
        OpenPoints.Bytes(count, dimension)
        + ((capacity + 32.0) * ((8 * Lanes.Pad(dimension)) + 17))
        + (9.0 * count)
        + 4096;

    /// <summary>
    /// Returns false if the vertices outgrow the capacity, the rows read outgrow the allowance, or the run stops. It can go on from there.
    /// </summary>
    public bool TryFind(ref Run run, double allowance)
    {
        SweepBudget budget = new(_dimension, _dimension + 1, _open.Open);
        long total = _open.Open;
        if (Count == 0)
        {
            Direction.Clear();
            Direction[0] = 1;
            AddLowest(separation: double.PositiveInfinity);
        }

        while (_open.Open > 0 && Kept <= _capacity && !run.Stopped)
        {
            // Where the points that stay are many among the first, they will be many in the end.
            if (allowance < 0 || (_keepsDoubtful && Kept > Trial && 2 * Kept > total - _open.Open))
            {
                return false;
            }

            long place = _open.Next();
            _open.Read(place, _point);
            bool isInside = IsInside(ref run, Count);
            allowance -= (Count + SolveCost) * _result.Passes;
            if (run.Stopped)
            {
                break;
            }

            if (!isInside)
            {
                AddLowest(_result.LowerBound);
                run.Charge(_open.Count * _dimension);
                allowance -= _open.Open;
            }
            else if (!(DescribeSimplex() && SettleInside(place, ref budget)))
            {
                SettleOnBoundary(place);
            }
        }

        return Kept <= _capacity && !run.Stopped;
    }

    /// <summary>
    /// A point that is inside only to rounding adds nothing to the hull that the others are tested against.
    /// </summary>
    private void SettleOnBoundary(long place)
    {
        if (_keepsDoubtful)
        {
            _doubtfulRows[_doubtful++] = _open.Items[place];
        }

        _open.Settle(place);
    }

    /// <summary>Marks the rows of the vertices and of the doubtful points, among so many.</summary>
    public readonly void Mark(long total, Ptr<bool> isKept)
    {
        isKept.Fill(0, total, false);
        for (long i = 0; i < Kept; i++)
        {
            isKept[i < Count ? _rows[i] : _doubtfulRows[i - Count]] = true;
        }
    }

    /// <summary>Tests each unclear vertex against all the others.</summary>
    public void DropUnclear(ref Run run)
    {
        for (long i = Count - 1; i >= 0 && Count > 1 && !run.Stopped; i--)
        {
            if (_isUnclear[i])
            {
                long row = _rows[i];
                _point.Set(_vertices[i]);
                _vertices[i].Set(_vertices[Count - 1]);
                _rows[i] = _rows[Count - 1];
                _vertices[Count - 1].Set(_point);
                _rows[Count - 1] = row;
                Count -= IsInside(ref run, Count - 1) ? 1 : 0;
            }
        }
    }

    /// <summary>
    /// Whether the point is in the hull of the first vertices, to rounding. If not, the direction separates it.
    /// </summary>
    private bool IsInside(ref Run run, long count)
    {
        Points vertices = Points.Of(_vertices.Start, count, _dimension, _vertices.Pitch);
        Points point = Points.Of(_point.Start, 1, _dimension, _dimension);
        HullSolver.SolveInner(ref run, new(in vertices, in point), new Options { UseCutoff = 1 }, ref _result);
        run.Charge(count * _dimension * _result.Passes);
        return _result.Distance == 0;
    }

    private readonly bool DescribeSimplex()
    {
        if (_result.SupportP.Count <= _dimension || _dimension > InnerSimplex.MostDimension)
        {
            return false;
        }

        for (long i = 0; i <= _dimension; i++)
        {
            _simplex[i].Prefix(_dimension).Set(_vertices[_result.SupportP.Indices[i]]);
        }

        // The unit leaves no coordinate above two, before any pose.
        return InnerSimplex.TryDescribe(_simplex, _dimension, 4 * _dimension * _dimension, _functions);
    }

    /// <summary>
    /// Settles the point at a place if the simplex provably holds it, and with it the others if a sweep pays.
    /// </summary>
    private bool SettleInside(long place, ref SweepBudget budget)
    {
        if (!_open.IsIn(place, _functions, _dimension + 1))
        {
            return false;
        }

        _open.Settle(place);
        int found = budget.TrySpend(_open.Open) ? _open.Find(_functions, _dimension + 1) : 0;
        budget.Earn(found);
        for (int i = 0; i < found; i++)
        {
            _open.Settle(_open.Found[i]);
        }

        return true;
    }

    private void AddLowest(double separation)
    {
        long place = _open.Lowest(Direction, _heights, out double lead);
        Add(place, isUnclear: !(Math.Min(lead, separation) > ClearVertex * _dimension));
    }

    private void Add(long place, bool isUnclear)
    {
        _open.Read(place, _vertices[Count]);
        _rows[Count] = _open.Items[place];
        _isUnclear[Count] = isUnclear;
        Count++;
        _open.Settle(place);
    }
}
