using MinNorm.Problems.Batches;
using MinNorm.Problems.Hulls;
using MinNorm.Shapes;

namespace MinNorm.Problems.Projection;

/// <summary>
/// Puts many queries in few dimensions on their side of a cutoff. One query is solved, and its certificate is then
/// tried on all the others in one sweep: the simplex that holds it, or the plane that parts it from the hull.
/// </summary>
/// <param name="magnitude">The greatest magnitude in the hull and its pose.</param>
internal readonly struct Regions(double magnitude) : IBatchMethod
{
    /// <summary>Queries that share what they learn: as many as the second-level cache holds.</summary>
    private const long Part = 1 << 14;

    /// <summary>
    /// Query size over hull size from which a query is solved alone, as its rounding would widen every margin.
    /// </summary>
    private const double Far = 1 << 12;

    public static double Bytes(long dimension) =>
        dimension <= InnerSimplex.MostDimension ? OpenPoints.Bytes(Part, dimension) + 8192 : 0;

    public long PartSize(in BatchProblem problem, in Options options, int workers) => Part;

    public void Solve(ref BatchWorker worker, long first, long end)
    {
        State state = new(ref worker.Run, worker.Problem.Shapes[0], end - first, Far * magnitude);
        if (worker.Run.Failed)
        {
            default(OneByOne).Solve(ref worker, first, end);
            return;
        }

        BatchRows.WriteZeros(worker.Problem.Outputs[0], first, end);
        state.Load(ref worker, first, end);
        state.SettleAll(ref worker);
    }

    private struct State
    {
        private readonly Points _points;
        private readonly long _dimension;

        /// <summary>At least every coordinate of an open query, and of the hull before and after its pose.</summary>
        private readonly double _bound;
        private readonly Hull _hull;
        private readonly Row _query;
        private readonly Rows _simplex;
        private readonly Ptr<double> _functions;
        private OpenPoints _open;
        private Result _solved;

        public State(ref Run run, in Points hull, long count, double bound)
        {
            _points = hull;
            _dimension = hull.Dimension;
            _bound = bound;
            _hull = new Hull(ref run, hull.Plain, 1);
            _query = run.TakeRow(_dimension);
            _simplex = run.TakeRows(_dimension + 1, _dimension);
            _functions = run.Take<double>((_dimension + 1) * (_dimension + 1));
            _open = new OpenPoints(ref run, count, _dimension);
            _solved = new Result
            {
                VectorCapacity = _dimension,
                Direction = run.Take<double>(_dimension),
                PointP = run.Take<double>(_dimension),
            };
            _solved.SupportP = new Support { Capacity = _dimension + 1, Indices = run.Take<long>(_dimension + 1) };
        }

        public void Load(ref BatchWorker worker, long first, long end)
        {
            int far = _open.Load(worker.Problem.Queries, first, end - first, _bound);
            for (int i = 0; i < far; i++)
            {
                worker.Solve(first + _open.Found[i]);
            }
        }

        public void SettleAll(ref BatchWorker worker)
        {
            SweepBudget simplices = new(_dimension, _dimension + 1, _open.Open);
            SweepBudget planes = new(_dimension, 1, _open.Open);
            while (_open.Open > 0)
            {
                long place = _open.Next();
                long item = _open.Items[place];
                _open.Read(place, _query);
                _open.Settle(place);
                bool isSolved =
                    !worker.Run.Cancelled
                    && worker.SolveAside(
                        _points,
                        Points.Of(_query.Start, 1, _dimension, _dimension),
                        ref _solved,
                        isWarm: false
                    ) == Status.Optimal;
                if (!isSolved)
                {
                    worker.Solve(item);
                    continue;
                }

                BatchRows.WriteNumbers(worker.Problem.Outputs[0], item, Status.Optimal, _solved);
                worker.Count(Status.Optimal, _solved.Passes);
                if (_solved.Distance == 0 && _solved.SupportP.Count > _dimension && simplices.TrySpend(_open.Open))
                {
                    simplices.Earn(SettleInside());
                }
                else if (_solved.LowerBound > 0 && planes.TrySpend(_open.Open))
                {
                    planes.Earn(SettleBeyond(ref worker));
                }
            }
        }

        /// <summary>
        /// A query that is strictly inside has the distance 0 exactly, which is what all were given at first.
        /// </summary>
        private int SettleInside()
        {
            for (long i = 0; i <= _dimension; i++)
            {
                _hull.Read(_solved.SupportP.Indices[i], _simplex[i]);
            }

            int found = InnerSimplex.TryDescribe(_simplex, _dimension, _bound, _functions)
                ? _open.Find(_functions, _dimension + 1)
                : 0;
            for (int i = 0; i < found; i++)
            {
                _open.Settle(_open.Found[i]);
            }

            return found;
        }

        /// <summary>
        /// The solved query q has the lower bound L along u, so any other x has L + u · (q − x).
        /// Its upper bound is its distance to the solved query's closest point.
        /// </summary>
        private int SettleBeyond(ref BatchWorker worker)
        {
            double rounding = 8 * _dimension * Thresholds.Sum(_dimension) * _bound;
            double level = _solved.LowerBound - rounding;
            for (long j = 0; j < _dimension; j++)
            {
                _functions[j] = -_solved.Direction[j];
                level += _solved.Direction[j] * _query[j];
            }

            _functions[_dimension] = level - worker.Options.Cutoff - rounding;
            int found = _open.Find(_functions, 1);
            Result numbers = default;
            for (int i = 0; i < found; i++)
            {
                long place = _open.Found[i];
                double square = 0;
                double lower = level;
                for (long j = 0; j < _dimension; j++)
                {
                    double difference = _solved.PointP[j] - _open[place, j];
                    square += difference * difference;
                    lower += _functions[j] * _open[place, j];
                }

                double distance = Math.Sqrt(square);
                new Bounds(lower, distance + rounding).Write(ref numbers, distance, distance + (2 * rounding));
                BatchRows.WriteNumbers(worker.Problem.Outputs[0], _open.Items[place], Status.AboveCutoff, numbers);
                _open.Settle(place);
            }

            worker.Count(found > 0 ? Status.AboveCutoff : Status.Optimal, 0);
            return found;
        }
    }
}
