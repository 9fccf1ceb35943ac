using MinNorm.Methods.Pivoting;

namespace MinNorm.Problems.Cones;

/// <summary>
/// Guesses a query's weights from the rays' products, which all queries share: ray by ray for a few, and by block
/// pivoting for many. It gives up on rays that the products cannot tell apart.
/// </summary>
internal unsafe struct ConeGuess
{
    private const int MostCorrections = 2;

    private readonly bool _isGreedy;
    private readonly Rays _rays;
    private readonly Matrix<double> _products;

    /// <summary>Each thread's own.</summary>
    private GreedyFace _greedy;
    private Pivoting<double> _pivoting;
    private Row _changes;

    public ConeGuess(ref Run run, in Rays rays, ConeMethod method)
    {
        _isGreedy = method == ConeMethod.Greedy;
        _rays = rays;
        _products = new Matrix<double>(ref run, rays.Count, rays.Count);
        GramBuilder<double> builder = new(ref run, new Stack(rays.View), default, _products, rays.Count);
        double constant = 0;
        if (!run.Stopped)
        {
            builder.Extend(ref run, 0, rays.Count, ref constant);
        }
    }

    public readonly bool Exists => _rays.Count > 0;

    public static double Bytes(long count, long dimension, int workers) =>
        Matrix<double>.Bytes(count, count)
        + GramBuilder<double>.Bytes(count, dimension + Lanes.Widest, workers)
        + (workers * GreedyFace.Bytes(Math.Min(count, GreedyFace.MostRays)))
        + (workers * (Pivoting<double>.Bytes(count, dimension) + (8.0 * count) + (4 * Arena.Alignment)));

    /// <summary>Gives this copy the memory of one thread.</summary>
    public void TakeScratch(ref Run run)
    {
        _changes = run.TakeRow(_rays.Count);
        _greedy = _isGreedy ? new GreedyFace(ref run, _products, _rays.Count, _rays.Dimension) : default;
        _pivoting = _isGreedy
            ? default
            : new Pivoting<double>(ref run, Geometry.Cone, _rays.Count, _rays.Dimension, _products);
        _pivoting.Count = _rays.Count;
    }

    /// <summary>Returns whether the certificate holds weights that are right to rounding.</summary>
    public bool TrySolve(ref Run run, ref ConeCertificate answer)
    {
        _rays.Measure(answer.Query, answer.Heights);
        answer.Heights.Set(answer.Heights, -1);
        if (!(_isGreedy ? TryGreedily(ref answer) : TryPivot(ref run, ref answer)))
        {
            return false;
        }

        answer.Combine();
        for (int corrections = 0; ; corrections++)
        {
            answer.Evaluate(answer.Residual);
            run.Passes += 2;
            run.Charge(2 * _rays.Count * _rays.Dimension);

            // The bounds allow for the worst rounding of a sum, which no correction can lessen.
            double unavoidable = 6 * Thresholds.Sum(_rays.Dimension);
            if (
                answer.IsClosed(
                    Math.Min(Thresholds.Negligible + unavoidable, Thresholds.Tolerance(default, _rays.Dimension))
                )
            )
            {
                return true;
            }

            if (corrections == MostCorrections || !TryCorrect(ref run, ref answer))
            {
                return false;
            }
        }
    }

    private bool TryGreedily(ref ConeCertificate answer)
    {
        bool isSolved = _greedy.TrySolve(answer.Heights, answer.Members, answer.Weights);
        answer.Count = _greedy.Count;
        return isSolved;
    }

    private bool TryPivot(ref Run run, ref ConeCertificate answer)
    {
        _pivoting.Restart();
        for (long i = 0; i < _rays.Count; i++)
        {
            _pivoting.Candidates[i] = new Candidate { Excess = answer.Heights[i] };
            if (answer.Heights[i] < 0 && 2 * _pivoting.FreeCount < _rays.Dimension + _rays.Count / 2)
            {
                _pivoting.Release(i);
            }
        }

        if (!_pivoting.TrySolve(ref run, Thresholds.SimplexNoise))
        {
            return false;
        }

        answer.Count = _pivoting.FreeCount;
        for (long k = 0; k < answer.Count; k++)
        {
            answer.Members[k] = _pivoting.Free[k];
            answer.Weights[answer.Members[k]] = _pivoting.Candidates[answer.Members[k]].Change;
        }

        return true;
    }

    /// <summary>Levels the members' measured heights, without a change of the face.</summary>
    private readonly bool TryCorrect(ref Run run, ref ConeCertificate answer)
    {
        if (_isGreedy)
        {
            _greedy.Level(answer.Heights, _changes);
        }
        else
        {
            for (long k = 0; k < answer.Count; k++)
            {
                _changes[k] = -answer.Heights[answer.Members[k]];
            }

            _pivoting.SolveFree(_changes.Data, answer.Heights.Data);
            for (long k = 0; k < answer.Count; k++)
            {
                _changes[answer.Members[k]] = answer.Heights[k];
            }
        }

        answer.Correct(_changes);
        return !run.Stopped;
    }
}
