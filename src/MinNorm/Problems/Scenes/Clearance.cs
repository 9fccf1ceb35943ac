using MinNorm.Problems.Batches;

namespace MinNorm.Problems.Scenes;

/// <summary>
/// The least signed distance over the pairs of a configuration. A first search finds the pair with the least cheap
/// bound, whose distance is nearly the answer. A second collects the pairs that may still beat it, and solves them from
/// the least bound up.
/// </summary>
internal struct Clearance : IBoxVisitor
{
    private const int Capacity = 64;

    public long First;
    public long Second;

    private readonly Configuration _configuration;
    private readonly Ptr<PairSolver> _solver;
    private readonly Ptr<Result> _result;

    /// <summary>
    /// The least lower bound of a solved pair, and how that solve ended. No pair that was skipped is below it.
    /// </summary>
    private double _lower;
    private Status _status;
    private bool _isFirstSearch;

    /// <summary>In order of their bounds.</summary>
    private Candidates _candidates;
    private int _count;

    private Clearance(in Configuration configuration, ref PairSolver solver, ref Result result)
    {
        Unsafe.SkipInit(out _candidates);
        (_configuration, _solver, _result) = (configuration, Ptr<PairSolver>.At(solver), Ptr<Result>.At(result));
        (First, Second, _lower, _isFirstSearch) = (-1, -1, double.MaxValue, true);
    }

    public readonly double Range => _lower;

    public static Status Measure(
        ref Run run,
        Ptr<SceneBuffer> scene,
        Ptr<double> poses,
        long poseCount,
        Ptr<long> pairs,
        ref Batch batch
    )
    {
        (batch.Failures, batch.Passes) = (0, 0);
        long count = SceneBuffer.Open(ref run, scene, poses, poseCount, 0, "poses");
        if (count < 0 || !HasRoom(ref run, scene[0], batch, count))
        {
            return run.Stop;
        }

        pairs.Fill(0, 2 * count, -1);
        return new SceneBatch<Query>(scene, poses, new Query(pairs)).Solve(ref run, count, ref batch);
    }

    public static bool HasRoom(ref Run run, in SceneBuffer scene, in Batch batch, long count)
    {
        Points largest = new() { Count = scene.MostRows, Dimension = scene.Dimension };
        return BatchRows.HasRoom(ref run, batch, count, largest)
            && BatchRows.HasRoom(ref run, batch, count, largest, side: 1);
    }

    /// <summary>
    /// Fills the result, and gives the pair. With no pair to test, the distance is infinite and the pair is -1, -1.
    /// </summary>
    public static Status Find(
        ref Run run,
        in Configuration configuration,
        ref PairSolver solver,
        ref Result result,
        out (long First, long Second) pair
    )
    {
        Clearance search = new(configuration, ref solver, ref result);
        new Bounds(double.PositiveInfinity, double.PositiveInfinity).Write(ref result, double.PositiveInfinity, 0);
        BoxTree moving = configuration.PlantTree();
        for (int pass = 0; pass < 2 && !run.Stopped; pass++)
        {
            configuration.Search(ref run, moving, ref search);
            search._lower = pass == 0 ? double.MaxValue : search._lower;
            search.SolveCandidates(ref run);
            search._isFirstSearch = false;
        }

        pair = (search.First, search.Second);
        result.LowerBound =
            run.Stopped ? double.NegativeInfinity
            : search.First < 0 ? double.PositiveInfinity
            : search._lower;
        if (search.First < 0)
        {
            result.PointP.Fill(0, configuration.Scene.Dimension, double.NaN);
            result.PointQ.Fill(0, configuration.Scene.Dimension, double.NaN);
            result.Direction.Fill(0, configuration.Scene.Dimension, double.NaN);
        }

        return run.Stopped ? run.Stop : search._status;
    }

    [MethodImpl(NoInlining)]
    public bool Visit(ref Run run, long first, long second)
    {
        if (_configuration.Scene.Ignores(first, second) || (first == First && second == Second))
        {
            return true;
        }

        Quad direction = _configuration.Direction(first, second);
        double gap = _configuration.Gap(first, second, direction, _lower);
        if (!(gap < _lower))
        {
            return true;
        }

        int place = _isFirstSearch ? 0 : _count;
        _count = place + 1;
        for (; place > 0 && _candidates[place - 1].Gap > gap; place--)
        {
            _candidates[place] = _candidates[place - 1];
        }

        _candidates[place] = new Candidate(direction, gap, first, second);
        _lower = _isFirstSearch ? gap : _lower;
        if (_count == Capacity)
        {
            SolveCandidates(ref run);
        }

        return !run.Stopped;
    }

    private void SolveCandidates(ref Run run)
    {
        ref PairSolver solver = ref _solver[0];
        ref Result result = ref _result[0];
        for (int i = 0; i < _count && _candidates[i].Gap < _lower && !run.Stopped; i++)
        {
            (Quad direction, _, long first, long second) = _candidates[i];
            solver.Aim(direction);
            if (!_isFirstSearch && solver.IsBeyond(ref run, _configuration, first, second, direction, _lower))
            {
                continue;
            }

            Status status = solver.SolveSigned(
                ref run,
                _configuration.ViewOf(first),
                _configuration.ViewOf(second),
                run.Options.Tol,
                run.Options.MaxIterations
            );
            (_lower, _status) =
                solver.Result.LowerBound < _lower ? (solver.Result.LowerBound, status) : (_lower, _status);
            if (solver.Result.Distance < result.Distance)
            {
                (First, Second) = (first, second);
                (result.Distance, result.PointError) = (solver.Result.Distance, solver.Result.PointError);
                solver.CopyVectors(_configuration.Scene.Dimension, ref result);
            }

            result.UpperBound = Math.Min(result.UpperBound, solver.Result.UpperBound);
        }

        _count = 0;
    }

    private readonly record struct Candidate(Quad Direction, double Gap, long First, long Second);

    private readonly struct Query(Ptr<long> pairs) : ISceneQuery
    {
        public Status Ask(
            ref Run run,
            in Configuration configuration,
            ref PairSolver solver,
            long item,
            ref Result result
        )
        {
            Status status = Find(ref run, configuration, ref solver, ref result, out (long First, long Second) pair);
            pairs.Put(2 * item, pair.First);
            pairs.Put((2 * item) + 1, pair.Second);
            return status;
        }
    }

    [InlineArray(Capacity)]
    private struct Candidates
    {
        private Candidate _first;
    }
}
