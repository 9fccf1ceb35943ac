using MinNorm.Methods.Wolfe;
using MinNorm.Shapes;

namespace MinNorm.Methods.Recursive;

/// <summary>
/// What the steps need around them: a call's memory for each depth, the status, and the caller's callback.
/// </summary>
internal partial struct Recursion
{
    private Two<Hull> _hulls;
    private Two<long> _mostPoints;
    private Ptr<SeparatingPlane> _plane;
    private Ptr<Call> _calls;
    private Restriction _restriction;
    private Observer _observer;
    private int _sides;
    private int _maxDepth;
    private int _reservedCalls;

    /// <summary>The hulls are the whole problem, not just the vertices that an oracle has shown.</summary>
    private bool _isWhole;

    private readonly OneOrTwo<Hull> Hulls => new(in _hulls[0], in _hulls[1], _sides);

    public static double Bytes(in Options options, long count, long dimension, double rowBytes)
    {
        double face = Math.Min(count, FaceLimit(dimension));
        return Call.Bytes(count, rowBytes)
            + (MaxDepth(options) * Call.Bytes(face, rowBytes))
            + Restriction.Bytes(face, rowBytes)
            + (4 * rowBytes);
    }

    /// <summary>Takes the memory for hulls of up to their present size. The recursion must be zero before.</summary>
    public void Plan(ref Run run, OneOrTwo<Hull> hulls, ref SeparatingPlane plane)
    {
        _sides = hulls.Count;
        for (int side = 0; side < _sides; side++)
        {
            _hulls[side] = hulls[side];
            _mostPoints[side] = hulls[side].Count;
        }

        _maxDepth = MaxDepth(run.Options);
        _plane = Ptr<SeparatingPlane>.At(plane);
        _calls = run.Take<Call>(_maxDepth + 1);
        _restriction = new Restriction(ref run, hulls, FaceLimit(plane.Dimension));
        _observer = new Observer(ref run, plane.Dimension);
        TryReserve(ref run, 0);
    }

    /// <summary>Tells the recursion how many of the first hull's rows are in use.</summary>
    public void Resize(long count) => _hulls[0].View.Count = count;

    /// <summary>
    /// Solves from the start's weights, if it has any, and returns whether it converged.
    /// The face is scratch meanwhile, and holds the point at the end.
    /// </summary>
    public bool TrySolve(ref Run run, ref Face face, Ptr<Result> start)
    {
        ref Call outermost = ref _calls[0];
        outermost.TakeAll(Hulls);
        Solve(ref run, ref face, 1, start);
        if (run.Failed)
        {
            return false;
        }

        bool hasConverged = !run.Stopped;
        _restriction.Adopt(ref run, ref face, Hulls, outermost, factorise: hasConverged);
        return hasConverged && !run.Stopped;
    }

    private static bool SolveWhole(ref Run run, OneOrTwo<Hull> hulls, ref Face face, ref SeparatingPlane plane)
    {
        Recursion recursion = new() { _isWhole = true };
        recursion.Plan(ref run, hulls, ref plane);
        return !run.Failed && recursion.TrySolve(ref run, ref face, run.Options.WarmStart);
    }

    private static int MaxDepth(in Options options) =>
        options.MaxDepth is > 0 and < Limits.Depth ? options.MaxDepth : Limits.Depth;

    /// <summary>
    /// A face in general position has at most d points per hull. One that outgrows twice that is made of ties.
    /// </summary>
    private static long FaceLimit(long dimension) => (2 * dimension) + 4;

    private readonly bool IsOutermost(int depth) => depth == 1 && _isWhole;

    /// <summary>Records why a call stops, and reports its last iteration.</summary>
    private readonly void Stop(ref Run run, StoppingTest test, in Trace trace, int step)
    {
        if (test != StoppingTest.Met)
        {
            // The precision limit has the certificate judge the bounds, and go on if they fall short after all.
            run.Interrupt(test == StoppingTest.MetRelaxed ? Status.Relaxed : Status.PrecisionLimit);
        }

        Report(ref run, trace, step);
    }

    private readonly void Report(ref Run run, in Trace trace, int step)
    {
        if (run.Options.IsWatched)
        {
            _observer.Report(ref run, trace, _calls[trace.Depth - 1], _calls[trace.Depth], step, _plane[0]);
        }
    }

    /// <summary>Takes a depth's memory when it is first reached.</summary>
    private bool TryReserve(ref Run run, int index)
    {
        if (index == _reservedCalls && !run.Failed)
        {
            long dimension = _plane[0].Dimension;
            _calls[index] = new Call(
                ref run,
                _mostPoints,
                _sides,
                dimension,
                index == 0 ? long.MaxValue : FaceLimit(dimension)
            );
            _reservedCalls++;
        }

        return !run.Failed;
    }
}
