using MinNorm.Problems.Hulls;
using MinNorm.Shapes;

namespace MinNorm.Problems.Projection;

/// <summary>
/// The facets that earlier rays have hit. A ray cannot touch the hull before it has crossed all their planes. If it
/// crosses the last one inside that facet, it hits there; if it has left another plane by then, it misses.
/// </summary>
internal unsafe struct KnownFacets
{
    /// <summary>In more dimensions, two rays seldom meet the same facet.</summary>
    public const int MostDimension = 5;

    private const int Capacity = 256;

    /// <summary>Rays that may go unanswered for each one that is answered, once no more facets fit.</summary>
    private const long Patience = 8;

    /// <summary>Relative difference in time, 2^-30, within which facets count as lying in one plane.</summary>
    private const double Coplanar = 1.0 / (1L << 30);

    /// <summary>The least length of a mix of two unit normals whose direction is exact enough.</summary>
    private const double LeastMix = 1.0 / 64;

    private readonly long _dimension;
    private readonly Hull _hull;

    /// <summary>
    /// By coordinate, each facet's outward normal; and then a height that the hull does not exceed along it.
    /// </summary>
    private readonly Rows _planes;
    private readonly Ptr<Facet> _facets;
    private readonly Rows _corners;

    /// <summary>For each facet, the inverse of the matrix of its edges and its normal.</summary>
    private readonly Ptr<double> _inverses;

    /// <summary>
    /// For the present ray: the origin's height over each plane, the speed towards it, and minus the time to it.
    /// </summary>
    private readonly Row _heights;
    private readonly Row _speeds;
    private readonly Row _times;
    private long _count;
    private long _credit;
    private double _reach;

    public KnownFacets(ref Run run, in Points hull)
    {
        _dimension = hull.Dimension;
        _hull = new Hull(ref run, hull.Plain, 1);
        _planes = run.TakeRows(_dimension + 1, Capacity);
        _facets = run.Take<Facet>(Capacity);
        _corners = run.TakeRows((Capacity * _dimension) + 1, _dimension);
        _inverses = run.Take<double>(Capacity * _dimension * (_dimension + 1));
        _heights = run.TakeRow(Capacity);
        _speeds = run.TakeRow(Capacity);
        _times = run.TakeRow(Capacity);
        _credit = Patience * Capacity;
    }

    public static double Bytes(long dimension) =>
        dimension > MostDimension
            ? 0
            : (Capacity * (sizeof(Facet) + 32 + (dimension * (8 * dimension + 80)))) + (16 * Arena.Alignment);

    /// <summary>Keeps the facet of a ray that a cast has answered, if it hit one.</summary>
    public void Learn(Row origin, Row motion, in Result hit)
    {
        if (
            _count == Capacity
            || hit.Status != Status.Optimal
            || hit.SupportQ.Count != _dimension
            || !(hit.LowerBound > 0)
            || !Thresholds.IsSafe(hit.Scale)
        )
        {
            return;
        }

        // The cast has proved that the ray's point at the lower bound is not below the hull's top along the normal.
        Rows corners = CornersOf(_count);
        ref Facet facet = ref _facets[_count];
        double top = Thresholds.Sum(4 * _dimension) * _dimension * hit.Scale;
        double size = 0;
        for (int k = 0; k < _dimension; k++)
        {
            facet.Rows[k] = hit.SupportQ.Indices[k];
            _hull.Read(facet.Rows[k], corners[k]);
            top += hit.Direction[k] * Math.FusedMultiplyAdd(hit.LowerBound, motion[k], origin[k]);
            size = Math.Max(size, corners[k].Norm());
        }

        facet.Level = 0;
        facet.Size = size;
        facet.Rounding = Thresholds.Sum(_dimension + 64) * hit.Scale;
        for (long j = 0; j < _dimension; j++)
        {
            corners[_dimension][j] = corners[0][j] + (size * hit.Direction[j]);
            facet.Level += hit.Direction[j] * corners[0][j];
        }

        if (
            top - facet.Level <= Thresholds.Negligible * hit.Scale
            && InnerSimplex.TryInvert(corners, _dimension, InverseOf(_count))
        )
        {
            for (long j = 0; j <= _dimension; j++)
            {
                _planes[j][_count] = j < _dimension ? hit.Direction[j] : top;
                Values.Pad(_planes[j].Start, _count + 1, j < _dimension ? 0 : double.PositiveInfinity);
            }

            _count++;
            _reach = Math.Max(_reach, hit.Scale);
        }
    }

