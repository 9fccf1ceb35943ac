using MinNorm.Methods.Wolfe;
using MinNorm.Problems.Batches;
using MinNorm.Shapes;

namespace MinNorm.Problems.Cones;

/// <summary>The ways to project onto a cone. The first two guess, and hand what they cannot settle to the last.</summary>
internal enum ConeMethod
{
    Greedy,
    Pivoting,
    Face,
}

/// <summary>
/// The nearest non-negative combination of rays to each of many queries. It is the shortest point of the cone whose
/// apex is minus the query, which Wolfe's steps find on a <see cref="Face"/> wherever a <see cref="ConeGuess"/> fails.
/// </summary>
internal struct ConeProjection : IBatchMethod
{
    private const int MostRepairs = 2;

    private readonly Rays _rays;
    private GramQueries _gram;
    private ConeGuess _guess;

    /// <summary>Each thread's own.</summary>
    private ConeCertificate _answer;
    private Face _face;
    private Hull _hull;

    private ConeProjection(in Rays rays, in GramQueries gram)
    {
        _rays = rays;
        _gram = gram;
    }

    public static double Bytes(long count, long dimension, in Options options)
    {
        int workers = Workers.Most(options);
        double row = Row.Bytes(dimension);
        double each =
            ConeCertificate.Bytes(count, row)
            + Face.Bytes(Math.Min(count, dimension), row)
            + row
            + (8.0 * count)
            + (4 * Arena.Alignment);
        double bytes =
            Rays.Bytes(count, row)
            + ConeGuess.Bytes(Math.Min(count, Math.Max(2 * dimension, GreedyFace.MostRays)), dimension, workers)
            + (workers * each);
        return count <= int.MaxValue ? bytes : double.PositiveInfinity;
    }

    public static Status Solve(ref Run run, in Points rays, in Points queries, ref Batch batch)
    {
        bool isValid =
            Checks.Unposed(ref run, rays, "rays")
            && (queries.Count == 0 || Checks.Unposed(ref run, queries, "queries"))
            && Checks.SameDimension(ref run, queries, rays.Dimension, "queries")
            && IsValid(ref run, rays, queries.Count, ref batch);
        if (isValid && Choose(run.Options, rays.Count, rays.Dimension, queries.Count) != ConeMethod.Face)
        {
            run.Arena.Reserve((long)Math.Min(Bytes(rays.Count, rays.Dimension, default) / 2, Limits.Bytes));
        }

        Rays scaled = isValid ? new Rays(ref run, rays.Count, rays.Dimension) : default;
        for (long i = 0; i < scaled.Count && !run.Stopped; i++)
        {
            scaled.Note(i, Scaling.Read(ref run, rays, i, scaled[i], "rays"));
            run.Charge(4 * rays.Dimension);
        }

        return Solve(ref run, scaled, default, queries, ref batch);
    }

    /// <summary>The checks that both forms share.</summary>
    public static bool IsValid(ref Run run, in Points rays, long queryCount, ref Batch batch) =>
        Checks.Option(ref run, run.Options.Method == Method.Auto, "method", "must be auto for a cone")
        && Checks.Unsigned(ref run)
        && run.Require(rays.Count <= int.MaxValue, Status.TooLarge, "rays", "are more than 2^31 - 1")
        && BatchRows.HasRoom(ref run, batch, queryCount, rays);

    /// <summary>Runs the batch, unless the run has failed, and releases the memory.</summary>
    public static Status Solve(ref Run run, in Rays rays, in GramQueries gram, in Points queries, ref Batch batch)
    {
        ConeProjection method = new(rays, gram);
        ConeMethod choice = Choose(run.Options, rays.Count, rays.Dimension, queries.Count);
        if (!run.Stopped && choice != ConeMethod.Face)
        {
            ConeGuess guess = new(ref run, rays, choice);
            method._guess = run.TryForgetRefusal() ? default : guess;
        }

        batch.Passes = 0;
        Points view = rays.View;
        BatchProblem problem = new()
        {
            Shapes = Ptr<Points>.At(view),
            Queries = queries,
            Count = queries.Count,
        };
        Status status = run.Failed ? run.Stop : BatchSolver.Solve(ref run, ref problem, method, ref batch);
        run.Arena.Release();
        return status;
    }

    public static long PartSize(long queries, int workers) =>
        Math.Clamp(queries / (workers == 1 ? 1 : 8 * workers), 1, 1024);

    public readonly long PartSize(in BatchProblem problem, in Options options, int workers) =>
        PartSize(problem.Count, workers);

