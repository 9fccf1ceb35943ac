using MinNorm.Problems.Batches;

namespace MinNorm.Problems.Projection;

/// <summary>
/// Projects onto a few independent points. Their Gram matrix is inverted once, so a query needs only its products with
/// them and some exchanges in a small <see cref="Tableau"/>. The answer is then certified against the points
/// themselves.
/// </summary>
internal struct SpanProjection : IBatchMethod
{
    /// <summary>Points up to which a tableau's steps are cheaper than those of the active set.</summary>
    public const int MostPoints = 64;

    /// <summary>
    /// Corrections of the weights from the measured heights. Only a query that nearly touches the hull needs any.
    /// </summary>
    private const int MostCorrections = 2;

    private long _count;
    private long _dimension;
    private double _scale;

    /// <summary>The shortest point, and each point less that one. A common offset cancels in them.</summary>
    private Row _anchor;
    private Rows _edges;
    private Ptr<double> _edgeLengths;
    private Ptr<double> _lengths;
    private double _longestEdge;
    private Rows _gram;
    private Tableau _start;

    public static double Bytes(long count, long dimension)
    {
        double points = Math.Min(count, MostPoints);
        return ((points + 8) * 8 * (Lanes.Pad(dimension) + 64)) + (2 * Tableau.Bytes(points)) + 4096;
    }

    /// <summary>Returns false if the points are near to dependent.</summary>
    public bool TryPlan(ref Run run, in Points hull)
    {
        _count = hull.Count;
        _dimension = hull.Dimension;
        _anchor = run.TakeRow(_dimension);
        _edges = run.TakeRows(_count, _dimension);
        _edgeLengths = run.Take<double>(_count);
        _lengths = run.Take<double>(_count);
        _gram = run.TakeRows(_count, _count);
        _start = new Tableau(ref run, _count);
        if (run.Failed)
        {
            return false;
        }

        long shortest = 0;
        for (long i = 0; i < _count; i++)
        {
            _edges[i].Read(hull, i, 0, _dimension, 1);
            _lengths[i] = _edges[i].Norm();
            _scale = Math.Max(_scale, _lengths[i]);
            shortest = _lengths[i] < _lengths[shortest] ? i : shortest;
        }

        _anchor.Set(_edges[shortest]);
        for (long i = 0; i < _count; i++)
        {
            _edges[i].Add(_anchor, -1);
            _edgeLengths[i] = _edges[i].Norm();
            _longestEdge = Math.Max(_longestEdge, _edgeLengths[i]);
        }

        for (long i = 0; i < _count; i++)
        {
            _gram[i].Clear();
            for (long j = 0; j < _count; j++)
            {
                _gram[i][j] = _edges[i].Dot(_edges[j]);
            }
        }

        return _start.TryStart(_gram, shortest);
    }

    public readonly long PartSize(in BatchProblem problem, in Options options, int workers) =>
        Math.Clamp(problem.Count / (16 * workers), 1, 1024);

    public readonly void Solve(ref BatchWorker worker, long first, long end)
    {
        Scratch scratch = new(ref worker.Run, _count, _dimension);
        bool hasMemory = !worker.Run.Failed;
        for (long item = first; item < end; item++)
        {
            worker.PointAt(item);
            Heights.Prefetch(worker.Problem.Queries, item + 1, 1);
            Outcome outcome =
                hasMemory && !worker.Run.Cancelled ? Solve(ref scratch, ref worker, item) : Outcome.FallBack;
            if (outcome.FallsBack)
            {
                worker.Solve(item);
            }
            else
            {
                worker.Run.Charge(4 * _count * _dimension);
                worker.Finish(item, outcome.Status);
            }
        }
    }

    /// <summary>Falls back if the general solver must do better.</summary>
    private readonly Outcome Solve(ref Scratch scratch, ref BatchWorker worker, long item)
    {
        Row point = scratch.Point;
        scratch.Query.Read(worker.Problem.Queries, item, 0, _dimension, 1);
        scratch.Offset.SetSum(_anchor, scratch.Query, -1);
        double queryLength = scratch.Query.Norm();
        double offsetLength = scratch.Offset.Norm();
        if (!(queryLength <= Thresholds.SafeLength))
        {
            return Outcome.FallBack;
        }

        ref Tableau tableau = ref scratch.Tableau;
        tableau.CopyFrom(_start);
        Measure(scratch.Offset, scratch.Heights);
        tableau.Respond(scratch.Heights, scratch.Changes);
        tableau.Values.Add(scratch.Changes, 1);
        if (!tableau.TrySettle())
        {
            return Outcome.FallBack;
        }

        tableau.Polish(_gram, scratch.Heights, scratch.Changes, scratch.Levels);
        point.Set(scratch.Offset);
        AddEdges(tableau.Face, tableau.Values, point);
        for (int corrections = 0; ; corrections++)
        {
            Measure(point, scratch.Heights);
            double square = point.Dot(point);
            double norm = Math.Sqrt(square);
            double anchorHeight = scratch.Offset.Dot(point);
            double height = norm > 0 ? (Values.Least(scratch.Heights, _count, out _) + anchorHeight) / norm : 0;
            (double mass, double edgeMass, double total) = Weigh(tableau);
            mass += queryLength;
            if (
                norm - double.MaxNative(height, 0) <= Thresholds.Negligible * mass / 2
                && Math.Abs(total - 1) <= Thresholds.Sum(_count)
            )
            {
                // The sums of edges and of weights each round once per point and per correction.
                double rounding =
                    (2 * (corrections + 1) * Thresholds.Sum(_count) * (edgeMass + offsetLength))
                    + (2 * Thresholds.Roundoff * mass);
                double floor = height - (Thresholds.Sum(_dimension) * (_longestEdge + offsetLength));
                HullBounds bounds = new(
                    norm,
                    rounding,
                    floor,
                    mass,
                    Math.Max(_scale, queryLength),
                    _dimension,
                    Thresholds.Tolerance(worker.Options, _dimension)
                );
                worker.Result.Passes = 2 + corrections;
                return Publish(scratch, bounds, norm, worker.Options, ref worker.Result);
            }

            if (corrections == MostCorrections || !TryCorrect(ref scratch, square - anchorHeight, total))
            {
                return Outcome.FallBack;
            }
        }
    }