    /// <summary>Writes the numbers, the points, the direction and the hull's support; or falls back.</summary>
    public Outcome Answer(Row origin, Row motion, double maxTime, ref Result result)
    {
        double length = origin.Norm();
        double speed = motion.Norm();
        if (_count == 0 || _credit < 0 || !(length <= Thresholds.SafeLength) || !Thresholds.IsSafe(speed))
        {
            return Outcome.FallBack;
        }

        Measure(origin, motion);
        Ray ray = new(
            origin,
            motion,
            length,
            Thresholds.Sum(2 * _dimension) * (length + _reach),
            Thresholds.Sum(2 * _dimension) * speed
        );
        double latest = -Values.Least(_times.Start, _count, out long last);
        double free = latest > 0 ? FreeTime(ray, last) : 0;
        Outcome outcome = free > maxTime ? Miss(last, 1, last, 0, free, ref result) : Outcome.FallBack;
        long facet = last;
        while (outcome.FallsBack && free > 0 && -_times[facet] >= latest * (1 - Coplanar))
        {
            outcome = Hit(ray, facet, maxTime, ref result);
            _times[facet] = 0;
            if (outcome.FallsBack)
            {
                Values.Least(_times.Start, _count, out facet);
            }
        }

        outcome = outcome.FallsBack ? MissByLeaving(ray, last, free, ref result) : outcome;
        _credit +=
            !outcome.FallsBack ? Patience
            : _count == Capacity ? -1
            : 0;
        return outcome;
    }

    private readonly Rows CornersOf(long facet) => new(_corners[facet * _dimension].Start, _corners.Pitch);

    private readonly Ptr<double> InverseOf(long facet) => _inverses.From(facet * _dimension * (_dimension + 1));

    private readonly void Measure(Row origin, Row motion)
    {
        for (long i = 0; i < _count; i += Lanes.Width)
        {
            Lane height = -_planes[_dimension].At(i);
            Lane speed = default;
            for (long j = 0; j < _dimension; j++)
            {
                height = Lanes.MulAdd(_planes[j].At(i), new Lane(origin[j]), height);
                speed = Lanes.MulAdd(_planes[j].At(i), new Lane(-motion[j]), speed);
            }

            height.Store(_heights.Data + i);
            speed.Store(_speeds.Data + i);
            (-(height / speed) & Vector.GreaterThan<double>(speed, default)).Store(_times.Data + i);
        }
    }

    /// <summary>A time before which the ray is proved to be above a plane that it approaches.</summary>
    private readonly double FreeTime(in Ray ray, long facet) =>
        Math.Max(_heights[facet] - ray.HeightError, 0)
        / (_speeds[facet] + ray.SpeedError)
        * (1 - (4 * Thresholds.Roundoff));

