using MinNorm.Problems.Batches;

namespace MinNorm.Problems.Projection;

/// <summary>
/// Projects onto a large hull with passes that many queries share. Each query is solved on a working set of its own,
/// and a <see cref="SharedScan"/> then looks for rows below its answer. Once there is none, the working set's
/// certificate holds for the hull.
/// </summary>
internal readonly unsafe struct SharedPasses : IBatchMethod
{
    private const long MostPerPart = 256;

    /// <summary>Passes after which a query is solved alone. Two or three nearly always do.</summary>
    private const int MostPasses = 10;

    private readonly Points _hull;
    private readonly double _magnitude;

    /// <summary>The greatest point norm.</summary>
    private readonly double _scale;

    public SharedPasses(ref Run run, in Points hull, double magnitude)
    {
        _hull = hull;
        _magnitude = magnitude;
        Row row = run.TakeRow(hull.Dimension);
        double square = 0;
        for (long i = 0; i < hull.Count && !run.Stopped; i++)
        {
            row.Read(hull, i, 0, hull.Dimension, 1);
            square = double.MaxNative(square, row.Dot(row));
            run.Charge(hull.Dimension);
        }

        _scale = Math.Sqrt(square);
    }

    private long Kept => RowsKept(_hull.Dimension);

    /// <summary>
    /// The lowest rows that a shared pass keeps for each query: enough that the next pass seldom finds another.
    /// </summary>
    public static long RowsKept(long dimension) => Lanes.Pad(Math.Max(4 * dimension, 256));

    public static double Bytes(long count, long dimension)
    {
        long kept = RowsKept(dimension);
        double each = (8 * Capacity(dimension)) + (32.0 * (dimension + 32)) + sizeof(Query);
        return count < kept
            ? 0
            : SharedScan.Bytes(dimension, MostPerPart, kept)
                + (MostPerPart * each)
                + (8.0 * (Capacity(dimension) + 4) * (dimension + 8))
                + (count / 8.0);
    }

    public long PartSize(in BatchProblem problem, in Options options, int workers)
    {
        long parts = (problem.Count + (MostPerPart * workers) - 1) / (MostPerPart * workers) * workers;
        return (problem.Count + parts - 1) / parts;
    }

    public void Solve(ref BatchWorker worker, long first, long end)
    {
        ref Run run = ref worker.Run;
        long open = end - first;
        SharedScan scan = new(ref run, _hull, _magnitude, open, Kept);
        Scratch scratch = new(ref run, _hull, Capacity(_hull.Dimension));
        Ptr<Query> queries = run.Take<Query>(open);
        for (long i = 0; i < open && !run.Failed; i++)
        {
            queries[i] = Start(ref worker, first + i);
        }

        if (run.Failed)
        {
            default(OneByOne).Solve(ref worker, first, end);
            return;
        }

        scratch.Marks.Fill(0, (_hull.Count / 64) + 1, 0);
        for (int passes = 0; open > 0; passes++)
        {
            open = SolveAll(ref worker, scratch, queries, open, passes);
            for (long i = 0; i < open; i++)
            {
                // The first pass takes the lowest rows whatever their height, as the direction is still far from the
                // last.
                scan.SetDirection(
                    i,
                    queries[i].Result.Direction,
                    passes == 0 ? double.PositiveInfinity : queries[i].Level + scan.Error(_scale)
                );
            }

            if (open > 0)
            {
                scan.Pass(ref run, open);
                open = RefillAll(ref worker, scan, scratch, queries, open, isFirst: passes == 0);
            }
        }
    }

    /// <summary>The most rows of a working set: a pass's selection, a support, and what later passes add.</summary>
    private static long Capacity(long dimension) => (2 * RowsKept(dimension)) + dimension + 1;

    /// <summary>The first working set is a sample from all over the hull.</summary>
    private Query Start(ref BatchWorker worker, long item)
    {
        ref Run run = ref worker.Run;
        long dimension = _hull.Dimension;
        worker.PointAt(item);
        Query query = new()
        {
            Item = item,
            Rows = run.Take<long>(Capacity(dimension)),
            Count = Kept / 2,
        };
        query.Result = new Result
        {
            VectorCapacity = dimension,
            PointP = worker.Result.PointP,
            PointQ = worker.Result.PointQ,
            Direction = run.TakeRow(dimension).Start,
        };
        query.Result.SupportP = new Support
        {
            Capacity = dimension + 1,
            Indices = run.Take<long>(dimension + 1),
            Weights = run.Take<double>(dimension + 1),
        };
        for (long i = 0; i < query.Count && !run.Failed; i++)
        {
            query.Rows[i] = i * (_hull.Count / query.Count);
        }

        return query;
    }

    /// <summary>
    /// Solves each open query on its working set, and returns how many need a pass. Those come first afterwards.
    /// </summary>
    private long SolveAll(ref BatchWorker worker, in Scratch scratch, Ptr<Query> queries, long open, int passes)
    {
        long stillOpen = 0;
        for (long i = 0; i < open; i++)
        {
            ref Query query = ref queries[i];
            Points target = worker.Problem.Queries.Slice(query.Item, 1);
            query.Passes = passes;
            bool isSolved =
                passes < MostPasses
                && !worker.Run.Cancelled
                && worker.SolveAside(
                    Gather(scratch, query, isInPlace: passes == 0 && i > 0),
                    target,
                    ref query.Result,
                    isWarm: passes > 0
                ) == Status.Optimal;
            if (!isSolved)
            {
                worker.Solve(query.Item);
            }
            else if (query.Result.Distance == 0)
            {
                Publish(ref worker, query);
            }
            else
            {
                // A row above this level leaves the lower bound as it is.
                Row direction = new(query.Result.Direction, scratch.Row.Length);
                direction.Start.Fill(_hull.Dimension, direction.Length, 0);
                scratch.Row.Read(target, 0, 0, _hull.Dimension, 1);
                double rounding = 3 * Thresholds.Sum(_hull.Dimension) * (_scale + scratch.Row.Norm());
                query.Level = scratch.Row.Dot(direction) + query.Result.LowerBound + rounding;
                queries[stillOpen] = query;
                stillOpen++;
            }
        }

        return stillOpen;
    }

    private Points Gather(in Scratch scratch, in Query query, bool isInPlace)
    {
        const int Lookahead = 4;
        Points packed = _hull.Packed(scratch.Rows.Address, query.Count, _hull.Element);
        for (long i = 0; i < query.Count && !isInPlace; i++)
        {
            Heights.Prefetch(_hull, query.Rows[Math.Min(i + Lookahead, query.Count - 1)], 1);
            _hull.CopyRow(query.Rows[i], packed.At(i, 0));
        }

        return packed;
    }

    /// <summary>Publishes each query whose pass found nothing new, and returns how many stay open.</summary>
    private long RefillAll(
        ref BatchWorker worker,
        in SharedScan scan,
        in Scratch scratch,
        Ptr<Query> queries,
        long open,
        bool isFirst
    )
    {
        long stillOpen = 0;
        for (long i = 0; i < open; i++)
        {
            ref Query query = ref queries[i];
            query.Passes++;
            bool isComplete = !isFirst && !worker.Run.Cancelled && scan[i].Cut == double.PositiveInfinity;
            bool wasCut = isFirst || query.Count + scan[i].Count > Capacity(_hull.Dimension);
            if (wasCut)
            {
                KeepOnlySupport(ref query);
            }

            long added = AddRows(scratch, ref query, scan[i], takesAll: !isComplete);
            if (isComplete && added == 0)
            {
                Publish(ref worker, query);
            }
            else
            {
                queries[stillOpen] = query;
                stillOpen++;
            }
        }

        return stillOpen;
    }

    private static void KeepOnlySupport(ref Query query)
    {
        ref Support support = ref query.Result.SupportP;
        for (long k = 0; k < support.Count; k++)
        {
            support.Indices[k] = query.Rows[support.Indices[k]];
        }

        for (long k = 0; k < support.Count; k++)
        {
            query.Rows[k] = support.Indices[k];
            support.Indices[k] = k;
        }

        query.Count = support.Count;
    }

    /// <summary>
    /// Adds the selected rows that the working set lacks: all of them, or those that double precision finds below the
    /// level.
    /// </summary>
    private long AddRows(in Scratch scratch, ref Query query, in Selection lowest, bool takesAll)
    {
        long before = query.Count;
        Row direction = new(query.Result.Direction, scratch.Row.Length);
        for (long i = 0; i < before; i++)
        {
            scratch.Marks[query.Rows[i] / 64] |= 1UL << (int)(query.Rows[i] % 64);
        }

        for (long i = 0; i < lowest.Count; i++)
        {
            long row = lowest.Rows[i];
            if (
                (scratch.Marks[row / 64] >> (int)(row % 64) & 1) == 0
                && (takesAll || Height(scratch, row, direction) < query.Level)
            )
            {
                query.Rows[query.Count] = row;
                query.Count++;
            }
        }

        for (long i = 0; i < before; i++)
        {
            scratch.Marks[query.Rows[i] / 64] = 0;
        }

        return query.Count - before;
    }

    private double Height(in Scratch scratch, long row, Row direction)
    {
        scratch.Row.Read(_hull, row, 0, _hull.Dimension, 1);
        return scratch.Row.Dot(direction);
    }

    private void Publish(ref BatchWorker worker, in Query query)
    {
        ref readonly Result solved = ref query.Result;
        ref Result result = ref worker.Result;
        worker.PointAt(query.Item);
        Bounds.Of(solved).Write(ref result, solved.Distance, solved.PointError);
        result.Passes = query.Passes;
        result.Hint = default;
        result.SupportP.Count = 0;
        result.SupportQ.Count = 0;
        new Row(solved.Direction, Lanes.Pad(_hull.Dimension)).Write(result.Direction, _hull.Dimension, 1);
        result.SupportQ.Add(0, 1);
        for (long k = 0; k < solved.SupportP.Count; k++)
        {
            result.SupportP.Add(query.Rows[solved.SupportP.Indices[k]], solved.SupportP.Weights[k]);
        }

        worker.Finish(query.Item, Status.Optimal);
    }

    private struct Query
    {
        public long Item;

        /// <summary>The working set, and the answer on it, whose support counts places in it.</summary>
        public Ptr<long> Rows;
        public long Count;
        public Result Result;
        public double Level;
        public long Passes;
    }

    private readonly struct Scratch(ref Run run, in Points hull, long capacity)
    {
        /// <summary>A copy of one query's working set.</summary>
        public readonly Ptr<byte> Rows = run.Take<byte>(capacity * hull.Dimension * hull.ElementSize);

        /// <summary>One bit per row of the hull, all clear between uses.</summary>
        public readonly Ptr<ulong> Marks = run.Take<ulong>((hull.Count / 64) + 1);
        public readonly Row Row = run.TakeRow(hull.Dimension);
    }
}