    /// <summary>
    /// Levels the face's heights, and moves the point with the weights so that it stays orthogonal to the face.
    /// </summary>
    private readonly bool TryCorrect(ref Scratch scratch, double level, double total)
    {
        ref Tableau tableau = ref scratch.Tableau;
        for (long i = 0; i < _count; i++)
        {
            scratch.Heights[i] -= level;
        }

        tableau.Respond(scratch.Heights, scratch.Changes);
        scratch.Changes.Add(tableau.Values, 1 - total);
        tableau.Values.Add(scratch.Changes, 1);
        AddEdges(tableau.Face, scratch.Changes, scratch.Point);
        for (long i = 0; i < _count; i++)
        {
            if (tableau.Has(i) && !(tableau.Values[i] >= 0 && Math.Abs(scratch.Changes[i]) <= 2 * tableau.Values[i]))
            {
                return false;
            }
        }

        return true;
    }

    private readonly void Measure(Row direction, Ptr<double> heights) =>
        Heights.Measure(Points.Of(_edges.Start, _count, _edges.Pitch, _edges.Pitch), 0, _count, direction, heights);

    /// <summary>Adds the face's edges times their weights, four at a time.</summary>
    private readonly void AddEdges(ulong face, Row weights, Row point)
    {
        while (face != 0)
        {
            (Ptr<double> a, double first) = NextEdge(ref face, weights);
            (Ptr<double> b, double second) = NextEdge(ref face, weights);
            (Ptr<double> c, double third) = NextEdge(ref face, weights);
            (Ptr<double> d, double fourth) = NextEdge(ref face, weights);
            point.Add(a, first, b, second, c, third, d, fourth);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private readonly (Ptr<double> Edge, double Weight) NextEdge(ref ulong face, Row weights)
    {
        int point = BitOperations.TrailingZeroCount(face) & 63;
        double weight = face == 0 ? 0 : weights[point];
        face &= face - 1;
        return (_edges[point].Start, weight);
    }

    /// <summary>The weighted sums of the face's lengths, of its edges' lengths, and of ones.</summary>
    private readonly (double Mass, double EdgeMass, double Total) Weigh(in Tableau tableau)
    {
        (double Mass, double EdgeMass, double Total) sums = default;
        for (ulong rest = tableau.Face; rest != 0; rest &= rest - 1)
        {
            int point = BitOperations.TrailingZeroCount(rest);
            double weight = tableau.Values[point];
            sums = (
                sums.Mass + (weight * _lengths[point]),
                sums.EdgeMass + (weight * _edgeLengths[point]),
                sums.Total + weight
            );
        }

        return sums;
    }

    private readonly Outcome Publish(
        in Scratch scratch,
        in HullBounds bounds,
        double norm,
        in Options options,
        ref Result result
    )
    {
        bounds.Publish(ref result, 1);
        scratch.Point.Write(result.Direction, _dimension, bounds.Touches ? 0 : 1 / norm);
        scratch.Query.Write(result.PointQ, _dimension, 1);
        scratch.Query.Add(scratch.Point, 1);
        scratch.Query.Write(result.PointP, _dimension, 1);
        result.Hint = default;
        result.SupportP.Count = 0;
        result.SupportQ.Count = 0;
        result.SupportQ.Add(0, 1);
        for (ulong rest = scratch.Tableau.Face; rest != 0 && result.SupportP.IsWanted; rest &= rest - 1)
        {
            int point = BitOperations.TrailingZeroCount(rest);
            if (scratch.Tableau.Values[point] > 0)
            {
                result.SupportP.Add(point, scratch.Tableau.Values[point]);
            }
        }

        return Outcome.IfProved(bounds.Judge(options, 1, Status.PrecisionLimit));
    }

    private struct Scratch(ref Run run, long count, long dimension)
    {
        public readonly Row Query = run.TakeRow(dimension);

        /// <summary>The anchor less the query, and the closest point less the query.</summary>
        public readonly Row Offset = run.TakeRow(dimension);
        public readonly Row Point = run.TakeRow(dimension);
        public readonly Ptr<double> Heights = run.Take<double>(Lanes.Pad(count));
        public readonly Row Changes = run.TakeRow(count);
        public readonly Row Levels = run.TakeRow(count);
        public Tableau Tableau = new(ref run, count);
    }
}