    /// <summary>
    /// The weights are a guess. The distance from their sum to the ray's point is measured, as a cast measures it.
    /// </summary>
    private readonly Outcome Hit(in Ray ray, long number, double maxTime, ref Result result)
    {
        ref readonly Facet facet = ref _facets[number];
        Rows corners = CornersOf(number);
        double* weights = stackalloc double[MostDimension];
        double* point = stackalloc double[MostDimension];
        double slack = _planes[_dimension][number] - facet.Level;
        double time = (_heights[number] + slack) / _speeds[number];
        for (long j = 0; j < _dimension; j++)
        {
            point[j] = double.MultiplyAddEstimate(time, ray.Motion[j], ray.Origin[j]);
        }

        double least = weights[0] = 1;
        for (long k = 1; k < _dimension; k++)
        {
            Ptr<double> inverse = InverseOf(number).From((k - 1) * (_dimension + 1));
            double weight = 0;
            for (long j = 0; j < _dimension; j++)
            {
                weight += inverse[j] * (point[j] - corners[0][j]);
            }

            weights[k] = weight;
            weights[0] -= weight;
            least = double.MinNative(least, weight);
        }

        if (!(least > 0 && weights[0] > 0 && time <= maxTime))
        {
            return Outcome.FallBack;
        }

        double square = 0;
        for (long j = 0; j < _dimension; j++)
        {
            double contact = 0;
            for (long k = 0; k < _dimension; k++)
            {
                contact += weights[k] * corners[k][j];
            }

            square += (point[j] - contact) * (point[j] - contact);
            result.PointP.Put(j, point[j]);
            result.PointQ.Put(j, contact);
            result.Direction.Put(j, _planes[j][number]);
        }

        double scale = Math.Max(ray.Length, facet.Size);
        result.Violation = Math.Sqrt(square) + facet.Rounding + ray.HeightError;
        double upper = (time + (2 * (result.Violation + slack) / _speeds[number])) * (1 + (4 * Thresholds.Roundoff));
        new Bounds(FreeTime(ray, number), upper).Write(ref result, time, double.PositiveInfinity);
        result.SupportQ.Count = 0;
        for (int k = 0; k < _dimension; k++)
        {
            result.SupportQ.Add(facet.Rows[k], weights[k]);
        }

        return result.Violation + slack <= Thresholds.Promise / 2 * scale ? Status.Optimal : Outcome.FallBack;
    }

    /// <summary>
    /// Looks for a plane that the ray moves away from, and is above by the time that it reaches the last one.
    /// </summary>
    private readonly Outcome MissByLeaving(in Ray ray, long last, double free, ref Result result)
    {
        for (long i = 0; i < _count; i += Lanes.Width)
        {
            Lane depth = Lanes.MulAdd(_speeds.At(i), new Lane(free), -_heights.At(i));
            (depth & Vector.LessThan<double>(_speeds.At(i), new Lane(-ray.SpeedError))).Store(_times.Data + i);
        }

        double depthThen = Values.Least(_times.Start, _count, out long left);
        if (!(-depthThen > 4 * (ray.HeightError + (free * ray.SpeedError))))
        {
            return Outcome.FallBack;
        }

        // The mix of the two normals along which the ray neither rises nor falls parts it from the hull at all times.
        double share = free > 0 ? _speeds[last] / (_speeds[last] - _speeds[left]) : 1;
        return Miss(last, 1 - share, left, share, double.PositiveInfinity, ref result);
    }

    private readonly Outcome Miss(
        long first,
        double ofFirst,
        long second,
        double ofSecond,
        double free,
        ref Result result
    )
    {
        double square = 0;
        for (long j = 0; j < _dimension; j++)
        {
            double mixed = (ofFirst * _planes[j][first]) + (ofSecond * _planes[j][second]);
            result.Direction[j] = mixed;
            square += mixed * mixed;
        }

        double inverse = 1 / Math.Sqrt(square);
        for (long j = 0; j < _dimension; j++)
        {
            result.Direction[j] *= inverse;
        }

        new Bounds(free, double.PositiveInfinity).Write(ref result, double.PositiveInfinity, double.PositiveInfinity);
        return square > LeastMix * LeastMix ? Status.Miss : Outcome.FallBack;
    }

    /// <summary>A ray, the length of its origin, and the most by which a height and a speed are off.</summary>
    private readonly record struct Ray(Row Origin, Row Motion, double Length, double HeightError, double SpeedError);

    /// <summary>
    /// The height of its corners along the normal, their greatest length, the rounding of a sum of them, and their
    /// rows.
    /// </summary>
    private struct Facet
    {
        public double Level;
        public double Size;
        public double Rounding;
        public fixed long Rows[MostDimension];
    }
}
