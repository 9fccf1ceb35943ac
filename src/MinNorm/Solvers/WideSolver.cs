using MinNorm.Certificates;
using MinNorm.Kernels;
using MinNorm.Records;
using MinNorm.Runtime;

namespace MinNorm.Solvers;

/// <summary>
/// A few very long points, in two passes: one for their Gram matrix in double, and after the small solve one that
/// forms the point and measures the data against it. If that does not close the bounds, the general solver takes over.
/// </summary>
internal struct WideSolver : IJob
{
    /// <summary>Column ranges that are summed separately and then in order, whatever the number of threads.</summary>
    private const long MostSegments = 16;

    private Two<Points> _sets;
    private long _count;
    private long _segments;
    private long _stride;
    private Cells<Tile> _tiles;

    /// <summary>
    /// Per segment: the Gram matrix in the first pass; the heights and the squared length in the second.
    /// </summary>
    private Cells<double> _sums;

    /// <summary>One weight per point; present in the second pass only.</summary>
    private Cells<double> _weights;
    private Cells<Result> _result;
    private double _directionFactor;

    public static double Bytes(double count, double workers) =>
        (workers * (Tile.Bytes(count) + 64))
        + ((MostSegments + 1) * (count + 1) * (count + 1) * 8)
        + Embedding.Bytes(count)
        + (8 * Arena.Alignment);

    public readonly void Work(long part, int worker, ref Run run)
    {
        Tile tile = _tiles[worker];
        Cells<double> sums = _sums.From(part * _stride);
        sums.Fill(0, _stride, 0);
        tile.ClearProducts();
        long blocks = (_sets[0].Dimension + Tile.Width - 1) / Tile.Width;
        for (long block = blocks * part / _segments; block < blocks * (part + 1) / _segments && !run.Cancelled; block++)
        {
            tile.Aim(_sets, block * Tile.Width);
            if (_weights.Exists)
            {
                Combine(tile, block * Tile.Width, sums);
            }
            else
            {
                tile.AddProducts();
            }

            run.Charge(_count * _count * Tile.Width / 2);
        }

        for (long i = 0; !_weights.Exists && i < _count; i++)
        {
            for (long j = 0; j <= i; j++)
            {
                sums[(i * _count) + j] = tile.Product(i, j);
            }
        }
    }

    /// <summary>Returns false if the general solver must take over. For one hull, q has no points.</summary>
    [MethodImpl(NoInlining)]
    public static bool TrySolve(ref Run run, in Points p, in Points q, ref Result result)
    {
        long count = p.Count + q.Count;
        long segments = Math.Clamp((count * p.Dimension) >> 20, 1, MostSegments);
        long stride = (count + 1) * count;
        int workers = Workers.For(run.Options, segments);
        WideSolver solver = new()
        {
            _count = count,
            _segments = segments,
            _stride = stride,
            _tiles = run.Take<Tile>(workers),
            _sums = run.Take<double>(segments * stride),
            _result = Cells<Result>.At(result),
        };
        solver._sets[0] = p;
        solver._sets[1] = q;
        for (int worker = 0; worker < workers && !run.Failed; worker++)
        {
            solver._tiles[worker] = new Tile(ref run, count);
        }

        if (!run.Failed && solver.TrySolve(ref run, ref result))
        {
            return true;
        }

        if (run.Failed || run.Cancelled)
        {
            result.ClaimNothing();
            return true;
        }

        run.Stop = Status.Optimal;
        run.Iterations = 0;
        return false;
    }

    private bool TrySolve(ref Run run, ref Result result)
    {
        Pass(ref run);
        Embedding embedding = new(Points.Of(_sums, _count, _count, _count), run.TakeRows(_count, _count), 1, 0);
        Cells<double> weights = run.Take<double>(_count);
        if (run.Stopped || !Thresholds.IsSafe(embedding.Scale))
        {
            return false;
        }

        long indefiniteRow = embedding.Factorise(ref run, Thresholds.Promise);
        if (indefiniteRow >= 0 || !embedding.TrySolve(ref run, _sets[0].Count, out Result answer))
        {
            return false;
        }

        double mass = 0;
        double scale = embedding.Scale;
        weights.Fill(0, _count, 0);
        for (int side = 0; side < 2; side++)
        {
            ref Support support = ref answer.Side(side);
            for (long k = 0; k < support.Count; k++)
            {
                long row = support.Indices[k] + (side * _sets[0].Count);
                weights[row] = support.Weights[k];
                mass += weights[row] * embedding.Length(row, 0);
            }
        }

        // The small problem knows the length well enough to write a unit direction in the same pass as the point.
        _weights = weights;
        _directionFactor = answer.Distance > 0 ? 1 / answer.Distance : 0;
        Pass(ref run);
        if (run.Cancelled || !TryConclude(ref run, mass, scale, ref result))
        {
            return false;
        }

        for (int side = 0; side < 2; side++)
        {
            result.Side(side).Count = 0;
            for (long k = 0; k < answer.Side(side).Count; k++)
            {
                result.Side(side).Add(answer.Side(side).Indices[k], answer.Side(side).Weights[k]);
            }
        }

        return true;
    }

