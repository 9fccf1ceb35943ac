namespace MinNorm;

/// <summary>
/// Algorithms N1 and N2 of Sekitani and Yamamoto. With Q negated they are one algorithm on a sum of hulls:
/// every minimum over the sum is a sum of minima, one per hull.
/// </summary>
internal struct Recursion
{
    private Two<Hull> _hulls;
    private Two<long> _mostPoints;
    private Cells<Proof> _proof;
    private Cells<Call> _calls;
    private Restriction _restriction;
    private Observer _observer;
    private int _sides;
    private int _maxDepth;
    private int _ready;

    /// <summary>The hulls are the whole problem, not just the vertices that an oracle has shown.</summary>
    private bool _isWhole;

    public static double Bytes(in Options options, long count, long dimension, double rowBytes)
    {
        double face = Math.Min(count, FaceLimit(dimension));
        return Call.Bytes(count, rowBytes) + (Depth(options) * Call.Bytes(face, rowBytes)) + Restriction.Bytes(face, rowBytes) + (4 * rowBytes);
    }

    /// <summary>Runs the recursion and leaves its point in the solver's face. Returns whether it converged.</summary>
    public static bool Solve(ref Run run, ref ActiveSet solver)
    {
        Recursion recursion = new() { _isWhole = true };
        recursion.Plan(ref run, solver.Ladders[0].Data, solver.Ladders[1].Data, solver.Sides, ref solver.Proof);
        return !run.Failed && recursion.Solve(ref run, ref solver.Face, run.Options.WarmStart);
    }

    /// <summary>Takes the memory for hulls of up to their present size. The recursion must be zero before.</summary>
    public void Plan(ref Run run, in Hull p, in Hull q, int sides, ref Proof proof)
    {
        (_hulls[0], _hulls[1], _sides, _maxDepth) = (p, q, sides, Depth(run.Options));
        (_mostPoints[0], _mostPoints[1]) = (p.Count, q.Count);
        _proof = Cells<Proof>.At(proof);
        _calls = run.Take<Call>(_maxDepth + 1);
        _restriction = new Restriction(ref run, _hulls, sides, FaceLimit(proof.Dimension));
        _observer = new Observer(ref run, proof.Dimension);
        Prepare(ref run, 0);
    }

    /// <summary>Tells the recursion how many of the first hull's rows are in use.</summary>
    public void Resize(long count) => _hulls[0].View.Count = count;

    /// <summary>Solves from the start's weights, if it has any. The face is scratch meanwhile, and holds the point at the end.</summary>
    public bool Solve(ref Run run, ref Face face, Cells<Result> start)
    {
        ref Call top = ref _calls[0];
        top.TakeAll(_hulls, _sides);
        Solve(ref run, ref face, 1, start);
        if (run.Failed)
        {
            return false;
        }

        bool converged = !run.Stopped;
        _restriction.Adopt(ref run, ref face, _hulls, top, factorise: converged);
        return converged && !run.Stopped;
    }

    private static int Depth(in Options options) => options.MaxDepth is > 0 and < Limits.Depth ? options.MaxDepth : Limits.Depth;

    /// <summary>A face in general position has at most d points per hull. One that outgrows twice that is made of ties.</summary>
    private static long FaceLimit(long dimension) => (2 * dimension) + 4;

    /// <summary>One call of N1 or N2. Its sets are in the call at this depth, which also receives the answer as x.</summary>
    private void Solve(ref Run run, ref Face scratch, int depth, Cells<Result> start = default)
    {
        ref Call call = ref _calls[depth - 1];
        call.ChooseStart(_hulls, start);                                        // Step 0
        if (call.Size == _sides || !Prepare(ref run, depth))
        {
            return;
        }

        ref Call face = ref _calls[depth];
        Trace trace = new(depth, call.X);
        for (bool first = true; run.Advance(); first = false)
        {
            trace.Begin(call.X, Lowest(ref run, ref call, call.X, ref call.AlongX, depth));      // Step 1: α
            if (trace.XIsZero || IsOptimal(ref run, trace.XSquare, trace.Alpha, run.Options.Delta1, depth)
                || !(first ? face.TakeLowest(call) : face.TakeNext(call)))      // Step 2: P_k
            {
                Report(ref run, trace, call, face, step: 1);
                return;
            }

            SolveFace(ref run, ref scratch, depth);                             // Step 2: y
            if (run.Stopped)
            {
                call.TakeIfShorter(face);
                return;
            }

            bool fell = trace.Continue(face.X, Lowest(ref run, ref call, face.X, ref call.AlongY, depth));   // Step 3: β
            if (!fell || IsOptimal(ref run, trace.YSquare, trace.Beta, run.Options.Delta2, depth)
                || (trace.StepSize = call.LargestStep(face)) >= 1)              // Step 4: λ
            {
                Report(ref run, trace, call, face, step: 3);
                call.TakeIfShorter(face, force: fell && run.Stop == Status.Relaxed);
                return;
            }

            // A tie that the face left out shows as λ = 0. The tied point joins it, and x stays.
            if (trace.StepSize > 0)
            {
                Report(ref run, trace, call, face, step: 4);
                call.Move(face, trace.StepSize, ref trace);                     // Step 4: x
            }
        }
    }

    private void SolveFace(ref Run run, ref Face scratch, int depth)
    {
        if (depth < _maxDepth)
        {
            Solve(ref run, ref scratch, depth + 1);
        }
        else
        {
            _restriction.Solve(ref run, ref scratch, _hulls, ref _calls[depth]);
        }
    }

    /// <summary>The least v · p of a call's sets. The outermost call's values are lower bounds, and go to the proof.</summary>
    private double Lowest(ref Run run, ref Call call, Row vector, ref Two<Cells<double>> heights, int depth)
    {
        double lowest = call.Measure(ref run, ref _hulls, vector, heights), norm = vector.Norm();
        if (depth == 1 && norm > 0 && _isWhole)
        {
            run.Passes++;
            _proof[0].Note(vector, lowest / norm, 1 / norm);
        }

        return lowest;
    }

    /// <summary>The test ‖v‖² ≤ min v · p, to rounding. The outermost call also stops at the relaxed test, the tolerance or the cutoff.</summary>
    private readonly bool IsOptimal(ref Run run, double square, double lowest, double delta, int depth)
    {
        if (square <= lowest + (Thresholds.Noise * square))
        {
            return true;
        }

        ref Proof proof = ref _proof[0];
        bool outermost = depth == 1 && _isWhole, relaxed = outermost && delta > 0 && square <= lowest + (delta * proof.Unit * proof.Unit);
        if (relaxed || (outermost && proof.Suffices(run.Options, Math.Sqrt(square))))
        {
            // The precision limit asks the caller to judge the bounds, and to go on if they fall short after all.
            run.Stop = run.Stopped ? run.Stop : relaxed ? Status.Relaxed : Status.PrecisionLimit;
            return true;
        }

        return false;
    }

    private readonly void Report(ref Run run, in Trace trace, in Call call, in Call face, int step)
    {
        if (run.Options.IsWatched)
        {
            _observer.Report(ref run, trace, call, face, step, _proof[0]);
        }
    }

    /// <summary>Takes a depth's memory when it is first reached.</summary>
    private bool Prepare(ref Run run, int index)
    {
        if (index == _ready && !run.Failed)
        {
            long dimension = _proof[0].Dimension;
            _calls[_ready++] = new Call(ref run, _mostPoints, _sides, dimension, index == 0 ? long.MaxValue : FaceLimit(dimension));
        }

        return !run.Failed;
    }
}
