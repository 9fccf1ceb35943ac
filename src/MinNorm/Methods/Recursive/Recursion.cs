using MinNorm.Methods.Wolfe;
using MinNorm.Shapes;

namespace MinNorm.Methods.Recursive;

/// <summary>
/// Algorithms N1 and N2 of Sekitani and Yamamoto. N2 is N1 on P − Q without forming it: with Q negated, each minimum
/// over the difference is a sum of two minima, one per hull. So the two share the steps in this file.
/// </summary>
internal partial struct Recursion
{
    private enum StoppingTest
    {
        NotMet,

        /// <summary>‖v‖² ≤ min v · p holds to rounding.</summary>
        Met,

        /// <summary>It holds with the caller's δ added.</summary>
        MetRelaxed,

        /// <summary>The bounds seem to meet the caller's tolerance or cutoff.</summary>
        MetForCaller,
    }

    /// <summary>
    /// Algorithm N1 (section 2). Leaves the shortest point of P in the face, and returns whether it converged.
    /// </summary>
    public static bool N1(ref Run run, in Hull p, ref Face face, ref SeparatingPlane plane) =>
        SolveWhole(ref run, new(in p), ref face, ref plane);

    /// <summary>
    /// Algorithm N2 (section 4). The same for the closest pair of P and Q, of which Q is given negated.
    /// </summary>
    public static bool N2(ref Run run, in Hull p, in Hull q, ref Face face, ref SeparatingPlane plane) =>
        SolveWhole(ref run, new(in p, in q), ref face, ref plane);

    /// <summary>One call of N1 or N2 on the sets of the call at this depth, whose x becomes the answer.</summary>
    private void Solve(ref Run run, ref Face scratch, int depth, Ptr<Result> start = default)
    {
        // Step 0: choose x in the hull.
        ref Call call = ref _calls[depth - 1];
        call.ChooseStart(Hulls, start);
        if (call.IsOnePoint || !TryReserve(ref run, depth))
        {
            return;
        }

        ref Call face = ref _calls[depth];
        Trace trace = new(depth, call.X);
        for (bool isFirst = true; ; isFirst = false)
        {
            run.Advance();
            if (run.Stopped)
            {
                return;
            }

            // Step 1: α is the least x · p. Stop with x if ‖x‖² ≤ α.
            double alpha = LeastProduct(ref run, ref call, call.X, ref call.AlongX, depth);
            trace.SetX(call.X, alpha);
            StoppingTest test = trace.XIsZero
                ? StoppingTest.Met
                : Test(run.Options, trace.XSquare, alpha, run.Options.Delta1, depth);
            if (test != StoppingTest.NotMet)
            {
                Stop(ref run, test, trace, step: 1);
                return;
            }

            // Step 2: the face P_k attains α, and y is its shortest point. If it is no proper face, x is optimal (Lemma
            // 2.3).
            bool isProper = isFirst ? face.TakeLowest(call) : face.TakeNext(call);
            if (!isProper)
            {
                Stop(ref run, StoppingTest.Met, trace, step: 1);
                return;
            }

            SolveFace(ref run, ref scratch, depth);
            if (run.Stopped)
            {
                call.TakeIfShorter(face);
                return;
            }

            // Step 3: β is the least y · p. Stop with y if ‖y‖² ≤ β, or if rounding keeps ‖y‖ from falling (Lemma 2.6).
            double beta = LeastProduct(ref run, ref call, face.X, ref call.AlongY, depth);
            trace.SetY(face.X, beta);
            test = trace.YHasFallen
                ? Test(run.Options, trace.YSquare, beta, run.Options.Delta2, depth)
                : StoppingTest.Met;
            if (test != StoppingTest.NotMet)
            {
                Stop(ref run, test, trace, step: 3);
                call.TakeIfShorter(face, force: trace.YHasFallen && run.Stop == Status.Relaxed);
                return;
            }

            // Step 4: λ is the longest step from x towards y that keeps y lowest. Only rounding lets it reach 1 (Lemma
            // 2.1).
            trace.StepSize = call.LargestStep(face);
            if (trace.StepSize >= 1)
            {
                Stop(ref run, StoppingTest.Met, trace, step: 3);
                call.TakeIfShorter(face);
                return;
            }

            // A tie that the face left out shows as λ = 0. The tied point joins the next face, and x stays.
            if (trace.StepSize > 0)
            {
                Report(ref run, trace, step: 4);
                call.Move(face, trace.StepSize, ref trace);
            }
        }
    }

    /// <summary>The recursive call of Step 2. At the depth limit a factorisation stands in for it.</summary>
    private void SolveFace(ref Run run, ref Face scratch, int depth)
    {
        if (depth < _maxDepth)
        {
            Solve(ref run, ref scratch, depth + 1);
        }
        else
        {
            _restriction.Solve(ref run, ref scratch, Hulls, ref _calls[depth]);
        }
    }

    /// <summary>
    /// The least v · p of a call's sets. In the outermost call it gives a lower bound on the distance (Theorem 3.2).
    /// </summary>
    private double LeastProduct(ref Run run, ref Call call, Row vector, ref Two<Ptr<double>> heights, int depth)
    {
        double lowest = call.Measure(ref run, Hulls, vector, heights);
        double norm = vector.Norm();
        if (IsOutermost(depth) && norm > 0)
        {
            run.Passes++;
            _plane[0].Note(vector, lowest / norm, 1 / norm);
        }

        return lowest;
    }

    /// <summary>
    /// The test of Steps 1 and 3. Inner calls must solve to rounding, so only the outermost may relax it.
    /// </summary>
    private readonly StoppingTest Test(in Options options, double square, double lowest, double delta, int depth)
    {
        if (square <= lowest + (Thresholds.Noise * square))
        {
            return StoppingTest.Met;
        }

        if (!IsOutermost(depth))
        {
            return StoppingTest.NotMet;
        }

        ref SeparatingPlane plane = ref _plane[0];
        if (delta > 0 && square <= lowest + (delta * plane.Unit * plane.Unit))
        {
            return StoppingTest.MetRelaxed;
        }

        return plane.Suffices(options, Math.Sqrt(square)) ? StoppingTest.MetForCaller : StoppingTest.NotMet;
    }
}