    private readonly bool TryConclude(ref Run run, double mass, double scale, ref Result result)
    {
        Two<double> lowest = default;
        Two<double> level = default;
        lowest[0] = double.PositiveInfinity;
        lowest[1] = _sets[1].Count > 0 ? double.PositiveInfinity : 0;
        for (long i = 0; i < _count; i++)
        {
            int side = i < _sets[0].Count ? 0 : 1;
            lowest[side] = Math.Min(lowest[side], side == 0 ? _sums[i] : -_sums[i]);
            level[side] += _weights[i] * _sums[i];
        }

        // The longest chain of additions runs through one block, then the blocks of a segment, then the segments.
        double norm = Math.Sqrt(_sums[_count]);
        double terms = Tile.Width + (_sets[0].Dimension / Tile.Width) + MostSegments;
        double height = norm > 0 ? (lowest[0] + lowest[1]) / norm : 0;
        double tolerance = Thresholds.Tolerance(run.Options, _sets[0].Dimension);
        double floor = height - (Thresholds.Sum(terms) * scale * (_sets[1].Count > 0 ? 2 : 1));
        Bounds bounds = new(norm, Thresholds.Sum(_count) * mass, floor, mass, scale, terms, tolerance);
        Status status = bounds.Judge(run.Options, 1, run.Stopped ? run.Stop : Status.PrecisionLimit);

        // Whether hulls touch is a finer question than the tolerance, and a Gram matrix has too few digits for it.
        bool mayTouch = bounds.Lower == 0 && !bounds.Touches && run.Options.Tol == 0;
        if (
            status == Status.PrecisionLimit
            || (status == Status.Optimal && (mayTouch || norm - Math.Max(height, 0) > tolerance * mass))
        )
        {
            return false;
        }

        run.Stop = status;
        bounds.Publish(ref result, 1);
        result.Offset = bounds.Touches ? 0 : (level[0] + level[1]) / (2 * norm);
        result.Hint = default;
        double length = norm * _directionFactor;
        for (
            long j = 0;
            (bounds.Touches || Math.Abs(length - 1) > Thresholds.Negligible) && j < _sets[0].Dimension;
            j++
        )
        {
            result.Direction.Put(j, bounds.Touches || !result.Direction.Exists ? 0 : result.Direction[j] / length);
            if (bounds.Touches)
            {
                result.Point.Put(j, 0);
            }
        }

        return bounds.Touches || length > 0;
    }

    /// <summary>Runs over all columns, and leaves the totals in the first segment's sums.</summary>
    private void Pass(ref Run run)
    {
        Workers.Do(ref this, _segments, ref run);
        run.Passes++;
        for (long i = _stride; i < _segments * _stride && !run.Cancelled; i++)
        {
            _sums[i % _stride] += _sums[i];
        }
    }

    /// <summary>
    /// Writes one block of the result's vectors, and adds its share of every height and of the squared length.
    /// </summary>
    private readonly void Combine(in Tile tile, long first, Cells<double> sums)
    {
        ref Result result = ref _result[0];
        long columns = Math.Min(Tile.Width, _sets[0].Dimension - first);
        ReadOnlySpan<Cells<double>> targets = [result.PointP, result.PointQ, result.Point, result.Direction];
        Span<Cells<double>> places = [default, default, default, default];
        for (int i = 0; i < Tile.Spares; i++)
        {
            places[i] = targets[i].Exists && columns == Tile.Width ? targets[i].From(first) : tile.Spare(i).Cells;
        }

        Combination.Form(
            tile,
            _sets[0].Count,
            _weights,
            new Outputs(places[0], places[1], places[2], places[3], _directionFactor),
            sums
        );
        for (int i = 0; i < Tile.Spares && columns < Tile.Width; i++)
        {
            tile.Spare(i).Write(targets[i].FromIfAny(first), columns, 1);
        }
    }
}
