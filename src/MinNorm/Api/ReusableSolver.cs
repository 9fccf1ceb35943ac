using System.Diagnostics.CodeAnalysis;

namespace MinNorm;

/// <summary>
/// Solves one problem after another in the same memory. Once it has met a size of problem it allocates nothing more,
/// unless the options ask for threads or an iteration callback. Each thread needs its own.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The invocation holds nothing between calls.")]
public sealed partial class ReusableSolver
{
    private readonly Invocation _call;
    private readonly SolutionView _answer;
    private readonly BatchSolutionView _batch = new();
    private KeptWorkspace _workspace;
    private Points[] _views = [];
    private AffinePose[] _poses = [];
    private long[] _numbers = [];
    private int _mostContacts;
    private int _isBusy;

    /// <summary>A solver with these options, or the defaults.</summary>
    public ReusableSolver(SolverOptions? options = null)
    {
        _call = new Invocation(options, lasts: true);
        _answer = new SolutionView(_call);
    }

    /// <summary>The settings of every call from now on.</summary>
    public SolverOptions Options
    {
        get => _call.Settings;
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            using Turn turn = new(this);
            _call.Settings = value;
            _workspace.Forget();
        }
    }

    /// <summary>Whether each call starts from the answer before it, if that has the same sizes.</summary>
    public bool Warm { get; set; }

    /// <inheritdoc cref="Solver.MinNormPoint"/>
    public SolutionView MinNormPoint(in PointSet points)
    {
        using Turn turn = new(this);
        Begin(Sizes.Of(points), Sizes.Kind(Problem.Hulls, points.IsPrimitive), points.Count, points.Dimension);
        return End(_call.Hulls(points, default, sides: 1));
    }

    /// <inheritdoc cref="Solver.ClosestPair"/>
    public SolutionView ClosestPair(in PointSet p, in PointSet q)
    {
        using Turn turn = new(this);
        Begin(
            Sizes.Of(p, q),
            Sizes.Kind(Problem.Hulls, p.IsPrimitive || q.IsPrimitive),
            Math.Max(p.Count, q.Count),
            p.Dimension
        );
        return End(_call.Hulls(p, q, sides: 2));
    }

    /// <summary>The same in up to three dimensions, from a hint that the caller keeps for each pair. It is updated.</summary>
    public SolutionView ClosestPair(in PointSet p, in PointSet q, ref WarmHint hint)
    {
        using Turn turn = new(this);
        Begin(
            Sizes.Of(p, q),
            Sizes.Kind(Problem.Hulls, p.IsPrimitive || q.IsPrimitive),
            Math.Max(p.Count, q.Count),
            p.Dimension
        );
        _call.Result.Hint = hint.Hint;
        _call.Result.SupportP.Count = 0;
        _call.Result.SupportQ.Count = 0;
        _call.Options.WarmStart = Ptr<Result>.At(_call.Result);
        End(_call.Hulls(p, q, sides: 2));
        hint.Hint = _call.Result.Hint;
        return _answer;
    }

    /// <inheritdoc cref="Solver.Cast"/>
    public SolutionView Cast(
        in PointSet p,
        in PointSet q,
        ReadOnlySpan<double> motion,
        double maxTime = double.PositiveInfinity
    )
    {
        using Turn turn = new(this);
        Begin(
            Sizes.Of(p, q),
            Sizes.Kind(Problem.Hulls, p.IsPrimitive || q.IsPrimitive),
            Math.Max(p.Count, q.Count),
            p.Dimension
        );
        return End(_call.Cast(p, q, motion, maxTime));
    }

    /// <inheritdoc cref="Solver.CastRays"/>
    public BatchSolutionView CastRays(
        in PointSet points,
        in PointSet origins,
        in PointSet motions,
        double maxTime = double.PositiveInfinity,
        bool weights = false
    )
    {
        using Turn turn = new(this);
        BeginBatch(
            _batch.LayOut(Sizes.Rays(origins, motions), points.Dimension, weights ? Sizes.Room(points) : 0),
            Sizes.Kind(Problem.Projection, points.IsPrimitive),
            points.Count,
            points.Dimension
        );
        return EndBatch(_call.CastRays(points, origins, motions, maxTime));
    }

    /// <inheritdoc cref="Solver.MinNormGram"/>
    public SolutionView MinNormGram(in PointSet gram)
    {
        using Turn turn = new(this);
        Begin(Sizes.OfRows(gram), Problem.Gram, gram.Count, gram.Count);
        return End(_call.Gram(gram));
    }

    /// <inheritdoc cref="Solver.MinNormPolyhedron"/>
    public SolutionView MinNormPolyhedron(in ConstraintSet set)
    {
        using Turn turn = new(this);
        Begin(Sizes.Of(set), Problem.Polyhedron, (long)set.A.Count + set.AEq.Count, set.Dimension);
        return End(_call.Polyhedron(set));
    }

    /// <inheritdoc cref="Solver.MinNormOracle"/>
    public SolutionView MinNormOracle(VertexOracle oracle, int dimension)
    {
        ArgumentNullException.ThrowIfNull(oracle);
        using Turn turn = new(this);
        Begin(Sizes.OfOracle(dimension), Problem.Oracle, 0, dimension);
        End(_call.Oracle(oracle, dimension));
        _answer.HasVertices = true;
        return _answer;
    }

    /// <inheritdoc cref="Solver.ExtremePoints"/>
    public ReadOnlySpan<long> ExtremePoints(in PointSet points)
    {
        using Turn turn = new(this);
        _answer.LayOut(Sizes.OfRows(points));
        _call.Begin(_call.Result.Message);
        Status status = _call.ExtremePoints(points);
        _call.ThrowIfFailed(status != Status.Optimal, status);
        return _answer.SupportP;
    }

    /// <inheritdoc cref="Solver.Contains"/>
    public void Contains(in PointSet points, in PointSet queries, Span<bool> inside)
    {
        RequireRoom(inside, queries.Count, nameof(inside));
        using Turn turn = new(this);
        _call.Begin(
            _call.Result.Message,
            _workspace.For(
                Sizes.Kind(Problem.Projection, points.IsPrimitive),
                points.Count,
                points.Dimension,
                _call.Options,
                moreBytes: (8L * queries.Count) + Arena.Alignment
            )
        );
        _call.Contains(points, queries, inside);
    }

    /// <inheritdoc cref="Solver.Project"/>
    public BatchSolutionView Project(in PointSet points, in PointSet queries, bool weights = false)
    {
        using Turn turn = new(this);
        BeginBatch(
            _batch.LayOut(queries.Count, points.Dimension, weights ? Sizes.Room(points) : 0),
            Sizes.Kind(Problem.Projection, points.IsPrimitive),
            points.Count,
            points.Dimension
        );
        return EndBatch(_call.Project(PinnedCalls.Onto.Hull, points, queries));
    }

    /// <inheritdoc cref="Solver.ProjectCone"/>
    public BatchSolutionView ProjectCone(in PointSet rays, in PointSet queries)
    {
        using Turn turn = new(this);
        BeginBatch(
            _batch.LayOut(queries.Count, rays.Dimension, Sizes.Room(rays)),
            Problem.Cone,
            rays.Count,
            rays.Dimension
        );
        return EndBatch(_call.Project(PinnedCalls.Onto.Cone, rays, queries));
    }

    /// <inheritdoc cref="Solver.ProjectConeGram"/>
    public BatchSolutionView ProjectConeGram(in PointSet gram, in PointSet products, ReadOnlySpan<double> squares)
    {
        using Turn turn = new(this);
        BeginBatch(_batch.LayOut(products.Count, 0, gram.Count), Problem.ConeGram, gram.Count, gram.Count);
        return EndBatch(_call.Project(PinnedCalls.Onto.ConeGram, gram, products, squares));
    }

    /// <inheritdoc cref="Solver.ClosestPairs"/>
    public BatchSolutionView ClosestPairs(
        ReadOnlySpan<Shape> shapes,
        ReadOnlySpan<(int First, int Second)> pairs,
        bool weights = false
    )
    {
        using Turn turn = new(this);
        int dimension = Sizes.Dimension(shapes);
        int most = 0;
        bool hasPrimitive = false;
        foreach (ref readonly Shape shape in shapes)
        {
            hasPrimitive |= shape.Hull?.AsPointSet().IsPrimitive ?? false;
            most = Math.Max(most, shape.Hull?.Count ?? (shape.Points.Length / Math.Max(shape.Dimension, 1)));
        }

        BeginBatch(
            _batch.LayOut(pairs.Length, dimension, weights ? dimension + 1 : 0),
            Sizes.Kind(Problem.Batch, hasPrimitive),
            most,
            dimension
        );
        Span<long> numbers = Scratch(ref _numbers, checked(2 * pairs.Length));
        return EndBatch(
            _call.Pairs(shapes, pairs, Scratch(ref _views, shapes.Length), Scratch(ref _poses, shapes.Length), numbers)
        );
    }

    private static void RequireRoom(Span<bool> flags, int count, string name)
    {
        if (flags.Length < count)
        {
            throw new SolverException(Status.ShortBuffer, $"{name}: has {flags.Length} entries for {count} answers");
        }
    }

    private static Span<T> Scratch<T>(ref T[] kept, int length)
    {
        kept = kept.Length < length ? new T[length] : kept;
        return kept.AsSpan(0, length);
    }

    [MethodImpl(AggressiveInlining)]
    private void Begin(in Sizes sizes, Problem problem, long count, long dimension)
    {
        if (_answer.LayOut(sizes) && Warm)
        {
            _call.Options.WarmStart = Ptr<Result>.At(_call.Result);
        }

        _call.Begin(_call.Result.Message, _workspace.For(problem, count, dimension, _call.Options), problem);
    }

    [MethodImpl(AggressiveInlining)]
    private SolutionView End(Status status)
    {
        _call.ThrowIfFailed(status < 0, status);
        return _answer;
    }

    private void BeginBatch(bool hasSameSizes, Problem problem, long count, long dimension)
    {
        _call.Batch = _batch.Record with { Failures = 0 };
        if (hasSameSizes && Warm)
        {
            _call.Options.WarmBatch = Ptr<Batch>.At(_call.Batch);
        }

        _call.Begin(_call.Batch.Message, _workspace.For(problem, count, dimension, _call.Options));
    }

    private BatchSolutionView EndBatch(Status status)
    {
        _call.ThrowIfFailed(status < 0 && _call.Batch.Failures == 0, status);
        _batch.Record = _call.Batch;
        return _batch;
    }

    /// <summary>One call's sole use of the solver. A second at the same time would write through the first's pointers.</summary>
    private readonly ref struct Turn
    {
        private readonly ReusableSolver _solver;

        [MethodImpl(AggressiveInlining)]
        public Turn(ReusableSolver solver)
        {
            _solver = solver;
            if (Interlocked.Exchange(ref solver._isBusy, 1) != 0)
            {
                ThrowForBusy();
            }
        }

        [MethodImpl(AggressiveInlining)]
        public void Dispose()
        {
            _solver._call.Dispose();
            Volatile.Write(ref _solver._isBusy, 0);
        }

        [DoesNotReturn]
        private static void ThrowForBusy() =>
            throw new InvalidOperationException(
                "The solver is in a call already. Each thread and each callback needs its own."
            );
    }
}
