namespace MinNorm;

/// <summary>The simplex or the separating axis of a pair, which speeds up its next solve. Any value is safe.</summary>
public struct WarmHint
{
    internal Hint Hint;
}

/// <summary>
/// A <see cref="ReusableSolver"/>'s latest answer, which its next call overwrites. Arrays that a problem does not have
/// are empty.
/// </summary>
public sealed class SolutionView
{
    private readonly Invocation _call;
    private PinnedBlock _block = new();
    private Sizes _sizes;

    internal SolutionView(Invocation call) => _call = call;

    /// <inheritdoc cref="Solution.Status"/>
    public Status Status => Result.Status;

    /// <inheritdoc cref="Solution.Distance"/>
    public double Distance => Result.Distance;

    /// <inheritdoc cref="Solution.Time"/>
    public double Time => Distance;

    /// <inheritdoc cref="Solution.Pair"/>
    public (int First, int Second)? Pair { get; internal set; }

    /// <inheritdoc cref="Solution.Depth"/>
    public double Depth => Solution.DepthOf(Violation, Point, Direction);

    /// <inheritdoc cref="Solution.LowerBound"/>
    public double LowerBound => Result.LowerBound;

    /// <inheritdoc cref="Solution.UpperBound"/>
    public double UpperBound => Result.UpperBound;

    /// <inheritdoc cref="Solution.PointError"/>
    public double PointError => Result.PointError;

    /// <inheritdoc cref="Solution.Scale"/>
    public double Scale => Result.Scale;

    /// <inheritdoc cref="Solution.Offset"/>
    public double Offset => Result.Offset;

    /// <inheritdoc cref="Solution.Violation"/>
    public double Violation => Result.Violation;

    /// <inheritdoc cref="Solution.Iterations"/>
    public long Iterations => Result.Iterations;

    /// <inheritdoc cref="Solution.Passes"/>
    public long Passes => Result.Passes;

    /// <inheritdoc cref="Solution.Refinements"/>
    public long Refinements => Result.Refinements;

    /// <inheritdoc cref="Solution.Point"/>
    public ReadOnlySpan<double> Point => _block.View(Result.Point, _sizes.Point);

    /// <inheritdoc cref="Solution.Direction"/>
    public ReadOnlySpan<double> Direction => _block.View(Result.Direction, _sizes.Point);

    /// <inheritdoc cref="Solution.PointP"/>
    public ReadOnlySpan<double> PointP => _block.View(Result.PointP, _sizes.Point);

    /// <inheritdoc cref="Solution.PointQ"/>
    public ReadOnlySpan<double> PointQ => _block.View(Result.PointQ, _sizes.Point);

    /// <inheritdoc cref="Solution.SupportP"/>
    public ReadOnlySpan<long> SupportP => _block.View(Result.SupportP.Indices, Result.SupportP.Count);

    /// <inheritdoc cref="Solution.WeightsP"/>
    public ReadOnlySpan<double> WeightsP => _block.View(Result.SupportP.Weights, Result.SupportP.Count);

    /// <inheritdoc cref="Solution.SupportQ"/>
    public ReadOnlySpan<long> SupportQ => _block.View(Result.SupportQ.Indices, Result.SupportQ.Count);

    /// <inheritdoc cref="Solution.WeightsQ"/>
    public ReadOnlySpan<double> WeightsQ => _block.View(Result.SupportQ.Weights, Result.SupportQ.Count);

    /// <inheritdoc cref="Solution.Vertices"/>
    public ReadOnlySpan<double> Vertices =>
        HasVertices ? _call.Vertices.AsSpan(0, SupportP.Length * _sizes.Point) : default;

    /// <inheritdoc cref="Solution.Multipliers"/>
    public ReadOnlySpan<double> Multipliers => _block.View(Result.Multipliers, _sizes.Multipliers);

    /// <inheritdoc cref="Solution.MultiplierRemainders"/>
    public ReadOnlySpan<double> MultiplierRemainders => _block.View(Result.MultiplierRemainders, _sizes.Multipliers);

    internal bool HasVertices { get; set; }

    private ref Result Result => ref _call.Result;

    /// <summary>A copy to keep, or to hand to the <see cref="Verifier"/>.</summary>
    public Solution ToSolution() =>
        Solution.Of(Result) with
        {
            Pair = Pair,
            Point = Point.ToArray(),
            Direction = Direction.ToArray(),
            PointP = PointP.ToArray(),
            PointQ = PointQ.ToArray(),
            SupportP = SupportP.ToArray(),
            WeightsP = WeightsP.ToArray(),
            SupportQ = SupportQ.ToArray(),
            WeightsQ = WeightsQ.ToArray(),
            Vertices = Vertices.ToArray(),
            Multipliers = Multipliers.ToArray(),
            MultiplierRemainders = MultiplierRemainders.ToArray(),
        };

    /// <summary>Lays out the arrays. Returns whether they are the last answer's, which can then be a warm start.</summary>
    [MethodImpl(AggressiveInlining)]
    internal bool LayOut(in Sizes sizes)
    {
        (HasVertices, Pair) = (false, null);
        bool isSame = sizes == _sizes;
        if (!isSame)
        {
            Lay(sizes);
        }

        return isSame;
    }

    private unsafe void Lay(Sizes sizes)
    {
        _block.Restart(2 * ((long)sizes.Point + sizes.Closest + sizes.SupportP + sizes.SupportQ + sizes.Multipliers));
        _sizes = sizes;
        Result = new Result
        {
            Size = (nuint)sizeof(Result),
            Hint = Result.Hint,
            VectorCapacity = sizes.Point,
            Point = _block.Take<double>(sizes.Point),
            Direction = _block.Take<double>(sizes.Point),
            PointP = _block.Take<double>(sizes.Closest),
            PointQ = _block.Take<double>(sizes.Closest),
            SupportP = TakeSupport(sizes.SupportP),
            SupportQ = TakeSupport(sizes.SupportQ),
            MultiplierCapacity = sizes.Multipliers,
            Multipliers = _block.Take<double>(sizes.Multipliers),
            MultiplierRemainders = _block.Take<double>(sizes.Multipliers),
        };
    }

    private Support TakeSupport(int capacity) =>
        new()
        {
            Capacity = capacity,
            Indices = _block.Take<long>(capacity),
            Weights = _block.Take<double>(capacity),
        };
}