    public readonly void Solve(ref BatchWorker worker, long first, long end)
    {
        ConeProjection own = this;
        ref Run run = ref worker.Run;
        own.TakeScratch(ref run);
        bool hasMemory = !run.Failed;
        for (long item = first; item < end; item++)
        {
            worker.PointAt(item);
            Heights.Prefetch(worker.Problem.Queries, item + 1, 1);
            if (hasMemory)
            {
                run.Restart();
            }

            bool isSolved = !run.Stopped && own.TrySolve(ref run, worker.Problem.Queries, item);
            if (!isSolved)
            {
                worker.Result.ClaimNothing();
            }

            Status status = isSolved ? own.Publish(ref run, ref worker.Result) : run.Stop;
            worker.Finish(item, run.Finish(status, ref worker.Result));
        }
    }

    private void TakeScratch(ref Run run)
    {
        _answer = new ConeCertificate(ref run, _rays);
        _hull = new Hull
        {
            View = _rays.View,
            Factor = 1,
            Heights = run.Take<double>(Lanes.Pad(_rays.Count)),
        };
        if (_guess.Exists)
        {
            _guess.TakeScratch(ref run);
        }
    }

    private bool TrySolve(ref Run run, in Points queries, long item)
    {
        _answer.Scaling = _gram.Exists
            ? _gram.Read(ref run, queries, item, _answer.Query)
            : Scaling.Read(ref run, queries, item, _answer.Query, "queries");
        bool isGuessed = !run.Failed && _guess.Exists && _guess.TrySolve(ref run, ref _answer);
        return isGuessed || (!run.Stopped && TrySolveOnFace(ref run, item));
    }

    private bool TrySolveOnFace(ref Run run, long item)
    {
        if (!_face.Members.Exists)
        {
            Face face = new(ref run, Geometry.Cone, _rays.Dimension, _rays.Count);
            _face = run.Failed ? default : face;
        }

        if (run.Failed)
        {
            return false;
        }

        _face.Apex.Set(_answer.Query, -1);
        _face.Count = 0;
        _face.Noise = Thresholds.Noise;
        ListWarmStart(ref run, item);
        Wolfe wolfe = default;
        for (int repairs = 0; !run.Failed; repairs++)
        {
            _face.Rebuild(ref run);
            wolfe.Restart();
            wolfe.Solve(ref run, ref _face, new(in _hull));
            _answer.Count = _face.Count;
            for (long k = 0; k < _face.Count; k++)
            {
                _answer.Members[k] = (int)_face.Members[k].Id;
                _answer.Weights[_answer.Members[k]] = _face.Members[k].Weight;
            }

            _answer.Combine();
            _answer.Evaluate(_face.Direction);
            if (
                run.Stopped
                || repairs == MostRepairs
                || _answer.IsClosed(Thresholds.Tolerance(default, _rays.Dimension))
            )
            {
                break;
            }
        }

        run.Passes += run.Iterations + 1;
        return !run.Failed;
    }

    private void ListWarmStart(ref Run run, long item)
    {
        Result earlier = default;
        if (run.Options.WarmBatch.Exists)
        {
            BatchRows.ReadWarmStart(run.Options.WarmBatch[0], item, ref earlier);
        }

        for (long k = 0; k < earlier.SupportP.Count && earlier.SupportP.Indices.Exists; k++)
        {
            if ((ulong)earlier.SupportP.Indices[k] < (ulong)_rays.Count)
            {
                _face.List(ref run, _hull, earlier.SupportP.Indices[k], 0, 1);
            }
        }
    }

    private Status Publish(ref Run run, ref Result result)
    {
        bool isClosed = _answer.IsClosed(Thresholds.Tolerance(run.Options, _rays.Dimension));
        if (_gram.Exists)
        {
            _gram.Widen(ref run, ref _answer);
            isClosed = run.Options.Tol > 0 ? _answer.IsClosed(run.Options.Tol) : isClosed;
        }

        _answer.Publish(ref run, ref result);
        if (!_gram.Exists)
        {
            _answer.PublishVectors(ref result);
        }

        return Bounds.Of(result).Judge(run.Options, 1, isClosed, run.Shortfall);
    }

    /// <summary>
    /// Forming the rays' products must cost less than the steps that they save. A few factorisations
    /// beat a step for each of many rays, unless the face fills the space.
    /// </summary>
    private static ConeMethod Choose(in Options options, long count, long dimension, long queries) =>
        count switch
        {
            _ when options.MaxIterations > 0 => ConeMethod.Face,
            > GreedyFace.MostRays / 2 when count <= 1.5 * dimension => ConeMethod.Pivoting,
            <= GreedyFace.MostRays when count <= 4.0 * dimension * queries => ConeMethod.Greedy,
            _ => ConeMethod.Face,
        };
}
